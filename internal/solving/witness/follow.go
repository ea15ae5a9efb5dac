package witness

// Finding a derivation along a solver's refutation. That names facts but no clauses, and skips the
// predicates that the solver has inlined. So the search chooses the clauses, and may pass through
// any predicate that the refutation never names.

import (
	"context"
	"errors"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Fact is a step in a solver's refutation, which does not say what clause it used.
type Fact struct {
	Pred     *chc.Predicate // nil for false
	Args     []*smtlib.Term // ground, or nil where unknown
	Premises []*Fact        // in any order
}

type following struct {
	*search
	goals map[*Fact]*goal
	hints []*smtlib.Term
	named map[*chc.Predicate]bool
	// passing holds the predicates between the fact at hand and the goal that is being made.
	passing map[gap]bool
	// isCut says that some derivations were left out, so that finding none proves nothing.
	isCut bool
}

type gap struct {
	below *Fact
	pred  *chc.Predicate
}

// Follow returns a derivation of false, without values, that has the shape of a sketch.
func (c Checker) Follow(ctx context.Context, system *chc.System, sketch *Fact) (*chc.Derivation, error) {
	f := &following{search: newSearch(ctx, system), goals: map[*Fact]*goal{}, named: map[*chc.Predicate]bool{}, passing: map[gap]bool{}}
	seen := map[*Fact]bool{}
	for queue := []*Fact{sketch}; len(queue) > 0; queue = queue[1:] {
		if fact := queue[0]; !seen[fact] {
			seen[fact], f.named[fact.Pred], queue = true, true, append(queue, fact.Premises...)
		}
	}
	root := f.ofFact(sketch)
	derivation, err := c.derive(ctx, f.search, root, f.hints...)
	if errors.Is(err, errUnsatisfiable) && len(f.hints) > 0 {
		derivation, err = c.derive(ctx, f.search, root)
	}
	switch {
	case !errors.Is(err, errUnsatisfiable):
		return derivation, err
	case f.isCut:
		return nil, errors.New("the solver's refutation skips too much")
	}
	return nil, &Refutation{Cause: "its refutation does not fit the clauses"}
}

func (f *following) ofFact(fact *Fact) *goal {
	if g, ok := f.goals[fact]; ok {
		return g
	}
	f.goals[fact] = nil // for a sketch with a cycle
	g := f.below(fact, fact.Pred, &place{})
	for i, value := range fact.Args {
		if value != nil && !value.HasArray() {
			f.hints = append(f.hints, smtlib.Implies(g.needed, smtlib.Eq(g.args[i], value)))
		}
	}
	f.goals[fact] = g
	return g
}

// below returns a goal for pred, which is to be derived from the premises of fact.
func (f *following) below(fact *Fact, pred *chc.Predicate, at *place) *goal {
	return f.newGoal(pred, func(c *chc.Clause, i int) (candidates []*goal) {
		wanted := c.Body[i].Pred
		if !f.named[wanted] {
			// The first atoms lie on one path, which passes each skipped predicate once.
			next := at
			if i > 0 {
				next = &place{}
			}
			return f.skipped(gap{fact, wanted}, next)
		}
		for _, premise := range fact.Premises {
			if premise.Pred == wanted && f.ofFact(premise) != nil {
				candidates = append(candidates, f.ofFact(premise))
			}
		}
		return candidates
	})
}

func (f *following) skipped(g gap, at *place) []*goal {
	if f.passing[g] {
		return nil
	}
	if at.goals[g.pred] == nil {
		f.choices++
		if f.choices > maxChoices {
			f.isCut = true
			return nil
		}
		if at.goals == nil {
			at.goals = map[*chc.Predicate]*goal{}
		}
		f.passing[g] = true
		at.goals[g.pred] = f.below(g.below, g.pred, at)
		f.passing[g] = false
	}
	if len(at.goals[g.pred].choices) == 0 {
		return nil
	}
	return []*goal{at.goals[g.pred]}
}
