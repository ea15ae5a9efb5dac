package smtlib

// What Z3 adds to the standard's theories, spelt with the standard's own means.

import (
	"slices"
	"strings"
)

const builtInList = "(declare-datatype List (par (T) (nil (insert (head T) (tail (List T))))))"

// declareList declares Z3's own List, and reports whether it did. That waits for the first use of
// a name that is still unknown, since many scripts declare a List themselves.
func (s *Scope) declareList(name string) bool {
	if !slices.Contains([]string{"List", "nil", "insert"}, name) || s.lookupSort("List") != nil {
		return false
	}
	command, _ := NewParser(builtInList).Next() // The text is well formed.
	s.declareSorts(command)
	return true
}

// pseudoBoolean reads ((_ pble K C1 C2) A1 A2) as (<= (+ (ite A1 C1 0) (ite A2 C2 0)) K), and
// likewise pbge and pbeq. With at-most and at-least each weight is 1.
func (s *Scope) pseudoBoolean(e, head Expr, args []*Term) *Term {
	name, c := head.At(1).name(), s.callAt(e)
	var numbers []*Term
	for index := range head.From(2) {
		number := s.term(index)
		index.expect(number.op == OpNumber && number.sort == Int, "an integer")
		numbers = append(numbers, number)
	}
	if strings.HasPrefix(name, "at-") {
		head.expect(len(numbers) == 1, "one bound")
		numbers = append(numbers, slices.Repeat([]*Term{Integer(1)}, len(args))...)
	}
	head.expect(len(numbers) == len(args)+1, "a bound, and one weight for each argument")
	bound, sum := numbers[0], Integer(0)
	for i, arg := range args {
		args[i] = c.op(OpIte, Int, inSort(e.At(i+1), arg, Bool), numbers[i+1], Integer(0))
	}
	if len(args) > 0 {
		sum = c.op(OpAdd, Int, args...)
	}
	switch name {
	case "pble", "at-most":
		return c.op(OpLe, Bool, sum, bound)
	case "pbge", "at-least":
		return c.op(OpLe, Bool, bound, sum)
	}
	return c.op(OpEq, Bool, sum, bound)
}

// arraySort reads (Array I J E) as (Array I (Array J E)), which has the same values.
func (s *Scope) arraySort(e Expr, arguments []*Sort) *Sort {
	e.expect(len(arguments) >= 2, "(Array INDEX ELEMENT)")
	s.hasWideArrays = s.hasWideArrays || len(arguments) > 2
	sort := arguments[len(arguments)-1]
	for _, index := range slices.Backward(arguments[:len(arguments)-1]) {
		sort = checkSize(e, Array(index, sort))
	}
	return sort
}

// allowsSeveralIndices reports whether the script has an array sort with several indices. In any
// other, a select with two indices is a mistake.
func (s *Scope) allowsSeveralIndices() bool {
	return s.hasWideArrays || slices.ContainsFunc(s.parents, (*Scope).allowsSeveralIndices)
}

// wideAccess reads (select a i j) as (select (select a i) j), and (store a i j v) as
// (store a i (store (select a i) j v)). It returns nil for any other application.
func (s *Scope) wideAccess(e Expr, name string, args []*Term) *Term {
	isWide := name == "select" && len(args) > 2 || name == "store" && len(args) > 3
	if !isWide || !s.allowsSeveralIndices() {
		return nil
	}
	access := func(name string, args ...*Term) *Term {
		if t := s.wideAccess(e, name, args); t != nil {
			return t
		}
		c := s.callAt(e)
		c.name, c.args = name, args
		return e.must(c.term())
	}
	row := access("select", args[0], args[1])
	inRow := access(name, append([]*Term{row}, args[2:]...)...)
	if name == "select" {
		return inRow
	}
	return access(name, args[0], args[1], inRow)
}

// constantArray fills an array with value, through all its indices.
func (s *Scope) constantArray(e Expr, sort *Sort, value *Term) *Term {
	if sort.elem.IsArray() && value.sort != sort.elem && s.allowsSeveralIndices() {
		value = s.constantArray(e, sort.elem, value)
	}
	return s.callAt(e).op(OpConstArray, sort, inSort(e.At(1), value, sort.elem))
}
