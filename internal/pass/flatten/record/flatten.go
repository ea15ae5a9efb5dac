package record

// Terms restated over leaves.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A Flattener restates the terms of the system that its layout was made for.
type Flattener struct {
	layout *Layout
	done   map[*smtlib.Term][]*smtlib.Term
	// certain has the constructor of each variant for which the clause names one.
	certain map[*smtlib.Term]*smtlib.Func
	// asserted has the conjuncts of the clause, if the layout has variants.
	asserted map[*smtlib.Term]bool
}

// NewFlattener returns a flattener for the clause with the given constraint. It gives a variable
// the same leaves wherever it occurs.
func NewFlattener(layout *Layout, constraint *smtlib.Term) *Flattener {
	f := &Flattener{layout: layout, done: map[*smtlib.Term][]*smtlib.Term{}}
	if layout.variants != nil {
		f.assume(constraint)
	}
	return f
}

// All returns the leaves of terms, one after the other.
func (f *Flattener) All(terms []*smtlib.Term) []*smtlib.Term {
	leaves := make([]*smtlib.Term, 0, len(terms))
	for _, t := range terms {
		if t.Op() == smtlib.OpVar && !f.layout.Splits(t.Sort()) {
			leaves = append(leaves, t)
		} else {
			leaves = append(leaves, f.leaves(t)...)
		}
	}
	return leaves
}

// Whole restates a formula, or another term whose sort is kept whole.
func (f *Flattener) Whole(t *smtlib.Term) *smtlib.Term {
	if len(t.Args()) == 0 && !f.layout.Splits(t.Sort()) {
		return t
	}
	return f.layout.pack(t.Sort(), f.leaves(t))
}

func (f *Flattener) leaves(t *smtlib.Term) []*smtlib.Term {
	leaves, known := f.done[t]
	if !known {
		leaves = f.restate(t)
		f.done[t] = leaves
	}
	return leaves
}

func (f *Flattener) restate(t *smtlib.Term) []*smtlib.Term {
	switch op := t.Op(); {
	case op == smtlib.OpVar && f.layout.Splits(t.Sort()):
		return f.layout.variables(t.Name(), t.Sort())
	case op == smtlib.OpEq:
		if f.layout.variants != nil && !f.asserted[t] {
			return []*smtlib.Term{f.layout.equal(t.Arg(0).Sort(), f.leaves(t.Arg(0)), f.leaves(t.Arg(1)))}
		}
		return []*smtlib.Term{smtlib.And(f.leafByLeaf(t, 0, 1)...)}
	case op == smtlib.OpIte:
		return f.leafByLeaf(t, 1, 2)
	case op == smtlib.OpSelect && f.layout.Splits(t.Arg(0).Sort()):
		return f.leafByLeaf(t, 0)
	case op == smtlib.OpStore && f.layout.Splits(t.Sort()):
		return f.withoutIdleStores(t, f.leafByLeaf(t, 0, 2))
	case op == smtlib.OpConstArray && f.layout.Splits(t.Sort()):
		arrays := slices.Clone(f.leaves(t.Arg(0)))
		for i, leaf := range f.layout.Leaves(t.Sort()) {
			arrays[i] = smtlib.ConstArray(leaf.Sort, arrays[i])
		}
		return arrays
	case t.IsQuantifier():
		return []*smtlib.Term{t.With(f.All(t.Args())...)}
	case op == smtlib.OpApply:
		if leaves, ok := f.ofRecordSymbol(t); ok {
			return leaves
		}
	}
	args := make([]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		args[i] = f.Whole(arg)
	}
	return f.layout.unpack(t.With(args...), nil)
}

// leafByLeaf applies t's operator to each leaf of the given arguments, and to the others whole.
func (f *Flattener) leafByLeaf(t *smtlib.Term, split ...int) []*smtlib.Term {
	results := make([]*smtlib.Term, len(f.leaves(t.Arg(split[0]))))
	args := make([]*smtlib.Term, len(t.Args()))
	for leaf := range results {
		for i, arg := range t.Args() {
			if slices.Contains(split, i) {
				args[i] = f.leaves(arg)[leaf]
			} else if leaf == 0 {
				args[i] = f.Whole(arg)
			}
		}
		results[leaf] = t.With(args...)
	}
	return results
}

func (f *Flattener) ofRecordSymbol(t *smtlib.Term) (leaves []*smtlib.Term, ok bool) {
	switch kind := t.Func().Kind(); {
	case kind == smtlib.FuncConstructor && f.layout.variants[t.Sort()]:
		return f.layout.variantLeaves(t.Func(), f.All(t.Args())), true
	case kind == smtlib.FuncTester && f.layout.variants[t.Arg(0).Sort()]:
		return []*smtlib.Term{hasTag(f.leaves(t.Arg(0))[0], t.Func().Constructor())}, true
	case kind == smtlib.FuncSelector && f.layout.variants[t.Arg(0).Sort()]:
		return f.fieldOfVariant(t), true
	case kind == smtlib.FuncConstructor && f.layout.isRecord(t.Sort()):
		return f.All(t.Args()), true
	case kind == smtlib.FuncTester && f.layout.isRecord(t.Arg(0).Sort()):
		return []*smtlib.Term{smtlib.True}, true
	case kind == smtlib.FuncSelector && f.layout.isRecord(t.Arg(0).Sort()):
		leaves = f.leaves(t.Arg(0))
		for _, selector := range t.Func().Constructor().Selectors() {
			width := len(f.layout.Leaves(selector.Result()))
			if selector == t.Func() {
				return leaves[:width], true
			}
			leaves = leaves[width:]
		}
	}
	return nil, false
}
