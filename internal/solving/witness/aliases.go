package witness

// Most variables of a derivation only hand a value on. Without them the built-in solver is much
// faster, and need not understand their sorts.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// withoutAliases returns a formula that is satisfiable exactly when the given one is. It has one
// variable for each set that the conjuncts say to be equal.
func withoutAliases(formula *smtlib.Term) *smtlib.Term { return aliasesIn(formula)(formula) }

// aliasesIn returns the substitution that withoutAliases applies.
func aliasesIn(formula *smtlib.Term) func(*smtlib.Term) *smtlib.Term {
	aliases := slices.DeleteFunc(smtlib.Conjuncts(formula), func(t *smtlib.Term) bool {
		return t.Op() != smtlib.OpEq || t.Arg(0).Op() != smtlib.OpVar || t.Arg(1).Op() != smtlib.OpVar
	})
	if len(aliases) == 0 {
		return func(t *smtlib.Term) *smtlib.Term { return t }
	}
	vars := smtlib.FreeVars(aliases...)
	numbers, sets := map[*smtlib.Term]int{}, unionfind.New(len(vars))
	for i, v := range vars {
		numbers[v] = i
	}
	for _, alias := range aliases {
		sets.Union(numbers[alias.Arg(0)], numbers[alias.Arg(1)])
	}
	chosen := make([]*smtlib.Term, len(vars))
	for i := range vars {
		chosen[i] = vars[sets.Find(i)]
	}
	return smtlib.NewSubstitution(vars, chosen).Apply
}
