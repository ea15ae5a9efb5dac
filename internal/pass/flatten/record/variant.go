package record

// Variants: datatypes with several constructors, as the cells of a heap.
//
// The leaves of a variant are an integer tag, and the fields of all its constructors. With
// Cell = free | int(value) | node(data, next), the value node(7, 3) becomes (2, 0, 7, 3). Any
// leaves stand for some value: a tag out of range counts as 0, and the fields of the other
// constructors are ignored. Each value also has plain leaves, in which all of those are 0.
//
// Formulas over leaves depend only on the values that the leaves stand for, so a derivation over
// leaves gives one over values. Plain leaves stay plain, which gives the converse, and the way back
// for a model. The one exception is an equality that a clause asserts: it compares all leaves, which
// asks more, but no more than plain leaves give. Whole arrays can be compared in no other way.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// NewVariantLayout returns a layout that also takes apart the variants in the array arguments of
// predicates, or nil if there is none that it can.
func NewVariantLayout(system *chc.System) *Layout {
	variants := map[*smtlib.Sort]bool{}
	for _, pred := range system.Predicates {
		for _, sort := range pred.Sorts {
			if cell := cellSort(sort); sort.IsArray() && len(cell.Constructors()) > 1 && !variants[cell] && hasPlainFields(cell) {
				variants[cell] = true
			}
		}
	}
	if len(variants) == 0 {
		return nil
	}
	for _, c := range system.Clauses {
		dropCompared(c, variants)
	}
	l := newLayout(system, variants)
	for _, pred := range system.Predicates {
		if slices.ContainsFunc(pred.Sorts, func(sort *smtlib.Sort) bool { return sort.IsArray() && variants[cellSort(sort)] && l.Splits(sort) }) {
			return l
		}
	}
	return nil
}

func cellSort(sort *smtlib.Sort) *smtlib.Sort {
	for sort.IsArray() {
		sort = sort.Elem()
	}
	return sort
}

// hasPlainFields reports whether a datatype is made of few numbers and Booleans, alone or in records.
func hasPlainFields(datatype *smtlib.Sort) bool {
	pending := parts(datatype)
	for count := 0; len(pending) > 0; count++ {
		sort := pending[0]
		if count >= maxLeaves || sort.IsArray() || sort.Kind() == smtlib.KindUninterpreted || len(sort.Constructors()) > 1 {
			return false
		}
		pending = append(pending[1:], parts(sort)...)
	}
	return true
}

// dropCompared removes the variants whose arrays c compares, other than in an asserted equality.
func dropCompared(c *chc.Clause, variants map[*smtlib.Sort]bool) {
	var roots []*smtlib.Term
	for _, atom := range c.Atoms() {
		roots = append(roots, atom.Args...)
	}
	for _, conjunct := range smtlib.Conjuncts(c.Constraint) {
		if conjunct.Op() == smtlib.OpEq {
			roots = append(roots, conjunct.Args()...)
		} else {
			roots = append(roots, conjunct)
		}
	}
	type place struct {
		sort    *smtlib.Sort
		inArray bool
	}
	seen := map[place]bool{}
	var drop func(sort *smtlib.Sort, inArray bool)
	drop = func(sort *smtlib.Sort, inArray bool) {
		if seen[place{sort, inArray}] {
			return
		}
		seen[place{sort, inArray}] = true
		if inArray {
			delete(variants, sort)
		}
		for _, part := range parts(sort) {
			drop(part, inArray || sort.IsArray())
		}
	}
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpEq {
			drop(t.Arg(0).Sort(), false)
		}
		return true
	}, roots...)
}

func selectors(sort *smtlib.Sort) (all []*smtlib.Func) {
	for _, constructor := range sort.Constructors() {
		all = append(all, constructor.Selectors()...)
	}
	return all
}

