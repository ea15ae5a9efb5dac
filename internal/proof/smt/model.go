package smt

// The model of a check, in which any term can be evaluated without being translated. It is partial:
// a variable or cell that the search never needed has no value, and neither has what depends on it.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Value is what a term stands for in a Model. The zero Value is unknown.
type Value struct {
	Known bool
	// Number is an integer, 1 for true and 0 for false, or stands for a value of another scalar sort.
	Number rational.Number
	array  *arrayValue
}

// An arrayValue is an array of the search, or else base with content at index. Without a base it
// has that content everywhere.
type arrayValue struct {
	node           *node
	base           *arrayValue
	index, content Value
}

// NumberValue returns the value of a scalar.
func NumberValue(n rational.Number) Value { return Value{Known: true, Number: n} }

func truthValue(holds bool) Value {
	if holds {
		return NumberValue(rational.One)
	}
	return Value{Known: true}
}

// IsTrue reports whether a formula is known to hold.
func (v Value) IsTrue() bool { return v.Known && !v.Number.IsZero() }

// IsFalse reports whether a formula is known to fail.
func (v Value) IsFalse() bool { return v.Known && v.Number.IsZero() }

// A Model is valid until its solver is next used. It serves guesses only: where the solver does not
// know an operator, the model may give it any meaning.
type Model struct {
	solver  *Solver
	reads   map[cellOf]*node // what each select and store says
	cells   map[cellOf]Value
	results map[application]Value
	records map[recordKey]record
	ground  map[*smtlib.Term]Value
}

type cellOf struct {
	array *node
	index rational.Key
}

type recordKey struct {
	sort  *smtlib.Sort
	value rational.Key
}

// A record is a value of a datatype.
type record struct {
	constructor *smtlib.Func
	fields      []Value
}

// Model returns the model of the last check, or nil if that found none. There may be one after
// Unknown, if the formulas have an operator that the solver does not know.
func (s *Solver) Model() *Model {
	if !s.hasModel {
		return nil
	}
	m := &Model{
		solver: s, reads: map[cellOf]*node{}, cells: map[cellOf]Value{},
		results: map[application]Value{}, records: map[recordKey]record{}, ground: map[*smtlib.Term]Value{},
	}
	s.steps += int64(len(s.needs))
	for _, need := range s.needs {
		if n := need.node; n != nil && n.leaf && n.term != nil && (len(n.args) > 0 || isConstruction(n.term)) {
			m.note(n)
		}
	}
	return m
}

func (m *Model) note(n *node) {
	switch n.term.Op() {
	case smtlib.OpSelect:
		m.reads[cellOf{n.args[0], m.solver.valueOf(n.args[1]).Key()}] = n
	case smtlib.OpStore:
		m.reads[cellOf{n, m.solver.valueOf(n.args[1]).Key()}] = n.args[2]
	case smtlib.OpConstArray:
	default:
		operands := make([]Value, len(n.args))
		for i, arg := range n.args {
			operands[i] = m.ofNode(arg)
		}
		m.define(n.term, operands, m.ofNode(n))
	}
}

func (m *Model) define(t *smtlib.Term, operands []Value, result Value) {
	m.results[applicationOf(t, operands)] = result
	if isConstruction(t) {
		m.records[recordKey{t.Sort(), result.Number.Key()}] = record{t.Func(), operands}
	}
}

func isConstruction(t *smtlib.Term) bool {
	return t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncConstructor
}

func applicationOf(t *smtlib.Term, operands []Value) application {
	var key []byte
	for _, operand := range operands {
		key = operand.Number.AppendKey(key)
	}
	return application{op: t.Op(), function: t.Func(), sort: t.Sort(), operands: string(key)}
}

func (m *Model) ofNode(n *node) Value {
	value := NumberValue(m.solver.valueOf(n))
	if n.term.Sort().IsArray() {
		value.array = &arrayValue{node: n}
	}
	return value
}

// Select returns what an array holds at an index.
func (m *Model) Select(array, index Value) Value {
	if !array.Known || !index.Known {
		return Value{}
	}
	a := array.array
	for ; a.node == nil; a = a.base {
		if a.base == nil || a.index.Number.Equal(index.Number) {
			return a.content
		}
	}
	cell := cellOf{a.node, index.Number.Key()}
	value, known := m.cells[cell]
	if !known {
		value = m.search(cell)
		m.cells[cell] = value
	}
	return value
}

// search looks for a read of the cell among the arrays that agree on it.
func (m *Model) search(cell cellOf) Value {
	s := m.solver
	s.visits++
	cell.array.visit = s.visits
	for queue := []*node{cell.array}; len(queue) > 0; queue = queue[1:] {
		s.steps += 2
		array := queue[0]
		if content := m.reads[cellOf{array, cell.index}]; content != nil {
			return m.ofNode(content)
		}
		if array.term.Op() == smtlib.OpConstArray {
			return m.ofNode(array.args[0])
		}
		for _, e := range array.edges {
			if e.to.visit != s.visits && (e.except == nil || e.cell != cell.index) {
				e.to.visit, queue = s.visits, append(queue, e.to)
			}
		}
	}
	return Value{}
}
