package unroll

// The model defines each predicate as the disjunction of its states.
//
// With many states, equations between whole arrays make that hard to check. Where the scalars tell
// the states apart, one cell k serves them all, since at most one case can apply:
//
//	i = 0 ∧ m = a ∨ i = 1 ∧ m = b      becomes      ∀k. i = 0 ∧ m[k] = a[k] ∨ i = 1 ∧ m[k] = b[k].

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/project"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// fewStates can be checked as they are.
const fewStates = 12

func (s *search) model(chc.Model) chc.Model {
	model := chc.Model{}
	for _, pred := range s.system.Predicates {
		states, params := s.states[pred], pass.Params(pred)
		cases := make([]*smtlib.Term, len(states))
		for i, known := range states {
			cases[i] = project.Image(known.Constraint, known.Head.Args, params)
		}
		body := smtlib.Or(cases...)
		if len(states) > fewStates && areExclusive(states) {
			body = cellByCell(cases)
		}
		model[pred] = chc.Definition{Params: params, Body: body}
	}
	return model
}

// areExclusive reports whether any two states have different literals for some argument.
func areExclusive(states []*state) bool {
	mayBeEqual := func(a, b *smtlib.Term) bool { return a == b || !a.IsLiteral() || !b.IsLiteral() }
	for i, one := range states {
		if slices.ContainsFunc(states[:i], func(other *state) bool { return slices.EqualFunc(one.Head.Args, other.Head.Args, mayBeEqual) }) {
			return false
		}
	}
	return true
}

func cellByCell(cases []*smtlib.Term) *smtlib.Term {
	k, isUsed := smtlib.NewVar("k", smtlib.Int), false
	restated := make([]*smtlib.Term, len(cases))
	for i, one := range cases {
		conjuncts := smtlib.Conjuncts(one)
		for j, t := range conjuncts {
			if t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray() && t.Arg(0).Sort().Index() == smtlib.Int {
				conjuncts[j], isUsed = smtlib.Eq(smtlib.Select(t.Arg(0), k), smtlib.Select(t.Arg(1), k)), true
			}
		}
		restated[i] = smtlib.And(conjuncts...)
	}
	if !isUsed {
		return smtlib.Or(cases...)
	}
	return smtlib.Forall([]*smtlib.Term{k}, smtlib.Or(restated...))
}
