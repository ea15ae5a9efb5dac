// Package fixed drops the arguments that all callers agree on.
//
// A position is fixed if every use of its predicate passes the same literal there, as SeaHorn's
// callers do with the flags of a summary. No other value matters, so the predicate's clauses can
// assume that literal, and the position can go.
package fixed

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass prepares for the split. Slicing calls Drop as well, but also removes reads and writes, and
// so cannot run where blocks are to be counted or explained.
var Pass = &pass.Pass{
	Name:        "fixed",
	Description: "Drops the arguments for which every use passes the same literal.",
	SelectedBy:  []string{"split"},
	Run: func(ctx context.Context, _ *pass.Env, system *chc.System) *pass.Step {
		if ctx.Err() != nil {
			return nil
		}
		return Drop(system)
	},
}

// Drop returns nil if no position is fixed.
func Drop(system *chc.System) *pass.Step {
	fixed := fixedArguments(system)
	trimmed := trim.Without(system, func(s trim.Slot) bool { return fixed[s.Pred][s.Index] != nil })
	if trimmed == nil {
		return nil
	}
	for _, c := range system.Clauses {
		if constraint := smtlib.And(c.Constraint, hasValues(c.Head.Args, fixed[c.Head.Pred])); constraint != smtlib.False {
			trimmed.Add(c, constraint)
		}
	}
	output := trimmed.Step(system)
	widen := output.Model
	output.Model = func(model chc.Model) chc.Model {
		wide := widen(model)
		for pred, d := range wide {
			wide[pred] = chc.Definition{Params: d.Params, Body: smtlib.Implies(hasValues(d.Params, fixed[pred]), d.Body)}
		}
		return wide
	}
	return output
}

// fixedArguments has the literal of each fixed position, for the predicates that have one.
func fixedArguments(system *chc.System) map[*chc.Predicate]map[int]*smtlib.Term {
	fixed := map[*chc.Predicate]map[int]*smtlib.Term{}
	for _, c := range system.Clauses {
		for _, atom := range c.Body {
			if fixed[atom.Pred] == nil {
				fixed[atom.Pred] = map[int]*smtlib.Term{}
				for i, arg := range atom.Args {
					if arg.IsLiteral() {
						fixed[atom.Pred][i] = arg
					}
				}
			}
			for i, literal := range fixed[atom.Pred] {
				if atom.Args[i] != literal {
					delete(fixed[atom.Pred], i)
				}
			}
		}
	}
	return fixed
}

func hasValues(args []*smtlib.Term, values map[int]*smtlib.Term) *smtlib.Term {
	if len(values) == 0 {
		return smtlib.True
	}
	var equalities []*smtlib.Term
	for i, arg := range args {
		if values[i] != nil {
			equalities = append(equalities, smtlib.Eq(arg, values[i]))
		}
	}
	return smtlib.And(equalities...)
}
