package smt

// The bit-vector operators that are linear over unsigned values, given division by constants.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/smtlib"
)

func (s *Solver) bitVector(t *smtlib.Term) (value sum, ok bool) {
	name := theoryName(t)
	if name != "int2bv" && slices.ContainsFunc(t.Args(), func(arg *smtlib.Term) bool { return !isNarrowBitVec(arg.Sort()) }) {
		return value, false
	}
	switch name {
	case "bv2int", "zero_extend":
		return s.operand(t, 0), true
	case "concat":
		return s.operand(t, 1).plus(rational.PowerOfTwo(t.Arg(1).Sort().Width()), s.operand(t, 0)), true
	case "bvnot":
		return constant(rational.PowerOfTwo(t.Sort().Width()).Add(minusOne)).minus(s.operand(t, 0)), true
	case "bvshl", "bvlshr", "bvudiv", "bvurem", "bvand":
		return s.byConstant(t)
	case "int2bv":
		value = s.operand(t, 0)
	case "sign_extend":
		value = s.signedOperand(t, 0)
	case "extract":
		value = s.quotient(s.operand(t, 0), rational.PowerOfTwo(t.Func().Indices()[1]))
	case "bvadd":
		value = s.operand(t, 0).plus(rational.One, s.operand(t, 1))
	case "bvsub":
		value = s.operand(t, 0).minus(s.operand(t, 1))
	case "bvneg":
		value = s.operand(t, 0).times(minusOne)
	case "bvmul":
		value, ok = s.product(t)
		if !ok {
			return value, false
		}
	default:
		return value, false
	}
	return s.remainder(value, rational.PowerOfTwo(t.Sort().Width())), true
}

func (s *Solver) byConstant(t *smtlib.Term) (value sum, ok bool) {
	name, width, a, b := theoryName(t), t.Sort().Width(), s.operand(t, 0), s.operand(t, 1)
	if name == "bvand" && a.isConstant() {
		a, b = b, a
	}
	if !b.isConstant() {
		return value, false
	}
	shift := width
	if amount, small := b.constant.Int64(); small && amount < int64(width) {
		shift = int(amount)
	}
	switch {
	case name == "bvshl":
		return s.remainder(a.times(rational.PowerOfTwo(shift)), rational.PowerOfTwo(width)), true
	case name == "bvlshr":
		return s.quotient(a, rational.PowerOfTwo(shift)), true
	case name == "bvand":
		return s.masked(a, b.constant, width), true
	case b.constant.IsZero():
		return value, false
	case name == "bvudiv":
		return s.quotient(a, b.constant), true
	}
	return s.remainder(a, b.constant), true
}

// masked adds up the runs of bits that the mask keeps.
func (s *Solver) masked(a sum, mask rational.Number, width int) (value sum) {
	bits := mask.Rat().Num()
	for i := 1; i <= width; i++ {
		if edge := int64(bits.Bit(i-1)) - int64(bits.Bit(i)); edge != 0 && i == width {
			value = value.plus(rational.One, a)
		} else if edge != 0 {
			value = value.plus(rational.Int(edge), s.remainder(a, rational.PowerOfTwo(i)))
		}
	}
	return value
}

func (s *Solver) signedOperand(t *smtlib.Term, i int) sum {
	a, width := s.operand(t, i), t.Arg(i).Sort().Width()
	return a.plus(rational.PowerOfTwo(width).Neg(), s.quotient(a, rational.PowerOfTwo(width-1)))
}
