package heaps

// The language of the lemmas of one predicate. A lemma says that a few literals are never true
// together. Each literal compares two operands: numbers, arguments, the cells k1 and k2, and their fields.
// So "the list is closed" is: never next(k1) = k2, k2 ≠ 0 and tag(k2) ≠ node.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A field is array[k + offset], or in an array of rows, array[k][offset].
type field struct {
	arg    int
	offset int64
	inRow  bool
	sort   *smtlib.Sort
	kind   *kind
	// isFlag says that the field may be what makes a cell live.
	isFlag bool
	// isGhost says that no step depends on it.
	isGhost bool
}

func (f field) of(params []*smtlib.Term, cell *smtlib.Term) *smtlib.Term {
	if f.inRow {
		return smtlib.Select(smtlib.Select(params[f.arg], cell), smtlib.Integer(f.offset))
	}
	return smtlib.Select(params[f.arg], plus(cell, f.offset))
}

func (f field) in(values []simulate.Value, cell int64) int64 {
	if f.inRow {
		return values[f.arg].Array.At(cell).Array.At(f.offset).Number
	}
	return values[f.arg].Array.At(cell + f.offset).Number
}

func plus(t *smtlib.Term, offset int64) *smtlib.Term {
	if offset == 0 {
		return t
	}
	return smtlib.Add(t, smtlib.Integer(offset))
}

// An operand is entry number index of the ground values, or of the first or second cell. Entry 0 of a
// cell is its address, and its fields follow.
type operand struct{ cell, index int }

// A ground value is a number, an argument, or a field of either.
type ground struct {
	number int64
	arg    int // -1 for a number
	field  int // -1 for none
	kind   *kind
}

// An atom is a = b + offset, or a ≤ b + offset. One about a single cell names it as the first.
type atom struct {
	a, b    operand
	offset  int64
	isOrder bool
	// cost steers the search to the more general of two lemmas.
	cost int
	// isFlag says that the atom compares a flag of a cell with a number.
	isFlag bool
}

// The costs of a literal.
const (
	plainCost  = 2
	readCost   = 3 // with a field of an argument
	unusedCost = 4 // of a form that few proofs need
)

type language struct {
	params  []*smtlib.Term
	pointer *kind
	fields  []field
	grounds []ground
	// atoms has those about no cell, one cell and two cells.
	atoms [3][]atom
}

// A rich language also orders all pointers, relates data, and knows neighbouring addresses.
func (s *source) newLanguage(pred *chc.Predicate) *language {
	l := &language{params: s.in.Vocabularies[pred].Params, pointer: s.kinds.pointer}
	l.findFields(s.kinds, s.kinds.of[pred], s.ghost)
	l.findGrounds(s.kinds.of[pred])
	m := &atomMaker{language: l, isBound: func(arg int) bool { return s.kinds.bounds[argument{pred, arg}] }, isRich: s.isRich}
	var first, second []operand
	for i := range 1 + len(l.fields) {
		first, second = append(first, operand{1, i}), append(second, operand{2, i})
	}
	for i, a := range first {
		for _, b := range second {
			m.compare(2, a, b)
		}
		for _, b := range first[:i] {
			m.compare(1, a, b)
		}
		for j := range l.grounds {
			m.compare(1, a, operand{0, j})
		}
	}
	for i := range l.grounds {
		for j := range i {
			m.compare(0, operand{0, i}, operand{0, j})
		}
	}
	return l
}

func isScalar(sort *smtlib.Sort) bool { return sort == smtlib.Int || sort == smtlib.Bool }

func (l *language) findFields(k *kinds, ofArgs []*kind, ghost *kind) {
	for i, param := range l.params {
		sort := param.Sort()
		if !sort.IsArray() || ofArgs[i].root().index.root() != l.pointer {
			continue
		}
		cells, inRow := ofArgs[i].cells(), sort.Elem().IsArray()
		if inRow {
			sort = sort.Elem()
		}
		if sort.Index() != smtlib.Int || !isScalar(sort.Elem()) || ghost != nil && cells.isLabel() && cells != ghost {
			continue
		}
		offsets := cells.offsets
		if len(offsets) == 0 {
			offsets = []int64{0}
		}
		for _, offset := range offsets[:min(len(offsets), fewConstants)] {
			l.fields = append(l.fields, field{i, offset, inRow, sort.Elem(), cells.content.root(), k.tellsLife(cells), !cells.isTested})
		}
	}
}

func (l *language) findGrounds(ofArgs []*kind) {
	var kinds []*kind
	addNumbers := func(k *kind, sort *smtlib.Sort) {
		if slices.Contains(kinds, k) {
			return
		}
		kinds = append(kinds, k)
		numbers := include([]int64{0}, k.constants...)
		if sort == smtlib.Bool {
			numbers = []int64{1}
		} else if k == l.pointer {
			numbers = numbers[:min(len(numbers), fewConstants)]
		}
		for _, number := range numbers {
			l.grounds = append(l.grounds, ground{number, -1, -1, k})
		}
	}
	for _, f := range l.fields {
		addNumbers(f.kind, f.sort)
	}
	for i, param := range l.params {
		if isScalar(param.Sort()) {
			addNumbers(ofArgs[i].root(), param.Sort())
			l.grounds = append(l.grounds, ground{0, i, -1, ofArgs[i].root()})
		}
	}
	for _, g := range slices.Clone(l.grounds) {
		if g.kind == l.pointer && (g.arg >= 0 || g.number > 0) {
			for i, f := range l.fields {
				l.grounds = append(l.grounds, ground{g.number, g.arg, i, f.kind})
			}
		}
	}
}
