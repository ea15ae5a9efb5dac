package smt

// The values of terms in a Model, in Kleene's logic of three values.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Binding gives the variables of a term their values.
type Binding func(variable *smtlib.Term) Value

// Of returns the value of a term over the variables of the check.
func (m *Model) Of(t *smtlib.Term) Value {
	if n := m.solver.nodes[t]; n != nil && n.relevant {
		return m.ofNode(n)
	}
	if t.Op() == smtlib.OpVar {
		return Value{}
	}
	value, known := m.ground[t]
	if !known {
		value = m.compute(t, nil)
		m.ground[t] = value
	}
	return value
}

// Under returns the value of a term over other variables. It walks the term as a tree.
func (m *Model) Under(binding Binding, t *smtlib.Term) Value {
	switch {
	case binding == nil:
		return m.Of(t)
	case t.Op() == smtlib.OpVar:
		return binding(t)
	case t.Op() == smtlib.OpApply && len(t.Args()) == 0:
		return m.Of(t)
	}
	return m.compute(t, binding)
}

func (m *Model) compute(t *smtlib.Term, binding Binding) Value {
	m.solver.steps++
	switch t.Op() {
	case smtlib.OpTrue, smtlib.OpFalse:
		return truthValue(t == smtlib.True)
	case smtlib.OpNumber:
		return NumberValue(rational.FromRat(t.Number()))
	case smtlib.OpAnd, smtlib.OpOr:
		return m.junction(t, binding)
	case smtlib.OpIte:
		condition := m.Under(binding, t.Arg(0))
		switch {
		case condition.IsTrue():
			return m.Under(binding, t.Arg(1))
		case condition.IsFalse():
			return m.Under(binding, t.Arg(2))
		}
		return Value{}
	case smtlib.OpForall, smtlib.OpExists:
		return Value{}
	}
	operands := make([]Value, 0, 3)
	for _, arg := range t.Args() {
		operand := m.Under(binding, arg)
		if !operand.Known {
			return Value{}
		}
		operands = append(operands, operand)
	}
	return m.operate(t, operands)
}

func (m *Model) junction(t *smtlib.Term, binding Binding) Value {
	decisive := t.Op() == smtlib.OpOr
	result := truthValue(!decisive)
	for _, arg := range t.Args() {
		operand := m.Under(binding, arg)
		if !operand.Known {
			result = Value{}
		} else if operand.IsTrue() == decisive {
			return operand
		}
	}
	return result
}

// operate takes operands that are all known.
func (m *Model) operate(t *smtlib.Term, operands []Value) Value {
	switch t.Op() {
	case smtlib.OpNot:
		return truthValue(operands[0].IsFalse())
	case smtlib.OpEq:
		return m.equal(operands[0], operands[1])
	case smtlib.OpDistinct:
		return Value{}
	case smtlib.OpLe:
		return truthValue(operands[0].Number.Cmp(operands[1].Number) <= 0)
	case smtlib.OpLt:
		return truthValue(operands[0].Number.Cmp(operands[1].Number) < 0)
	case smtlib.OpSelect:
		return m.Select(operands[0], operands[1])
	case smtlib.OpStore:
		return Value{Known: true, array: &arrayValue{base: operands[0].array, index: operands[1], content: operands[2]}}
	case smtlib.OpConstArray:
		return Value{Known: true, array: &arrayValue{content: operands[0]}}
	case smtlib.OpApply:
		return m.apply(t, operands)
	}
	return m.arithmetic(t, operands)
}

// equal never finds two arrays to differ, since most of their cells are unknown.
func (m *Model) equal(a, b Value) Value {
	switch {
	case a.array == nil:
		return truthValue(a.Number.Equal(b.Number))
	case a.array.node != nil && b.array.node != nil && m.solver.agree(a.array.node, b.array.node):
		return truthValue(true)
	}
	return Value{}
}

func (m *Model) arithmetic(t *smtlib.Term, operands []Value) Value {
	isProduct := t.Op() == smtlib.OpMul && t.Arg(0).Op() != smtlib.OpNumber && t.Arg(1).Op() != smtlib.OpNumber
	isDivision := t.Op() == smtlib.OpDiv || t.Op() == smtlib.OpMod
	if isProduct || isDivision && (t.Arg(1).Op() != smtlib.OpNumber || operands[1].Number.IsZero()) {
		return m.results[applicationOf(t, operands)]
	}
	result := operands[0].Number
	for _, operand := range operands[1:] {
		switch n := operand.Number; {
		case result.IsHuge():
			return Value{}
		case t.Op() == smtlib.OpAdd:
			result = result.Add(n)
		case t.Op() == smtlib.OpMul:
			result = result.Mul(n)
		case t.Op() == smtlib.OpMod:
			result = result.Mod(n.Abs())
		default:
			result = result.Sub(result.Mod(n.Abs())).Div(n)
		}
	}
	return NumberValue(result)
}

func (m *Model) apply(t *smtlib.Term, operands []Value) Value {
	f := t.Func()
	if f.Kind() == smtlib.FuncTester || f.Kind() == smtlib.FuncSelector {
		r, known := m.records[recordKey{t.Arg(0).Sort(), operands[0].Number.Key()}]
		switch {
		case known && f.Kind() == smtlib.FuncTester:
			return truthValue(r.constructor == f.Constructor())
		case known && r.constructor == f.Constructor():
			return r.fields[slices.Index(r.constructor.Selectors(), f)]
		}
	}
	result, known := m.results[applicationOf(t, operands)]
	if !known && isConstruction(t) {
		// The values of the search are whole numbers, so a fraction is a new one.
		result = NumberValue(rational.One.Div(rational.Int(int64(2 + len(m.results)))))
		m.define(t, slices.Clone(operands), result)
	}
	return result
}
