package transform

// Passes that restate each clause by itself, and leave the predicates as they are.

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/localarray"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
)

func simplifyClauses(ctx context.Context, _ *environment, system *chc.System) *step {
	return restateClauses(ctx, system, simplify.Clause)
}

// simplifyKeepingAccesses is for where blocks are counted by their reads and writes.
func simplifyKeepingAccesses(ctx context.Context, _ *environment, system *chc.System) *step {
	return restateClauses(ctx, system, simplify.KeepingAccesses)
}

// restateClauses replaces each clause by an equivalent one with the same body predicates, and
// drops it where restate returns nil.
func restateClauses(ctx context.Context, system *chc.System, restate func(*chc.Clause) *chc.Clause) *step {
	origins := map[*chc.Clause]*origin{}
	clauses := make([]*chc.Clause, 0, len(system.Clauses))
	for _, c := range system.Clauses {
		if ctx.Err() != nil {
			return nil
		}
		restated := restate(c)
		if restated == nil {
			continue
		}
		if clauses = append(clauses, restated); restated != c {
			origins[restated] = sameShape(c)
		}
	}
	if len(origins) == 0 && len(clauses) == len(system.Clauses) {
		return nil
	}
	return &step{system: system.With(system.Predicates, clauses), origins: origins}
}

// The new terms that one family of local arrays may turn into. More are worth it where no array
// is left afterwards.
const (
	localArrayBudget = 64
	lastArraysBudget = 1 << 13
)

// eliminateLocalArrays makes scalars of the arrays that reach no argument of a predicate.
func eliminateLocalArrays(ctx context.Context, _ *environment, system *chc.System) *step {
	budget := lastArraysBudget
	if hasArrayArgument(system) {
		budget = localArrayBudget
	}
	return restateClauses(ctx, system, func(c *chc.Clause) *chc.Clause { return localarray.Eliminate(c, budget) })
}
