package smtlib

import "math/big"

// coreSymbols are those of the Booleans, arithmetic and arrays.
var coreSymbols = map[string]theorySymbol{
	"true":     {build: func(call) *Term { return True }},
	"false":    {build: func(call) *Term { return False }},
	"not":      uniform(1, 1, isBool, nary(OpNot)),
	"and":      uniform(0, many, isBool, nary(OpAnd)),
	"or":       uniform(0, many, isBool, nary(OpOr)),
	"=>":       uniform(2, many, isBool, call.implication),
	"implies":  uniform(2, many, isBool, call.implication),
	"xor":      uniform(1, many, isBool, leftAssoc(func(c call, a, b *Term) *Term { return c.op(OpDistinct, Bool, a, b) })),
	"iff":      uniform(2, many, isBool, chained(operator(OpEq, Bool))),
	"=":        uniform(2, many, isAny, chained(operator(OpEq, Bool))),
	"distinct": uniform(1, many, isAny, nary(OpDistinct)),
	"ite":      {0, 3, 3, call.ite},
	"if":       {0, 3, 3, call.ite},

	"+":         uniform(1, many, isNumeric, nary(OpAdd)),
	"*":         uniform(1, many, isNumeric, nary(OpMul)),
	"-":         uniform(1, many, isNumeric, call.difference),
	"/":         uniform(2, many, isNumeric, leftAssoc(call.quotient)),
	"div":       uniform(2, many, isInt, leftAssoc(operator(OpDiv, Int))),
	"mod":       uniform(2, 2, isInt, leftAssoc(operator(OpMod, Int))),
	"rem":       uniform(2, 2, isInt, leftAssoc(call.remainder)),
	"abs":       uniform(1, 1, isNumeric, call.absolute),
	"<=":        uniform(2, many, isNumeric, chained(operator(OpLe, Bool))),
	"<":         uniform(2, many, isNumeric, chained(operator(OpLt, Bool))),
	">=":        uniform(2, many, isNumeric, chained(swapped(operator(OpLe, Bool)))),
	">":         uniform(2, many, isNumeric, chained(swapped(operator(OpLt, Bool)))),
	"to_real":   uniform(1, 1, isNumeric, func(c call) *Term { return coerce(c.args[0], Real) }),
	"to_int":    uniform(1, 1, isNumeric, func(c call) *Term { return c.keep(c.name, nil, Int, coerce(c.args[0], Real)) }),
	"is_int":    uniform(1, 1, isNumeric, func(c call) *Term { return c.keep(c.name, nil, Bool, coerce(c.args[0], Real)) }),
	"divisible": {1, 1, 1, call.divisible},

	"select": {0, 2, 2, call.access},
	"store":  {0, 3, 3, call.access},
}

func (c call) implication() *Term {
	for i, premise := range c.args[:len(c.args)-1] {
		c.args[i] = c.op(OpNot, Bool, premise)
	}
	return c.op(OpOr, Bool, c.args...)
}

func (c call) ite() *Term {
	if c.args[0].sort != Bool || unify(c.args[1:]) == nil {
		return nil
	}
	return c.op(OpIte, c.args[1].sort, c.args...)
}

func (c call) negative(t *Term) *Term {
	if t.op == OpNumber {
		return Number(new(big.Rat).Neg(t.number), t.sort)
	}
	return c.op(OpMul, t.sort, coerce(Integer(-1), t.sort), t)
}

func (c call) difference() *Term {
	for i := min(1, len(c.args)-1); i < len(c.args); i++ {
		c.args[i] = c.negative(c.args[i])
	}
	return c.op(OpAdd, c.args[0].sort, c.args...)
}

func (c call) quotient(a, b *Term) *Term {
	// A chain of lets could double the length of a folded number at each step.
	small := func(t *Term) bool {
		return t.op == OpNumber && t.number.Num().BitLen()+t.number.Denom().BitLen() < 4096
	}
	if small(a) && small(b) && b.number.Sign() != 0 {
		return Number(new(big.Rat).Quo(a.number, b.number), Real)
	}
	return c.keep("/", nil, Real, coerce(a, Real), coerce(b, Real))
}

// withSignOf returns t where sign is at least zero, and -t elsewhere.
func (c call) withSignOf(sign, t *Term) *Term {
	return c.op(OpIte, t.sort, c.op(OpLe, Bool, coerce(Integer(0), sign.sort), sign), t, c.negative(t))
}

// remainder is Z3's rem, which takes the sign of the divisor.
func (c call) remainder(a, b *Term) *Term { return c.withSignOf(b, c.op(OpMod, Int, a, b)) }

func (c call) absolute() *Term {
	if c.args[0].sort == Real {
		return c.withSignOf(c.args[0], c.args[0])
	}
	return c.keep("abs", nil, Int, c.args[0])
}

func (c call) divisible() *Term {
	if c.args[0].sort != Int || c.indices[0] <= 0 {
		return nil
	}
	return c.op(OpEq, Bool, c.op(OpMod, Int, c.args[0], Integer(int64(c.indices[0]))), Integer(0))
}

func (c call) access() *Term {
	array := c.args[0]
	if !array.sort.IsArray() {
		return nil
	}
	index := coerce(c.args[1], array.sort.index)
	if index == nil {
		return nil
	}
	if len(c.args) == 2 {
		return c.op(OpSelect, array.sort.elem, array, index)
	}
	if value := coerce(c.args[2], array.sort.elem); value != nil {
		return c.op(OpStore, array.sort, array, index, value)
	}
	return nil
}
