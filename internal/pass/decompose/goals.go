package decompose

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A queryGoal is one way for a query to fire: by its body, common and disjunct.
type queryGoal struct {
	query            *chc.Clause
	common, disjunct *smtlib.Term
	order            int
	slots            []trim.Slot // those that are live for it
}

// maxGoalNesting is how many conjunctions are looked through for a disjunction.
const maxGoalNesting = 2

func queryGoals(system *chc.System) []*queryGoal {
	var goals []*queryGoal
	for _, c := range system.Clauses {
		if !c.IsQuery() {
			continue
		}
		common, disjuncts := factorWidestDisjunction(c.Constraint, maxGoalNesting)
		for _, disjunct := range disjuncts {
			goals = append(goals, &queryGoal{query: c, common: common, disjunct: disjunct, order: len(goals)})
		}
	}
	return goals
}

// factorWidestDisjunction writes formula as common ∧ (disjuncts[0] ∨ disjuncts[1] ∨ …).
func factorWidestDisjunction(formula *smtlib.Term, nesting int) (common *smtlib.Term, disjuncts []*smtlib.Term) {
	conjuncts := smtlib.Conjuncts(formula)
	var widest []*smtlib.Term
	at := -1
	for i, conjunct := range conjuncts {
		if cases := smtlib.Disjuncts(conjunct); len(cases) > max(1, len(widest)) {
			widest, at = cases, i
		}
	}
	if at < 0 || nesting == 0 {
		return formula, []*smtlib.Term{smtlib.True}
	}
	for _, disjunct := range widest {
		shared, cases := factorWidestDisjunction(disjunct, nesting-1)
		for _, inner := range cases {
			disjuncts = append(disjuncts, smtlib.And(shared, inner))
		}
	}
	return smtlib.And(slices.Delete(conjuncts, at, at+1)...), disjuncts
}

// liftErrorClauses removes the predicates that a query forbids outright, as in Error → false.
// Their clauses become queries. It returns nil if there is none.
func liftErrorClauses(system *chc.System) *pass.Step {
	defining := pass.ByHead(system)
	// forbiddenBy gives the clause that leads on from each error predicate towards false.
	forbiddenBy := map[*chc.Predicate]*chc.Clause{nil: nil}
	isError := func(atom chc.Atom) bool { return forbiddenBy[atom.Pred] != nil }
	for pending := []*chc.Predicate{nil}; len(pending) > 0; pending = pending[1:] {
		for _, c := range defining[pending[0]] {
			if firesOnAnyFact(c) && !isError(c.Body[0]) {
				forbiddenBy[c.Body[0].Pred], pending = c, append(pending, c.Body[0].Pred)
			}
		}
	}
	if len(forbiddenBy) == 1 {
		return nil
	}
	var clauses []*chc.Clause
	origins := map[*chc.Clause]*pass.Origin{}
	for _, c := range system.Clauses {
		switch {
		case slices.ContainsFunc(c.Body, isError):
		case isError(c.Head):
			o := pass.SameShape(c)
			for next := forbiddenBy[c.Head.Pred]; next != nil; next = forbiddenBy[next.Head.Pred] {
				o = &pass.Origin{Clause: next, Children: []*pass.Origin{o}}
			}
			query := &chc.Clause{Body: c.Body, Constraint: c.Constraint, Pos: c.Pos}
			clauses, origins[query] = append(clauses, query), o
		default:
			clauses = append(clauses, c)
		}
	}
	all := system.Predicates
	kept := slices.DeleteFunc(slices.Clone(all), func(p *chc.Predicate) bool { return forbiddenBy[p] != nil })
	return &pass.Step{System: system.With(kept, clauses), Origins: origins, Model: func(model chc.Model) chc.Model {
		full := make(chc.Model, len(all))
		for _, pred := range all {
			full[pred] = model[pred]
			if forbiddenBy[pred] != nil {
				full[pred] = chc.Definition{Params: pass.Params(pred), Body: smtlib.False}
			}
		}
		return full
	}}
}

// firesOnAnyFact reports whether c has one body atom, and asks nothing of its arguments.
func firesOnAnyFact(c *chc.Clause) bool {
	if len(c.Body) != 1 || c.Constraint != smtlib.True {
		return false
	}
	args := c.Body[0].Args
	return slices.Equal(smtlib.FreeVars(args...), args)
}
