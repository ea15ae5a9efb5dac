package unspecified

// The simplest choice: a quotient by zero is zero, its remainder is the dividend, and each
// declared sort has one element. Selectors and declared functions stay open.

import (
	"math/big"

	"github.com/chcsplit/chcsplit/smtlib"
)

// SimplestChoice describes the choice of Settler.
const SimplestChoice = "a quotient by zero is 0, its remainder is the dividend, and a declared sort has one element"

// Settler returns a function that rewrites a term to one of the same value under the simplest
// choice. The result spells that choice out, so that a solver which knows nothing of it can use it.
func Settler() func(*smtlib.Term) *smtlib.Term {
	done := map[*smtlib.Term]*smtlib.Term{}
	var settle func(*smtlib.Term) *smtlib.Term
	settle = func(t *smtlib.Term) *smtlib.Term {
		if done[t] == nil {
			args := make([]*smtlib.Term, len(t.Args()))
			for i, arg := range t.Args() {
				args[i] = settle(arg)
			}
			done[t] = settleRoot(t.With(args...))
		}
		return done[t]
	}
	return settle
}

func settleRoot(t *smtlib.Term) *smtlib.Term {
	switch op := t.Op(); {
	case isPartialDivision(t) && op == smtlib.OpMod:
		return smtlib.Ite(dividesByZero(t), t.Arg(0), t)
	case isPartialDivision(t):
		return smtlib.Ite(dividesByZero(t), zero(t.Sort()), t)
	case (op == smtlib.OpEq || op == smtlib.OpDistinct) && t.Arg(0).Sort().Kind() == smtlib.KindUninterpreted:
		return smtlib.Boolean(op == smtlib.OpEq)
	}
	return t
}

func dividesByZero(division *smtlib.Term) *smtlib.Term {
	return smtlib.Eq(division.Arg(1), zero(division.Sort()))
}

func zero(sort *smtlib.Sort) *smtlib.Term {
	if sort == smtlib.Int {
		return smtlib.Integer(0)
	}
	return smtlib.Number(new(big.Rat), sort)
}
