// Package heaps is the source of lemmas about linked structures.
//
// Memory safety of lists and trees mostly needs no reachability. Lemmas over one or two cells suffice:
// every link leads to a live cell or is null, no two links lead to one cell, none leads to the head.
// In all their variations these are far too many to try. So the invariant engine works backwards from
// the queries, and for each counter-model this package makes the cheapest lemma that rules it out
// and holds in all states of some random runs. A guess that is wrong costs time and nothing else.
package heaps

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// workAfterFailure is for the other queries, once one has failed.
	workAfterFailure = 200_000
	// maxStates bounds the states of one predicate that are kept.
	maxStates = 400
	// stepsPerWork converts the steps of the search for a lemma to units of about a microsecond.
	stepsPerWork = 300
)

// A level is a language, and how much of it one lemma may use.
type level struct {
	isRich  bool
	maxCost int
	// One query may take one of that many parts of the budget.
	parts int64
}

var levels = []level{{false, 6, 4}, {false, 9, 3}, {true, 12, 1}}

// IsLinked reports whether some array argument holds its own addresses, and the clauses follow them. It
// takes a few walks over the clauses.
func IsLinked(system *chc.System) bool {
	return mayStorePointer(system) && findKinds(system).pointer != nil && followsLinks(system)
}

// mayStorePointer is false if all that is ever stored is a number, or a cell plus a number. It spares
// a wide system of counters the search for kinds, which looks at every argument.
func mayStorePointer(system *chc.System) (may bool) {
	isCounted := func(t *smtlib.Term) bool {
		return t.Op() == smtlib.OpAdd && len(t.Args()) == 2 && t.Arg(0).Op() == smtlib.OpSelect && t.Arg(1).IsLiteral()
	}
	for _, c := range system.Clauses {
		smtlib.Walk(func(t *smtlib.Term) bool {
			may = may || t.Op() == smtlib.OpStore && !t.Arg(2).IsLiteral() && !isCounted(t.Arg(2))
			return !may && t.HasArray()
		}, slices.DeleteFunc(c.Terms(), func(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar })...)
	}
	return may
}

// A Role is what an argument has to do with the linked heap.
type Role uint8

// The roles.
const (
	Unrelated Role = iota
	Data           // an array that is indexed by pointers
	Flags          // such an array, which may tell whether a cell is live
	Links          // such an array, which holds pointers too
)

// Roles returns the role of each argument.
func Roles(system *chc.System) func(pred *chc.Predicate, arg int) Role {
	if !mayStorePointer(system) {
		return func(*chc.Predicate, int) Role { return Unrelated }
	}
	k := findKinds(system)
	isLinked := k.pointer != nil && followsLinks(system)
	return func(pred *chc.Predicate, arg int) Role {
		if !isLinked || !pred.Sorts[arg].IsArray() || k.of[pred][arg].root().index.root() != k.pointer {
			return Unrelated
		}
		switch cells := k.of[pred][arg].cells(); {
		case cells.content.root() == k.pointer:
			return Links
		case k.tellsLife(cells):
			return Flags
		}
		return Data
	}
}

// Prove looks for lemmas that contradict the queries, and leaves them proved in the induction. The queries of
// a group are of most use together, so it spends little on a group once one of them has failed.
func Prove(ctx context.Context, in *invariant.Induction, groups ...[]*chc.Clause) {
	k := findKinds(in.System)
	if k.pointer == nil {
		return
	}
	simulator := simulate.New(ctx, in.System)
	states, reached := simulator.Sample(maxStates)
	in.Budget.Charge(simulator.Work())
	s := &search{in: in, kinds: k, states: states, neighbours: findNeighbours(in.System), sources: map[sourceKey]*source{}}
	for _, queries := range groups {
		if !slices.ContainsFunc(queries, func(query *chc.Clause) bool { return reached[query] }) {
			s.prove(queries)
		}
	}
	in.Conclude()
}

// prove gives each query the cheapest level that proves it.
func (s *search) prove(queries []*chc.Clause) {
	whole := s.in.Budget
	defer func() { s.in.Budget = whole }()
	within := func(b *invariant.Budget, limit int64) *invariant.Budget {
		return b.Part(min(limit, b.Limit()-b.Spent()))
	}
	tried, rest := levels, whole
	for _, query := range queries {
		isProved := slices.ContainsFunc(tried, func(l level) bool {
			s.in.Budget = within(rest, whole.Limit()/l.parts)
			return s.in.Pursue(query, s.sourceFor(query, l))
		})
		if !isProved && len(tried) > 1 {
			tried, rest = levels[:1], within(whole, workAfterFailure)
		}
	}
}
