package closedform

// From several paths to one round, whose next state chooses among them with ite.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A round leads from the state to next if the guard holds. Its terms are over the state, the
// counter and the havocs.
type round struct {
	*Loop
	// counter is the number of rounds before this one.
	counter     term
	guard, next []term
	paths       []Path
	// havocs has an array for each free choice, with a cell for each round.
	havocs []term
}

// newRound returns nil if the paths of the loop cannot be found.
func (e *Engine) newRound(loop *Loop) *round {
	paths, ok := e.paths(loop)
	if !ok {
		return nil
	}
	r := &round{Loop: loop, counter: smtlib.NewVar("rounds", smtlib.Int), paths: paths}
	if len(paths) == 0 {
		r.guard, r.next = []term{smtlib.False}, loop.State
		return r
	}
	e.alignSteps(r)
	r.guard = e.commonGuard(r)
	var later term // says that one of the later paths can be taken
	for _, p := range slices.Backward(paths) {
		own := smtlib.And(without(p.guard, r.guard)...)
		if later == nil {
			later, r.next = own, slices.Clone(p.Head[:len(loop.State)])
			continue
		}
		taken := own
		if !e.Proves("The paths exclude each other.", slices.Concat(loop.Facts, r.guard, []term{own}), smtlib.Not(later)) {
			taken = smtlib.And(own, smtlib.Or(smtlib.NewVar("path", smtlib.Bool), smtlib.Not(later)))
		}
		for i := range r.next {
			r.next[i] = smtlib.Ite(taken, p.Head[i], r.next[i])
		}
		later = smtlib.Or(own, later)
	}
	if !e.Proves("One of the paths can be taken.", with(loop.Facts, r.guard...), later) {
		r.guard = append(r.guard, later)
	}
	e.chooseByRound(r)
	return r
}

// alignSteps undoes what the simplifier does to a path that knows the value of a variable. Under
// i = 7 it turns the step to i + 1 into one to 8, and under a flag b it hands on true for b.
func (e *Engine) alignSteps(r *round) {
	for i, v := range r.State {
		steps := []term{v}
		for _, p := range r.paths {
			if v.Sort() == smtlib.Int && e.minus(p.Head[i], v).IsLiteral() {
				steps = append(steps, p.Head[i])
			}
		}
		for _, p := range r.paths {
			if v.Sort().IsArray() || occurs.In(v, p.Head[i]) {
				continue
			}
			same := slices.IndexFunc(steps, func(step term) bool {
				return e.Proves("The path takes this step.", with(r.Facts, p.guard...), smtlib.Eq(p.Head[i], step))
			})
			if same >= 0 {
				p.Head[i] = steps[same]
			}
		}
	}
}

// commonGuard returns the conditions of any path that all paths imply.
func (e *Engine) commonGuard(r *round) (common []term) {
	for _, p := range r.paths {
		common = append(common, without(p.guard, common)...)
	}
	for _, p := range r.paths {
		common = e.Follow("The path implies a condition of another.", with(r.Facts, p.guard...), common)
	}
	return common
}

// chooseByRound turns each free choice into a read of its havoc.
func (e *Engine) chooseByRound(r *round) {
	terms := slices.Clone(r.next)
	for _, p := range r.paths {
		terms = append(terms, p.Head...)
	}
	choices := without(smtlib.FreeVars(terms...), r.State)
	r.havocs = cells.Map(choices, func(v term) term { return smtlib.NewVar(v.Name(), smtlib.Array(smtlib.Int, v.Sort())) })
	read := e.Substitute(choices, cells.Map(r.havocs, func(havoc term) term { return smtlib.Select(havoc, r.counter) }))
	r.next = cells.Map(r.next, read)
	for i, p := range r.paths {
		r.paths[i].Head = cells.Map(p.Head, read)
	}
}
