package peel

import (
	"math/big"
	"math/bits"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Range is an interval of integers or reals. The zero Range is unbounded.
type Range struct{ low, high linear.Bound }

// Bound reads a comparison or equality, or the negation of a comparison, as a range for a variable
// of sort Int or Real. It returns no variable if the literal is not of that form.
func Bound(literal *smtlib.Term) (*smtlib.Term, Range) {
	r, sort := new(linear.Cache).Relation(literal)
	if sort == nil || r.Is == linear.NonZero || len(r.Form.Monomials) != 1 || r.Form.Monomials[0].Atom.Op() != smtlib.OpVar {
		return nil, Range{}
	}
	if r.Is == linear.Zero {
		above, below := linear.Relation{Form: r.Form, Is: linear.AtMostZero}, linear.Relation{Form: r.Form.Negate(), Is: linear.AtMostZero}
		return r.Form.Monomials[0].Atom, rangeOf(above, sort).Intersect(rangeOf(below, sort))
	}
	return r.Form.Monomials[0].Atom, rangeOf(r, sort)
}

// rangeOf solves an inequality for its one atom.
func rangeOf(r linear.Relation, sort *smtlib.Sort) Range {
	_, bound := r.Bound(sort)
	if bound.IsUpper {
		return Range{high: bound}
	}
	return Range{low: bound}
}

// Intersect returns the range of the values that lie in both.
func (r Range) Intersect(other Range) Range {
	if r.low.Value == nil || other.low.Implies(r.low) {
		r.low = other.low
	}
	if r.high.Value == nil || other.high.Implies(r.high) {
		r.high = other.high
	}
	return r
}

// IsEmpty reports whether r holds no value.
func (r Range) IsEmpty() bool { return !r.hasMoreThan(0, smtlib.Real) }

// hasMoreThan reports whether r is sure to hold more than count values of sort.
func (r Range) hasMoreThan(count int, sort *smtlib.Sort) bool {
	if r.low.Value == nil || r.high.Value == nil {
		return count == 0 || sortHasMoreThan(count, sort)
	}
	width := new(big.Rat).Sub(r.high.Value, r.low.Value)
	if sort == smtlib.Int {
		return width.Cmp(big.NewRat(int64(count), 1)) >= 0
	}
	return width.Sign() > 0 || width.Sign() == 0 && !r.low.Strict && !r.high.Strict && count == 0
}

func sortHasMoreThan(count int, sort *smtlib.Sort) bool {
	switch sort.Kind() {
	case smtlib.KindInt, smtlib.KindReal:
		return true
	case smtlib.KindBool:
		return count < 2
	case smtlib.KindBitVec:
		return bits.Len(uint(count)) <= sort.Width()
	case smtlib.KindArray:
		return sortHasMoreThan(count, sort.Elem())
	case smtlib.KindDatatype:
		return count < len(sort.Constructors())
	}
	return false // an uninterpreted sort may have a single value
}

// Point returns the range of one value.
func Point(value *big.Rat) Range {
	return Range{linear.Bound{Value: value}, linear.Bound{Value: value, IsUpper: true}}
}
