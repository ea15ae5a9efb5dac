// Package reshape builds a system in which some array arguments are replaced by parts of them.
package reshape

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// MaxArguments bounds the arguments that all atoms together may have afterwards.
const MaxArguments = 1 << 24

// A Reshaping replaces some array arguments by parts, any number for each: by its copies in a
// split, by its cells when it is scalarized.
type Reshaping[Part comparable] struct {
	flow       *flow.Flow
	parts      map[flow.Position][]Part
	sortOf     func(flow.Position, Part) *smtlib.Sort
	nameOf     func(array string, part Part) string
	predicates map[*chc.Predicate]*chc.Predicate
	// Clauses share the variables for parts, of which there may be millions otherwise.
	variables map[partKey[Part]]*smtlib.Term
}

type partKey[Part comparable] struct {
	pred  *chc.Predicate
	place flow.Place
	part  Part
}

// A Clause restates the terms of one clause.
type Clause[Part comparable] interface {
	// Term restates a term that is not an array.
	Term(*smtlib.Term) *smtlib.Term
	// WholeArray restates an array that flows to an argument which is not replaced.
	WholeArray(*smtlib.Term) *smtlib.Term
	// Part returns a part of the array that flows to a sink.
	Part(sink flow.Place, part Part) *smtlib.Term
}

// New returns the reshaping that gives each position in parts one argument for each of its parts.
func New[Part comparable](f *flow.Flow, parts map[flow.Position][]Part,
	sortOf func(flow.Position, Part) *smtlib.Sort, nameOf func(string, Part) string,
) *Reshaping[Part] {
	r := &Reshaping[Part]{f, parts, sortOf, nameOf, map[*chc.Predicate]*chc.Predicate{}, map[partKey[Part]]*smtlib.Term{}}
	for _, pred := range f.System.Predicates {
		r.predicates[pred] = &chc.Predicate{Name: pred.Name, Sorts: expandArguments(r, pred, pred.Sorts, sortOf)}
	}
	return r
}

// expandArguments returns one value for each argument of the new predicate: those of kept, and
// ofPart for the parts that replace the others.
func expandArguments[Part comparable, V any](r *Reshaping[Part], pred *chc.Predicate, kept []V, ofPart func(flow.Position, Part) V) []V {
	expanded := make([]V, 0, len(kept))
	for i, value := range kept {
		position := flow.Position{Pred: pred, Arg: i}
		if !r.Replaces(position) {
			expanded = append(expanded, value)
			continue
		}
		for _, part := range r.parts[position] {
			expanded = append(expanded, ofPart(position, part))
		}
	}
	return expanded
}

// Replaces reports whether the argument at p gives way to parts.
func (r *Reshaping[Part]) Replaces(p flow.Position) bool {
	if !p.Sort().IsArray() {
		return false
	}
	_, replaced := r.parts[p]
	return replaced
}

// arguments counts the arguments that all atoms will have.
func (r *Reshaping[Part]) Arguments() (count int) {
	for _, c := range r.flow.Clauses {
		for _, atom := range c.Atoms() {
			count += len(r.predicates[atom.Pred].Sorts)
		}
	}
	return count
}

// variable returns the variable for a part of the array that source produces.
func (r *Reshaping[Part]) Variable(c *flow.Clause, source flow.Place, part Part) *smtlib.Term {
	key := partKey[Part]{c.Atom(source.Atom).Pred, source, part}
	if r.variables[key] == nil {
		// A variable that no atom binds would be free to take any value. The pipeline leaves the pass out.
		if !slices.Contains(r.parts[c.Position(source)], part) {
			panic("a clause uses a part that its predicate does not carry")
		}
		r.variables[key] = smtlib.NewVar(r.nameOf(c.At(source).Name(), part), r.sortOf(c.Position(source), part))
	}
	return r.variables[key]
}

// rewrite returns the step to the new system, without a model.
func (r *Reshaping[Part]) Rewrite(reshaper func(*flow.Clause) Clause[Part]) *pass.Step {
	origins := make(map[*chc.Clause]*pass.Origin, len(r.flow.Clauses))
	var clauses []*chc.Clause
	for _, c := range r.flow.Clauses {
		terms := reshaper(c)
		clause := &chc.Clause{Constraint: terms.Term(c.Constraint), Pos: c.Pos}
		for i := range c.Body {
			clause.Body = append(clause.Body, r.atom(c, i, terms))
		}
		if !c.IsQuery() {
			clause.Head = r.atom(c, flow.Head, terms)
		}
		clauses, origins[clause] = append(clauses, clause), pass.SameShape(c.Original)
	}
	var predicates []*chc.Predicate
	for _, pred := range r.flow.System.Predicates {
		predicates = append(predicates, r.predicates[pred])
	}
	return &pass.Step{System: r.flow.System.With(predicates, clauses), Origins: origins}
}

func (r *Reshaping[Part]) atom(c *flow.Clause, index int, terms Clause[Part]) chc.Atom {
	atom := c.Atom(index)
	kept := make([]*smtlib.Term, len(atom.Args))
	for i, arg := range atom.Args {
		switch {
		case !arg.Sort().IsArray():
			kept[i] = terms.Term(arg)
		case !r.Replaces(flow.Position{Pred: atom.Pred, Arg: i}):
			kept[i] = terms.WholeArray(arg)
		}
	}
	return chc.Atom{Pred: r.predicates[atom.Pred], Args: expandArguments(r, atom.Pred, kept, func(p flow.Position, part Part) *smtlib.Term {
		place := flow.Place{Atom: index, Arg: p.Arg}
		if r.flow.IsInput(p) == (index == flow.Head) {
			return r.Variable(c, place, part)
		}
		return terms.Part(place, part)
	})}
}

// definition restates what a model of the new system says about pred over params.
func (r *Reshaping[Part]) Definition(model chc.Model, pred *chc.Predicate, params []*smtlib.Term, ofPart func(flow.Position, Part) *smtlib.Term) *smtlib.Term {
	return model[r.predicates[pred]].At(expandArguments(r, pred, params, ofPart))
}
