package simplify

// Eliminating the integer variables that only lie between others, by Fourier and Motzkin's rule.
// An allocator leaves a chain of them, one for each object that no query depends on:
//
//	top + 8 ≤ p ∧ p + 4 ≤ q ∧ q < next      becomes      top + 13 ≤ next.
//
// The rule is exact over the integers where the variable has the coefficient 1 or -1 in each bound.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// An inequality says that its form is at most zero. It stands at a place among the conjuncts.
type inequality struct {
	form   linear.Form
	place  int
	isGone bool
}

// withoutMiddles returns the conjuncts of c without such variables. It never adds to their number.
func withoutMiddles(c *chc.Clause, conjuncts []*smtlib.Term) []*smtlib.Term {
	middles, bounds := findMiddles(c, conjuncts)
	if len(middles) == 0 {
		return conjuncts
	}
	results := slices.Clone(conjuncts)
	for _, v := range middles {
		own := slices.DeleteFunc(bounds[v], func(b *inequality) bool { return b.isGone })
		resolvents, isExact := resolve(v, own)
		if !isExact {
			continue
		}
		for _, b := range own {
			b.isGone, results[b.place] = true, smtlib.True
		}
		for i, form := range resolvents {
			b := &inequality{form: form, place: own[i].place}
			left, right := balance(form)
			results[b.place] = smtlib.Le(left.Term(smtlib.Int), right.Term(smtlib.Int))
			for _, m := range form.Monomials {
				bounds[m.Atom] = append(bounds[m.Atom], b)
			}
		}
	}
	return results
}

// findMiddles returns the variables that occur only as summands of inequalities, and those.
func findMiddles(c *chc.Clause, conjuncts []*smtlib.Term) ([]*smtlib.Term, map[*smtlib.Term][]*inequality) {
	var summands, others []*smtlib.Term
	var bounds map[*smtlib.Term][]*inequality
	for i, conjunct := range conjuncts {
		form, isInequality := atMostZero(conjunct)
		if !isInequality {
			others = append(others, conjunct)
			continue
		}
		b := &inequality{form: form, place: i}
		for _, m := range form.Monomials {
			if m.Atom.Op() != smtlib.OpVar {
				others = append(others, m.Atom)
			} else if bounds[m.Atom] == nil {
				summands = append(summands, m.Atom)
			}
			put(&bounds, m.Atom, append(bounds[m.Atom], b))
		}
	}
	if len(summands) == 0 {
		return nil, nil
	}
	for _, atom := range c.Atoms() {
		others = append(others, atom.Args...)
	}
	isMiddle := setOf(summands)
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpVar {
			delete(isMiddle, t)
		}
		return len(isMiddle) > 0
	}, others...)
	return slices.DeleteFunc(summands, func(v *smtlib.Term) bool { return !isMiddle[v] }), bounds
}

// atMostZero reads a simple conjunct as an inequality over the integers.
func atMostZero(conjunct *smtlib.Term) (form linear.Form, isInequality bool) {
	atom, positive := splitSign(conjunct)
	if atom.Op() != smtlib.OpLe && atom.Op() != smtlib.OpLt || atom.Arg(0).Sort() != smtlib.Int {
		return form, false
	}
	return linear.Relate(atom.Op(), formOf(atom.Arg(0)).Minus(formOf(atom.Arg(1))), positive, smtlib.Int).Form, true
}

// resolve joins each upper bound on v with each lower one. It reports false if that is not exact,
// or would make the constraint larger.
func resolve(v *smtlib.Term, bounds []*inequality) (resolvents []linear.Form, isExact bool) {
	var uppers, lowers []linear.Form
	for _, b := range bounds {
		switch coefficient := b.form.Coefficient(v); {
		case !linear.IsUnit(coefficient) || len(b.form.Monomials) > maxSpliced/2:
			return nil, false
		case coefficient.Sign() > 0:
			uppers = append(uppers, b.form)
		default:
			lowers = append(lowers, b.form)
		}
	}
	if len(uppers)*len(lowers) > len(bounds) {
		return nil, false
	}
	for _, upper := range uppers {
		for _, lower := range lowers {
			resolvents = append(resolvents, linear.Sum(upper, lower))
		}
	}
	return resolvents, true
}
