package transform

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
)

// maxSliceRounds bounds the repetition; what a later round finds, the next slice finds too.
const maxSliceRounds = 8

// sliceArguments drops the arguments and constraints that do not affect the verdict. Each of its
// analyses can expose work for the others, so they take turns until none finds any.
func sliceArguments(ctx context.Context, _ *environment, system *chc.System) *step {
	analyses := []func(*chc.System) *step{
		sliceDeadArguments, sliceUniformArguments, sliceDeterminedArguments, sliceFixedArguments, sliceDeadInputs,
	}
	var total *step
	for turn, idle := 0, 0; idle < len(analyses) && turn < maxSliceRounds*len(analyses); turn++ {
		if ctx.Err() != nil {
			return nil
		}
		idle++
		if next := analyses[turn%len(analyses)](system); next != nil {
			total, system, idle = total.followedBy(next), next.system, 0
		}
	}
	return total
}

// followedBy returns one step with the effect of s, which may be nil, and then next.
func (s *step) followedBy(next *step) *step {
	if s == nil {
		return next
	}
	both := &step{system: next.system, origins: map[*chc.Clause]*origin{}, model: s.model}
	for _, c := range next.system.Clauses {
		if o := next.origins[c]; o != nil {
			both.origins[c] = s.expandOrigin(o)
		} else if o := s.origins[c]; o != nil {
			both.origins[c] = o
		}
	}
	if first, second := s.model, next.model; first == nil {
		both.model = second
	} else if second != nil {
		both.model = func(model chc.Model) chc.Model { return first(second(model)) }
	}
	return both
}

// expandOrigin turns a fragment over the output of s into one over its input.
func (s *step) expandOrigin(o *origin) *origin {
	if o.clause == nil {
		return o
	}
	children := make([]*origin, len(o.children))
	for i, child := range o.children {
		children[i] = s.expandOrigin(child)
	}
	if inner := s.origins[o.clause]; inner != nil {
		return inner.plugged(children)
	}
	return &origin{clause: o.clause, children: children}
}

// plugged returns o with its holes filled.
func (o *origin) plugged(premises []*origin) *origin {
	if o.clause == nil {
		return premises[o.premise]
	}
	filled := &origin{clause: o.clause, children: make([]*origin, len(o.children))}
	for i, child := range o.children {
		filled.children[i] = child.plugged(premises)
	}
	return filled
}
