package flow

// Writes of an arbitrary value. Without a quantifier, a front end can say that b is a with some
// value at i by the equation b = store(a, i, b[i]). That holds exactly if b = store(a, i, x) does for
// some x, and in this form it defines b.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// withoutSelfReads restates an array equation that occurs positively. It gives a fresh variable to
// each cell that the stores on one side fill with that same cell of the variable on the other.
func withoutSelfReads(equation *smtlib.Term) *smtlib.Term {
	sides := slices.Clone(equation.Args())
	for side, v := range sides {
		if v.Op() == smtlib.OpVar && sides[1-side].Op() == smtlib.OpStore && slices.Contains(ArrayVars(sides[1-side]), v) {
			sides[1-side] = freeCells(sides[1-side], v, nil)
		}
	}
	return equation.With(sides...)
}

// freeCells restates t, which equals the array or cell called own at all indices but those of later
// stores.
func freeCells(t, own *smtlib.Term, later []*smtlib.Term) *smtlib.Term {
	if t == own && !t.Sort().IsArray() {
		return smtlib.NewVar("any", t.Sort())
	}
	if t.Op() != smtlib.OpStore {
		return t
	}
	index, value := t.Arg(1), t.Arg(2)
	var forms linear.Cache
	mayOverwrite := func(other *smtlib.Term) bool {
		_, different := forms.Compare(index, other)
		return !different
	}
	if !slices.ContainsFunc(later, mayOverwrite) {
		value = freeCells(value, smtlib.Select(own, index), nil)
	}
	if len(later) >= maxLaterStores {
		return t.With(t.Arg(0), index, value)
	}
	return t.With(freeCells(t.Arg(0), own, append(slices.Clip(later), index)), index, value)
}

// maxLaterStores bounds the stores that are searched, since each is compared with all later ones.
const maxLaterStores = 64
