package smtlib

// Bit-vector symbols, and their conversions from and to Int.

import (
	"math/big"
	"strings"
)

var bitVecSymbols = func() map[string]theorySymbol {
	symbols := map[string]theorySymbol{
		"concat":  {0, 1, many, call.concat},
		"extract": {2, 1, 1, call.extract},
		"bvcomp":  pair(func(c call, a, b *Term) *Term { return c.keep("bvcomp", nil, BitVec(1), a, b) }),

		"bvumul_noovfl": pair(func(c call, a, b *Term) *Term { return Not(overflow("bvmul", "zero_extend")(c, a, b)) }),
		"bvsdivo":       pair(call.quotientOverflows),
		"bvnego":        single(func(c call, a *Term) *Term { return overflow("bvsub", "sign_extend")(c, bitVector(0, a.sort), a) }),
		"bvredor":       single(func(c call, a *Term) *Term { return c.bit(Not(Eq(a, bitVector(0, a.sort)))) }),
		"bvredand":      single(func(c call, a *Term) *Term { return c.bit(Eq(a, bitVector(-1, a.sort))) }),
		"sbv_to_int":    single(call.signedValue),
	}
	each := func(names string, symbol func(name string) theorySymbol) {
		for name := range strings.FieldsSeq(names) {
			symbols[name] = symbol(name)
		}
	}
	each("bvnot bvneg", func(name string) theorySymbol {
		return single(func(c call, a *Term) *Term { return c.keep(name, nil, a.sort, a) })
	})
	each("bvadd bvmul bvand bvor bvxor", func(name string) theorySymbol {
		return uniform(1, many, isBitVec, leftAssoc(arithmetic(name)))
	})
	symbols["bvsub"] = uniform(2, many, isBitVec, leftAssoc(arithmetic("bvsub")))
	each("bvnand bvnor bvxnor bvshl bvlshr bvashr", func(name string) theorySymbol { return pair(arithmetic(name)) })
	each("bvudiv bvurem bvsdiv bvsrem bvsmod", func(name string) theorySymbol {
		symbols[name+"_i"] = pair(arithmetic(name)) // Z3's name after simplification
		return pair(arithmetic(name))
	})
	each("bvule bvult bvsle bvslt", func(name string) theorySymbol {
		less := func(c call, a, b *Term) *Term { return c.keep(name, nil, Bool, a, b) }
		symbols[name[:3]+"g"+name[4:]] = pair(swapped(less))
		return pair(less)
	})
	for _, operation := range []string{"add", "sub", "mul"} {
		symbols["bvu"+operation+"o"] = pair(overflow("bv"+operation, "zero_extend"))
		symbols["bvs"+operation+"o"] = pair(overflow("bv"+operation, "sign_extend"))
	}
	each("zero_extend sign_extend repeat rotate_left rotate_right", func(string) theorySymbol {
		return theorySymbol{1, 1, 1, call.resize}
	})
	each("bv2int bv2nat ubv_to_int", func(string) theorySymbol { return single(call.unsignedValue) })
	each("int2bv int_to_bv nat2bv", func(string) theorySymbol { return theorySymbol{1, 1, 1, call.fromInt} })
	return symbols
}()

func isBitVec(s *Sort) bool { return s.kind == KindBitVec }

func bitVector(value int64, sort *Sort) *Term { return Number(new(big.Rat).SetInt64(value), sort) }

func single(build func(call, *Term) *Term) theorySymbol {
	return uniform(1, 1, isBitVec, func(c call) *Term { return build(c, c.args[0]) })
}

func pair(build binary) theorySymbol { return uniform(2, 2, isBitVec, leftAssoc(build)) }

func arithmetic(name string) binary {
	return func(c call, a, b *Term) *Term { return c.keep(name, nil, a.sort, a, b) }
}

// overflow says that an operation gives another result at twice the width.
func overflow(operation, extension string) binary {
	return func(c call, a, b *Term) *Term {
		wide := func(t *Term) *Term { return c.keep(extension, []int{t.sort.width}, BitVec(2*t.sort.width), t) }
		operate := arithmetic(operation)
		return c.op(OpDistinct, Bool, wide(operate(c, a, b)), operate(c, wide(a), wide(b)))
	}
}

func (c call) quotientOverflows(a, b *Term) *Term {
	least := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(a.sort.width-1)))
	return And(c.op(OpEq, Bool, a, Number(least, a.sort)), c.op(OpEq, Bool, b, bitVector(-1, b.sort)))
}

func (c call) bit(condition *Term) *Term {
	return c.op(OpIte, BitVec(1), condition, bitVector(1, BitVec(1)), bitVector(0, BitVec(1)))
}

func (c call) concat() *Term {
	for _, arg := range c.args {
		if !isBitVec(arg.sort) {
			return nil
		}
	}
	return leftAssoc(func(c call, a, b *Term) *Term {
		if a.sort.width > maxWidth {
			return a // refused by the caller
		}
		return c.keep("concat", nil, BitVec(a.sort.width+b.sort.width), a, b)
	})(c)
}

func (c call) extract() *Term {
	high, low := c.indices[0], c.indices[1]
	if low < 0 || high < low || high >= c.args[0].sort.width {
		return nil
	}
	return c.keep("extract", c.indices, BitVec(high-low+1), c.args[0])
}

func (c call) resize() *Term {
	width, n := c.args[0].sort.width, c.indices[0]
	if width == 0 || n < 0 || n == 0 && c.name == "repeat" {
		return nil
	}
	switch c.name {
	case "repeat":
		width *= min(n, maxWidth/width+1)
	case "zero_extend", "sign_extend":
		width += min(n, maxWidth)
	default:
		n %= width
	}
	return c.keep(c.name, []int{n}, BitVec(width), c.args[0])
}

func (c call) unsignedValue(a *Term) *Term { return c.keep("bv2int", nil, Int, a) }

func (c call) signedValue(a *Term) *Term {
	offset := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(-1), uint(a.sort.width)))
	value := c.unsignedValue(a)
	return c.op(OpIte, Int, c.keep("bvslt", nil, Bool, a, bitVector(0, a.sort)), Add(value, Number(offset, Int)), value)
}

func (c call) fromInt() *Term {
	if c.args[0].sort != Int || c.indices[0] <= 0 {
		return nil
	}
	return c.keep("int2bv", c.indices, BitVec(c.indices[0]), c.args[0])
}
