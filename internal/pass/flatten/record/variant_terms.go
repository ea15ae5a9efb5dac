package record

// Equalities, selectors and stores of variants, restated over leaves.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// equal says that two lists of leaves stand for one value.
func (l *Layout) equal(sort *smtlib.Sort, a, b []*smtlib.Term) *smtlib.Term {
	var parts []*smtlib.Term
	pairwise := func(a, b []*smtlib.Term) (equations []*smtlib.Term) {
		for i := range a {
			equations = append(equations, smtlib.Eq(a[i], b[i]))
		}
		return equations
	}
	switch {
	case l.variants[sort]:
		for _, c := range sort.Constructors() {
			parts = append(parts, smtlib.And(hasTag(a[0], c), hasTag(b[0], c), smtlib.And(pairwise(l.fieldsOf(c, a), l.fieldsOf(c, b))...)))
		}
		return smtlib.Or(parts...)
	case l.isRecord(sort):
		for _, field := range sort.Constructors()[0].Params() {
			width := len(l.Leaves(field))
			parts, a, b = append(parts, l.equal(field, a[:width], b[:width])), a[width:], b[width:]
		}
		return smtlib.And(parts...)
	}
	return smtlib.And(pairwise(a, b)...)
}

// assume notes the conjuncts of a clause, and among them is-C(t) and t = C(...).
func (f *Flattener) assume(constraint *smtlib.Term) {
	f.certain, f.asserted = map[*smtlib.Term]*smtlib.Func{}, map[*smtlib.Term]bool{}
	for _, conjunct := range smtlib.Conjuncts(constraint) {
		f.asserted[conjunct] = true
		if value, constructor := certainConstructor(conjunct); constructor != nil {
			f.certain[value] = constructor
		} else if conjunct.Op() == smtlib.OpEq {
			for i, side := range conjunct.Args() {
				if side.Op() == smtlib.OpApply && side.Func().Kind() == smtlib.FuncConstructor {
					f.certain[conjunct.Arg(1-i)] = side.Func()
				}
			}
		}
	}
}

// fieldOfVariant restates a selector. On another constructor its value is unspecified, but the
// same wherever it occurs, so there the selector stays, applied to the whole value.
func (f *Flattener) fieldOfVariant(t *smtlib.Term) []*smtlib.Term {
	value, constructor := t.Arg(0), t.Func().Constructor()
	leaves := f.leaves(value)
	from, to := f.layout.span(value.Sort(), t.Func())
	field := slices.Clone(leaves[from:to])
	if f.certain[value] == constructor {
		return field
	}
	for i, unspecified := range f.layout.unpack(t.With(f.Whole(value)), nil) {
		field[i] = smtlib.Ite(hasTag(leaves[0], constructor), field[i], unspecified)
	}
	return field
}

// withoutIdleStores leaves the tag and the other constructors' fields alone where a store replaces
// a variant by one with the same constructor. That is how a program assigns to a field.
func (f *Flattener) withoutIdleStores(store *smtlib.Term, leaves []*smtlib.Term) []*smtlib.Term {
	constructor := store.Arg(2).Func()
	if constructor == nil || !f.layout.variants[store.Arg(2).Sort()] || f.certain[smtlib.Select(store.Arg(0), store.Arg(1))] != constructor {
		return leaves
	}
	kept := slices.Clone(f.leaves(store.Arg(0)))
	copy(f.layout.fieldsOf(constructor, kept), f.layout.fieldsOf(constructor, leaves))
	return kept
}
