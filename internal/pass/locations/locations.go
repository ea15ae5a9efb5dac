// Package locations finds the arguments that act as program counters, and makes a predicate of
// each combination of their values that the clauses reach. Each location can then have invariants
// of its own. The old predicate is the disjunction of its locations, so the verdict stays.
package locations

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass gives up if the output would be several times as large as the input.
var Pass = &pass.Pass{
	Name:        "locations",
	Description: "Makes a predicate of each value that a program counter takes.",
	SelectedBy:  []string{"split"},
	Run:         splitLocations,
}

func splitLocations(ctx context.Context, _ *pass.Env, system *chc.System) *pass.Step {
	split := Find(ctx, system)
	if split == nil {
		return nil
	}
	var predicates []*chc.Predicate
	for _, pred := range system.Predicates {
		if split.Counters[pred] == nil {
			predicates = append(predicates, pred)
		}
		for _, l := range split.Locations[pred] {
			predicates = append(predicates, l.Pred)
		}
	}
	origins := map[*chc.Clause]*pass.Origin{}
	for i, c := range split.Clauses {
		origins[c] = pass.SameShape(split.Inputs[i])
	}
	return &pass.Step{System: system.With(predicates, split.Clauses), Origins: origins, Model: func(model chc.Model) chc.Model {
		joined := chc.Model{}
		for _, pred := range system.Predicates {
			joined[pred] = model[pred]
			if split.Counters[pred] != nil {
				joined[pred] = joinLocations(pred, split, model)
			}
		}
		return joined
	}}
}

// joinLocations defines pred by its locations. It is false at those that were not reached.
func joinLocations(pred *chc.Predicate, split *Split, model chc.Model) chc.Definition {
	params := pass.Params(pred)
	rest := Without(params, split.Counters[pred])
	var cases []*smtlib.Term
	for _, l := range split.Locations[pred] {
		var conjuncts []*smtlib.Term
		for i, position := range split.Counters[pred] {
			conjuncts = append(conjuncts, smtlib.Eq(params[position], l.Values[i]))
		}
		cases = append(cases, smtlib.And(append(conjuncts, model[l.Pred].At(rest))...))
	}
	return chc.Definition{Params: params, Body: smtlib.Or(cases...)}
}
