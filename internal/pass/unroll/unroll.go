// Package unroll follows every run of a system to its end, where there are only a few.
//
// A state is a clause without body atoms. Resolving a clause with states for all its atoms gives
// another, unless the prover shows that its constraint is false. Where the loops have small bounds,
// such as a string of five bytes or a list of twenty nodes, no new state is left after a while. The
// states then describe the least model exactly, and the queries that they reach are the output.
//
//	P(m, 0);  P(m, i) ∧ i < 2 → P(m[i] := i, i + 1);  P(m, 2) ∧ m[0] > m[1] → false
//
// has the states P(m, 0), P(m[0] := 0, 1) and P(m[0] := 0 [1] := 1, 2), and reaches no query.
package unroll

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass leaves a system without arrays to the solver, as the random runs do.
var Pass = &pass.Pass{
	Name:        "unroll",
	Description: "Follows every run to its end where all loops are short, and keeps only the queries that are reached.",
	SelectedBy:  []string{"accelerate"},
	Run:         unroll,
}

const work = 800_000

func unroll(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasArrayArgument(system) || !slices.ContainsFunc(system.Clauses, (*chc.Clause).IsQuery) {
		return nil
	}
	s := newSearch(env, system, env.Budget(ctx, work))
	isComplete := s.findAll()
	switch {
	case s.bug != nil:
		// The query follows from the clauses, so it can join them. The verdict does not rest on the
		// prover's example, and a solver sees the bug at once.
		clauses := append([]*chc.Clause{s.bug.Clause}, system.Clauses...)
		origins := map[*chc.Clause]*pass.Origin{s.bug.Clause: s.bug.origin}
		return &pass.Step{System: system.With(system.Predicates, clauses), Origins: origins, Facts: env.Facts}
	case !isComplete:
		return nil
	}
	var queries []*chc.Clause
	origins := map[*chc.Clause]*pass.Origin{}
	for _, query := range s.undecided {
		queries, origins[query.Clause] = append(queries, query.Clause), query.origin
	}
	return &pass.Step{System: system.With(nil, queries), Origins: origins, Model: s.model, Certificate: s.certify}
}

func (s *search) certify(script *certificate.Script) {
	script.Heading("Unroll: the steps at which runs end, each with all that has led there.")
	for _, c := range s.refuted {
		script.Scope("The clause at "+c.Pos.String(), func() { script.Check("It does not apply.", smtlib.Not(c.Constraint)) })
	}
}
