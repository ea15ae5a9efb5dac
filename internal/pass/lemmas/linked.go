package lemmas

// The lemmas about linked structures. They are sought at the heads of loops alone, in a copy of the
// system that has one clause for each path between those.
//
// The copy also does without side conditions: atoms without arrays beside one with arrays, by which some
// front ends repeat what the heap holds. It can then only derive more. So if it is satisfiable, the input
// is, with every side condition true. If it keeps a query, it replaces the input only where it had none.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/inline"
	"github.com/chcsplit/chcsplit/internal/pass/lemmas/heaps"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Linked leaves a system alone if no array holds its own addresses, or if it has calls.
var Linked = &pass.Pass{
	Name:        "linked",
	Description: "Proves lemmas about lists and trees, and drops the queries that contradict them.",
	SelectedBy:  []string{"lemmas"},
	Run:         proveLinked,
}

const (
	linkedWork = 3_000_000
	// maxPathsSize bounds the copy.
	maxPathsSize = 400_000
)

func proveLinked(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasArrayArgument(system) {
		return nil
	}
	sides := simulate.SideConditions(system)
	relaxed := without(sides, system)
	if slices.ContainsFunc(relaxed.Clauses, func(c *chc.Clause) bool { return len(c.Body) > 1 }) || !heaps.IsLinked(relaxed) {
		return nil
	}
	step := inline.ToLoopHeads(ctx, relaxed, maxPathsSize)
	if keepsQuery(step.System) {
		bare := *env
		bare.Facts = nil
		propose := func(in *invariant.Induction) { heaps.Prove(ctx, in, pass.ByHead(in.System)[nil]) }
		proved := run(ctx, &bare, step.System, []tier{{propose: propose, work: linkedWork, effort: 1}})
		if proved == nil {
			return nil
		}
		step = step.FollowedBy(proved)
	}
	switch {
	case !keepsQuery(step.System):
		return &pass.Step{System: system.With(nil, nil), Certificate: step.Certificate, Model: func(chc.Model) chc.Model {
			model := step.InputModel(allTrue(step.System.Predicates))
			for pred := range sides {
				model[pred] = chc.Definition{Params: pass.Params(pred), Body: smtlib.True}
			}
			return model
		}}
	case len(sides) == 0:
		return step
	}
	return nil
}

func keepsQuery(system *chc.System) bool {
	return slices.ContainsFunc(system.Clauses, (*chc.Clause).IsQuery)
}

func allTrue(predicates []*chc.Predicate) chc.Model {
	model := chc.Model{}
	for _, pred := range predicates {
		model[pred] = chc.Definition{Params: pass.Params(pred), Body: smtlib.True}
	}
	return model
}

// without returns the system in which the given predicates are true.
func without(gone map[*chc.Predicate]bool, system *chc.System) *chc.System {
	if len(gone) == 0 {
		return system
	}
	var clauses []*chc.Clause
	for _, c := range system.Clauses {
		if !gone[c.Head.Pred] {
			relaxed := *c
			relaxed.Body = slices.DeleteFunc(slices.Clone(c.Body), func(atom chc.Atom) bool { return gone[atom.Pred] })
			clauses = append(clauses, &relaxed)
		}
	}
	return system.With(slices.DeleteFunc(slices.Clone(system.Predicates), func(pred *chc.Predicate) bool { return gone[pred] }), clauses)
}
