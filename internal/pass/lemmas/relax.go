package lemmas

// The copy of a system in which lemmas about linked structures are sought. It may derive more than the
// system, but never less, so a model of the copy gives one of the system.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/labels"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/heaps"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// relax returns a linear system, or nil if some clause carries different arrays in two atoms, as a call
// does. Some front ends repeat what the heap holds in further atoms. Those go, and the predicates that
// only they use are true in a model. The step has no origins, since a derivation need not come back.
func relax(system *chc.System) *pass.Step {
	sides := simulate.SideConditions(system)
	var clauses []*chc.Clause
	for _, c := range system.Clauses {
		if sides[c.Head.Pred] {
			continue
		}
		body := slices.DeleteFunc(slices.Clone(simulate.Carriers(c)), func(atom chc.Atom) bool { return sides[atom.Pred] })
		if len(body) > 1 {
			widest := slices.MaxFunc(body, func(a, b chc.Atom) int { return len(a.Args) - len(b.Args) })
			if slices.ContainsFunc(body, func(atom chc.Atom) bool { return !slices.Equal(arraysOf(atom), arraysOf(widest)) }) {
				return nil
			}
			body = []chc.Atom{widest}
		}
		if len(body) < len(c.Body) {
			c = &chc.Clause{Head: c.Head, Body: body, Constraint: c.Constraint, Pos: c.Pos}
		}
		clauses = append(clauses, withArbitrarySelectors(c))
	}
	if slices.Equal(clauses, system.Clauses) {
		return &pass.Step{System: system}
	}
	kept := slices.DeleteFunc(slices.Clone(system.Predicates), func(pred *chc.Predicate) bool { return sides[pred] })
	return &pass.Step{System: system.With(kept, clauses), Model: func(model chc.Model) chc.Model {
		full := allTrue(system.Predicates)
		for _, pred := range kept {
			full[pred] = model[pred]
		}
		return full
	}}
}

func arraysOf(atom chc.Atom) []*smtlib.Term {
	return slices.DeleteFunc(slices.Clone(atom.Args), func(arg *smtlib.Term) bool { return !arg.Sort().IsArray() })
}

func allTrue(predicates []*chc.Predicate) chc.Model {
	model := chc.Model{}
	for _, pred := range predicates {
		model[pred] = chc.Definition{Params: pass.Params(pred), Body: smtlib.True}
	}
	return model
}

// withArbitrarySelectors puts a new variable for each field that is read from what may be another
// constructor. Such a read depends on all the other fields, and so would keep every array alive.
func withArbitrarySelectors(c *chc.Clause) *chc.Clause {
	done := map[*smtlib.Term]*smtlib.Term{}
	var restate func(*smtlib.Term) *smtlib.Term
	restate = func(t *smtlib.Term) *smtlib.Term {
		switch {
		case len(t.Args()) == 0 || t.IsQuantifier():
			return t
		case done[t] != nil:
		case t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncSelector && unspecified.Describe(t) != "":
			done[t] = smtlib.NewVar(t.Func().Name(), t.Sort())
		default:
			args := make([]*smtlib.Term, len(t.Args()))
			for i, arg := range t.Args() {
				args[i] = restate(arg)
			}
			done[t] = t.With(args...)
		}
		return done[t]
	}
	if restated := c.Map(restate); !slices.Equal(restated.Terms(), c.Terms()) {
		return restated
	}
	return c
}

// markWritten adds a ghost that tells which links have been written, where nothing else tells a node from
// what memory held at the start. It returns nil where something does.
func markWritten(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	roleOf := heaps.Roles(system)
	var links []*flow.Family
	for _, family := range f.Families {
		if len(family.Positions) == 0 {
			continue
		}
		switch role := roleOf(family.Positions[0].Pred, family.Positions[0].Arg); {
		case role == heaps.Flags && len(family.Havocs) == 0:
			return nil
		case role == heaps.Links && len(family.Havocs) > 0:
			links = append(links, family)
		}
	}
	if len(links) == 0 {
		return nil
	}
	marked := labels.New(f, links, func(*flow.Write) int64 { return 1 })
	if marked == nil {
		return nil
	}
	return &pass.Step{System: marked.System, Model: marked.Hide, Certificate: f.Certify}
}
