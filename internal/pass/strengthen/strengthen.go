// Package strengthen conjoins the facts that earlier passes have proved to the clauses, so that a
// solver need not find them again. They hold of every derivation, so the verdict stays.
package strengthen

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass simplifies each clause together with its facts. That drops the conjuncts that it has
// already, and the disjuncts that the facts make false.
var Pass = &pass.Pass{
	Name:        "strengthen",
	Description: "Conjoins the proved facts to the clauses that use their predicates.",
	SelectedBy:  []string{"strengthen"},
	Run:         conjoinFacts,
}

// work bounds the search for facts that others imply.
const work = 200_000

func conjoinFacts(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	proved := env.Facts
	if proved == nil {
		return nil
	}
	budget := env.Budget(ctx, work)
	fewer := &pass.Facts{Vocabularies: proved.Vocabularies, Of: map[*chc.Predicate]*invariant.Facts{}}
	for _, pred := range system.Predicates {
		fewer.Of[pred] = &invariant.Facts{Reached: proved.Of[pred].Reached, Atoms: withoutImplied(proved.Of[pred].Atoms, env.Prover, budget)}
	}
	step := pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause {
		given := fewer.Given(c)
		if len(given) == 0 {
			return c
		}
		stronger := *c
		stronger.Constraint = smtlib.And(c.Constraint, smtlib.And(given...))
		return simplify.Clause(&stronger)
	})
	if step != nil {
		step.Model = proved.Strengthen
	}
	return step
}

// withoutImplied returns an equivalent conjunction, without the facts that earlier ones imply.
// Equalities go first, since they imply the most. A mistake here would only lose a fact.
func withoutImplied(facts []*smtlib.Term, with *prover.Prover, budget *invariant.Budget) (kept []*smtlib.Term) {
	isEquality := func(t *smtlib.Term) bool { return t.Op() == smtlib.OpEq }
	isOther := func(t *smtlib.Term) bool { return !isEquality(t) }
	session := with.Open()
	for _, fact := range append(slices.DeleteFunc(slices.Clone(facts), isOther), slices.DeleteFunc(slices.Clone(facts), isEquality)...) {
		if len(kept) == 0 || budget.Exhausted() || session.Prove(kept, []*smtlib.Term{fact})[0] != prover.Proved {
			kept = append(kept, fact)
		}
	}
	return kept
}