// byTag lists the constructors by their tags. One without fields comes first, so that an unused
// cell is all zeros.
func byTag(sort *smtlib.Sort) []*smtlib.Func {
	all := sort.Constructors()
	first := max(0, slices.IndexFunc(all, func(c *smtlib.Func) bool { return len(c.Params()) == 0 }))
	return slices.Concat(all[first:first+1], all[:first], all[first+1:])
}

func tagOf(constructor *smtlib.Func) *smtlib.Term {
	return smtlib.Integer(int64(slices.Index(byTag(constructor.Result()), constructor)))
}

func hasTag(tag *smtlib.Term, constructor *smtlib.Func) *smtlib.Term {
	zero, count := smtlib.Integer(0), smtlib.Integer(int64(len(constructor.Result().Constructors())))
	if own := tagOf(constructor); own != zero {
		return smtlib.Eq(tag, own)
	}
	return smtlib.Or(smtlib.Le(tag, zero), smtlib.Le(count, tag))
}

// span returns the range of a variant's leaves that belongs to some of its selectors.
func (l *Layout) span(variant *smtlib.Sort, own ...*smtlib.Func) (from, to int) {
	at := 1
	for _, selector := range selectors(variant) {
		width := len(l.Leaves(selector.Result()))
		if len(own) > 0 && selector == own[0] {
			from = at
		}
		at += width
		if slices.Contains(own, selector) {
			to = at
		}
	}
	return from, to
}

func (l *Layout) fieldsOf(constructor *smtlib.Func, leaves []*smtlib.Term) []*smtlib.Term {
	from, to := l.span(constructor.Result(), constructor.Selectors()...)
	return leaves[from:to]
}

// variantLeaves returns the plain leaves of a constructor applied to fields.
func (l *Layout) variantLeaves(constructor *smtlib.Func, fields []*smtlib.Term) []*smtlib.Term {
	leaves := []*smtlib.Term{tagOf(constructor)}
	for _, leaf := range l.Leaves(constructor.Result())[1:] {
		if leaf.Sort == smtlib.Bool {
			leaves = append(leaves, smtlib.False)
		} else {
			leaves = append(leaves, smtlib.Number(new(big.Rat), leaf.Sort))
		}
	}
	copy(l.fieldsOf(constructor, leaves), fields)
	return leaves
}

// unpackVariant returns the plain leaves of a whole value.
func (l *Layout) unpackVariant(t *smtlib.Term) []*smtlib.Term {
	constructors := byTag(t.Sort())
	leaves := l.variantLeaves(constructors[0], nil)
	for tag, constructor := range constructors {
		is, own := smtlib.Apply(constructor.Tester(), t), l.fieldsOf(constructor, leaves)
		leaves[0] = smtlib.Ite(is, smtlib.Integer(int64(tag)), leaves[0])
		for _, selector := range constructor.Selectors() {
			for _, field := range l.unpack(smtlib.Apply(selector, t), nil) {
				own[0], own = smtlib.Ite(is, field, own[0]), own[1:]
			}
		}
	}
	l.tagged[leaves[0]] = t
	return leaves
}

// asTest turns "the tag of v is 2" back into a tester, which keeps a model short.
func (l *Layout) asTest(equation *smtlib.Term) *smtlib.Term {
	for i := 0; equation.Op() == smtlib.OpEq && i < 2; i++ {
		if value := l.tagged[equation.Arg(i)]; value != nil {
			for _, constructor := range value.Sort().Constructors() {
				if tagOf(constructor) == equation.Arg(1-i) {
					return smtlib.Apply(constructor.Tester(), value)
				}
			}
		}
	}
	return equation
}

func (l *Layout) packVariant(sort *smtlib.Sort, leaves []*smtlib.Term) (value *smtlib.Term) {
	for _, constructor := range byTag(sort) {
		if built := l.construct(constructor, l.fieldsOf(constructor, leaves)); value == nil {
			value = built
		} else {
			value = smtlib.Ite(hasTag(leaves[0], constructor), built, value)
		}
	}
	return value
}
