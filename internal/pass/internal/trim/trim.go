// Package trim builds a system whose predicates keep only some of the arguments of another's.
package trim

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Slot is one argument position of a predicate.
type Slot struct {
	Pred  *chc.Predicate
	Index int
}

// A Predicate stands for a wider one, of whose positions it has Kept some.
type Predicate struct {
	Pred *chc.Predicate
	Kept []int
}

// A Builder collects the trimmed predicates, and then the clauses over them.
type Builder struct {
	// Trimmed has the new predicate for each of the input.
	Trimmed    map[*chc.Predicate]Predicate
	Predicates []*chc.Predicate
	Clauses    []*chc.Clause
	Origins    map[*chc.Clause]*pass.Origin
}

// New returns a builder without predicates.
func New() *Builder {
	return &Builder{Trimmed: map[*chc.Predicate]Predicate{}, Origins: map[*chc.Clause]*pass.Origin{}}
}

// Without keeps every predicate of system, less the positions that are dropped. It
// returns nil if there are none.
func Without(system *chc.System, dropped func(Slot) bool) *Builder {
	b := New()
	for _, pred := range system.Predicates {
		b.KeepUnless(pred, func(i int) bool { return dropped(Slot{pred, i}) })
	}
	if slices.Equal(b.Predicates, system.Predicates) {
		return nil
	}
	return b
}

// KeepUnless adds pred without the positions that are dropped.
func (b *Builder) KeepUnless(pred *chc.Predicate, dropped func(position int) bool) {
	kept := make([]int, 0, len(pred.Sorts))
	for i := range pred.Sorts {
		if !dropped(i) {
			kept = append(kept, i)
		}
	}
	b.Keep(pred, pred.Name, kept)
}

// Keep adds the projection of pred to some of its positions, given in ascending order.
func (b *Builder) Keep(pred *chc.Predicate, name string, kept []int) {
	narrow := pred
	if len(kept) < len(pred.Sorts) || name != pred.Name {
		narrow = &chc.Predicate{Name: name, Sorts: At(pred.Sorts, kept)}
	}
	b.Trimmed[pred], b.Predicates = Predicate{narrow, kept}, append(b.Predicates, narrow)
}

// At returns the elements at the given indices.
func At[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}

// Project returns c over the narrow predicates and with another constraint, or c itself if that
// is the same.
func (b *Builder) Project(c *chc.Clause, constraint *smtlib.Term) *chc.Clause {
	changed := constraint != c.Constraint
	project := func(atom chc.Atom) chc.Atom {
		narrow := b.Trimmed[atom.Pred]
		if narrow.Pred == atom.Pred {
			return atom
		}
		changed = true
		return chc.Atom{Pred: narrow.Pred, Args: At(atom.Args, narrow.Kept)}
	}
	projected := &chc.Clause{Head: project(c.Head), Constraint: constraint, Pos: c.Pos}
	for _, atom := range c.Body {
		projected.Body = append(projected.Body, project(atom))
	}
	if !changed {
		return c
	}
	return projected
}

// Add appends the projection of c, with another constraint.
func (b *Builder) Add(c *chc.Clause, constraint *smtlib.Term) {
	b.Emit(b.Project(c, constraint), c)
}

// Emit appends a clause that has the body predicates of input, trimmed.
func (b *Builder) Emit(output, input *chc.Clause) {
	b.Clauses = append(b.Clauses, output)
	if output != input {
		b.Origins[output] = pass.SameShape(input)
	}
}

// Step returns nil if the system that was built is input.
func (b *Builder) Step(input *chc.System) *pass.Step {
	if slices.Equal(b.Predicates, input.Predicates) && slices.Equal(b.Clauses, input.Clauses) {
		return nil
	}
	predicates, trimmed := input.Predicates, b.Trimmed
	return &pass.Step{
		System:  input.With(b.Predicates, b.Clauses),
		Origins: b.Origins,
		Model:   func(model chc.Model) chc.Model { return WidenModel(predicates, model, trimmed) },
	}
}

// WidenModel interprets each predicate as the conjunction of its projections.
func WidenModel(predicates []*chc.Predicate, model chc.Model, parts ...map[*chc.Predicate]Predicate) chc.Model {
	projections := map[*chc.Predicate][]Predicate{}
	for _, part := range parts {
		for pred, narrow := range part {
			projections[pred] = append(projections[pred], narrow)
		}
	}
	wide := make(chc.Model, len(predicates))
	for _, pred := range predicates {
		params := pass.Params(pred)
		var conjuncts []*smtlib.Term
		for _, narrow := range projections[pred] {
			conjuncts = append(conjuncts, model[narrow.Pred].At(At(params, narrow.Kept)))
		}
		wide[pred] = chc.Definition{Params: params, Body: smtlib.And(conjuncts...)}
	}
	return wide
}
