package smtlib

// The builders fold only what needs no look below the arguments' roots. They trust their
// callers to pass the right sorts; the reader checks its input before it calls them.

import (
	"math/big"
	"slices"
)

// The Boolean literals.
var (
	True  = &Term{op: OpTrue, sort: Bool, hash: 1}
	False = &Term{op: OpFalse, sort: Bool, hash: 2}
)

// Boolean returns True or False.
func Boolean(value bool) *Term {
	if value {
		return True
	}
	return False
}

// Integer returns the Int literal of value.
func Integer(value int64) *Term {
	if value >= -1 && value < int64(len(smallIntegers))-1 {
		return smallIntegers[value+1]
	}
	return internInteger(value)
}

// smallIntegers, from -1 on, are so common that they are kept out of the lock on ground terms.
var smallIntegers = func() (terms [66]*Term) {
	for i := range terms {
		terms[i] = internInteger(int64(i) - 1)
	}
	return terms
}()

func internInteger(value int64) *Term {
	return intern(Term{op: OpNumber, sort: Int, number: new(big.Rat).SetInt64(value)})
}

// Number returns the literal of value in an Int, Real or bit-vector sort. Only a Real may be a
// fraction, or else it panics; a bit-vector wraps around.
func Number(value *big.Rat, sort *Sort) *Term {
	if sort != Real && !value.IsInt() {
		// Such a literal would have one value in proofs, and another when printed.
		panic("smtlib: the fraction " + value.String() + " is not of sort " + sort.String())
	}
	own := new(big.Rat).Set(value)
	if sort.kind == KindBitVec && (value.Sign() < 0 || value.Num().BitLen() > sort.width) {
		modulus := new(big.Int).Lsh(big.NewInt(1), uint(sort.width))
		own.SetInt(modulus.Mod(value.Num(), modulus))
	}
	return intern(Term{op: OpNumber, sort: sort, number: own})
}

// Not returns the negation of t.
func Not(t *Term) *Term { return build(Term{op: OpNot, sort: Bool}, t) }

// And returns the conjunction of terms, True if there are none.
func And(terms ...*Term) *Term { return build(Term{op: OpAnd, sort: Bool}, terms...) }

// Or returns the disjunction of terms, False if there are none.
func Or(terms ...*Term) *Term { return build(Term{op: OpOr, sort: Bool}, terms...) }

// Implies returns (or (not premise) conclusion).
func Implies(premise, conclusion *Term) *Term { return Or(Not(premise), conclusion) }

// Ite returns (ite condition then otherwise).
func Ite(condition, then, otherwise *Term) *Term {
	return build(Term{op: OpIte, sort: then.sort}, condition, then, otherwise)
}

// Eq returns (= a b).
func Eq(a, b *Term) *Term { return build(Term{op: OpEq, sort: Bool}, a, b) }

// Distinct says that terms differ pairwise. For two it returns (not (= a b)).
func Distinct(terms ...*Term) *Term { return build(Term{op: OpDistinct, sort: Bool}, terms...) }

// Add returns the sum of one or more Int or Real terms.
func Add(terms ...*Term) *Term { return build(Term{op: OpAdd, sort: terms[0].sort}, terms...) }

// Mul returns the product of one or more Int or Real terms.
func Mul(terms ...*Term) *Term { return build(Term{op: OpMul, sort: terms[0].sort}, terms...) }

// Div returns the integer quotient (div a b).
func Div(a, b *Term) *Term { return build(Term{op: OpDiv, sort: Int}, a, b) }

// Mod returns (mod a b).
func Mod(a, b *Term) *Term { return build(Term{op: OpMod, sort: Int}, a, b) }

// Le returns (<= a b) over Int or Real.
func Le(a, b *Term) *Term { return build(Term{op: OpLe, sort: Bool}, a, b) }

// Lt returns (< a b) over Int or Real.
func Lt(a, b *Term) *Term { return build(Term{op: OpLt, sort: Bool}, a, b) }

// Select returns (select array index).
func Select(array, index *Term) *Term {
	return build(Term{op: OpSelect, sort: array.sort.elem}, array, index)
}

// Store returns (store array index value).
func Store(array, index, value *Term) *Term {
	return build(Term{op: OpStore, sort: array.sort}, array, index, value)
}

// ConstArray returns the array of the given sort that holds value everywhere.
func ConstArray(sort *Sort, value *Term) *Term {
	return build(Term{op: OpConstArray, sort: sort}, value)
}

// Apply returns the application of f to args.
func Apply(f *Func, args ...*Term) *Term {
	return build(Term{op: OpApply, sort: f.result, fn: f}, args...)
}

// Forall returns body with vars bound universally.
func Forall(vars []*Term, body *Term) *Term {
	return build(Term{op: OpForall, sort: Bool}, append(slices.Clip(vars), body)...)
}

// Exists returns body with vars bound existentially.
func Exists(vars []*Term, body *Term) *Term {
	return build(Term{op: OpExists, sort: Bool}, append(slices.Clip(vars), body)...)
}

// With returns t's operator applied to args, at t's position. The operands of =, distinct,
// select and store, and the branches of ite, may have other sorts than before.
func (t *Term) With(args ...*Term) *Term {
	if slices.Equal(t.args, args) {
		return t
	}
	shape := Term{op: t.op, sort: t.sort, fn: t.fn, pos: t.pos}
	switch t.op {
	case OpIte:
		shape.sort = args[1].sort
	case OpSelect:
		shape.sort = args[0].sort.elem
	case OpStore:
		shape.sort = args[0].sort
	}
	return build(shape, args...)
}

// build folds and interns. Of shape it uses op, sort, fn and pos.
func build(shape Term, args ...*Term) *Term {
	switch shape.op {
	case OpNot:
		if args[0].op == OpNot {
			return args[0].args[0]
		}
		if args[0].IsLiteral() {
			return Boolean(args[0] == False)
		}
	case OpAnd, OpOr:
		return buildJunction(shape, args)
	case OpIte:
		if args[0] == True || args[1] == args[2] {
			return args[1]
		}
		if args[0] == False {
			return args[2]
		}
	case OpEq:
		if args[0] == args[1] || args[0].IsLiteral() && args[1].IsLiteral() {
			return Boolean(args[0] == args[1])
		}
	case OpDistinct:
		if len(args) < 2 {
			return True
		}
		if len(args) == 2 {
			shape.op = OpEq
			return Not(build(shape, args...))
		}
	case OpAdd, OpMul:
		if len(args) == 1 {
			return args[0]
		}
	case OpLe, OpLt:
		if args[0] == args[1] {
			return Boolean(shape.op == OpLe)
		}
		if args[0].op == OpNumber && args[1].op == OpNumber {
			return Boolean(args[0].number.Cmp(args[1].number) < 0)
		}
	case OpForall, OpExists:
		if body := args[len(args)-1]; len(args) == 1 || body.IsGround() {
			return body
		}
	}
	return intern(shape, args...)
}

func buildJunction(shape Term, args []*Term) *Term {
	neutral, absorbing := Boolean(shape.op == OpAnd), Boolean(shape.op == OpOr)
	if slices.Contains(args, absorbing) {
		return absorbing
	}
	if slices.Contains(args, neutral) {
		args = slices.DeleteFunc(slices.Clone(args), func(t *Term) bool { return t == neutral })
	}
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return intern(shape, args...)
}
