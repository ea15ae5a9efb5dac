package simulate

// Choosing the values of variables so that a formula comes out as wanted: x + 1 = y gives x a
// value if y has one, and valid[p] = 0 looks for a free cell. These are only suggestions. What
// counts is the evaluation afterwards.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// isOpen reports whether n has a variable without a value. An answer of true may be out of date,
// which wastes a suggestion at worst.
func (e *evaluator) isOpen(n *node) bool {
	if e.isKnown(n) {
		return false
	}
	if n.open == e.attempt {
		return true
	}
	e.steps++
	if n.op != smtlib.OpVar && !e.hasOpenOperand(n) {
		// Evaluating it now keeps this walk linear. It may lie in a branch that is not taken, so a
		// value that is stuck must not be remembered.
		wasStuck := e.isStuck
		e.isStuck = false
		e.value(n)
		failed := e.isStuck
		e.isStuck = wasStuck
		if !failed {
			return false
		}
		n.known = 0
	}
	n.open = e.attempt
	return true
}

func (e *evaluator) hasOpenOperand(n *node) bool {
	if n.op == smtlib.OpIte {
		return e.isOpen(n.args[0]) || e.isOpen(e.branch(n))
	}
	return slices.ContainsFunc(n.args, e.isOpen)
}

// steer reports whether n has the wanted value, after it has tried to bring that about.
func (e *evaluator) steer(n *node, wanted Value) bool {
	if bitsOf(wanted.Number) <= maxBits && e.isOpen(n) {
		e.suggest(n, wanted)
	}
	return e.value(n).equals(wanted) && !e.isStuck
}

func (e *evaluator) suggest(n *node, wanted Value) {
	isWanted := wanted.Number != 0
	switch n.op {
	case smtlib.OpVar:
		e.set(n, wanted)
	case smtlib.OpNot:
		e.steer(n.args[0], truth(!isWanted))
	case smtlib.OpAnd, smtlib.OpOr:
		e.suggestJunction(n.args, wanted, isWanted == (n.op == smtlib.OpAnd))
	case smtlib.OpIte:
		e.steer(e.branch(n), wanted)
	case smtlib.OpEq:
		if free, other := e.freeSide(n); isWanted {
			e.steer(free, e.value(other))
		} else if free.term.Sort() == smtlib.Bool {
			e.steer(free, truth(e.number(other) == 0))
		}
	case smtlib.OpLe, smtlib.OpLt:
		free, other := e.freeSide(n)
		gap := int64(e.choose(1 + e.choose(8)))
		if isWanted == (n.op == smtlib.OpLt) {
			gap++
		}
		if isWanted == (free == n.args[0]) {
			gap = -gap
		}
		e.steer(free, Value{Number: e.number(other) + gap})
	case smtlib.OpAdd, smtlib.OpMul:
		e.suggestOperand(n, wanted.Number)
	case smtlib.OpSelect:
		e.suggestCell(n.args[0], n.args[1], wanted)
	}
}

// suggestJunction gives the wanted value to all operands, or to one.
func (e *evaluator) suggestJunction(operands []*node, wanted Value, toAll bool) {
	if toAll {
		for _, operand := range operands {
			if !e.steer(operand, wanted) {
				return
			}
		}
		return
	}
	if slices.ContainsFunc(operands, func(n *node) bool { return !e.isOpen(n) && n.value == wanted }) {
		return
	}
	first := e.choose(len(operands))
	for i := range operands {
		if e.steer(operands[(first+i)%len(operands)], wanted) {
			return
		}
	}
}

func (e *evaluator) freeSide(n *node) (free, other *node) {
	a, b := n.args[0], n.args[1]
	if !e.isOpen(a) || b.op == smtlib.OpVar && e.isOpen(b) {
		return b, a
	}
	return a, b
}

func (e *evaluator) suggestOperand(n *node, wanted int64) {
	free := slices.IndexFunc(n.args, e.isOpen)
	if free < 0 {
		return
	}
	for i, arg := range n.args {
		switch {
		case i == free:
		case n.op == smtlib.OpAdd:
			wanted = e.arithmetic(smtlib.OpAdd, wanted, -e.number(arg))
		case e.number(arg) != 0:
			wanted /= e.number(arg)
		}
	}
	e.steer(n.args[free], Value{Number: wanted})
}

func (e *evaluator) suggestCell(array, index *node, wanted Value) {
	if array.op == smtlib.OpVar && e.isOpen(array) {
		at := e.number(index)
		if !e.isKnown(array) {
			e.set(array, Value{Array: e.arbitrary(array.term.Sort()).Array.with(at, wanted)})
		}
		return
	}
	contents := e.value(array).Array
	if !e.isOpen(index) {
		return
	}
	var fitting []int64
	beyond := int64(0)
	for _, c := range contents.Cells {
		beyond = max(beyond, c.Index)
		if c.Value.equals(wanted) {
			fitting = append(fitting, c.Index)
		}
	}
	if contents.Default.equals(wanted) {
		fitting = append(fitting, beyond+1, beyond+1+int64(e.choose(4)))
	}
	if len(fitting) > 0 {
		e.steer(index, wrap(fitting[e.choose(len(fitting))], index.term.Sort()))
	}
}
