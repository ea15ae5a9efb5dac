package witness

// Finding a derivation without a solver's help, by unfolding the clauses to a bounded depth.

import (
	"context"
	"errors"

	"github.com/chcsplit/chcsplit/chc"
)

// maxChoices bounds the copies of clauses in an unfolding.
const maxChoices = 20000

// ErrNoDerivation says that Unfold has tried all derivations, so that the clauses are satisfiable.
var ErrNoDerivation = errors.New("the clauses have no derivation of false")

// Unfold looks for a derivation of false, without values, among ever deeper ones.
func (c Checker) Unfold(ctx context.Context, system *chc.System) (*chc.Derivation, error) {
	for depth := 2; ; depth += depth / 2 {
		u := &unfolding{search: newSearch(ctx, system)}
		root := u.goal(&place{}, nil, depth)
		if u.choices > maxChoices {
			return nil, errors.New("the clauses have no short derivation of false")
		}
		derivation, err := c.derive(ctx, u.search, root)
		if !errors.Is(err, errUnsatisfiable) {
			return derivation, err
		}
		if !u.isCut {
			return nil, ErrNoDerivation
		}
	}
}

type unfolding struct {
	*search
	isCut bool // deeper derivations may exist
}

// A place is a position in a tree. A derivation has one fact there, so all clauses that may stand
// above it share its goals.
type place struct {
	goals map[*chc.Predicate]*goal
	below []*place
}

func (u *unfolding) goal(at *place, pred *chc.Predicate, depth int) *goal {
	if at.goals == nil {
		at.goals = map[*chc.Predicate]*goal{}
	}
	if at.goals[pred] == nil {
		at.goals[pred] = u.newGoal(pred, func(c *chc.Clause, i int) []*goal {
			u.choices++
			if depth == 0 || u.choices > maxChoices {
				u.isCut = true
				return nil
			}
			for len(at.below) <= i {
				at.below = append(at.below, &place{})
			}
			if g := u.goal(at.below[i], c.Body[i].Pred, depth-1); len(g.choices) > 0 {
				return []*goal{g}
			}
			return nil
		})
	}
	return at.goals[pred]
}
