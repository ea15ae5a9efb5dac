package chc

import "github.com/chcsplit/chcsplit/smtlib"

// A Loop makes a step of a Derivation stand for any number of rounds through a cycle of clauses.
// Such a step has one premise, which derives the fact before the first round.
//
// Paths and Escapes are fragments of derivations. Each has one nil premise, which stands for the
// fact before the round.
type Loop struct {
	// Paths are the ways through one round. Their values are terms over Counter.
	Paths []*Derivation
	// Escapes derive false. Where no path applies before the last round, one of these does, and
	// ends the derivation early. There are none once values are found.
	Escapes []*Derivation

	// The remaining fields are nil until values are found.

	// Counter is an Int variable for the number of rounds so far, from 0 up to Times.
	Counter, Times *smtlib.Term
	// State has the arguments of the fact after Counter rounds.
	State []*smtlib.Term
	// Arrays defines the functions that the values of the whole derivation may apply.
	Arrays []*ArrayDefinition
}

// An ArrayDefinition gives an array by a formula for its cells: Func applied to Params holds Cell
// at Index, which has a variable for each dimension. Cell may apply earlier definitions.
type ArrayDefinition struct {
	Func          *smtlib.Func
	Params, Index []*smtlib.Term
	Cell          *smtlib.Term
}

// Step returns the step that goes round l, starting from what entry derives. Its Clause belongs
// to no system: it leads from any fact of the loop's predicate to any other.
func (l *Loop) Step(entry *Derivation) *Derivation {
	cycle := l.Paths[0].Clause
	atom := func(name string) Atom {
		args := make([]*smtlib.Term, len(cycle.Head.Args))
		for i, sort := range cycle.Head.Pred.Sorts {
			args[i] = smtlib.NewVar(name, sort)
		}
		return Atom{Pred: cycle.Head.Pred, Args: args}
	}
	clause := &Clause{Body: []Atom{atom("before")}, Constraint: smtlib.True, Head: atom("after"), Pos: cycle.Pos}
	return &Derivation{Clause: clause, Premises: []*Derivation{entry}, Loop: l}
}
