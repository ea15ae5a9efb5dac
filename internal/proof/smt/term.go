package smt

// Terms as nodes. A scalar of any sort is an integer: a bit-vector is its unsigned value, and the
// values of other sorts are numbered in no particular way.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Wider bit-vectors and longer sums are left uninterpreted.
const (
	maxWidth   = 512
	maxSumSize = 256
)

type node struct {
	term  *smtlib.Term // nil for a quotient
	id    int
	value sum     // of a scalar
	truth sat.Lit // of a formula
	// A leaf has an unknown or a propositional variable of its own, or is an array.
	leaf bool

	// These are made when a leaf first matters.
	expanded bool
	args     []*node
	axioms   [][]sat.Lit

	relevant bool
	vertex
}

func (s *Solver) newNode(t *smtlib.Term) *node {
	s.steps += stepsPerTerm
	n := &node{term: t, id: len(s.nodes)}
	s.nodes[t] = n
	return n
}

func (s *Solver) nodesOf(terms []*smtlib.Term) []*node {
	nodes := make([]*node, len(terms))
	for i, t := range terms {
		nodes[i] = s.node(t)
	}
	return nodes
}

func (s *Solver) node(t *smtlib.Term) *node {
	if n := s.nodes[t]; n != nil {
		return n
	}
	switch sort := t.Sort(); {
	case sort == smtlib.Bool:
		if truth := s.literal(t); s.nodes[t] == nil {
			s.newNode(t).truth = truth
		}
	case sort.IsArray():
		s.newNode(t).leaf = true
	default:
		if value, ok := s.linear(t); ok && len(value.monomials) <= maxSumSize && !value.isHuge() {
			s.newNode(t).value = value
		} else if x := s.newUnknown(s.newNode(t)); isNarrowBitVec(sort) {
			s.tableau.Confine(x, rational.PowerOfTwo(sort.Width()).Add(minusOne))
		}
	}
	return s.nodes[t]
}

func (a sum) isHuge() bool {
	for _, m := range a.monomials {
		if m.Factor.IsHuge() {
			return true
		}
	}
	return a.constant.IsHuge()
}

func isNarrowBitVec(sort *smtlib.Sort) bool {
	return sort.Kind() == smtlib.KindBitVec && sort.Width() <= maxWidth
}

func (s *Solver) operand(t *smtlib.Term, i int) sum { return s.node(t.Arg(i)).value }

// linear returns the value of a scalar in terms of its operands, if that is a sum.
func (s *Solver) linear(t *smtlib.Term) (value sum, ok bool) {
	if t.Sort() != smtlib.Int && !isNarrowBitVec(t.Sort()) {
		return value, false
	}
	switch t.Op() {
	case smtlib.OpNumber:
		return constant(rational.FromRat(t.Number())), true
	case smtlib.OpAdd:
		for i := 0; i < len(t.Args()) && len(value.monomials) <= maxSumSize; i++ {
			value = value.plus(rational.One, s.operand(t, i))
			s.steps += int64(len(value.monomials))
		}
		return value, true
	case smtlib.OpMul:
		return s.product(t)
	case smtlib.OpDiv, smtlib.OpMod:
		divisor := s.operand(t, 1)
		if !divisor.isConstant() || divisor.constant.IsZero() {
			return value, false
		}
		if t.Op() == smtlib.OpMod {
			return s.remainder(s.operand(t, 0), divisor.constant.Abs()), true
		}
		return s.quotient(s.operand(t, 0), divisor.constant.Abs()).times(rational.Int(int64(divisor.constant.Sign()))), true
	case smtlib.OpApply:
		return s.bitVector(t)
	}
	return value, false
}

func (s *Solver) product(t *smtlib.Term) (sum, bool) {
	value := s.operand(t, 0)
	for i := 1; i < len(t.Args()); i++ {
		switch factor := s.operand(t, i); {
		case value.isHuge():
			return value, false
		case factor.isConstant():
			value = value.times(factor.constant)
		case value.isConstant():
			value = factor.times(value.constant)
		default:
			expanded, ok := s.distribute(t, value, factor)
			if !ok {
				return value, false
			}
			value = expanded
		}
	}
	return value, true
}

func theoryName(t *smtlib.Term) string {
	if t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncTheory {
		return t.Func().Name()
	}
	return ""
}

func (s *Solver) comparison(t *smtlib.Term) (sat.Lit, bool) {
	view, strict := s.operand, t.Op() == smtlib.OpLt
	switch name := theoryName(t); {
	case (strict || t.Op() == smtlib.OpLe) && t.Arg(0).Sort() == smtlib.Int:
	case (name == "bvule" || name == "bvult") && isNarrowBitVec(t.Arg(0).Sort()):
		strict = name == "bvult"
	case (name == "bvsle" || name == "bvslt") && isNarrowBitVec(t.Arg(0).Sort()):
		view, strict = s.signedOperand, name == "bvslt"
	default:
		return sat.False, false
	}
	if strict {
		return s.lessOrEqual(view(t, 1), view(t, 0)).Not(), true
	}
	return s.lessOrEqual(view(t, 0), view(t, 1)), true
}

// expand gives a leaf its operands, and the clauses that define it.
func (s *Solver) expand(n *node) {
	n.expanded = true
	switch t := n.term; {
	case t == nil, t.IsQuantifier():
	case t.Op() == smtlib.OpIte:
		n.axioms = s.cases(n, t.Arg(0), t.Arg(1), t.Arg(2))
	case theoryName(t) == "abs":
		n.axioms = s.cases(n, smtlib.Le(smtlib.Integer(0), t.Arg(0)), t.Arg(0), smtlib.Mul(smtlib.Integer(-1), t.Arg(0)))
	default:
		n.args = s.nodesOf(t.Args())
		if t.Sort().Kind() == smtlib.KindDatatype {
			n.axioms = s.datatypeAxioms(n)
		} else if t.Op() == smtlib.OpMul && t.Sort() == smtlib.Int && len(n.args) == 2 {
			n.axioms = s.productAxioms(n.value, n.args[0].value, n.args[1].value)
		}
	}
	for _, axiom := range n.axioms {
		s.sat.Add(axiom...)
	}
}

func (s *Solver) cases(n *node, condition, then, otherwise *smtlib.Term) [][]sat.Lit {
	l := s.literal(condition)
	return [][]sat.Lit{{l.Not(), s.equal(n, s.node(then))}, {l, s.equal(n, s.node(otherwise))}}
}

// isUnderstood reports whether a candidate that passes all checks gives a leaf a possible value.
func (n *node) isUnderstood() bool {
	t := n.term
	if t == nil {
		return true
	}
	switch sort := t.Sort(); {
	case sort.Kind() == smtlib.KindBitVec && !isNarrowBitVec(sort), sort.Kind() == smtlib.KindDatatype && isRecursive(sort):
		return false
	case sort.IsArray() && sort.Index().IsArray():
		return false
	}
	switch t.Op() {
	case smtlib.OpVar, smtlib.OpIte, smtlib.OpSelect, smtlib.OpStore, smtlib.OpConstArray:
		return true
	case smtlib.OpApply:
		return (theoryName(t) == "" || theoryName(t) == "abs") &&
			!slices.ContainsFunc(t.Args(), func(arg *smtlib.Term) bool { return arg.Sort().IsArray() })
	}
	return false
}
