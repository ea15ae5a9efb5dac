// Package repeats drops each clause that another one implies: first those that repeat an earlier
// one up to the names of its variables, and then the special cases of a more general one. Slicing
// leaves many of both, where two paths differed only in what no query depends on.
package repeats

import (
	"cmp"
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/canonical"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass keeps the first of each kind.
var Pass = &pass.Pass{
	Name:        "repeats",
	Description: "Drops the clauses that repeat another one, or are a special case of it.",
	SelectedBy:  []string{"slice"},
	Run:         dropRepeats,
}

func dropRepeats(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	step := pass.Restate(ctx, env, system, firstOfEachKind(system))
	if step != nil {
		system = step.System
	}
	isSpecial := findSpecialCases(ctx, env, system)
	general := pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause {
		if isSpecial[c] {
			return nil
		}
		return c
	})
	// Neither step has origins or a model, so the second stands for both.
	return cmp.Or(general, step)
}

// firstOfEachKind returns a function that is given the clauses in turn, and returns nil for a repeat.
func firstOfEachKind(system *chc.System) func(*chc.Clause) *chc.Clause {
	speller, places := canonical.NewSpeller(), canonical.Places(system.Predicates)
	// Spelling a wide clause is slow, so it waits until a second clause has the same outline.
	unspelt, seen := map[outline]*chc.Clause{}, map[string]bool{}
	return func(c *chc.Clause) *chc.Clause {
		o := outlineOf(c)
		first, isKnown := unspelt[o]
		if !isKnown {
			unspelt[o] = c
			return c
		}
		if first != nil {
			seen[speller.Key(first, places)], unspelt[o] = true, nil
		}
		key := speller.Key(c, places)
		if seen[key] {
			return nil
		}
		seen[key] = true
		return c
	}
}

// An outline is the same for clauses that repeat each other, and seldom for others.
type outline struct {
	head *chc.Predicate
	hash uint64
}

func outlineOf(c *chc.Clause) outline {
	hash := uint64(len(c.Body))
	mix := func(n int) { hash = hash*31 + uint64(n) }
	var given []*smtlib.Term
	if len(c.Body) > 0 {
		given = c.Body[0].Args
	}
	computed := []*smtlib.Term{c.Constraint}
	for i, arg := range c.Head.Args {
		if arg.Op() != smtlib.OpVar {
			mix(i)
			computed = append(computed, arg)
		}
	}
	smtlib.Walk(func(t *smtlib.Term) bool {
		mix(int(t.Op()))
		if t.Op() == smtlib.OpVar {
			mix(slices.Index(given, t))
		}
		return true
	}, computed...)
	return outline{c.Head.Pred, hash}
}
