package witness

// Finding a derivation without a solver's help, by unfolding the clauses to a bounded depth.

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxChoices bounds the copies of clauses in an unfolding. A glance has far fewer, and a small
// depth and limit on work, so that it takes a few milliseconds.
const (
	maxChoices    = 20000
	glanceChoices = 150
	glanceDepth   = 6
	glanceLimit   = 3000
)

// Glance returns a short derivation of false, without values, if the built-in solver finds one at
// once, and else nil. That solver is free to choose what SMT-LIB leaves open, so a derivation counts
// only if no choice matters to its clauses.
func Glance(ctx context.Context, system *chc.System) *chc.Derivation {
	choose := func(formula *smtlib.Term, switches []*smtlib.Term) (map[*smtlib.Term]*smtlib.Term, error) {
		return builtinTruthValues(ctx, formula, switches, glanceLimit)
	}
	derivation, _ := unfold(ctx, system, choose, glanceDepth, glanceChoices)
	if slices.ContainsFunc(steps(derivation), func(d *chc.Derivation) bool { return unspecified.MattersTo(ctx, d.Clause) }) {
		return nil
	}
	return derivation
}

// ErrNoDerivation says that Unfold has tried all derivations, so that the clauses are satisfiable.
var ErrNoDerivation = errors.New("the clauses have no derivation of false")

// Unfold looks for a derivation of false, without values, among ever deeper ones.
func (c Checker) Unfold(ctx context.Context, system *chc.System) (*chc.Derivation, error) {
	return unfold(ctx, system, c.chooser(ctx), math.MaxInt, maxChoices)
}

func unfold(ctx context.Context, system *chc.System, choose chooser, maxDepth, limit int) (*chc.Derivation, error) {
	for depth := 2; ; depth += depth / 2 {
		u := &unfolding{search: newSearch(ctx, system), limit: limit}
		root := u.goal(&place{}, nil, depth)
		if u.choices > limit || depth > maxDepth {
			return nil, errors.New("the clauses have no short derivation of false")
		}
		derivation, err := u.deriveBy(choose, root)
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
	limit int  // on choices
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
			if depth == 0 || u.choices > u.limit {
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
