package simulate

// Evaluating terms. A variable gets a random value when it is first needed.

import (
	"math/bits"
	"math/rand/v2"

	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A node is a term of one clause, with room for its value.
type node struct {
	term  *smtlib.Term
	op    smtlib.Op
	args  []*node
	value Value
	// known is the attempt in which the value was found, and open the last in which it could not
	// be found without a choice.
	known, open int64
}

// An evaluator makes one attempt after another to apply a clause.
type evaluator struct {
	random *rand.Rand
	// constants are the numbers in the clauses, near which a random value may fall.
	constants []int64
	attempt   int64
	// isStuck says that the attempt has met a value that is too large or is unspecified.
	isStuck bool
	// hasChosen says that another attempt might end differently.
	hasChosen bool
	steps     int64
}

// opaque stands for an operator that cannot be evaluated. It may still lie in a branch that is not taken.
const opaque = smtlib.OpForall

// always marks the value of a literal.
const always = 1 << 62

func (e *evaluator) begin() { e.attempt, e.isStuck, e.hasChosen = e.attempt+1, false, false }

func (e *evaluator) isKnown(n *node) bool { return n.known >= e.attempt }

func (e *evaluator) set(n *node, v Value) { n.value, n.known = v, e.attempt }

func (e *evaluator) choose(n int) int {
	e.hasChosen = true
	return e.random.IntN(n)
}

func (e *evaluator) arbitrary(sort *smtlib.Sort) Value {
	switch sort.Kind() {
	case smtlib.KindBool:
		return Value{Number: int64(e.choose(2))}
	case smtlib.KindArray:
		// An allocator needs many cells that are 0.
		array := zero(sort).Array
		if e.choose(2) == 0 {
			array.Default = e.arbitrary(sort.Elem())
		}
		for range e.choose(8) {
			array = array.with(e.arbitrary(sort.Index()).Number, e.arbitrary(sort.Elem()))
		}
		return Value{Array: array}
	}
	var number int64
	switch kind := e.choose(8); {
	case kind < 2:
		number = int64(kind)
	case kind < 4 && len(e.constants) > 0:
		number = e.constants[e.choose(len(e.constants))] + int64(e.choose(3)) - 1
	case kind < 7:
		number = int64(e.choose(11)) - 2
	default:
		number = int64(e.choose(60)) - 10
	}
	return wrap(number, sort)
}

func wrap(number int64, sort *smtlib.Sort) Value {
	if sort.Kind() == smtlib.KindBitVec {
		number &= 1<<sort.Width() - 1
	}
	return Value{Number: number}
}

func (e *evaluator) number(n *node) int64 { return e.value(n).Number }

func (e *evaluator) value(n *node) Value {
	if !e.isKnown(n) {
		e.steps++
		e.set(n, e.compute(n))
	}
	return n.value
}

func (e *evaluator) compute(n *node) Value {
	switch n.op {
	case smtlib.OpVar:
		return e.arbitrary(n.term.Sort())
	case opaque:
		e.isStuck = true
		return zero(n.term.Sort())
	case smtlib.OpNot:
		return truth(e.number(n.args[0]) == 0)
	case smtlib.OpAnd, smtlib.OpOr:
		decisive := truth(n.op == smtlib.OpOr)
		for _, arg := range n.args {
			if e.value(arg) == decisive {
				return decisive
			}
		}
		return truth(n.op == smtlib.OpAnd)
	case smtlib.OpIte:
		return e.value(e.branch(n))
	case smtlib.OpEq, smtlib.OpDistinct:
		for i, a := range n.args {
			e.steps += int64(i)
			for _, b := range n.args[:i] {
				if e.value(b).equals(e.value(a)) {
					return truth(n.op == smtlib.OpEq)
				}
			}
		}
		return truth(n.op == smtlib.OpDistinct)
	case smtlib.OpLe:
		return truth(e.number(n.args[0]) <= e.number(n.args[1]))
	case smtlib.OpLt:
		return truth(e.number(n.args[0]) < e.number(n.args[1]))
	case smtlib.OpSelect:
		return e.value(n.args[0]).Array.At(e.number(n.args[1]))
	case smtlib.OpStore:
		array := e.value(n.args[0]).Array.with(e.number(n.args[1]), e.value(n.args[2]))
		e.steps += int64(4 + len(array.Cells)/2)
		e.isStuck = e.isStuck || len(array.Cells) > maxCells
		return Value{Array: array}
	case smtlib.OpConstArray:
		return Value{Array: &Array{Default: e.value(n.args[0])}}
	case smtlib.OpApply:
		return e.fold(n)
	}
	result := e.number(n.args[0])
	for _, arg := range n.args[1:] {
		result = e.arithmetic(n.op, result, e.number(arg))
	}
	return Value{Number: result}
}

func (e *evaluator) branch(ite *node) *node {
	if e.number(ite.args[0]) != 0 {
		return ite.args[1]
	}
	return ite.args[2]
}

func bitsOf(n int64) int { return bits.Len64(uint64(max(n, -n))) }

func (e *evaluator) arithmetic(op smtlib.Op, a, b int64) int64 {
	switch {
	case op == smtlib.OpAdd && bitsOf(a+b) <= maxBits:
		return a + b
	case op == smtlib.OpMul && bitsOf(a)+bitsOf(b) <= maxBits:
		return a * b
	case (op == smtlib.OpDiv || op == smtlib.OpMod) && b != 0:
		// In SMT-LIB a remainder is never negative.
		remainder := a % b
		if remainder < 0 {
			remainder += max(b, -b)
		}
		if op == smtlib.OpMod {
			return remainder
		}
		return (a - remainder) / b
	}
	e.isStuck = true
	return 0
}

// stepsPerFold is what it costs to build the terms that the simplifier works on.
const stepsPerFold = 200

// fold leaves the other theory symbols, such as those of bit-vectors, to the simplifier.
func (e *evaluator) fold(n *node) Value {
	args := make([]*smtlib.Term, len(n.args))
	for i, arg := range n.args {
		args[i] = e.value(arg).Term(arg.term.Sort())
	}
	e.steps += stepsPerFold
	number, ok := numberOf(simplify.Term(n.term.With(args...)))
	if !ok {
		e.isStuck = true
		return Value{}
	}
	return Value{Number: number}
}
