// Package record takes apart values of datatypes with one constructor.
//
// Such a value is the same thing as its fields, and an array of them is the same thing as one
// array for each field. The parts that remain in the end are the leaves of a sort.
package record

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxLeaves is the most that one value is taken apart into.
const maxLeaves = 64

// A Leaf is a part of a value.
type Leaf struct {
	Sort *smtlib.Sort
	path string // the names of the selectors that lead to it
}

// A Layout decides which sorts of a system are taken apart.
type Layout struct {
	widths map[*smtlib.Sort]int
	// whole has the sorts of values that must be put together again somewhere. No term does that
	// for an array, so the arrays in them stay as they are.
	whole  map[*smtlib.Sort]bool
	seen   map[*smtlib.Sort]bool
	leaves map[*smtlib.Sort][]Leaf
	// variants are the datatypes with several constructors that count as records: see variant.go.
	variants map[*smtlib.Sort]bool
	// tagged has the whole value for each term that is known to be its tag.
	tagged map[*smtlib.Term]*smtlib.Term
}

// NewLayout returns nil if the system has no datatype.
func NewLayout(system *chc.System) *Layout { return newLayout(system, nil) }

func newLayout(system *chc.System, variants map[*smtlib.Sort]bool) *Layout {
	l := &Layout{map[*smtlib.Sort]int{}, map[*smtlib.Sort]bool{}, map[*smtlib.Sort]bool{}, map[*smtlib.Sort][]Leaf{}, variants, map[*smtlib.Term]*smtlib.Term{}}
	for _, pred := range system.Predicates {
		for _, sort := range pred.Sorts {
			l.meet(sort)
		}
	}
	var roots []*smtlib.Term
	for _, c := range system.Clauses {
		roots = append(roots, c.Constraint)
		for _, atom := range c.Atoms() {
			for _, arg := range atom.Args {
				if arg.Op() != smtlib.OpVar {
					roots = append(roots, arg)
				}
			}
		}
	}
	smtlib.Walk(l.visit, roots...)
	for sort := range l.seen {
		if sort.Kind() == smtlib.KindDatatype {
			return l
		}
	}
	return nil
}

func (l *Layout) visit(t *smtlib.Term) bool {
	l.meet(t.Sort())
	if t.Op() == smtlib.OpDistinct || t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncDeclared {
		l.keepWhole(t.Sort())
		for _, arg := range t.Args() {
			l.keepWhole(arg.Sort())
		}
	}
	return true
}

// parts returns the sorts that occur directly in the values of sort.
func parts(sort *smtlib.Sort) (sorts []*smtlib.Sort) {
	if sort.IsArray() {
		return []*smtlib.Sort{sort.Index(), sort.Elem()}
	}
	for _, constructor := range sort.Constructors() {
		sorts = append(sorts, constructor.Params()...)
	}
	return sorts
}

func (l *Layout) meet(sort *smtlib.Sort) {
	if !sort.IsArray() && sort.Kind() != smtlib.KindDatatype || l.seen[sort] {
		return
	}
	l.seen[sort] = true
	for i, part := range parts(sort) {
		l.meet(part)
		if sort.IsArray() && i == 0 || !sort.IsArray() && !l.isRecord(sort) {
			l.keepWhole(part)
		}
	}
}

func (l *Layout) keepWhole(sort *smtlib.Sort) {
	if !l.whole[sort] {
		l.whole[sort] = true
		for _, part := range parts(sort) {
			l.keepWhole(part)
		}
	}
}

// width bounds the number of leaves from above. It exceeds maxLeaves for a recursive record.
func (l *Layout) width(sort *smtlib.Sort) int {
	if sort.IsArray() {
		return max(1, l.width(sort.Elem()))
	}
	if len(sort.Constructors()) != 1 && !l.variants[sort] {
		return 1
	}
	if _, known := l.widths[sort]; !known {
		l.widths[sort] = maxLeaves + 1
		width := 0
		for _, field := range parts(sort) {
			width += l.width(field)
		}
		l.widths[sort] = min(max(width, 1), maxLeaves+1)
	}
	return l.widths[sort]
}

func (l *Layout) isRecord(sort *smtlib.Sort) bool {
	return (len(sort.Constructors()) == 1 || l.variants[sort]) && l.width(sort) <= maxLeaves
}

// Splits reports whether values of sort are taken apart.
func (l *Layout) Splits(sort *smtlib.Sort) bool {
	if sort.IsArray() {
		return l.Splits(sort.Elem()) && !l.whole[sort]
	}
	return l.isRecord(sort)
}

// Leaves returns the parts of a value of sort, which may be none.
func (l *Layout) Leaves(sort *smtlib.Sort) []Leaf {
	leaves, known := l.leaves[sort]
	switch {
	case known:
		return leaves
	case !l.Splits(sort):
		leaves = []Leaf{{Sort: sort}}
	case sort.IsArray():
		for _, leaf := range l.Leaves(sort.Elem()) {
			leaves = append(leaves, Leaf{smtlib.Array(sort.Index(), leaf.Sort), leaf.path})
		}
	default:
		if l.variants[sort] {
			leaves = []Leaf{{smtlib.Int, ".tag"}}
		}
		for _, selector := range selectors(sort) {
			for _, leaf := range l.Leaves(selector.Result()) {
				leaves = append(leaves, Leaf{leaf.Sort, "." + selector.Name() + leaf.path})
			}
		}
	}
	l.leaves[sort] = leaves
	return leaves
}

// variables returns a new variable for each leaf of a value.
func (l *Layout) variables(name string, sort *smtlib.Sort) []*smtlib.Term {
	vars := make([]*smtlib.Term, len(l.Leaves(sort)))
	for i, leaf := range l.Leaves(sort) {
		vars[i] = smtlib.NewVar(name+leaf.path, leaf.Sort)
	}
	return vars
}

// unpack selects the leaves of a whole value. It asks ofArray for those of an array of records.
func (l *Layout) unpack(t *smtlib.Term, ofArray func(*smtlib.Term) []*smtlib.Term) []*smtlib.Term {
	switch {
	case !l.Splits(t.Sort()):
		return []*smtlib.Term{t}
	case t.Sort().IsArray():
		return ofArray(t)
	case l.variants[t.Sort()]:
		return l.unpackVariant(t)
	}
	var leaves []*smtlib.Term
	for _, selector := range t.Sort().Constructors()[0].Selectors() {
		leaves = append(leaves, l.unpack(smtlib.Apply(selector, t), ofArray)...)
	}
	return leaves
}

// pack puts together a value whose sort is kept whole.
func (l *Layout) pack(sort *smtlib.Sort, leaves []*smtlib.Term) *smtlib.Term {
	if !l.isRecord(sort) {
		return leaves[0]
	}
	if l.variants[sort] {
		return l.packVariant(sort, leaves)
	}
	return l.construct(sort.Constructors()[0], leaves)
}

// construct applies a constructor to the leaves of its fields.
func (l *Layout) construct(constructor *smtlib.Func, leaves []*smtlib.Term) *smtlib.Term {
	fields := make([]*smtlib.Term, len(constructor.Params()))
	for i, field := range constructor.Params() {
		width := len(l.Leaves(field))
		fields[i], leaves = l.pack(field, leaves[:width]), leaves[width:]
	}
	return smtlib.Apply(constructor, fields...)
}
