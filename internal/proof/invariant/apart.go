package invariant

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Apartness tells in constant time whether some formulas plainly say that two terms differ.
// A program with n pointers asks this n² times, which no general solver can afford.
type Apartness struct {
	forms  linear.Cache
	ids    map[*smtlib.Term]int
	groups [][]int32  // by id: the distinct formulas that the term is in
	below  []*big.Int // by id: a bit for each id that the term is known to differ from
}

// NewApartness gathers disequalities from formulas that all hold.
func NewApartness(formulas []*smtlib.Term) *Apartness {
	a := &Apartness{ids: map[*smtlib.Term]int{}}
	for group, t := range formulas {
		switch {
		case t.Op() == smtlib.OpDistinct:
			alone := []int32{int32(group)}
			for _, arg := range t.Args() {
				if id := a.id(arg); a.groups[id] == nil {
					a.groups[id] = alone
				} else {
					a.groups[id] = append(slices.Clip(a.groups[id]), int32(group))
				}
			}
		case t.Op() == smtlib.OpNot && t.Arg(0).Op() == smtlib.OpEq:
			a.separate(a.id(t.Arg(0).Arg(0)), t.Arg(0).Arg(1))
		case t.Op() == smtlib.OpNot:
			a.addCell(t.Arg(0), smtlib.False)
		case t.Op() == smtlib.OpEq:
			a.addCell(t.Arg(0), t.Arg(1))
			a.addCell(t.Arg(1), t.Arg(0))
		default:
			a.addCell(t, smtlib.True)
		}
	}
	return a
}

func (a *Apartness) id(t *smtlib.Term) int {
	id, known := a.ids[t]
	if !known {
		id = len(a.groups)
		a.ids[t], a.groups, a.below = id, append(a.groups, nil), append(a.below, nil)
	}
	return id
}

func (a *Apartness) separate(id int, other *smtlib.Term) {
	bit := a.id(other)
	if a.below[id] == nil {
		a.below[id] = new(big.Int)
	}
	a.below[id].SetBit(a.below[id], bit, 1)
}

// addCell uses that a cell holds a literal: it is none of those that were last given another.
func (a *Apartness) addCell(cell, value *smtlib.Term) {
	if cell.Op() != smtlib.OpSelect || !value.IsLiteral() {
		return
	}
	id := a.id(cell.Arg(1))
	for array := cell.Arg(0); array.Op() == smtlib.OpStore && array.Arg(2).IsLiteral() && array.Arg(2) != value; array = array.Arg(0) {
		a.separate(id, array.Arg(1))
	}
}

// Compare tells whether x and y are known to be equal, or to differ.
func (a *Apartness) Compare(x, y *smtlib.Term) (equal, different bool) {
	equal, different = a.forms.Compare(x, y)
	if equal || different {
		return equal, different
	}
	i, knowsX := a.ids[x]
	j, knowsY := a.ids[y]
	return false, knowsX && knowsY && (a.below[i] != nil && a.below[i].Bit(j) == 1 ||
		a.below[j] != nil && a.below[j].Bit(i) == 1 ||
		slices.ContainsFunc(a.groups[i], func(group int32) bool { return slices.Contains(a.groups[j], group) }))
}

// Apart reports whether x and y are known to differ.
func (a *Apartness) Apart(x, y *smtlib.Term) bool {
	_, different := a.Compare(x, y)
	return different
}

// Proves reports whether goal is a disequality or a distinct that is known.
func (a *Apartness) Proves(goal *smtlib.Term) bool {
	if goal.Op() == smtlib.OpNot && goal.Arg(0).Op() == smtlib.OpEq {
		goal = goal.Arg(0)
	} else if goal.Op() != smtlib.OpDistinct {
		return false
	}
	for i, x := range goal.Args() {
		if slices.ContainsFunc(goal.Args()[:i], func(y *smtlib.Term) bool { return !a.Apart(x, y) }) {
			return false
		}
	}
	return true
}

// Assume gives the step the formulas that hold in it, so that it recognises what is obvious.
func (s *Step) Assume(formulas []*smtlib.Term) {
	known := make(map[*smtlib.Term]bool, len(formulas))
	for _, t := range formulas {
		known[t] = true
	}
	var apartness *Apartness
	gathered := func() *Apartness {
		if apartness == nil {
			apartness = NewApartness(formulas)
		}
		return apartness
	}
	s.Apart = func(a, b *smtlib.Term) bool { return gathered().Apart(a, b) }
	s.Obvious = func(goal *smtlib.Term) bool {
		return known[goal] || (goal.Op() == smtlib.OpDistinct || goal.Op() == smtlib.OpNot) && gathered().Proves(goal)
	}
}
