package smt

// Formulas as propositional literals.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/internal/proof/smt/simplex"
	"github.com/chcsplit/chcsplit/smtlib"
)

type kind uint8

const (
	truthOf     kind = iota // nodes[0] is true
	conjunction             // of operands
	atMost                  // subject ≤ limit
	equalTo                 // subject = limit
	sameArray               // nodes[0] = nodes[1]
	allDistinct             // nodes
)

// A meaning says what a propositional variable stands for.
type meaning struct {
	kind     kind
	relevant bool
	subject  simplex.Var
	limit    rational.Number
	operands []sat.Lit
	nodes    []*node
	// witness is the clause that shows how a false sameArray or allDistinct fails.
	witness []sat.Lit
}

func (s *Solver) define(m meaning) sat.Lit {
	s.steps += stepsPerTerm
	s.meanings = append(s.meanings, m)
	return s.sat.NewVar()
}

func (s *Solver) literalsOf(formulas []*smtlib.Term) []sat.Lit {
	lits := make([]sat.Lit, len(formulas))
	for i, t := range formulas {
		lits[i] = s.literal(t)
	}
	return lits
}

func (s *Solver) literal(t *smtlib.Term) sat.Lit {
	if t.Op() == smtlib.OpNot {
		return s.literal(t.Arg(0)).Not()
	}
	s.steps++
	l, known := s.literals[t]
	if !known {
		l = s.translateFormula(t)
		s.literals[t] = l
	}
	return l
}

func (s *Solver) translateFormula(t *smtlib.Term) sat.Lit {
	switch t.Op() {
	case smtlib.OpTrue:
		return sat.True
	case smtlib.OpFalse:
		return sat.False
	case smtlib.OpAnd:
		return s.and(s.literalsOf(t.Args())...)
	case smtlib.OpOr:
		return s.or(s.literalsOf(t.Args())...)
	case smtlib.OpIte:
		return s.choose(s.literal(t.Arg(0)), s.literal(t.Arg(1)), s.literal(t.Arg(2)))
	case smtlib.OpEq:
		return s.equal(s.node(t.Arg(0)), s.node(t.Arg(1)))
	case smtlib.OpDistinct:
		return s.distinct(s.nodesOf(t.Args()))
	}
	if l, ok := s.comparison(t); ok {
		return l
	}
	n := s.newNode(t)
	n.leaf, n.truth = true, s.define(meaning{kind: truthOf, nodes: []*node{n}})
	return n.truth
}

// and keeps operands.
func (s *Solver) and(operands ...sat.Lit) sat.Lit {
	kept := operands[:0]
	for _, l := range operands {
		if l == sat.False {
			return sat.False
		} else if l != sat.True {
			kept = append(kept, l)
		}
	}
	switch len(kept) {
	case 0:
		return sat.True
	case 1:
		return kept[0]
	}
	gate := s.define(meaning{kind: conjunction, operands: kept})
	someFails := []sat.Lit{gate}
	for _, l := range kept {
		s.sat.Add(gate.Not(), l)
		someFails = append(someFails, l.Not())
	}
	s.sat.Add(someFails...)
	return gate
}

// or keeps operands.
func (s *Solver) or(operands ...sat.Lit) sat.Lit {
	for i, l := range operands {
		operands[i] = l.Not()
	}
	return s.and(operands...).Not()
}

func (s *Solver) choose(condition, then, otherwise sat.Lit) sat.Lit {
	return s.or(s.and(condition, then), s.and(condition.Not(), otherwise))
}

func (s *Solver) equal(a, b *node) sat.Lit {
	if a == b {
		return sat.True
	}
	key := ordered(a, b)
	l, known := s.equalities[key]
	if known {
		return l
	}
	switch sort := a.term.Sort(); {
	case sort == smtlib.Bool:
		l = s.choose(a.truth, b.truth, b.truth.Not())
	case sort.IsArray():
		l = s.define(meaning{kind: sameArray, nodes: key[:]})
	default:
		l = s.isZero(a.value.minus(b.value))
	}
	s.equalities[key] = l
	return l
}

func ordered(a, b *node) [2]*node {
	if a.id > b.id {
		return [2]*node{b, a}
	}
	return [2]*node{a, b}
}

// distinct leaves the pairs of scalars implicit, since there may be a million.
func (s *Solver) distinct(nodes []*node) sat.Lit {
	if sort := nodes[0].term.Sort(); sort == smtlib.Bool || sort.IsArray() {
		return s.or(s.equalPairs(nodes)...).Not()
	}
	return s.define(meaning{kind: allDistinct, nodes: nodes})
}

func (s *Solver) equalPairs(nodes []*node) (pairs []sat.Lit) {
	for i, a := range nodes {
		for _, b := range nodes[:i] {
			pairs = append(pairs, s.equal(a, b))
		}
	}
	return pairs
}
