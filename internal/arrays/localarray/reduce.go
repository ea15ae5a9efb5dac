package localarray

// Reads and equalities of local arrays, restated over scalars.

import (
	"math/bits"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// comparisonsPerTerm is how many indices may be compared for the price of one new term.
const comparisonsPerTerm = 256

type reducer struct {
	input    *chc.Clause
	local    families
	budget   int
	spent    map[*family]int
	tooLarge map[*family]bool

	restated   map[term]term
	cells      map[[2]term]term // by input array and restated index
	groups     map[term][]*cellGroup
	indices    map[*family][]term
	equalities []equality
	added      []term

	pinned     map[[2]term]term // the literal that a conjunct gives a cell, by array and index
	distinctIn map[term]term
	asserted   map[term]bool
	forms      linear.Cache
}

// An equality of arrays is restated as a Boolean variable.
type equality struct{ input, holds, witness term }

// A cellGroup has cells of one array variable that are consistent among themselves, because all
// have one value or all have different indices.
type cellGroup struct {
	reason          term
	indices, values []term
}

func newReducer(c *chc.Clause, local families, budget int) *reducer {
	r := &reducer{
		input: c, local: local, budget: budget * comparisonsPerTerm, spent: map[*family]int{}, tooLarge: map[*family]bool{},
		restated: map[term]term{}, cells: map[[2]term]term{}, groups: map[term][]*cellGroup{}, indices: map[*family][]term{},
		pinned: map[[2]term]term{}, distinctIn: map[term]term{}, asserted: map[term]bool{},
	}
	for _, conjunct := range smtlib.Conjuncts(c.Constraint) {
		r.asserted[conjunct] = true
		switch conjunct.Op() {
		case smtlib.OpDistinct:
			for _, arg := range conjunct.Args() {
				r.distinctIn[arg] = conjunct
			}
		case smtlib.OpEq:
			r.pin(conjunct.Arg(0), conjunct.Arg(1))
			r.pin(conjunct.Arg(1), conjunct.Arg(0))
		case smtlib.OpNot:
			r.pin(conjunct.Arg(0), smtlib.False)
		default:
			r.pin(conjunct, smtlib.True)
		}
	}
	return r
}

func (r *reducer) pin(cell, value term) {
	if cell.Op() == smtlib.OpSelect && value.IsGround() && !value.HasArray() {
		r.pinned[[2]term{cell.Arg(0), cell.Arg(1)}] = value
	}
}

// charge reports whether f is still within the budget. If not, the result is thrown away.
func (r *reducer) charge(f *family, cost int) bool {
	r.spent[f] += cost
	if r.spent[f] > r.budget {
		r.tooLarge[f] = true
	}
	return !r.tooLarge[f]
}

func (r *reducer) clause() *chc.Clause {
	c := r.input.Map(r.restate)
	// The operands of all local terms are restated by now, so the indices are complete.
	for f, indices := range r.indices {
		seen := map[term]bool{}
		r.indices[f] = slices.DeleteFunc(indices, func(index term) bool {
			repeated := seen[index]
			seen[index] = true
			return repeated
		})
	}
	for _, e := range r.equalities {
		r.instantiate(e)
	}
	c.Constraint = smtlib.And(append([]term{c.Constraint}, r.added...)...)
	return c
}

// restate returns a local array as it is: only cell looks into one.
func (r *reducer) restate(t term) term {
	if !t.HasArray() || t.Op() == smtlib.OpVar || t.IsQuantifier() {
		return t
	}
	if r.restated[t] != nil {
		return r.restated[t]
	}
	args := make([]term, len(t.Args()))
	for i, arg := range t.Args() {
		args[i] = r.restate(arg)
	}
	f, result := r.local.of(t), t
	switch {
	case f == nil:
		result = t.With(args...)
	case t.Op() == smtlib.OpSelect:
		r.indices[f], result = append(r.indices[f], args[1]), r.cell(f, t.Arg(0), args[1])
	case t.Op() == smtlib.OpStore:
		r.indices[f] = append(r.indices[f], args[1])
	case t.Op() == smtlib.OpEq:
		e := equality{input: t, holds: smtlib.True}
		if !r.asserted[t] {
			e.holds, e.witness = smtlib.NewVar("equal", smtlib.Bool), smtlib.NewVar("index", t.Arg(0).Sort().Index())
			r.indices[f] = append(r.indices[f], e.witness)
		}
		r.equalities, result = append(r.equalities, e), e.holds
	}
	r.restated[t] = result
	return result
}

// instantiate ties an equality to the cells. Outside the indices in use, each array variable can
// hold one value throughout. Without constant arrays that can be the same value for all.
func (r *reducer) instantiate(e equality) {
	f := r.local.of(e.input)
	indices := r.indices[f]
	if f.hasConstant {
		if !hasMoreValues(e.input.Arg(0).Sort().Index(), len(indices)) {
			r.tooLarge[f] = true
		}
		indices = append(slices.Clip(indices), nil)
	}
	agreeAt := func(index term) term {
		return smtlib.Eq(r.cell(f, e.input.Arg(0), index), r.cell(f, e.input.Arg(1), index))
	}
	for _, index := range indices {
		if !r.charge(f, comparisonsPerTerm) {
			return
		}
		r.added = append(r.added, smtlib.Implies(e.holds, agreeAt(index)))
	}
	if e.witness != nil {
		r.added = append(r.added, smtlib.Implies(agreeAt(e.witness), e.holds))
	}
}

func hasMoreValues(sort *smtlib.Sort, count int) bool {
	return sort == smtlib.Int || sort == smtlib.Real || sort.Kind() == smtlib.KindBitVec && sort.Width() >= bits.Len(uint(count))
}

// sameIndex returns the condition for two indices to be equal. Nil is an index unlike all others.
func (r *reducer) sameIndex(a, b term) term {
	if a == nil || b == nil {
		return smtlib.False
	}
	if equal, different := r.forms.Compare(a, b); equal || different || r.distinctIn[a] != nil && r.distinctIn[a] == r.distinctIn[b] {
		return smtlib.Boolean(equal)
	}
	return smtlib.Eq(a, b)
}

func (r *reducer) cell(f *family, array, index term) term {
	for array.Op() == smtlib.OpStore && r.charge(f, 1) && r.sameIndex(index, r.restate(array.Arg(1))) == smtlib.False {
		array = array.Arg(0)
	}
	key := [2]term{array, index}
	if r.cells[key] != nil {
		return r.cells[key]
	}
	var value term
	switch {
	case !r.charge(f, comparisonsPerTerm*min(1, len(array.Args()))):
		value = smtlib.NewVar("cell", array.Sort().Elem())
	case array.Op() == smtlib.OpConstArray:
		value = r.restate(array.Arg(0))
	case array.Op() == smtlib.OpIte:
		value = smtlib.Ite(r.restate(array.Arg(0)), r.cell(f, array.Arg(1), index), r.cell(f, array.Arg(2), index))
	case array.Op() == smtlib.OpVar:
		value = r.newCell(f, array, index)
	default:
		value = r.restate(array.Arg(2))
		if hit := r.sameIndex(index, r.restate(array.Arg(1))); hit != smtlib.True {
			value = smtlib.Ite(hit, value, r.cell(f, array.Arg(0), index))
		}
	}
	r.cells[key] = value
	return value
}

func (r *reducer) newCell(f *family, array, index term) term {
	value := r.pinned[[2]term{array, index}]
	reason := value
	if value == nil {
		value, reason = smtlib.NewVar(array.Name()+"_cell", array.Sort().Elem()), r.distinctIn[index]
	}
	var own *cellGroup
	for _, group := range r.groups[array] {
		if group.reason == reason {
			own = group
			if reason != nil {
				continue
			}
		}
		value = r.agree(f, index, value, group)
	}
	if own == nil {
		own = &cellGroup{reason: reason}
		r.groups[array] = append(r.groups[array], own)
	}
	own.indices, own.values = append(own.indices, index), append(own.values, value)
	return value
}

// agree makes the cell at index consistent with those of group, and returns its value. Rows are
// chosen by ite, because equating them would make tests of arrays that stay.
func (r *reducer) agree(f *family, index, value term, group *cellGroup) term {
	for i, other := range group.indices {
		same := r.sameIndex(index, other)
		switch {
		case !r.charge(f, 1):
			return value
		case same == smtlib.False || !r.charge(f, comparisonsPerTerm):
		case value.Sort().IsArray():
			value = smtlib.Ite(same, group.values[i], value)
		default:
			r.added = append(r.added, smtlib.Implies(same, smtlib.Eq(value, group.values[i])))
		}
	}
	return value
}
