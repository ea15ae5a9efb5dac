package smtlib

// How theory symbols are checked and built. The symbols are in the files beside this one.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// A call is a theory symbol with its operands. Its methods build terms at its position.
type call struct {
	name    string
	indices []int
	args    []*Term // may be overwritten
	pos     Pos
}

// A theorySymbol builds the term for a call, or nil if the sorts or indices do not fit.
type theorySymbol struct {
	indices, minArgs, maxArgs int
	build                     func(call) *Term
}

const many = maxTokens

// Theory applies the theory symbol of that name, such as "bvadd", "extract" or ">=", and checks
// the sorts. Symbols that others can spell are not kept: see [Op] and [FuncTheory].
func Theory(name string, indices []int, args ...*Term) (*Term, error) {
	return call{name: name, indices: indices, args: slices.Clone(args)}.term()
}

func lookupTheory(name string) (theorySymbol, bool) {
	symbol, ok := coreSymbols[name]
	if !ok {
		symbol, ok = bitVecSymbols[name]
	}
	return symbol, ok
}

func (c call) term() (*Term, error) {
	symbol, ok := lookupTheory(c.name)
	if !ok {
		return nil, errors.New("unknown or unsupported symbol " + c.name)
	}
	return c.of(symbol)
}

func (c call) of(symbol theorySymbol) (*Term, error) {
	switch {
	case len(c.indices) != symbol.indices:
		return nil, fmt.Errorf("wrong number of indices: %s takes %d, not %d", c.name, symbol.indices, len(c.indices))
	case len(c.args) < symbol.minArgs || len(c.args) > symbol.maxArgs:
		return nil, fmt.Errorf("wrong number of arguments: %s cannot take %d", c.name, len(c.args))
	}
	t := symbol.build(c)
	if t == nil {
		return nil, fmt.Errorf("sort mismatch: %s cannot be applied to %s", c.name, sortList(sortsOf(c.args)))
	}
	if t.sort.width > maxWidth {
		return nil, fmt.Errorf("the bit-vector is wider than the limit of %d bits", maxWidth)
	}
	return t, nil
}

func sortsOf(terms []*Term) []*Sort {
	sorts := make([]*Sort, len(terms))
	for i, t := range terms {
		sorts[i] = t.sort
	}
	return sorts
}

func sortList(sorts []*Sort) string {
	const shown = 12
	var names []string
	for _, sort := range sorts[:min(len(sorts), shown)] {
		names = append(names, sort.String())
	}
	if len(sorts) > shown {
		names = append(names, "...")
	}
	return "(" + strings.Join(names, " ") + ")"
}

func (c call) op(op Op, sort *Sort, args ...*Term) *Term {
	return build(Term{op: op, sort: sort, pos: c.pos}, args...)
}

type theoryKey struct {
	name    string
	indices [2]int
	params  [2]*Sort
}

var theoryFuncs sync.Map // theoryKey → *Func

// keep applies a FuncTheory symbol of at most two indices and two arguments.
func (c call) keep(name string, indices []int, result *Sort, args ...*Term) *Term {
	key := theoryKey{name: name}
	copy(key.indices[:], indices)
	for i, arg := range args {
		key.params[i] = arg.sort
	}
	f, ok := theoryFuncs.Load(key)
	if !ok {
		key.name = strings.Clone(name) // or the table would keep the whole input alive
		f, _ = theoryFuncs.LoadOrStore(key, &Func{
			kind: FuncTheory, name: key.name, indices: slices.Clone(indices), params: sortsOf(args), result: result,
		})
	}
	return c.apply(f.(*Func), args...)
}

func (c call) apply(f *Func, args ...*Term) *Term {
	return build(Term{op: OpApply, sort: f.result, fn: f, pos: c.pos}, args...)
}

// coerce returns t in the given sort, or nil. Only an Int converts, to a Real.
func coerce(t *Term, sort *Sort) *Term {
	switch {
	case t.sort == sort:
		return t
	case t.sort != Int || sort != Real:
		return nil
	case t.op == OpNumber:
		return Number(t.number, Real)
	}
	return call{pos: t.pos}.keep("to_real", nil, Real, t)
}

// unify gives terms one sort and returns it, or nil if they have none in common.
func unify(terms []*Term) *Sort {
	sort := terms[0].sort
	for _, t := range terms {
		if t.sort != sort {
			if !t.sort.isNumeric() || !sort.isNumeric() {
				return nil
			}
			sort = Real
		}
	}
	for i, t := range terms {
		terms[i] = coerce(t, sort)
	}
	return sort
}

// uniform is a symbol whose arguments all have one sort, which must be accepted.
func uniform(minArgs, maxArgs int, accepts func(*Sort) bool, build func(call) *Term) theorySymbol {
	return theorySymbol{0, minArgs, maxArgs, func(c call) *Term {
		if len(c.args) > 0 {
			if sort := unify(c.args); sort == nil || !accepts(sort) {
				return nil
			}
		}
		return build(c)
	}}
}

func isAny(*Sort) bool       { return true }
func isBool(s *Sort) bool    { return s == Bool }
func isInt(s *Sort) bool     { return s == Int }
func isNumeric(s *Sort) bool { return s.isNumeric() }

type binary func(c call, a, b *Term) *Term

func leftAssoc(combine binary) func(call) *Term {
	return func(c call) *Term {
		t := c.args[0]
		for _, arg := range c.args[1:] {
			t = combine(c, t, arg)
		}
		return t
	}
}

func chained(relate binary) func(call) *Term {
	return func(c call) *Term {
		for i, next := range c.args[1:] {
			c.args[i] = relate(c, c.args[i], next)
		}
		return c.op(OpAnd, Bool, c.args[:len(c.args)-1]...)
	}
}

func nary(op Op) func(call) *Term {
	return func(c call) *Term {
		if op == OpAdd || op == OpMul {
			return c.op(op, c.args[0].sort, c.args...)
		}
		return c.op(op, Bool, c.args...)
	}
}

func operator(op Op, result *Sort) binary {
	return func(c call, a, b *Term) *Term { return c.op(op, result, a, b) }
}

func swapped(relate binary) binary {
	return func(c call, a, b *Term) *Term { return relate(c, b, a) }
}
