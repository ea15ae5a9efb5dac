package transform

// One predicate for each program location, so that each can have invariants of its own.

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass/locations/location"
	"github.com/chcsplit/chcsplit/smtlib"
)

func splitLocations(ctx context.Context, _ *environment, system *chc.System) *step {
	split := location.Find(ctx, system)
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
	origins := map[*chc.Clause]*origin{}
	for i, c := range split.Clauses {
		origins[c] = sameShape(split.Inputs[i])
	}
	return &step{system: system.With(predicates, split.Clauses), origins: origins, model: func(model chc.Model) chc.Model {
		joined := chc.Model{}
		for _, pred := range system.Predicates {
			if joined[pred] = model[pred]; split.Counters[pred] != nil {
				joined[pred] = joinLocations(pred, split, model)
			}
		}
		return joined
	}}
}

// joinLocations defines pred by its locations. It is false at those that were not reached.
func joinLocations(pred *chc.Predicate, split *location.Split, model chc.Model) chc.Definition {
	params := definitionParams(pred)
	rest := location.Without(params, split.Counters[pred])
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
