package heaps

// Which values are pointers. Two terms are of one kind if a value flows from one to the other, or
// they are compared. The indices of an array are of one kind, and so are its contents. A heap is
// linked if some array holds values of the kind of its own indices.

import (
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// maxConstants bounds the numbers that values of one kind are compared with, and the fields of one array.
	maxConstants = 32
	// fewConstants bounds the fixed addresses, and the values of a flag.
	fewConstants = 8
)

// A kind is a set of terms. Its fields are valid at the root of a union-find tree.
type kind struct {
	parent         *kind
	index, content *kind // of an array
	// constants are the numbers that flow into the kind, and limits those that bound it.
	constants, limits []int64
	// offsets are the numbers that are added to a pointer to access an array of this kind.
	offsets []int64
	// What an array is given: terms other than literals, 0 or false, and other literals.
	takesTerms, isCleared, isSet bool
	// Where an array is read: in a query, and in another clause.
	isQueried, isTested bool
	reads               int
}

func (k *kind) root() *kind {
	for k.parent != nil {
		if k.parent.parent != nil {
			k.parent = k.parent.parent
		}
		k = k.parent
	}
	return k
}

// holdsFlags reports whether an array only ever has its cells set and cleared. It must be one that a query
// looks at, or else a ghost, on which no step depends.
func (k *kind) holdsFlags() bool {
	return k.isSet && k.isCleared && !k.takesTerms && (k.isQueried || !k.isTested)
}

// isLabel reports whether an array is a ghost that only queries read.
func (k *kind) isLabel() bool { return k.holdsFlags() && k.isQueried && !k.isTested }

func (k *kind) take(value *smtlib.Term) {
	isZero := value == smtlib.False || value == smtlib.Integer(0)
	k.takesTerms, k.isCleared, k.isSet = k.takesTerms || !value.IsLiteral(), k.isCleared || isZero, k.isSet || !isZero
}

func include(numbers []int64, more ...int64) []int64 {
	for _, n := range more {
		if len(numbers) < maxConstants && !slices.Contains(numbers, n) {
			numbers = append(numbers, n)
		}
	}
	return numbers
}

func newKind(sort *smtlib.Sort) *kind {
	if sort.IsArray() {
		return &kind{index: newKind(sort.Index()), content: newKind(sort.Elem())}
	}
	return &kind{}
}

func unite(a, b *kind) *kind {
	a, b = a.root(), b.root()
	if a == b {
		return a
	}
	b.parent = a
	a.constants, a.limits, a.offsets = include(a.constants, b.constants...), include(a.limits, b.limits...), include(a.offsets, b.offsets...)
	a.takesTerms, a.isCleared, a.isSet = a.takesTerms || b.takesTerms, a.isCleared || b.isCleared, a.isSet || b.isSet
	a.isQueried, a.isTested, a.reads = a.isQueried || b.isQueried, a.isTested || b.isTested, a.reads+b.reads
	if a.index != nil {
		unite(a.index, b.index)
		unite(a.content, b.content)
	}
	return a.root()
}

type argument struct {
	pred  *chc.Predicate
	place int
}

// kinds has the kind of each argument of each predicate.
type kinds struct {
	of map[*chc.Predicate][]*kind
	// pointer is the kind of the addresses of the linked heap with the most reads, or nil.
	pointer *kind
	// live is the kind of the flags that the steps of the program read most, or nil. Other such arrays
	// hold colours or numbers.
	live *kind
	// counters are the arguments that some clause adds to, such as the size of the heap.
	counters map[argument]bool
	// bounds are the counters, the arguments that others are compared with, and what flows into either.
	bounds map[argument]bool
	forms  linear.Cache
}

