// Package slice drops the arguments and constraints that do not affect the verdict. An argument
// goes if no query depends on it, if other arguments determine it, or if it can never stop a
// derivation. Each file gives the reason for its kind.
package slice

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/fixed"
	"github.com/chcsplit/chcsplit/internal/pass/internal/cone"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
)

// Pass keeps every clause that a query depends on, with the same body predicates.
var Pass = &pass.Pass{
	Name:        "slice",
	Description: "Drops the arguments and constraints that no query depends on.",
	SelectedBy:  []string{"slice"},
	Run:         sliceArguments,
}

// maxSliceRounds bounds the repetition; what a later round finds, the next slice finds too.
const maxSliceRounds = 8

// sliceArguments lets its analyses take turns until none finds anything, since each can expose work
// for the others.
func sliceArguments(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	s := slicer{&env.Peeled}
	analyses := []func(*chc.System) *pass.Step{
		s.deadArguments, sliceUniformArguments, sliceDeterminedArguments, fixed.Drop, s.deadInputs,
	}
	var total *pass.Step
	for turn, idle := 0, 0; idle < len(analyses) && turn < maxSliceRounds*len(analyses); turn++ {
		if ctx.Err() != nil {
			return nil
		}
		idle++
		if next := analyses[turn%len(analyses)](system); next != nil {
			total, system, idle = total.FollowedBy(next), next.System, 0
		}
	}
	return total
}

// A slicer cuts a system down to the cone of its queries.
type slicer struct{ peeled *peel.Cache }

// deadArguments takes every position for an output, which its own clauses may constrain.
func (s slicer) deadArguments(system *chc.System) *pass.Step { return s.toCone(system, nil) }

// deadInputs sees through calls: it drops an input that its summary never uses, and with it
// whatever the callers compute for it.
func (s slicer) deadInputs(system *chc.System) *pass.Step {
	inputs := guessInputPositions(system)
	if len(inputs) == 0 {
		return nil
	}
	return s.toCone(system, inputs)
}

func (s slicer) toCone(system *chc.System, inputs cone.Inputs) *pass.Step {
	needed := cone.NewFinder(system, inputs, s.peeled).OfAllQueries()
	trimmed := trim.New()
	for _, pred := range system.Predicates {
		if needed.Contains(pred) {
			trimmed.Keep(pred, pred.Name, needed.Live[pred])
		}
	}
	for _, m := range needed.Members {
		trimmed.Add(m.Source, m.Constraint())
	}
	return trimmed.Step(system)
}
