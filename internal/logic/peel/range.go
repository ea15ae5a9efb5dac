package peel

import (
	"math/big"
	"math/bits"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Range is an interval of integers or reals. The zero Range is unbounded.
type Range struct {
	low, high *big.Rat // nil if there is none
	// open says that some bound of a range of reals is strict. Both then count as strict.
	open bool
}

// Bound reads a comparison or equality, negated unless positive, as a range for a variable of
// sort Int or Real. It returns no variable if it is not of that form.
func Bound(atom *smtlib.Term, positive bool) (*smtlib.Term, Range) {
	op := atom.Op()
	if op != smtlib.OpLe && op != smtlib.OpLt && (op != smtlib.OpEq || !positive) {
		return nil, Range{}
	}
	if sort := atom.Arg(0).Sort(); sort != smtlib.Int && sort != smtlib.Real {
		return nil, Range{}
	}
	form := linear.Of(atom.Arg(0)).Minus(linear.Of(atom.Arg(1)))
	if len(form.Monomials) != 1 || form.Monomials[0].Atom.Op() != smtlib.OpVar {
		return nil, Range{}
	}
	values := solveBound(form, op == smtlib.OpLt, positive)
	if op == smtlib.OpEq {
		values = values.Intersect(solveBound(form.Negate(), false, true))
	}
	return form.Monomials[0].Atom, values
}

// solveBound solves form ≤ 0, or form < 0, or the negation, for the one atom of form.
func solveBound(form linear.Form, strict, positive bool) Range {
	m := form.Monomials[0]
	upper, strict := (m.Coefficient.Sign() > 0) == positive, strict == positive
	limit := new(big.Rat).Quo(form.Constant, m.Coefficient) // negated, so that it is an upper one
	if upper {
		limit.Neg(limit)
	}
	if m.Atom.Sort() == smtlib.Int {
		floor := new(big.Int).Div(limit.Num(), limit.Denom())
		if strict && limit.IsInt() {
			floor.Sub(floor, big.NewInt(1))
		}
		limit, strict = new(big.Rat).SetInt(floor), false
	}
	if upper {
		return Range{high: limit, open: strict}
	}
	return Range{low: limit.Neg(limit), open: strict}
}

// Intersect returns a range of values that lie in both.
func (r Range) Intersect(other Range) Range {
	if r.low == nil || other.low != nil && other.low.Cmp(r.low) > 0 {
		r.low = other.low
	}
	if r.high == nil || other.high != nil && other.high.Cmp(r.high) < 0 {
		r.high = other.high
	}
	r.open = r.open || other.open
	return r
}

// IsEmpty reports whether r holds no value.
func (r Range) IsEmpty() bool { return !r.hasMoreThan(0, smtlib.Real) }

// hasMoreThan reports whether r is sure to hold more than count values of sort.
func (r Range) hasMoreThan(count int, sort *smtlib.Sort) bool {
	if r.low == nil || r.high == nil {
		return count == 0 || sortHasMoreThan(count, sort)
	}
	width := new(big.Rat).Sub(r.high, r.low)
	if sort == smtlib.Int {
		return width.Cmp(big.NewRat(int64(count), 1)) >= 0
	}
	return width.Sign() > 0 || width.Sign() == 0 && !r.open && count == 0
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
func Point(value *big.Rat) Range { return Range{low: value, high: value} }
