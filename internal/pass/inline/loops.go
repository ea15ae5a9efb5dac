package inline

// Loop heads. Inlining all other predicates leaves each simple loop as one predicate, with one
// clause for each path through its body, and one query for each assertion in it.

import (
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
)

// A predicate that is no loop head is inlined while that makes at most maxPaths clauses, and
// maxQueries queries.
const (
	maxPaths   = 8
	maxQueries = 32
)

// loopHeads returns the predicates at which a depth-first search from the facts comes back to its
// own path. Every cycle of the system passes through one of them.
func loopHeads(system *chc.System) map[*chc.Predicate]bool {
	users := pass.ByBody(system)
	heads, entered, left := map[*chc.Predicate]bool{}, map[*chc.Predicate]bool{nil: true}, map[*chc.Predicate]bool{nil: true}
	var visit func(*chc.Predicate)
	visit = func(pred *chc.Predicate) {
		if entered[pred] {
			heads[pred] = heads[pred] || !left[pred]
			return
		}
		entered[pred] = true
		for _, c := range users[pred] {
			visit(c.Head.Pred)
		}
		left[pred] = true
	}
	for _, c := range system.Clauses {
		if len(c.Body) == 0 {
			visit(c.Head.Pred)
		}
	}
	return heads
}

// HasLoop reports whether some predicate that can be derived depends on itself.
func HasLoop(system *chc.System) bool {
	return slices.Contains(slices.Collect(maps.Values(loopHeads(system))), true)
}

// hasFewPaths reports whether a predicate is part of plain control flow, with few ways through it.
func (e inlineEffect) hasFewPaths() bool {
	return e.isLinear && e.definitions*(e.uses-e.usesInQueries) <= maxPaths && e.definitions*e.usesInQueries <= maxQueries
}
