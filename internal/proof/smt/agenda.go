package smt

// Decisions follow the formula: a conjunction needs all of its operands, and a disjunction one.
// What is never needed is never decided or examined, so earlier queries cost nothing.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxPaired is the size of the largest distinct that is spelt out in order to make it false.
const maxPaired = 64

// A need is for a node to have a value, for a clause to have a true literal, or for what a true
// literal means.
type need struct {
	node   *node
	clause []sat.Lit
	lit    sat.Lit
}

type agenda struct {
	needs  []need
	met    int // a prefix of needs
	levels []level
	lemmas [][]sat.Lit // added to the clauses, but not yet to needs
}

type level struct{ needs, met, bounds int }

func (t theory) Push() { t.levels = append(t.levels, level{len(t.needs), t.met, t.tableau.Mark()}) }

func (t theory) Pop(to int) {
	saved := t.levels[to]
	for _, n := range t.needs[saved.needs:] {
		if n.node != nil {
			n.node.relevant = false
		} else if n.clause == nil {
			t.meanings[n.lit.Var()].relevant = false
		}
	}
	t.needs, t.met, t.levels = t.needs[:saved.needs], saved.met, t.levels[:to]
	t.tableau.Undo(saved.bounds)
}

func (s *Solver) needNode(n *node) {
	if !n.relevant {
		n.relevant, s.needs = true, append(s.needs, need{node: n})
	}
}

// needLiteral takes a literal that is true, or that the true ones imply.
func (s *Solver) needLiteral(l sat.Lit) {
	if m := &s.meanings[l.Var()]; !m.relevant && l != sat.True {
		m.relevant, s.needs = true, append(s.needs, need{lit: l})
	}
}

func (s *Solver) needClauses(clauses ...[]sat.Lit) {
	for _, clause := range clauses {
		s.needs = append(s.needs, need{clause: clause})
	}
}

// justify works through the needs. It stops at a literal to decide, or with sat.True once it has
// added clauses.
func (s *Solver) justify() (decision sat.Lit, open bool) {
	if len(s.needs) == 0 {
		s.needRoots()
	}
	s.needClauses(s.lemmas...)
	for s.lemmas = nil; s.met < len(s.needs); s.met++ {
		s.steps += 2
		switch n := s.needs[s.met]; {
		case n.node != nil:
			decision, open = s.meetNode(n.node)
		case n.clause != nil:
			decision, open = s.meetClause(n.clause, false)
		default:
			decision, open = s.meetLiteral(n.lit)
		}
		if open {
			return decision, true
		}
	}
	return sat.True, false
}

func (s *Solver) needRoots() {
	for _, roots := range [][]sat.Lit{{s.query}, s.assumptions, s.facts} {
		for _, l := range roots {
			s.needLiteral(l)
		}
	}
	for _, n := range s.observed {
		s.needNode(n)
	}
}

// meetClause needs one of lits to be true, or with negated, false.
func (s *Solver) meetClause(lits []sat.Lit, negated bool) (decision sat.Lit, open bool) {
	decision, settled := sat.False, false
	s.steps += int64(len(lits))
	for _, l := range lits {
		if negated {
			l = l.Not()
		}
		if s.sat.IsTrue(l) {
			s.needLiteral(l)
			return sat.True, false
		}
		if !settled && !s.sat.IsFalse(l) {
			settled = s.holdsAlready(l)
			if settled || decision == sat.False {
				decision = l
			}
		}
	}
	return decision, true
}

// holdsAlready reports whether l is a comparison that the present values satisfy.
func (s *Solver) holdsAlready(l sat.Lit) bool {
	m := &s.meanings[l.Var()]
	return (m.kind == atMost || m.kind == equalTo) && s.compare(m) != l.Negated()
}

func (s *Solver) compare(m *meaning) bool {
	sign := s.tableau.Value(m.subject).Cmp(m.limit)
	return sign == 0 || sign < 0 && m.kind == atMost
}

func (s *Solver) meetLiteral(l sat.Lit) (decision sat.Lit, open bool) {
	if !s.sat.IsTrue(l) {
		return l, true
	}
	switch m := &s.meanings[l.Var()]; {
	case m.kind == conjunction && l.Negated():
		return s.meetClause(m.operands, true)
	case m.kind == conjunction:
		for _, operand := range m.operands {
			s.needLiteral(operand)
		}
	case m.kind == atMost, m.kind == equalTo:
		for _, part := range s.unknowns[m.subject].parts {
			s.needNode(s.unknowns[part.Var].node)
		}
	case m.kind != truthOf && l.Negated():
		return s.meetWitness(l.Not(), m.nodes)
	default:
		for _, n := range m.nodes {
			s.needNode(n)
		}
	}
	return sat.True, false
}

// meetWitness needs a cell in which two arrays differ, or a pair of equal scalars.
func (s *Solver) meetWitness(failing sat.Lit, nodes []*node) (decision sat.Lit, open bool) {
	witness := s.meanings[failing.Var()].witness
	switch sort := nodes[0].term.Sort(); {
	case witness != nil:
		return s.meetClause(witness, false)
	case sort.IsArray():
		cell := smtlib.NewVar("cell", sort.Index())
		witness = []sat.Lit{s.equal(s.node(smtlib.Select(nodes[0].term, cell)), s.node(smtlib.Select(nodes[1].term, cell))).Not()}
	case len(nodes) > maxPaired:
		s.deadline = 0
		return sat.True, true
	default:
		witness = s.equalPairs(nodes)
	}
	witness = append(witness, failing)
	s.meanings[failing.Var()].witness = witness
	s.sat.Add(witness...)
	return sat.True, true
}

func (s *Solver) meetNode(n *node) (decision sat.Lit, open bool) {
	if n.leaf && !n.expanded {
		s.expand(n)
		if len(n.args) > 0 || len(n.axioms) > 0 {
			return sat.True, true
		}
	}
	if n.term != nil && n.term.Sort() == smtlib.Bool {
		decision, open = s.meetClause([]sat.Lit{n.truth.Not(), n.truth}, false)
		if open {
			return decision, true
		}
	}
	for _, m := range n.value.monomials {
		s.needNode(s.unknowns[m.Var].node)
	}
	for _, arg := range n.args {
		s.needNode(arg)
	}
	s.needClauses(n.axioms...)
	return sat.True, false
}
