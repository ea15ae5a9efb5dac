package simplify

// The order in which conjuncts are rewritten: those that tell most about the others go first.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

type urgency int

const (
	givesValue urgency = iota
	plain              // no formula inside it
	unit               // a disjunction with at most one disjunct left
	nested
	disjunction
	urgencies
)

type agenda struct {
	conjuncts []*smtlib.Term
	queues    [urgencies][]int
	done      []bool
	// open counts the disjuncts of each conjunct that no fact has decided.
	open       []int
	waiting    map[*smtlib.Term][]int
	hasFormula map[*smtlib.Term]bool
}

func newAgenda(conjuncts []*smtlib.Term) *agenda {
	a := &agenda{conjuncts: conjuncts, done: make([]bool, len(conjuncts)), open: make([]int, len(conjuncts))}
	for i, conjunct := range conjuncts {
		atom, positive := splitSign(conjunct)
		u := plain
		switch {
		case atom.Op() == smtlib.OpOr || atom.Op() == smtlib.OpAnd:
			u, a.open[i] = disjunction, len(atom.Args())
			for _, part := range atom.Args() {
				part, _ = splitSign(part)
				put(&a.waiting, part, append(a.waiting[part], i))
			}
		case a.holdsFormula(atom):
			u = nested
		case atom.Op() == smtlib.OpVar || positive && atom.Op() == smtlib.OpEq && slices.ContainsFunc(atom.Args(), (*smtlib.Term).IsLiteral):
			u = givesValue
		}
		a.queues[u] = append(a.queues[u], i)
	}
	return a
}

// holdsFormula reports whether a proper subterm of t is a formula other than a literal.
func (a *agenda) holdsFormula(t *smtlib.Term) bool {
	return slices.ContainsFunc(t.Args(), func(arg *smtlib.Term) bool {
		if isFormula := arg.Sort() == smtlib.Bool && !arg.IsLiteral(); isFormula || len(arg.Args()) == 0 {
			return isFormula
		}
		holds, known := a.hasFormula[arg]
		if !known {
			holds = a.holdsFormula(arg)
			put(&a.hasFormula, arg, holds)
		}
		return holds
	})
}

// next returns the index of the conjunct to rewrite, or -1 at the end.
func (a *agenda) next() int {
	for u := range a.queues {
		for len(a.queues[u]) > 0 {
			i := a.queues[u][0]
			a.queues[u] = a.queues[u][1:]
			if !a.done[i] {
				a.done[i] = true
				return i
			}
		}
	}
	return -1
}

// notice moves up the disjunctions that fact leaves no choice.
func (a *agenda) notice(fact *smtlib.Term) {
	atom, _ := splitSign(fact)
	for _, i := range a.waiting[atom] {
		a.open[i]--
		if a.open[i] == 1 {
			a.queues[unit] = append(a.queues[unit], i)
		}
	}
}
