package smtlib

import (
	"sync"
	"sync/atomic"
)

// SortKind tells the sorts apart.
type SortKind uint8

// The kinds of sort.
const (
	KindBool SortKind = iota
	KindInt
	KindReal
	KindBitVec
	KindArray
	KindDatatype
	KindUninterpreted
)

// A Sort is an SMT-LIB sort. Equal sorts are the same pointer.
type Sort struct {
	kind         SortKind
	name         string
	width        int
	index, elem  *Sort
	constructors []*Func
	traits       traits    // that every term of the sort has
	size         int       // how many sorts its spelling names besides itself
	template     *template // of a declared sort
	arguments    []*Sort   // of the template
}

// The sorts without parameters.
var (
	Bool = &Sort{kind: KindBool, name: "Bool"}
	Int  = &Sort{kind: KindInt, name: "Int"}
	Real = &Sort{kind: KindReal, name: "Real"}
)

var (
	parametricSorts sync.Map                  // width or [2]*Sort → *Sort
	narrowBitVecs   [129]atomic.Pointer[Sort] // by width, and faster
)

// BitVec returns the sort of bit-vectors of the given width.
func BitVec(width int) *Sort {
	isNarrow := width >= 0 && width < len(narrowBitVecs)
	if isNarrow {
		if sort := narrowBitVecs[width].Load(); sort != nil {
			return sort
		}
	}
	known, _ := parametricSorts.LoadOrStore(width, &Sort{kind: KindBitVec, width: width})
	if isNarrow {
		narrowBitVecs[width].Store(known.(*Sort))
	}
	return known.(*Sort)
}

// Array returns the sort of arrays from index to elem.
func Array(index, elem *Sort) *Sort {
	known, ok := parametricSorts.Load([2]*Sort{index, elem})
	if !ok {
		known, _ = parametricSorts.LoadOrStore([2]*Sort{index, elem}, &Sort{
			kind: KindArray, index: index, elem: elem,
			traits: hasArray | index.traits | elem.traits, size: 2 + index.size + elem.size,
		})
	}
	return known.(*Sort)
}

func (s *Sort) isNumeric() bool { return s == Int || s == Real }

// Kind returns the kind of the sort.
func (s *Sort) Kind() SortKind { return s.kind }

// IsArray reports whether s is an array sort.
func (s *Sort) IsArray() bool { return s.kind == KindArray }

// Name returns the name of a sort that is neither an array nor a bit-vector.
func (s *Sort) Name() string { return s.name }

// Width returns the width of a bit-vector sort.
func (s *Sort) Width() int { return s.width }

// Index returns the index sort of an array sort.
func (s *Sort) Index() *Sort { return s.index }

// Elem returns the element sort of an array sort.
func (s *Sort) Elem() *Sort { return s.elem }

// Constructors returns the constructors of a datatype. The slice must not be changed.
func (s *Sort) Constructors() []*Func { return s.constructors }
