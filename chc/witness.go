package chc

import "github.com/chcsplit/chcsplit/smtlib"

// A Definition interprets a predicate by a formula over Params.
type Definition struct {
	Params []*smtlib.Term
	Body   *smtlib.Term
}

// At returns the formula with args for the parameters.
func (d Definition) At(args []*smtlib.Term) *smtlib.Term {
	return smtlib.NewSubstitution(d.Params, args).Apply(d.Body)
}

// A Model interprets every predicate of a system. It is the witness of sat.
type Model map[*Predicate]Definition

// A Derivation is a tree of clauses, in which subtrees may be shared. One that starts at a query,
// and for whose nodes values exist that make all constraints true, is the witness of unsat.
type Derivation struct {
	Clause *Clause
	// Premises derive the atoms of Clause.Body, in their order.
	Premises []*Derivation
	// Values gives each variable of Clause a ground term. It is nil until values are found.
	Values map[*smtlib.Term]*smtlib.Term
	// Loop is nil but for a step that repeats a cycle of clauses, in a derivation that would
	// otherwise be too long to write down.
	Loop *Loop
}
