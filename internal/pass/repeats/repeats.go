// Package repeats drops each clause that an earlier one repeats, up to the names of its variables.
// Slicing leaves many of them, where two paths differed only in what no query depends on.
package repeats

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/canonical"
)

// Pass keeps the first of each kind.
var Pass = &pass.Pass{
	Name:        "repeats",
	Description: "Drops the clauses that repeat an earlier one.",
	SelectedBy:  []string{"slice"},
	Run:         dropRepeats,
}

func dropRepeats(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	speller, seen := canonical.NewSpeller(), map[string]bool{}
	places := canonical.Places(system.Predicates)
	return pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause {
		key := speller.Key(c, places)
		if seen[key] {
			return nil
		}
		seen[key] = true
		return c
	})
}
