// Package prune drops the clauses that can never fire, and those that no query depends on. In a
// model, a predicate without a derivation is false, and one that no query depends on is true.
package prune

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass looks at the predicates of each clause, and not at its constraint.
var Pass = &pass.Pass{
	Name:        "prune",
	Description: "Drops the clauses that can never fire, or that no query depends on.",
	SelectedBy:  []string{"slice"},
	Run:         pruneUnreachable,
}

func pruneUnreachable(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	derivable, fires := pass.Derivable(system)
	defining := pass.ByHead(system)
	relevant := map[*chc.Predicate]bool{nil: true}
	for pending := []*chc.Predicate{nil}; len(pending) > 0; pending = pending[1:] {
		for _, c := range defining[pending[0]] {
			for _, atom := range c.Body {
				if fires[c] && !relevant[atom.Pred] {
					relevant[atom.Pred], pending = true, append(pending, atom.Pred)
				}
			}
		}
	}
	all := system.Predicates
	predicates := slices.DeleteFunc(slices.Clone(all), func(p *chc.Predicate) bool { return !relevant[p] })
	clauses := slices.DeleteFunc(slices.Clone(system.Clauses), func(c *chc.Clause) bool {
		return !fires[c] || !relevant[c.Head.Pred]
	})
	if ctx.Err() != nil || len(predicates) == len(all) && len(clauses) == len(system.Clauses) {
		return nil
	}
	return &pass.Step{System: system.With(predicates, clauses), Facts: env.Facts, Model: func(model chc.Model) chc.Model {
		full := make(chc.Model, len(all))
		for _, pred := range all {
			full[pred] = model[pred]
			if !relevant[pred] {
				full[pred] = chc.Definition{Params: pass.Params(pred), Body: smtlib.Boolean(derivable[pred])}
			}
		}
		return full
	}}
}
