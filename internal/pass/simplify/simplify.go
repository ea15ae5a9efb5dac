// Package simplify restates each clause by itself, and leaves the predicates as they are.
package simplify

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
)

// Pass applies all rules of the simplifier.
var Pass = &pass.Pass{
	Name:        "simplify",
	Description: "Rewrites each clause into a smaller one, and eliminates the variables that it defines.",
	SelectedBy:  []string{"slice", "scalarize"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return pass.Restate(ctx, env, system, env.Simplify)
	},
}

// KeepingAccesses prepares for a split whose blocks are to be counted or explained. A block
// counts only if it has a write and a read, so none of these may be optimised away.
var KeepingAccesses = &pass.Pass{
	Name:        "tidy",
	Description: "Simplifies without removing or merging any read or write.",
	SelectedBy:  []string{"split"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return pass.Restate(ctx, env, system, simplify.KeepingAccesses)
	},
}
