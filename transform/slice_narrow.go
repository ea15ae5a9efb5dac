package transform

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A narrowing builds a system whose predicates are projections of those of another.
type narrowing struct {
	narrower   map[*chc.Predicate]narrowPredicate
	predicates []*chc.Predicate
	clauses    []*chc.Clause
	origins    map[*chc.Clause]*origin
}

type narrowPredicate struct {
	pred *chc.Predicate
	kept []int
}

func newNarrowing() *narrowing {
	return &narrowing{narrower: map[*chc.Predicate]narrowPredicate{}, origins: map[*chc.Clause]*origin{}}
}

// narrowingWithout keeps every predicate of system, less the positions that are dropped. It
// returns nil if there are none.
func narrowingWithout(system *chc.System, dropped func(argumentSlot) bool) *narrowing {
	n := newNarrowing()
	for _, pred := range system.Predicates {
		kept := make([]int, 0, len(pred.Sorts))
		for i := range pred.Sorts {
			if !dropped(argumentSlot{pred, i}) {
				kept = append(kept, i)
			}
		}
		n.keep(pred, pred.Name, kept)
	}
	if slices.Equal(n.predicates, system.Predicates) {
		return nil
	}
	return n
}

// keep adds the projection of pred to some of its positions, given in ascending order.
func (n *narrowing) keep(pred *chc.Predicate, name string, kept []int) {
	narrow := pred
	if len(kept) < len(pred.Sorts) || name != pred.Name {
		narrow = &chc.Predicate{Name: name, Sorts: elementsAt(pred.Sorts, kept)}
	}
	n.narrower[pred], n.predicates = narrowPredicate{narrow, kept}, append(n.predicates, narrow)
}

func elementsAt[T any](all []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = all[index]
	}
	return picked
}

// project returns c over the narrow predicates and with another constraint, or c itself if that
// is the same.
func (n *narrowing) project(c *chc.Clause, constraint *smtlib.Term) *chc.Clause {
	changed := constraint != c.Constraint
	project := func(atom chc.Atom) chc.Atom {
		narrow := n.narrower[atom.Pred]
		if narrow.pred == atom.Pred {
			return atom
		}
		changed = true
		return chc.Atom{Pred: narrow.pred, Args: elementsAt(atom.Args, narrow.kept)}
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

func (n *narrowing) add(c *chc.Clause, constraint *smtlib.Term) {
	n.emit(n.project(c, constraint), c)
}

func (n *narrowing) emit(output, input *chc.Clause) {
	n.clauses = append(n.clauses, output)
	if output != input {
		n.origins[output] = sameShape(input)
	}
}

// step returns nil if the system that was built is input.
func (n *narrowing) step(input *chc.System) *step {
	if slices.Equal(n.predicates, input.Predicates) && slices.Equal(n.clauses, input.Clauses) {
		return nil
	}
	predicates, narrower := input.Predicates, n.narrower
	return &step{
		system:  input.With(n.predicates, n.clauses),
		origins: n.origins,
		model:   func(model chc.Model) chc.Model { return widenModel(predicates, model, narrower) },
	}
}

// widenModel interprets each predicate as the conjunction of its projections.
func widenModel(predicates []*chc.Predicate, model chc.Model, parts ...map[*chc.Predicate]narrowPredicate) chc.Model {
	projections := map[*chc.Predicate][]narrowPredicate{}
	for _, part := range parts {
		for pred, narrow := range part {
			projections[pred] = append(projections[pred], narrow)
		}
	}
	wide := make(chc.Model, len(predicates))
	for _, pred := range predicates {
		params := definitionParams(pred)
		var conjuncts []*smtlib.Term
		for _, narrow := range projections[pred] {
			conjuncts = append(conjuncts, model[narrow.pred].At(elementsAt(params, narrow.kept)))
		}
		wide[pred] = chc.Definition{Params: params, Body: smtlib.And(conjuncts...)}
	}
	return wide
}

func definitionParams(pred *chc.Predicate) []*smtlib.Term {
	params := make([]*smtlib.Term, len(pred.Sorts))
	for i, sort := range pred.Sorts {
		params[i] = smtlib.NewVar("x", sort)
	}
	return params
}
