package simulate

// Concrete values.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A Value is an array, or else an integer, an unsigned bit-vector, or 0 or 1 for a Boolean.
type Value struct {
	Number int64
	Array  *Array
}

// An Array holds Default everywhere but in Cells, which are sorted by index. It is never changed.
type Array struct {
	Default Value
	Cells   []Cell
}

// A Cell is one place of an array. A cell that was written stays listed even if it holds the default.
type Cell struct {
	Index int64
	Value Value
}

func (a *Array) find(index int64) (at int, found bool) {
	return slices.BinarySearchFunc(a.Cells, index, func(c Cell, index int64) int { return cmp.Compare(c.Index, index) })
}

// At returns the value of a cell.
func (a *Array) At(index int64) Value {
	if at, found := a.find(index); found {
		return a.Cells[at].Value
	}
	return a.Default
}

func (a *Array) with(index int64, v Value) *Array {
	at, found := a.find(index)
	rest := a.Cells[at:]
	if found {
		rest = rest[1:]
	}
	return &Array{a.Default, slices.Concat(a.Cells[:at], []Cell{{index, v}}, rest)}
}

// equals relies on index sorts that are too large for the cells to cover.
func (v Value) equals(w Value) bool {
	if v.Array == nil || v.Array == w.Array {
		return v == w
	}
	differs := func(c Cell) bool { return !v.Array.At(c.Index).equals(w.Array.At(c.Index)) }
	return v.Array.Default.equals(w.Array.Default) && !slices.ContainsFunc(v.Array.Cells, differs) && !slices.ContainsFunc(w.Array.Cells, differs)
}

func (v Value) hash(h uint64) uint64 {
	mix := func(h uint64, n int64) uint64 {
		h = (h ^ uint64(n)) * 0x9e3779b97f4a7c15
		return h ^ h>>29 + 1
	}
	if v.Array == nil {
		return mix(h, v.Number)
	}
	h = v.Array.Default.hash(h)
	for _, c := range v.Array.Cells {
		h = c.Value.hash(mix(h, c.Index))
	}
	return h
}

func zero(sort *smtlib.Sort) Value {
	if sort.IsArray() {
		return Value{Array: &Array{Default: zero(sort.Elem())}}
	}
	return Value{}
}

func truth(holds bool) Value {
	if holds {
		return Value{Number: 1}
	}
	return Value{}
}

// Numbers stay within maxBits, so that a sum of two never overflows. Index sorts have at least
// minIndexBits, which is more than an array of maxCells can cover.
const (
	maxBits      = 61
	minIndexBits = 16
	maxCells     = 512
)

func hasValues(sort *smtlib.Sort) bool {
	switch sort.Kind() {
	case smtlib.KindBool, smtlib.KindInt:
		return true
	case smtlib.KindBitVec:
		return sort.Width() <= maxBits
	case smtlib.KindArray:
		index := sort.Index()
		return hasValues(index) && (index == smtlib.Int || index.Width() >= minIndexBits) && hasValues(sort.Elem())
	}
	return false
}

func numberOf(literal *smtlib.Term) (number int64, ok bool) {
	if literal.Op() != smtlib.OpNumber {
		return truth(literal == smtlib.True).Number, literal.IsLiteral()
	}
	value := literal.Number()
	return value.Num().Int64(), value.IsInt() && value.Num().BitLen() <= maxBits
}

// Term returns v as a term of the given sort.
func (v Value) Term(sort *smtlib.Sort) *smtlib.Term {
	switch sort.Kind() {
	case smtlib.KindBool:
		return smtlib.Boolean(v.Number != 0)
	case smtlib.KindArray:
		array := smtlib.ConstArray(sort, v.Array.Default.Term(sort.Elem()))
		for _, c := range v.Array.Cells {
			array = smtlib.Store(array, Value{Number: c.Index}.Term(sort.Index()), c.Value.Term(sort.Elem()))
		}
		return array
	}
	return smtlib.Number(new(big.Rat).SetInt64(v.Number), sort)
}
