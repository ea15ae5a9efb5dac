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
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/labels"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/inline"
	"github.com/chcsplit/chcsplit/internal/pass/prune"
	"github.com/chcsplit/chcsplit/internal/pass/scalarize"
	"github.com/chcsplit/chcsplit/internal/pass/simplify"
	"github.com/chcsplit/chcsplit/internal/pass/slice"
	"github.com/chcsplit/chcsplit/internal/proof/heaps"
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

// narrow drops the arguments that only side conditions or infeasible paths have needed.
var narrow = pass.Repeat(prune.Pass, pass.After(scalarize.Unread, simplify.Pass), slice.Pass)

func proveLinked(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	sides := simulate.SideConditions(system)
	relaxed := relax(system, sides)
	if relaxed == nil || !heaps.IsLinked(relaxed) {
		return nil
	}
	step := inline.ToLoopHeads(ctx, relaxed, maxPathsSize)
	bare := *env
	bare.Facts = nil
	runner := pass.NewRunner(ctx, &bare, step.System, nil)
	runner.Follow(narrow)
	for _, a := range runner.History {
		if a.Step != nil {
			step = step.FollowedBy(a.Step)
		}
	}
	isExact := relaxed == system
	if marked := markWritten(ctx, env, step.System); marked != nil {
		step, isExact = step.FollowedBy(marked), false
	}
	if keepsQuery(step.System) {
		proved := dropContradicted(ctx, &bare, step.System)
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
	case isExact:
		return step
	}
	return nil
}

// dropContradicted conjoins no instances. Their reads would tie together what the split might part.
func dropContradicted(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	p := &proof{Induction: invariant.NewInduction(system, env.Facts.Given, env.Budget(ctx, linkedWork)), dropped: map[*chc.Clause]bool{}}
	heaps.Prove(ctx, p.Induction, pass.ByHead(system)[nil])
	var instances []invariant.Premise
	step := pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause {
		if p.Proof(c, nil) == nil {
			return c
		}
		p.dropped[c], instances = true, append(instances, p.Proof(c, nil).Uses...)
		return nil
	})
	if step != nil {
		p.needed = p.Support(instances)
		step.Model, step.Certificate = p.model, p.certify
	}
	return step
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

// relax returns the system in which the side conditions are true, and each clause has no body atom but
// its carrier. It is nil if some clause has carriers of different arrays, as a call has.
func relax(system *chc.System, sides map[*chc.Predicate]bool) *chc.System {
	if !slices.ContainsFunc(system.Clauses, func(c *chc.Clause) bool { return len(c.Body) > 1 }) {
		return system
	}
	var clauses []*chc.Clause
	for _, c := range system.Clauses {
		if sides[c.Head.Pred] {
			continue
		}
		relaxed := *c
		relaxed.Body = slices.DeleteFunc(slices.Clone(simulate.Carriers(c)), func(atom chc.Atom) bool { return sides[atom.Pred] })
		if len(relaxed.Body) > 1 {
			widest := slices.MaxFunc(relaxed.Body, func(a, b chc.Atom) int { return len(a.Args) - len(b.Args) })
			if slices.ContainsFunc(relaxed.Body, func(atom chc.Atom) bool { return !slices.Equal(arraysOf(atom), arraysOf(widest)) }) {
				return nil
			}
			relaxed.Body = []chc.Atom{widest}
		}
		clauses = append(clauses, &relaxed)
	}
	return system.With(slices.DeleteFunc(slices.Clone(system.Predicates), func(pred *chc.Predicate) bool { return sides[pred] }), clauses)
}

func arraysOf(atom chc.Atom) []*smtlib.Term {
	return slices.DeleteFunc(slices.Clone(atom.Args), func(arg *smtlib.Term) bool { return !arg.Sort().IsArray() })
}
