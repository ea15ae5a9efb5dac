package heaps

// The walk over one clause that unites the kinds of its terms.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type kindWalk struct {
	*kinds
	clause *chc.Clause
	done   map[*smtlib.Term]*kind
	visits int
}

// maxVisits bounds the walk over terms without variables as trees.
const maxVisits = 1 << 14

// kindOf gives each occurrence of a term without variables a kind of its own, or 0 would join all.
func (w *kindWalk) kindOf(t *smtlib.Term) *kind {
	if known := w.done[t]; known != nil {
		return known.root()
	}
	k := w.compute(t)
	w.visits++
	if !t.IsGround() || len(t.Args()) > 1 && w.visits > maxVisits {
		w.done[t] = k
	}
	return k.root()
}

func (w *kindWalk) compute(t *smtlib.Term) *kind {
	k := newKind(t.Sort())
	switch t.Op() {
	case smtlib.OpNumber:
		if base, number := w.split(t); base == nil {
			k.constants = []int64{number}
		}
	case smtlib.OpAdd:
		for _, arg := range t.Args() {
			if arg.Op() != smtlib.OpNumber {
				unite(k, w.kindOf(arg))
			}
		}
	case smtlib.OpIte:
		w.kindOf(t.Arg(0))
		return unite(w.kindOf(t.Arg(1)), w.kindOf(t.Arg(2)))
	case smtlib.OpEq, smtlib.OpDistinct, smtlib.OpLe, smtlib.OpLt:
		compared := newKind(t.Arg(0).Sort())
		for _, arg := range t.Args() {
			compared = unite(w.kindOf(arg), compared)
			if base, number := w.split(arg); base == nil && (t.Op() == smtlib.OpLe || t.Op() == smtlib.OpLt) {
				compared.limits = include(compared.limits, number)
			}
		}
		if (t.Op() == smtlib.OpLe || t.Op() == smtlib.OpLt) && !t.Arg(0).IsLiteral() {
			w.markBound(w.clause, t.Arg(1))
		}
	case smtlib.OpConstArray:
		unite(k.content, w.kindOf(t.Arg(0)))
		k.take(t.Arg(0))
	case smtlib.OpSelect:
		return w.access(t).content
	case smtlib.OpStore:
		array := w.access(t)
		unite(array.content, w.kindOf(t.Arg(2)))
		array.root().take(t.Arg(2))
		return array
	default:
		for _, arg := range t.Args() {
			w.kindOf(arg)
		}
	}
	return k
}

// access returns the kind of the array that a select or store goes to.
func (w *kindWalk) access(t *smtlib.Term) *kind {
	array, index := w.kindOf(t.Arg(0)), w.kindOf(t.Arg(1))
	unite(array.root().index, index)
	array = array.root()
	if t.Op() == smtlib.OpSelect {
		isLast := len(w.clause.Head.Args) == 0
		array.reads, array.isQueried, array.isTested = array.reads+1, array.isQueried || isLast, array.isTested || !isLast
	}
	base, offset := w.split(t.Arg(1))
	isCounter := func(atom chc.Atom) bool {
		place := slices.Index(atom.Args, base)
		return place >= 0 && w.counters[argument{atom.Pred, place}]
	}
	// A number is an offset in a row, and an address in a flat heap.
	row := t.Arg(0)
	for row.Op() == smtlib.OpStore {
		row = row.Arg(0)
	}
	isRow := row.Op() == smtlib.OpSelect
	if isRow || base != nil && !slices.ContainsFunc(w.clause.Body, isCounter) {
		array.offsets = include(array.offsets, offset)
	}
	return array
}
