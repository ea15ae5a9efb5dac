package repeats

// Special cases. A clause follows from a more general one with the same head predicate, if some
// values for the variables of the general one make its head the same, each of its body atoms one of
// the special clause, and its constraint follow from that of the special clause:
//
//	P(x) ∧ y > x → Q(y)      implies      P(u) ∧ R(u) ∧ u ≠ 0 → Q(u + 4).
//
// The values are guessed by matching, without backtracking. The simplifier then decides the rest.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// Clauses that are larger than maxComparedSize, atoms included, are only compared as repeats.
	maxComparedSize = 400
	// maxComparisons bounds the pairs that are matched in one run of the pass, and maxRivals the
	// clauses of one predicate.
	maxComparisons    = 10_000
	maxRivals         = 1_000
	workPerComparison = 4
)

// A rival is a clause, made ready to be compared with the others of its predicate.
type rival struct {
	*chc.Clause
	conjuncts []*smtlib.Term
	// traits has a bit for some of what any special case of the clause shares with it.
	traits  uint64
	follows func(*smtlib.Term) bool
}

// knows reports whether the simplifier sees that the constraint implies a formula.
func (r *rival) knows(formula *smtlib.Term) bool {
	if r.follows == nil {
		r.follows = simplify.Assuming(r.Constraint)
	}
	return r.follows(formula)
}

// findSpecialCases never relies on a clause that it has marked, so one of each kind stays.
func findSpecialCases(ctx context.Context, env *pass.Env, system *chc.System) map[*chc.Clause]bool {
	isSpecial, comparisons := map[*chc.Clause]bool{}, 0
	defining := pass.ByHead(system)
	for _, pred := range append(slices.Clip(system.Predicates), nil) {
		if !slices.ContainsFunc(defining[pred], func(c *chc.Clause) bool { return !env.Compared[c] }) {
			continue
		}
		rivals := rivalsAmong(defining[pred])
		for _, special := range slices.Backward(rivals) {
			if comparisons > maxComparisons || ctx.Err() != nil {
				break
			}
			isSpecial[special.Clause] = slices.ContainsFunc(rivals, func(general *rival) bool {
				if general == special || general.traits&^special.traits != 0 || isSpecial[general.Clause] || env.Compared[general.Clause] && env.Compared[special.Clause] {
					return false
				}
				comparisons++
				return general.implies(special)
			})
		}
	}
	env.Compared = make(map[*chc.Clause]bool, len(system.Clauses))
	for _, c := range system.Clauses {
		env.Compared[c] = true
	}
	env.Prover.Charge(workPerComparison * int64(comparisons))
	return isSpecial
}

func rivalsAmong(clauses []*chc.Clause) (rivals []*rival) {
	if len(clauses) < 2 || len(clauses) > maxRivals {
		return nil
	}
	traits := map[trait]int{}
	for _, c := range clauses {
		if len(c.Head.Args)+pass.BodyArity(c) > maxComparedSize || pass.Size([]*chc.Clause{c}) > maxComparedSize {
			continue
		}
		r := &rival{Clause: c, conjuncts: smtlib.Conjuncts(c.Constraint)}
		for _, t := range traitsOf(c) {
			if _, isKnown := traits[t]; !isKnown {
				traits[t] = len(traits)
			}
			r.traits |= 1 << (traits[t] % 64)
		}
		rivals = append(rivals, r)
	}
	return rivals
}

// A trait is a predicate in the body, or an argument of the head that is a literal or a store.
type trait struct {
	pred    *chc.Predicate
	place   int
	literal *smtlib.Term
}

func traitsOf(c *chc.Clause) (traits []trait) {
	for _, atom := range c.Body {
		traits = append(traits, trait{pred: atom.Pred})
	}
	for i, arg := range c.Head.Args {
		if arg.IsLiteral() {
			traits = append(traits, trait{place: i, literal: arg})
		} else if arg.Op() == smtlib.OpStore {
			traits = append(traits, trait{place: i})
		}
	}
	return traits
}
