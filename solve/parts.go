package solve

// Taking a system apart where no clause connects its predicates.

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/unionfind"
)

type theChoice struct{}

// independentParts returns at most limit systems, which are all satisfiable exactly when system
// is. Each is one or more connected components that have a query.
func independentParts(ctx context.Context, system *chc.System, limit int) []*chc.System {
	sets := unionfind.New(len(system.Clauses))
	firstUse := map[any]int{}
	connect := func(symbol any, clause int) {
		if first, ok := firstUse[symbol]; ok {
			sets.Union(first, clause)
		} else {
			firstUse[symbol] = clause
		}
	}
	for i, c := range system.Clauses {
		for _, atom := range c.Atoms() {
			connect(atom.Pred, i)
		}
		// All clauses must be solved under one choice of what SMT-LIB leaves open.
		if unspecified.MattersTo(ctx, c) {
			connect(theChoice{}, i)
		}
	}
	partOf := map[int]int{}
	for i, c := range system.Clauses {
		if _, ok := partOf[sets.Find(i)]; !ok && c.IsQuery() {
			partOf[sets.Find(i)] = len(partOf) % limit
		}
	}
	parts := make([]*chc.System, min(limit, len(partOf)))
	for i := range parts {
		parts[i] = system.With(nil, nil)
	}
	for i, c := range system.Clauses {
		if part, ok := partOf[sets.Find(i)]; ok {
			parts[part].Clauses = append(parts[part].Clauses, c)
		}
	}
	for _, p := range system.Predicates {
		if first, used := firstUse[p]; used {
			if part, ok := partOf[sets.Find(first)]; ok {
				parts[part].Predicates = append(parts[part].Predicates, p)
			}
		}
	}
	return parts
}
