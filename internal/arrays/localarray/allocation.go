package localarray

// Chains of allocations. A conjunct that demands of a cell what no write of a chain gave it says
// that the cell is none of those written. If each write in turn goes to such a cell, the n²
// disequalities are one distinct.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A demand is a conjunct about one cell and nothing else. Its test has a placeholder for the cell.
type demand struct{ test, array, index term }

// A run is a sequence of writes, the latest first, whose values all fail a test.
type run struct {
	// allocated has the indices that were demanded to pass the test just before, other the rest.
	allocated, other *indexList
	below            term
}

type indexList struct {
	index term
	next  *indexList
}

func (l *indexList) oldestFirst() (indices []term) {
	for ; l != nil; l = l.next {
		indices = append(indices, l.index)
	}
	slices.Reverse(indices)
	return indices
}

type allocations struct {
	placeholders map[*smtlib.Sort]term
	demanded     map[demand]bool
	// continued has the demands whose cell is written in a run that a later demand covers.
	continued map[demand]bool
	runs      map[[2]term]run  // by test and array
	failing   map[[2]term]bool // by test and value
}

// separateAllocations moves demands below the writes that they rule out. It returns c if there
// are none, or if that takes more than budget terms beyond a few for each.
func separateAllocations(c *chc.Clause, local families, budget int) *chc.Clause {
	a := &allocations{map[*smtlib.Sort]term{}, map[demand]bool{}, map[demand]bool{}, map[[2]term]run{}, map[[2]term]bool{}}
	conjuncts := smtlib.Conjuncts(c.Constraint)
	demands := make([]demand, len(conjuncts))
	for i, conjunct := range conjuncts {
		if d, ok := a.demandOf(conjunct); ok && local[d.array] != nil {
			demands[i], a.demanded[d] = d, true
		}
	}
	moved := 0
	for i, d := range demands {
		if d.test == nil || a.runAt(d.test, d.array).below == d.array {
			demands[i] = demand{}
		} else {
			moved++
		}
	}
	if moved == 0 {
		return c
	}
	budget += 8 * moved
	for i, d := range demands {
		if d.test == nil {
			continue
		}
		r := a.runAt(d.test, d.array)
		conjuncts[i] = a.apply(d.test, smtlib.Select(r.below, d.index))
		for _, index := range r.other.oldestFirst() {
			conjuncts, budget = append(conjuncts, smtlib.Distinct(d.index, index)), budget-1
		}
		if !a.continued[d] {
			indices := append(r.allocated.oldestFirst(), d.index)
			conjuncts, budget = append(conjuncts, smtlib.Distinct(indices...)), budget-len(indices)
		}
		if budget < 0 {
			return c
		}
	}
	separated := *c
	separated.Constraint = smtlib.And(conjuncts...)
	return &separated
}

// maxTestDepth keeps the search for the cell short.
const maxTestDepth = 4

func (a *allocations) demandOf(conjunct term) (d demand, ok bool) {
	var cell term
	var abstract func(term, int) term
	abstract = func(t term, depth int) term {
		switch {
		case t.IsLiteral():
			return t
		case t.Op() == smtlib.OpSelect && (cell == nil || cell == t):
			cell = t
			if a.placeholders[t.Sort()] == nil {
				a.placeholders[t.Sort()] = smtlib.NewVar("cell", t.Sort())
			}
			return a.placeholders[t.Sort()]
		case depth == 0 || t.Op() == smtlib.OpVar || t.Op() == smtlib.OpSelect || len(t.Args()) > maxTestDepth:
			return nil
		}
		args := make([]term, len(t.Args()))
		for i, arg := range t.Args() {
			args[i] = abstract(arg, depth-1)
			if args[i] == nil {
				return nil
			}
		}
		if t.Op() == smtlib.OpEq && args[0].IsGround() {
			slices.Reverse(args)
		}
		return t.With(args...)
	}
	test := abstract(conjunct, maxTestDepth)
	if test == nil || cell == nil || test.IsGround() {
		return demand{}, false
	}
	return demand{test, cell.Arg(0), cell.Arg(1)}, true
}

func (a *allocations) apply(test, value term) term {
	return smtlib.NewSubstitution([]term{a.placeholders[value.Sort()]}, []term{value}).Apply(test)
}

func (a *allocations) fails(test, value term) bool {
	key := [2]term{test, value}
	if _, known := a.failing[key]; !known {
		a.failing[key] = len(value.Args()) <= 1 && !value.HasArray() && simplify.Term(a.apply(test, value)) == smtlib.False
	}
	return a.failing[key]
}

func (a *allocations) runAt(test, array term) run {
	if array.Op() != smtlib.OpStore || !a.fails(test, array.Arg(2)) {
		return run{below: array}
	}
	r, known := a.runs[[2]term{test, array}]
	if known {
		return r
	}
	r = a.runAt(test, array.Arg(0))
	if d := (demand{test, array.Arg(0), array.Arg(1)}); a.demanded[d] {
		r.allocated, a.continued[d] = &indexList{d.index, r.allocated}, true
	} else {
		r.other = &indexList{d.index, r.other}
	}
	a.runs[[2]term{test, array}] = r
	return r
}
