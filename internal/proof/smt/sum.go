package smt

// Linear sums over the integers, and the literals that bound them.

import (
	"encoding/binary"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/internal/proof/smt/simplex"
)

// A sum has integer factors, and monomials over different unknowns in ascending order.
type sum struct {
	monomials []simplex.Monomial
	constant  rational.Number
}

// An unknown describes a simplex variable: its node, or what a combination is made of.
type unknown struct {
	node  *node
	parts []simplex.Monomial
}

type atomKey struct {
	kind    kind
	subject simplex.Var
	limit   rational.Key
}

var minusOne = rational.Int(-1)

func constant(value rational.Number) sum { return sum{constant: value} }

func (a sum) isConstant() bool { return len(a.monomials) == 0 }

func (a sum) shifted(offset rational.Number) sum { return sum{a.monomials, a.constant.Add(offset)} }

func (a sum) times(factor rational.Number) sum { return sum{}.plus(factor, a) }

func (a sum) minus(b sum) sum { return a.plus(minusOne, b) }

// plus returns a + factor·b.
func (a sum) plus(factor rational.Number, b sum) sum {
	if b.isConstant() || factor.IsZero() {
		return a.shifted(factor.Mul(b.constant))
	}
	rest, merged := a.monomials, make([]simplex.Monomial, 0, len(a.monomials)+len(b.monomials))
	for _, m := range b.monomials {
		for len(rest) > 0 && rest[0].Var < m.Var {
			merged, rest = append(merged, rest[0]), rest[1:]
		}
		m.Factor = m.Factor.Mul(factor)
		if len(rest) > 0 && rest[0].Var == m.Var {
			m.Factor, rest = m.Factor.Add(rest[0].Factor), rest[1:]
		}
		if !m.Factor.IsZero() {
			merged = append(merged, m)
		}
	}
	return sum{append(merged, rest...), a.constant.Add(factor.Mul(b.constant))}
}

func appendMonomials(key []byte, monomials []simplex.Monomial) []byte {
	for _, m := range monomials {
		key = m.Factor.AppendKey(binary.AppendUvarint(key, uint64(m.Var)))
	}
	return key
}

func (s *Solver) newUnknown(n *node) simplex.Var {
	x := s.tableau.NewVar(true)
	n.leaf, n.value = true, sum{monomials: []simplex.Monomial{{Var: x, Factor: rational.One}}}
	s.unknowns = append(s.unknowns, unknown{n, n.value.monomials})
	return x
}

// subjectOf writes the monomials of a as scale·subject, so that all multiples share a subject.
func (s *Solver) subjectOf(a sum) (subject simplex.Var, scale rational.Number) {
	s.steps += int64(len(a.monomials))
	if len(a.monomials) == 1 {
		return a.monomials[0].Var, a.monomials[0].Factor
	}
	scale = a.monomials[0].Factor.Abs()
	for _, m := range a.monomials[1:] {
		scale = rational.GCD(scale, m.Factor).Abs()
	}
	if a.monomials[0].Factor.Sign() < 0 {
		scale = scale.Neg()
	}
	parts := a.times(rational.One.Div(scale)).monomials
	s.key = appendMonomials(s.key[:0], parts)
	subject, known := s.sums[string(s.key)]
	if !known {
		subject = s.tableau.NewCombination(parts, true)
		s.sums[string(s.key)], s.unknowns = subject, append(s.unknowns, unknown{parts: parts})
	}
	return subject, scale
}

func (s *Solver) atom(k kind, subject simplex.Var, limit rational.Number) sat.Lit {
	key := atomKey{k, subject, limit.Key()}
	l, known := s.atoms[key]
	if !known {
		l = s.define(meaning{kind: k, subject: subject, limit: limit})
		s.atoms[key] = l
	}
	return l
}

func literalFor(holds bool) sat.Lit {
	if holds {
		return sat.True
	}
	return sat.False
}

func (s *Solver) isZero(a sum) sat.Lit {
	if a.isConstant() {
		return literalFor(a.constant.IsZero())
	}
	subject, scale := s.subjectOf(a)
	if limit := a.constant.Neg().Div(scale); limit.IsInt() {
		return s.atom(equalTo, subject, limit)
	}
	return sat.False
}

func (s *Solver) lessOrEqual(a, b sum) sat.Lit {
	a = a.minus(b)
	if a.isConstant() {
		return literalFor(a.constant.Sign() <= 0)
	}
	subject, scale := s.subjectOf(a)
	limit := a.constant.Neg().Div(scale)
	if scale.Sign() > 0 {
		return s.atom(atMost, subject, limit.Floor())
	}
	return s.atom(atMost, subject, limit.Ceil().Add(minusOne)).Not()
}

// quotient returns a div modulus, for a positive modulus. Sums that are congruent share one
// unknown, so that their remainders are the same sum.
func (s *Solver) quotient(a sum, modulus rational.Number) sum {
	half := modulus.Div(rational.Int(2)).Ceil().Add(minusOne)
	nearest := func(n rational.Number) rational.Number { return n.Add(half).Div(modulus).Floor() }
	whole := constant(nearest(a.constant))
	for _, m := range a.monomials {
		m.Factor = nearest(m.Factor)
		if !m.Factor.IsZero() {
			whole.monomials = append(whole.monomials, m)
		}
	}
	rest := a.plus(modulus.Neg(), whole)
	if rest.isConstant() {
		return whole.shifted(rest.constant.Div(modulus).Floor())
	}
	key := string(appendMonomials(modulus.AppendKey(rest.constant.AppendKey(nil)), rest.monomials))
	if _, known := s.quotients[key]; !known {
		n := &node{}
		s.tableau.Suggest(s.newUnknown(n), s.valueOfSum(rest).Div(modulus).Floor())
		remainder := rest.plus(modulus.Neg(), n.value)
		n.axioms = [][]sat.Lit{{s.lessOrEqual(sum{}, remainder)}, {s.lessOrEqual(remainder, constant(modulus.Add(minusOne)))}}
		s.quotients[key] = n.value
	}
	return whole.plus(rational.One, s.quotients[key])
}

func (s *Solver) remainder(a sum, modulus rational.Number) sum {
	return a.plus(modulus.Neg(), s.quotient(a, modulus))
}

func (s *Solver) valueOfSum(a sum) rational.Number {
	value := a.constant
	for _, m := range a.monomials {
		value = value.Add(m.Factor.Mul(s.tableau.Value(m.Var)))
	}
	return value
}
