package transform

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// pruneUnreachable drops the clauses that can never fire, and those that no query depends on. In
// a model, a predicate without a derivation is false, and one that no query depends on is true.
func pruneUnreachable(ctx context.Context, _ *environment, system *chc.System) *step {
	derivable, fires := derivablePredicates(system)
	defining := clausesByHeadPredicate(system)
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
	return &step{system: system.With(predicates, clauses), model: func(model chc.Model) chc.Model {
		full := make(chc.Model, len(all))
		for _, pred := range all {
			if full[pred] = model[pred]; !relevant[pred] {
				full[pred] = chc.Definition{Params: definitionParams(pred), Body: smtlib.Boolean(derivable[pred])}
			}
		}
		return full
	}}
}

// derivablePredicates takes every constraint but false to be satisfiable.
func derivablePredicates(system *chc.System) (derivable map[*chc.Predicate]bool, fires map[*chc.Clause]bool) {
	derivable, fires = map[*chc.Predicate]bool{}, map[*chc.Clause]bool{}
	users := clausesByBodyPredicate(system)
	premises := map[*chc.Clause]int{} // how many body atoms are derivable
	var pending []*chc.Predicate
	try := func(c *chc.Clause) {
		if premises[c] < len(c.Body) || c.Constraint == smtlib.False {
			return
		}
		if fires[c] = true; !derivable[c.Head.Pred] {
			derivable[c.Head.Pred], pending = true, append(pending, c.Head.Pred)
		}
	}
	for _, c := range system.Clauses {
		try(c)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, c := range users[pending[0]] {
			premises[c]++
			try(c)
		}
	}
	return derivable, fires
}

// clausesByHeadPredicate has the queries under nil.
func clausesByHeadPredicate(system *chc.System) map[*chc.Predicate][]*chc.Clause {
	defining := map[*chc.Predicate][]*chc.Clause{}
	for _, c := range system.Clauses {
		defining[c.Head.Pred] = append(defining[c.Head.Pred], c)
	}
	return defining
}

// clausesByBodyPredicate lists a clause once for each of its body atoms.
func clausesByBodyPredicate(system *chc.System) map[*chc.Predicate][]*chc.Clause {
	users := map[*chc.Predicate][]*chc.Clause{}
	for _, c := range system.Clauses {
		for _, atom := range c.Body {
			users[atom.Pred] = append(users[atom.Pred], c)
		}
	}
	return users
}
