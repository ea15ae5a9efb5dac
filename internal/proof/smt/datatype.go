package smt

// Constructors, selectors and testers are functions like any other, with these axioms.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/smtlib"
)

func (s *Solver) datatypeAxioms(n *node) (axioms [][]sat.Lit) {
	t := n.term
	is := func(constructor *smtlib.Func) sat.Lit { return s.literal(smtlib.Apply(constructor.Tester(), t)) }
	if t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncConstructor {
		for _, constructor := range t.Sort().Constructors() {
			if constructor == t.Func() {
				axioms = append(axioms, []sat.Lit{is(constructor)})
			} else {
				axioms = append(axioms, []sat.Lit{is(constructor).Not()})
			}
		}
		for i, field := range fieldsOf(t, t.Func()) {
			axioms = append(axioms, []sat.Lit{s.equal(s.node(field), n.args[i])})
		}
		return axioms
	}
	// Taking a value of a recursive sort apart would never end.
	if isRecursive(t.Sort()) {
		return nil
	}
	axioms = [][]sat.Lit{nil}
	for _, constructor := range t.Sort().Constructors() {
		rebuilt := smtlib.Apply(constructor, fieldsOf(t, constructor)...)
		axioms[0] = append(axioms[0], is(constructor))
		axioms = append(axioms, []sat.Lit{is(constructor).Not(), s.equal(n, s.node(rebuilt))})
	}
	return axioms
}

func fieldsOf(t *smtlib.Term, constructor *smtlib.Func) (fields []*smtlib.Term) {
	for _, selector := range constructor.Selectors() {
		fields = append(fields, smtlib.Apply(selector, t))
	}
	return fields
}

// isRecursive reports whether a value of a datatype can hold another of the same.
func isRecursive(datatype *smtlib.Sort) bool {
	seen := map[*smtlib.Sort]bool{}
	var visit func(*smtlib.Sort)
	enter := func(sort *smtlib.Sort) {
		if sort != smtlib.Int && !seen[sort] {
			seen[sort] = true
			visit(sort)
		}
	}
	visit = func(sort *smtlib.Sort) {
		if sort.IsArray() {
			enter(sort.Index())
			enter(sort.Elem())
		}
		for _, constructor := range sort.Constructors() {
			for _, field := range constructor.Params() {
				enter(field)
			}
		}
	}
	visit(datatype)
	return seen[datatype]
}
