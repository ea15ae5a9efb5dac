package simplify

// Constant folding for the theory symbols that have no operator of their own.

import (
	"math/big"

	"github.com/chcsplit/chcsplit/smtlib"
)

func (r *rewriter) theory(t *smtlib.Term) *smtlib.Term {
	if !all(t.Args(), isNumber) {
		return r.addOffsets(t)
	}
	var folded *smtlib.Term
	switch {
	case t.Arg(0).Sort().Kind() != smtlib.KindBitVec:
		folded = foldNumeric(t)
	case len(t.Args()) == 1:
		folded = foldUnary(t)
	default:
		folded = foldBinary(t)
	}
	if folded == nil {
		return t
	}
	return folded
}

// addOffsets gathers the numbers in nested bit-vector additions.
func (r *rewriter) addOffsets(t *smtlib.Term) *smtlib.Term {
	base, offset := splitOffset(t)
	if offset == nil {
		return t
	}
	if offset.Number().Sign() == 0 {
		return base
	}
	if inner, more := splitOffset(base); more != nil {
		return r.reduce(t.With(inner, smtlib.Number(new(big.Rat).Add(offset.Number(), more.Number()), t.Sort())))
	}
	return t
}

func splitOffset(t *smtlib.Term) (base, offset *smtlib.Term) {
	if isApplied(t, smtlib.FuncTheory) && t.Func().Name() == "bvadd" {
		for i, arg := range t.Args() {
			if isNumber(arg) {
				return t.Arg(1 - i), arg
			}
		}
	}
	return t, nil
}

func foldNumeric(t *smtlib.Term) *smtlib.Term {
	value := t.Arg(0).Number()
	switch t.Func().Name() {
	case "abs":
		return smtlib.Number(new(big.Rat).Abs(value), t.Sort())
	case "to_real", "int2bv":
		return smtlib.Number(value, t.Sort())
	case "to_int":
		return whole(new(big.Int).Div(value.Num(), value.Denom()), smtlib.Int)
	case "is_int":
		return smtlib.Boolean(value.IsInt())
	case "/":
		if quotient, err := smtlib.Theory("/", nil, t.Args()...); err == nil {
			return quotient
		}
	}
	return nil
}

func signed(t *smtlib.Term) *big.Int {
	value, width := t.Number().Num(), t.Sort().Width()
	if value.Bit(width-1) == 0 {
		return value
	}
	return new(big.Int).Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(width)))
}

// foldUnary and foldBinary compute over the integers, and let the literal wrap around.
func foldUnary(t *smtlib.Term) *smtlib.Term {
	a, width, result := t.Arg(0).Number().Num(), t.Arg(0).Sort().Width(), new(big.Int)
	rotateLeft := func(by int) { result.Or(result.Lsh(a, uint(by)), new(big.Int).Rsh(a, uint(width-by))) }
	switch indices := t.Func().Indices(); t.Func().Name() {
	case "bvnot":
		result.Not(a)
	case "bvneg":
		result.Neg(a)
	case "bv2int", "zero_extend":
		result = a
	case "sign_extend":
		result = signed(t.Arg(0))
	case "extract":
		result.Rsh(a, uint(indices[1]))
	case "rotate_left":
		rotateLeft(indices[0])
	case "rotate_right":
		rotateLeft(width - indices[0])
	default:
		return nil
	}
	return whole(result, t.Sort())
}

var bitVectorArithmetic = map[string]func(result, a, b *big.Int) *big.Int{
	"bvadd": (*big.Int).Add, "bvsub": (*big.Int).Sub, "bvmul": (*big.Int).Mul,
	"bvand": (*big.Int).And, "bvor": (*big.Int).Or, "bvxor": (*big.Int).Xor,
	"bvnand": func(result, a, b *big.Int) *big.Int { return result.Not(result.And(a, b)) },
	"bvnor":  func(result, a, b *big.Int) *big.Int { return result.Not(result.Or(a, b)) },
	"bvxnor": func(result, a, b *big.Int) *big.Int { return result.Not(result.Xor(a, b)) },
}

func foldBinary(t *smtlib.Term) *smtlib.Term {
	name, result := t.Func().Name(), new(big.Int)
	a, b := t.Arg(0).Number().Num(), t.Arg(1).Number().Num()
	if operate := bitVectorArithmetic[name]; operate != nil {
		return whole(operate(result, a, b), t.Sort())
	}
	shift := uint(t.Arg(0).Sort().Width())
	if b.IsUint64() && b.Uint64() < uint64(shift) {
		shift = uint(b.Uint64())
	}
	switch name {
	case "bvule", "bvult":
		return smtlib.Boolean(a.Cmp(b) < 0 || name == "bvule" && a.Cmp(b) == 0)
	case "bvsle", "bvslt":
		return smtlib.Boolean(signed(t.Arg(0)).Cmp(signed(t.Arg(1))) < 0 || name == "bvsle" && a.Cmp(b) == 0)
	case "bvcomp":
		if a.Cmp(b) == 0 {
			result.SetInt64(1)
		}
	case "bvshl":
		result.Lsh(a, shift)
	case "bvlshr":
		result.Rsh(a, shift)
	case "bvashr":
		result.Rsh(signed(t.Arg(0)), shift)
	case "concat":
		result.Or(result.Lsh(a, uint(t.Arg(1).Sort().Width())), b)
	default:
		return foldQuotient(t)
	}
	return whole(result, t.Sort())
}

// foldQuotient leaves division by zero to the solver: versions of SMT-LIB disagree about it.
func foldQuotient(t *smtlib.Term) *smtlib.Term {
	a, b, result := t.Arg(0), t.Arg(1), new(big.Int)
	if b.Number().Sign() == 0 {
		return nil
	}
	switch t.Func().Name() {
	case "bvudiv":
		result.Quo(a.Number().Num(), b.Number().Num())
	case "bvurem":
		result.Rem(a.Number().Num(), b.Number().Num())
	case "bvsdiv":
		result.Quo(signed(a), signed(b))
	case "bvsrem":
		result.Rem(signed(a), signed(b))
	case "bvsmod":
		result.Mod(signed(a), signed(b))
		if result.Sign() != 0 && signed(b).Sign() < 0 {
			result.Add(result, signed(b))
		}
	default:
		return nil
	}
	return whole(result, t.Sort())
}
