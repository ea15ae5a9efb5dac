package smt

// Products of integers that are not constant. They are multiplied out, so that (x+1)·(x-1) and x·x - 1
// are one sum. Each product of two unknowns is then a function of them, of which the signs are known.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxProducts bounds the products of unknowns that one product of sums becomes, and maxDegree the
// factors of each.
const (
	maxProducts = 16
	maxDegree   = 4
)

// distribute returns a·b, which is part of t. It fails if t is itself the product of two unknowns.
func (s *Solver) distribute(t *smtlib.Term, a, b sum) (product sum, ok bool) {
	if len(a.monomials)*len(b.monomials) > maxProducts {
		return product, false
	}
	product = a.times(b.constant).plus(a.constant, sum{monomials: b.monomials})
	for _, m := range a.monomials {
		for _, n := range b.monomials {
			pair := ordered(s.unknowns[m.Var].node, s.unknowns[n.Var].node)
			if !pair[0].isIntTerm() || !pair[1].isIntTerm() || degree(pair[0].term, maxDegree)+degree(pair[1].term, maxDegree) > maxDegree {
				return product, false
			}
			plain := smtlib.Mul(pair[0].term, pair[1].term)
			if plain == t {
				return product, false
			}
			product = product.plus(m.Factor.Mul(n.Factor), s.node(plain).value)
		}
	}
	return product, true
}

// isIntTerm reports whether n can be a factor of a new term. A product has the sort of its factors, so
// one of bit-vectors would be confined to their width, although their values are multiplied in full.
func (n *node) isIntTerm() bool { return n.term != nil && n.term.Sort() == smtlib.Int }

// degree counts the factors of t, up to a depth.
func degree(t *smtlib.Term, depth int) (count int) {
	if t.Op() != smtlib.OpMul || depth == 0 {
		return 1
	}
	for _, arg := range t.Args() {
		count += degree(arg, depth-1)
	}
	return count
}

// productAxioms says that x·y is 0 if a factor is, and otherwise has the sign and the size that it must:
// for x ≥ 1 and y ≥ 1, (x-1)·(y-1) ≥ 0 gives x·y ≥ x + y - 1, and the other quadrants are mirror images.
func (s *Solver) productAxioms(product, x, y sum) (axioms [][]sat.Lit) {
	one := constant(rational.One)
	axioms = [][]sat.Lit{{s.isZero(x).Not(), s.isZero(product)}, {s.isZero(y).Not(), s.isZero(product)}}
	for _, xSign := range []rational.Number{rational.One, minusOne} {
		for _, ySign := range []rational.Number{rational.One, minusOne} {
			u, v := x.times(xSign), y.times(ySign)
			least := s.lessOrEqual(u.plus(rational.One, v).shifted(minusOne), product.times(xSign.Mul(ySign)))
			axioms = append(axioms, []sat.Lit{s.lessOrEqual(one, u).Not(), s.lessOrEqual(one, v).Not(), least})
		}
	}
	return axioms
}
