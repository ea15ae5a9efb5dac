package simplify

// Solving a conjunct for one of its variables.

import (
	"math/big"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Taker is offered a variable, and the value that makes the conjunct true. It reports whether it
// takes them. The value is built only when asked for, and may itself mention the variable.
type Taker func(variable *smtlib.Term, value func() *smtlib.Term) bool

// Solve offers each way to read a simplified conjunct as variable = value, until one is taken.
func Solve(conjunct *smtlib.Term, take Taker) bool {
	return solvePlainly(conjunct, take) || solveSum(conjunct, take)
}

// solvePlainly handles b, ¬b, x = t, and b ≠ t over Bool.
func solvePlainly(conjunct *smtlib.Term, take Taker) bool {
	atom, positive := splitSign(conjunct)
	if atom.Op() == smtlib.OpVar {
		return take(atom, func() *smtlib.Term { return smtlib.Boolean(positive) })
	}
	if atom.Op() != smtlib.OpEq || !positive && atom.Arg(0).Sort() != smtlib.Bool {
		return false
	}
	for i, side := range atom.Args() {
		v, sign := splitSign(side)
		value := func() *smtlib.Term {
			if sign != positive {
				return smtlib.Not(atom.Arg(1 - i))
			}
			return atom.Arg(1 - i)
		}
		if v.Op() == smtlib.OpVar && take(v, value) {
			return true
		}
	}
	return false
}

// solveSum handles linear equations, and x + c = t over bit-vectors.
func solveSum(conjunct *smtlib.Term, take Taker) bool {
	if conjunct.Op() != smtlib.OpEq {
		return false
	}
	if sort := conjunct.Arg(0).Sort(); sort == smtlib.Int || sort == smtlib.Real {
		difference := formOf(conjunct.Arg(0)).Minus(formOf(conjunct.Arg(1)))
		for _, m := range difference.Monomials {
			value := func() *smtlib.Term { return difference.SolveFor(m.Atom).Term(sort) }
			if m.Atom.Op() == smtlib.OpVar && (sort == smtlib.Real || linear.IsUnit(m.Coefficient)) && take(m.Atom, value) {
				return true
			}
		}
	}
	for i, sum := range conjunct.Args() {
		v, offset := splitOffset(sum)
		value := func() *smtlib.Term {
			return sum.With(conjunct.Arg(1-i), smtlib.Number(new(big.Rat).Neg(offset.Number()), v.Sort()))
		}
		if offset != nil && v.Op() == smtlib.OpVar && take(v, value) {
			return true
		}
	}
	return false
}

// Pinned returns the literals that the conjuncts of formula give to variables.
func Pinned(formula *smtlib.Term) map[*smtlib.Term]*smtlib.Term {
	values := map[*smtlib.Term]*smtlib.Term{}
	for _, conjunct := range smtlib.Conjuncts(formula) {
		switch conjunct.Op() {
		case smtlib.OpVar:
			values[conjunct] = smtlib.True
		case smtlib.OpNot:
			values[conjunct.Arg(0)] = smtlib.False
		case smtlib.OpEq:
			for i, side := range conjunct.Args() {
				if other := conjunct.Arg(1 - i); other.IsLiteral() {
					values[side] = other
				}
			}
		default:
		}
	}
	return values
}
