package chc

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A Predicate is an unknown relation. Its identity is its pointer: printing gives predicates of
// one name different ones.
type Predicate struct {
	Name  string
	Sorts []*smtlib.Sort
}

// An Atom is a predicate applied to terms, which need not be variables.
type Atom struct {
	Pred *Predicate
	Args []*smtlib.Term
}

// A Clause says that, for all values of its free variables, Body and Constraint imply Head.
// Clauses may share variables, and are not changed once they are part of a System.
type Clause struct {
	// Head has no predicate in a query, where it stands for false.
	Head       Atom
	Body       []Atom
	Constraint *smtlib.Term
	// Pos is the position of the command that the clause stems from.
	Pos smtlib.Pos
}

// A System is a set of clauses. It is satisfiable if some interpretation of its predicates, and
// of any other declared symbols, makes all clauses true.
type System struct {
	Predicates []*Predicate
	Clauses    []*Clause
	script     script
}

// With returns a system of other predicates and clauses that keeps the options and
// attributes of s.
func (s *System) With(predicates []*Predicate, clauses []*Clause) *System {
	return &System{Predicates: predicates, Clauses: clauses, script: s.script}
}

// IsQuery reports whether the head of c is false.
func (c *Clause) IsQuery() bool { return c.Head.Pred == nil }

// Atoms returns the body atoms of c, followed by its head unless c is a query.
func (c *Clause) Atoms() []Atom {
	if c.IsQuery() {
		return c.Body
	}
	return append(slices.Clip(c.Body), c.Head)
}

// Terms returns the arguments of the body, the constraint and the arguments of the head.
func (c *Clause) Terms() []*smtlib.Term {
	count := 1 + len(c.Head.Args)
	for _, atom := range c.Body {
		count += len(atom.Args)
	}
	terms := make([]*smtlib.Term, 0, count)
	for _, atom := range c.Body {
		terms = append(terms, atom.Args...)
	}
	return append(append(terms, c.Constraint), c.Head.Args...)
}

// Vars returns the free variables of c, in the order of Terms.
func (c *Clause) Vars() []*smtlib.Term { return smtlib.FreeVars(c.Terms()...) }

// Map returns a new clause with rewrite(t) for each t of Terms.
func (c *Clause) Map(rewrite func(*smtlib.Term) *smtlib.Term) *Clause {
	mapAtom := func(atom Atom) Atom {
		args := make([]*smtlib.Term, len(atom.Args))
		for i, arg := range atom.Args {
			args[i] = rewrite(arg)
		}
		return Atom{Pred: atom.Pred, Args: args}
	}
	mapped := &Clause{Body: make([]Atom, len(c.Body)), Pos: c.Pos}
	for i, atom := range c.Body {
		mapped.Body[i] = mapAtom(atom)
	}
	mapped.Constraint = rewrite(c.Constraint)
	mapped.Head = mapAtom(c.Head)
	return mapped
}