func findKinds(system *chc.System) *kinds {
	k := &kinds{of: map[*chc.Predicate][]*kind{}, counters: map[argument]bool{}, bounds: map[argument]bool{}}
	hasArray := func(pred *chc.Predicate) bool { return slices.ContainsFunc(pred.Sorts, (*smtlib.Sort).IsArray) }
	if !slices.ContainsFunc(system.Predicates, hasArray) {
		return k
	}
	for _, pred := range system.Predicates {
		for _, sort := range pred.Sorts {
			k.of[pred] = append(k.of[pred], newKind(sort))
		}
	}
	for _, c := range system.Clauses {
		k.findCounters(c)
	}
	for _, c := range system.Clauses {
		w := &kindWalk{kinds: k, clause: c, done: map[*smtlib.Term]*kind{}}
		w.kindOf(c.Constraint)
		for _, atom := range c.Atoms() {
			for i, arg := range atom.Args {
				unite(k.of[atom.Pred][i], w.kindOf(arg))
			}
		}
	}
	mostReads := 0
	for _, pred := range system.Predicates {
		for i, sort := range pred.Sorts {
			if !sort.IsArray() || sort.Index() != smtlib.Int {
				continue
			}
			if array := k.of[pred][i].root(); array.cells().content.root() == array.index.root() && array.cells().reads > mostReads {
				k.pointer, mostReads = array.index.root(), array.cells().reads
			}
		}
	}
	k.findLive(system)
	k.spreadBounds(system)
	return k
}

// cells returns the kind of the rows of a two-dimensional array, and any other array itself.
func (k *kind) cells() *kind {
	if row := k.root().content.root(); row.index != nil {
		return row
	}
	return k.root()
}

// split writes an Int term as a base plus a number. The base is nil for a number, and may be t itself.
func (k *kinds) split(t *smtlib.Term) (base *smtlib.Term, offset int64) {
	if t.Sort() != smtlib.Int || t.Op() != smtlib.OpAdd && t.Op() != smtlib.OpNumber {
		return t, 0
	}
	form := k.forms.Of(t)
	switch {
	case form.Constant.Num().BitLen() > 32 || len(form.Monomials) > 1:
		return t, 0
	case form.IsConstant():
		return nil, form.Constant.Num().Int64()
	}
	return form.Monomials[0].Atom, form.Constant.Num().Int64()
}

func (k *kinds) findCounters(c *chc.Clause) {
	for _, t := range c.Head.Args {
		if t.Op() != smtlib.OpAdd {
			continue
		}
		for _, summand := range k.forms.Of(t).Monomials {
			for _, atom := range c.Body {
				k.counters[argument{atom.Pred, slices.Index(atom.Args, summand.Atom)}] = true
			}
		}
	}
}

func (k *kinds) findLive(system *chc.System) {
	for _, pred := range system.Predicates {
		for _, array := range k.of[pred] {
			array = array.root()
			if array.index == nil || array.index.root() != k.pointer {
				continue
			}
			if cells := array.cells(); cells.holdsFlags() && cells.isTested && (k.live == nil || cells.reads > k.live.reads) {
				k.live = cells
			}
		}
	}
}

// tellsLife reports whether an array may tell the nodes from other cells.
func (k *kinds) tellsLife(cells *kind) bool {
	return cells == k.live || cells.holdsFlags() && !cells.isTested
}

func (k *kinds) spreadBounds(system *chc.System) {
	if k.pointer == nil {
		return
	}
	maps.Copy(k.bounds, k.counters)
	for count := 0; count < len(k.bounds); {
		count = len(k.bounds)
		for _, c := range slices.Backward(system.Clauses) {
			for i, arg := range c.Head.Args {
				if k.bounds[argument{c.Head.Pred, i}] {
					k.markBound(c, arg)
				}
			}
		}
	}
}

func (k *kinds) markBound(c *chc.Clause, t *smtlib.Term) {
	base, _ := k.split(t)
	for _, atom := range c.Body {
		if place := slices.Index(atom.Args, base); place >= 0 {
			k.bounds[argument{atom.Pred, place}] = true
		}
	}
}
