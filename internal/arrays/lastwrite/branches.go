package lastwrite

// Writes that only the contents of other cells tell apart. In
//
//	if a[i] ≥ 0 then b[i] := 1 else b[i] := 0
//
// both writes have the same range. But the cells k of the first have a[k] ≥ 0 for as long as a stays,
// and so a later read under a[j] < 0 misses them. That is guessed only where two writes are
// alternatives, since facts about contents make every proof slower.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// findAlternatives marks the writes that store different literals, in clauses that lead from the same
// predicate to the same.
func (a *analysis) findAlternatives(families []*flow.Family) {
	type edge struct {
		family   *flow.Family
		from, to *chc.Predicate
	}
	a.isAlternative = map[*flow.Write]bool{}
	first := map[edge]*flow.Write{}
	for _, family := range families {
		for _, write := range family.Writes {
			c := write.Clause
			if len(c.Body) != 1 || len(family.Writes) > manyWrites || !write.Term.Arg(2).IsLiteral() || write.Term.Arg(1).IsLiteral() {
				continue
			}
			e := edge{family, c.Body[0].Pred, c.Head.Pred}
			if other := first[e]; other == nil {
				first[e] = write
			} else if other.Clause != c && other.Term.Arg(2) != write.Term.Arg(2) {
				a.isAlternative[write], a.isAlternative[other] = true, true
			}
		}
	}
}

// loads returns the variables that formulas equate with reads, and those reads.
func loads(formulas []*smtlib.Term) (variables, reads []*smtlib.Term) {
	for _, t := range formulas {
		for i, side := range t.Args() {
			if t.Op() == smtlib.OpEq && side.Op() == smtlib.OpVar && flow.IsRead(t.Arg(1-i)) {
				variables, reads = append(variables, side), append(reads, t.Arg(1-i))
			}
		}
	}
	return variables, reads
}

// watchLoads lets the support say which cell an argument was just loaded from. A front end may test
// the value only in the next clause.
func (a *analysis) watchLoads() {
	for _, c := range a.Flow.Clauses {
		variables, reads := loads(a.clauses[c].conjuncts)
		for i, v := range variables {
			if !slices.Contains(c.Head.Args, v) {
				continue
			}
			set := a.addresses[c.Head.Pred]
			if cell := a.restate(occurrence{a.clauses[c], flow.Head}, reads[i]); cell != nil && !slices.Contains(set.cells, cell) {
				set.cells = append(set.cells, cell)
			}
		}
	}
}

// branchConditions returns what the hints say of other cells at the index of the ghost cell. At the write
// that index is its address, and from then on the ghost itself.
func (g footprintGuess) branchConditions(restater *invariant.Restater, hints []*smtlib.Term) (facts []*smtlib.Term) {
	ghost := g.sink.ghosts[len(g.sink.ghosts)-1]
	address := ghost
	if g.write.Clause == g.sink.Clause {
		address = g.write.Term.Arg(1)
	}
	loaded := smtlib.NewSubstitution(loads(hints))
	for _, hint := range hints {
		atom := loaded.Apply(hint)
		isNegated := atom.Op() == smtlib.OpNot
		if isNegated {
			atom = atom.Arg(0)
		}
		if len(atom.Args()) != 2 || !slices.ContainsFunc(atom.Args(), (*smtlib.Term).IsLiteral) {
			continue
		}
		sides := slices.Clone(atom.Args())
		read := slices.IndexFunc(sides, func(t *smtlib.Term) bool { return flow.IsRead(t) && (t.Arg(1) == address || t.Arg(1) == ghost) })
		if read < 0 {
			continue
		}
		sides[read] = smtlib.Select(sides[read].Arg(0), ghost)
		if fact := restater.Restate(atom.With(sides...)); fact != nil && isNegated {
			facts = append(facts, smtlib.Not(fact))
		} else if fact != nil {
			facts = append(facts, fact)
		}
	}
	return facts
}
