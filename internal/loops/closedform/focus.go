package closedform

// A loop knows the order of all the buffers of its program, and speaks of two or three. The prover's
// work grows with the cube of such a chain, so its other links are added up first: p0 + n ≤ p1 and
// p1 + n ≤ p2 become p0 + 2n ≤ p2.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// fewFacts are given to the prover as they are.
const fewFacts = 16

// focus returns consequences of given that say as much about the variables of goals.
func (e *Engine) focus(given, goals []term) (focused []term) {
	if len(given) <= fewFacts {
		return given
	}
	var bounds []linear.Form // Each is at most zero. One that has been used up has no Constant.
	var vars []term
	places := map[term][]int{}
	add := func(form linear.Form) {
		for _, m := range form.Monomials {
			if places[m.Atom] == nil {
				vars = append(vars, m.Atom)
			}
			places[m.Atom] = append(places[m.Atom], len(bounds))
		}
		bounds = append(bounds, form)
	}
	for _, fact := range given {
		if form, ok := e.plainBound(fact); ok {
			add(form)
		} else {
			focused = append(focused, fact)
		}
	}
	e.budget.Charge(int64(len(bounds)))
	needed := smtlib.FreeVars(slices.Concat(focused, goals)...)
	for _, v := range without(vars, needed) {
		sums, ok := eliminate(v, bounds, places[v])
		if !ok {
			continue
		}
		for _, place := range places[v] {
			bounds[place] = linear.Form{}
		}
		for _, sum := range sums {
			add(sum)
		}
	}
	for _, form := range bounds {
		if form.Constant != nil {
			focused = append(focused, smtlib.Le(form.Term(smtlib.Int), zero))
		}
	}
	return focused
}

// plainBound reads an inequality over Int variables.
func (e *Engine) plainBound(fact term) (linear.Form, bool) {
	form, isKnown := e.bounds[fact]
	if !isKnown {
		relation, sort := e.forms.Relation(fact)
		isCompound := func(m linear.Monomial) bool { return m.Atom.Op() != smtlib.OpVar }
		if sort == smtlib.Int && relation.Is == linear.AtMostZero && !slices.ContainsFunc(relation.Form.Monomials, isCompound) {
			form = relation.Form
		}
		e.bounds[fact] = form
	}
	return form, form.Constant != nil
}

// eliminate adds each lower bound of v to each upper one. It returns false if that would lose
// something over the integers, or give more bounds than it takes.
func eliminate(v term, bounds []linear.Form, places []int) (sums []linear.Form, ok bool) {
	var lower, upper []linear.Form
	for _, place := range places {
		switch coefficient := bounds[place].Coefficient(v); {
		case coefficient.Sign() == 0:
		case !linear.IsUnit(coefficient):
			return nil, false
		case coefficient.Sign() < 0:
			lower = append(lower, bounds[place])
		default:
			upper = append(upper, bounds[place])
		}
	}
	if len(lower)*len(upper) > len(lower)+len(upper) {
		return nil, false
	}
	for _, l := range lower {
		for _, u := range upper {
			sums = append(sums, linear.Sum(l, u))
		}
	}
	return sums, true
}
