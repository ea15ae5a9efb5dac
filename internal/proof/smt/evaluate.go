package smt

// The truth of further formulas in a model, so that one model refutes many goals.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/smtlib"
)

type truth int8

const (
	isFalse truth = iota - 1
	isOpen
	isTrue
)

func truthFor(holds bool) truth {
	if holds {
		return isTrue
	}
	return isFalse
}

func (s *Solver) evaluate(l sat.Lit) truth {
	if l.Negated() {
		return -s.evaluate(l.Not())
	}
	s.steps++
	switch m := &s.meanings[l.Var()]; {
	case m.relevant || l == sat.True:
		return truthFor(s.sat.IsTrue(l))
	case m.kind == truthOf && m.nodes[0].term.Op() == smtlib.OpVar:
		return truthFor(s.sat.IsTrue(l))
	case m.kind == conjunction:
		value, known := s.truths[l.Var()]
		if !known {
			value = isTrue
			for i := 0; i < len(m.operands) && value != isFalse; i++ {
				value = min(value, s.evaluate(m.operands[i]))
			}
			s.truths[l.Var()] = value
		}
		return value
	case m.kind == atMost || m.kind == equalTo:
		for _, part := range s.unknowns[m.subject].parts {
			if !s.hasValue(s.unknowns[part.Var].node) {
				return isOpen
			}
		}
		return truthFor(s.compare(m))
	}
	return isOpen
}

// hasValue reports whether the model fixes a leaf, or lets it have whatever value it has.
func (s *Solver) hasValue(n *node) bool {
	return n.relevant || n.term != nil && n.term.Op() == smtlib.OpVar && n.term.Sort() == smtlib.Int && s.valueOf(n).IsInt()
}
