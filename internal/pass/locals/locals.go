// Package locals removes the arrays that live within one clause. Each new clause is equivalent to
// the old one: see package localarray.
package locals

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/localarray"
	"github.com/chcsplit/chcsplit/internal/pass"
)

// Pass leaves the predicates as they are.
var Pass = &pass.Pass{
	Name:        "locals",
	Description: "Replaces the arrays that live within one clause by scalars.",
	SelectedBy:  []string{"scalarize"},
	Run:         eliminateLocalArrays,
}

// The new terms that one family of local arrays may turn into. More are worth it where no array
// is left afterwards.
const (
	localArrayBudget = 64
	lastArraysBudget = 1 << 13
)

// eliminateLocalArrays makes scalars of the arrays that reach no argument of a predicate.
func eliminateLocalArrays(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	budget := lastArraysBudget
	if pass.HasArrayArgument(system) {
		budget = localArrayBudget
	}
	return pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause { return localarray.Eliminate(c, budget) })
}
