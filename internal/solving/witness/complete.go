package witness

// Filling the gaps in a solver's model.

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Complete defines the predicates that model lacks: as false those that no clause derives from
// predicates that may hold, and the others as true.
func Complete(system *chc.System, model chc.Model) {
	mayHold := map[*chc.Predicate]bool{}
	for p, definition := range model {
		mayHold[p] = definition.Body != smtlib.False
	}
	for changed := true; changed; {
		changed = false
		for _, c := range system.Clauses {
			fires := !c.IsQuery() && !mayHold[c.Head.Pred] && model[c.Head.Pred].Body == nil
			for _, atom := range c.Body {
				fires = fires && mayHold[atom.Pred]
			}
			if fires {
				mayHold[c.Head.Pred], changed = true, true
			}
		}
	}
	for _, p := range system.Predicates {
		if model[p].Body == nil {
			model[p] = chc.Definition{Params: argumentsOf(p), Body: smtlib.Boolean(mayHold[p])}
		}
	}
}
