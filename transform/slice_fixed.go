package transform

// A position is fixed if every use of its predicate passes the same literal there, as SeaHorn's
// callers do with the flags of a summary. No other value matters, so the predicate's clauses can
// assume that literal, and the position can go.

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// dropFixedArguments is for where blocks are counted: it keeps every access that a use can reach.
func dropFixedArguments(_ context.Context, _ *environment, system *chc.System) *step {
	return sliceFixedArguments(system)
}

func sliceFixedArguments(system *chc.System) *step {
	fixed := fixedArguments(system)
	narrowed := narrowingWithout(system, func(s argumentSlot) bool { return fixed[s.pred][s.index] != nil })
	if narrowed == nil {
		return nil
	}
	for _, c := range system.Clauses {
		if constraint := smtlib.And(c.Constraint, hasValues(c.Head.Args, fixed[c.Head.Pred])); constraint != smtlib.False {
			narrowed.add(c, constraint)
		}
	}
	output := narrowed.step(system)
	widen := output.model
	output.model = func(model chc.Model) chc.Model {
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
