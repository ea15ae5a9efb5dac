package invariant

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxMinimised bounds the facts of which each is proved from all the others.
const maxMinimised = 256

// Minimal returns facts without those that follow from the others and given, as far as the budget
// goes. Of two that imply each other it keeps the one that is easier to read.
func Minimal(facts, given []*smtlib.Term, budget *Budget) []*smtlib.Term {
	if len(facts) > maxMinimised || len(facts)+len(given) < 2 {
		return facts
	}
	kept, worstFirst := slices.Clone(facts), slices.Clone(facts)
	slices.Reverse(worstFirst)
	slices.SortStableFunc(worstFirst, func(a, b *smtlib.Term) int { return obscurity(b) - obscurity(a) })
	session := budget.prover.Open(given...)
	for _, fact := range worstFirst {
		if budget.Exhausted() {
			break
		}
		others := slices.DeleteFunc(slices.Clone(kept), func(t *smtlib.Term) bool { return t == fact })
		if session.Prove(others, []*smtlib.Term{fact})[0] == prover.Proved {
			kept = others
		}
	}
	return kept
}

// obscurity orders facts by kind, and then by size: equalities come first, and disequalities last.
func obscurity(fact *smtlib.Term) (rank int) {
	const perKind = 100
	smtlib.Walk(func(*smtlib.Term) bool {
		rank++
		return rank < perKind
	}, fact)
	switch {
	case fact.Op() == smtlib.OpNot || isCongruence(fact):
		return rank + 2*perKind
	case fact.Op() != smtlib.OpEq:
		return rank + perKind
	}
	return rank
}
