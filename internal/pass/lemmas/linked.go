package lemmas

// The lemmas about linked structures. They are sought at the heads of loops alone, in a copy of the
// system that has one clause for each path between those.
//
// If they contradict all queries of the copy, the input is satisfiable. If some are left, the rest of the
// copy replaces the input, but only if every step on the way to the copy was exact.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/facts"
	"github.com/chcsplit/chcsplit/internal/pass/inline"
	"github.com/chcsplit/chcsplit/internal/pass/prune"
	"github.com/chcsplit/chcsplit/internal/pass/scalarize"
	"github.com/chcsplit/chcsplit/internal/pass/simplify"
	"github.com/chcsplit/chcsplit/internal/pass/slice"
	"github.com/chcsplit/chcsplit/internal/proof/heaps"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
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
	// Without a loop the heap has few nodes, and a solver can do without lemmas about all of them.
	loopFreeShare = 12
	// workPerSize is roughly what the copy costs, for each unit of the input's size.
	workPerSize = 12
	// maxPathsSize bounds the copy.
	maxPathsSize = 400_000
)

// narrow drops the arguments that only side conditions or infeasible paths have needed.
var narrow = pass.Repeat(prune.Pass, pass.After(scalarize.Unread, simplify.Pass), slice.Pass)

// toPaths makes the copy. Its last step drops an error flag that is never set, under which a front end may
// have made all memory arbitrary.
var toPaths = pass.Sequence(
	pass.After(scalarize.Unread, simplify.Pass),
	&pass.Pass{Name: "linked", Run: func(ctx context.Context, _ *pass.Env, system *chc.System) *pass.Step {
		return inline.ToLoopHeads(ctx, system, maxPathsSize)
	}},
	narrow,
	pass.After(facts.Cheap, simplify.Pass, narrow),
)

func proveLinked(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if int64(pass.Size(system.Clauses))*workPerSize > env.Allowance(linkedWork) {
		return nil
	}
	step := relax(system)
	if step == nil || !heaps.IsLinked(step.System) {
		return nil
	}
	isExact := step.System == system
	// The facts so far need not hold of the copy, and those of the copy are not needed for long.
	defer func(facts *pass.Facts) { env.Facts = facts }(env.Facts)
	env.Facts = nil
	runner := pass.NewRunner(ctx, env, step.System, nil)
	runner.Follow(toPaths)
	for _, a := range runner.History {
		if a.Step != nil {
			step = step.FollowedBy(a.Step)
		}
	}
	env.Facts = nil
	if keepsQuery(step.System) {
		if marked := markWritten(ctx, env, step.System); marked != nil {
			step, isExact = step.FollowedBy(marked), false
		}
		proved := dropContradicted(ctx, env, step.System)
		if proved == nil {
			return nil
		}
		step = step.FollowedBy(proved)
	}
	switch {
	case !keepsQuery(step.System):
		model := func(chc.Model) chc.Model { return step.InputModel(allTrue(step.System.Predicates)) }
		return &pass.Step{System: system.With(nil, nil), Certificate: step.Certificate, Model: model}
	case isExact:
		return step
	}
	return nil
}

func keepsQuery(system *chc.System) bool {
	return slices.ContainsFunc(system.Clauses, (*chc.Clause).IsQuery)
}

// dropContradicted conjoins no instances. Their reads would tie together what the split might part.
func dropContradicted(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	work := int64(linkedWork)
	if !inline.HasLoop(system) {
		work /= loopFreeShare
	}
	p := &proof{Induction: invariant.NewInduction(system, env.Facts.Given, env.Budget(ctx, work)), dropped: map[*chc.Clause]bool{}}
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
