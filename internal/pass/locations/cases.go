package locations

// Taking a clause apart into cases, until it is clear where each one leads.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

// withEach returns c with each of alternatives in the place of its conjunct i.
func withEach(c *chc.Clause, conjuncts []term, i int, alternatives []term) []*chc.Clause {
	cases := make([]*chc.Clause, len(alternatives))
	for j, alternative := range alternatives {
		one := *c
		one.Constraint = smtlib.And(slices.Concat(conjuncts[:i], []term{alternative}, conjuncts[i+1:])...)
		cases[j] = &one
	}
	return cases
}

// transitions splits a disjunction in which every disjunct starts from a location of its own.
func transitions(c *chc.Clause, counters Counters) []*chc.Clause {
	var tested []term
	for _, atom := range c.Body {
		tested = append(tested, at(atom.Args, counters[atom.Pred])...)
	}
	if len(tested) == 0 {
		return []*chc.Clause{c}
	}
	startsAnywhere := func(disjunct term) bool {
		values := simplify.Pinned(disjunct)
		return !slices.ContainsFunc(tested, func(v term) bool { return values[v] != nil })
	}
	conjuncts := smtlib.Conjuncts(c.Constraint)
	for i, conjunct := range conjuncts {
		if disjuncts := smtlib.Disjuncts(conjunct); len(disjuncts) > 2 && !slices.ContainsFunc(disjuncts, startsAnywhere) {
			return withEach(c, conjuncts, i, disjuncts)
		}
	}
	return []*chc.Clause{c}
}

func at(terms []term, positions []int) []term {
	picked := make([]term, len(positions))
	for i, position := range positions {
		picked[i] = terms[position]
	}
	return picked
}

// casesFor returns clauses that together say what c does, and that each say more about the
// argument of its head at position. It returns nil if there is no more to say.
func casesFor(c *chc.Clause, position int) []*chc.Clause {
	target, conjuncts := c.Head.Args[position], smtlib.Conjuncts(c.Constraint)
	leadingTo := func(value, condition term) *chc.Clause {
		one := *c
		one.Head.Args, one.Constraint = slices.Clone(c.Head.Args), smtlib.And(c.Constraint, condition)
		one.Head.Args[position] = value
		return &one
	}
	switch {
	case target.Op() == smtlib.OpIte:
		return []*chc.Clause{leadingTo(target.Arg(1), target.Arg(0)), leadingTo(target.Arg(2), smtlib.Not(target.Arg(0)))}
	case target.Sort() == smtlib.Bool:
		return []*chc.Clause{leadingTo(smtlib.True, target), leadingTo(smtlib.False, smtlib.Not(target))}
	case target.Op() != smtlib.OpVar:
		return nil
	}
	for i, conjunct := range conjuncts {
		disjuncts := smtlib.Disjuncts(conjunct)
		switch {
		case conjunct.Op() == smtlib.OpEq && slices.Contains(conjunct.Args(), target):
			if value := conjunct.Arg(1 - slices.Index(conjunct.Args(), target)); value.Op() == smtlib.OpIte && !occurs.In(target, value) {
				return []*chc.Clause{leadingTo(value, smtlib.True)}
			}
		case conjunct.Op() == smtlib.OpIte && occurs.In(target, conjunct):
			condition := conjunct.Arg(0)
			return withEach(c, conjuncts, i, []term{smtlib.And(condition, conjunct.Arg(1)), smtlib.And(smtlib.Not(condition), conjunct.Arg(2))})
		case len(disjuncts) > 1 && occurs.In(target, conjunct):
			return withEach(c, conjuncts, i, guardsFirst(disjuncts, target))
		}
	}
	return nil
}

// guardsFirst makes the cases of an implication exclusive: either its guard fails, or its guard
// and its conclusion hold.
func guardsFirst(disjuncts []term, target term) []term {
	var escapes, cases []term
	for _, disjunct := range disjuncts {
		if occurs.In(target, disjunct) {
			cases = append(cases, disjunct)
		} else {
			escapes = append(escapes, disjunct)
		}
	}
	escape := smtlib.Or(escapes...)
	for i := range cases {
		cases[i] = smtlib.And(smtlib.Not(escape), cases[i])
	}
	return append(cases, escape)
}
