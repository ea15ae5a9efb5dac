package inline

// In P(m) ∧ f(m, m') → Q(m') the clauses do not say which atom is the caller's state and which a
// call. Any choice is sound. The one made here follows control backwards from the queries: of the
// atoms of a clause, the one that looks most like the head is a control predicate too.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Calls lets the split see each call by itself. Control predicates stay, and so does every select
// and store.
var Calls = &pass.Pass{
	Name:        "calls",
	Description: "Inlines the loop-free summaries that non-linear clauses call.",
	SelectedBy:  []string{"split"},
	Run:         inlineCalls,
}

func inlineCalls(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !slices.ContainsFunc(system.Clauses, func(c *chc.Clause) bool { return len(c.Body) > 1 }) {
		return nil
	}
	callees := loopFreeCallees(system)
	if len(callees) == 0 {
		return nil
	}
	plan := newInlinePlan(system)
	limit := 4*plan.size + 10*smallSummary
	plan.eliminateWhile(ctx, func(pred *chc.Predicate, e inlineEffect) bool {
		return callees[pred] && e.definitions == 1 && e.uses == 1
	})
	plan.eliminateWhile(ctx, func(pred *chc.Predicate, e inlineEffect) bool {
		// A callee without arrays has no accesses to tell apart, and so is not worth a case split.
		isWorthCases := slices.ContainsFunc(pred.Sorts, (*smtlib.Sort).IsArray) && e.addedClauses <= maxAddedClauses*max(1, e.uses)
		return callees[pred] && (isWorthCases || e.addedClauses <= 0) && plan.size+e.growth <= limit
	})
	return plan.step(ctx, env, system, simplify.KeepingAccesses)
}

// loopFreeCallees returns the loop-free predicates that control reaches through calls only.
func loopFreeCallees(system *chc.System) map[*chc.Predicate]bool {
	defining, users := pass.ByHead(system), pass.ByBody(system)
	depth := loopFreeDepths(system, users)
	likeness := func(atom, head chc.Atom) []int {
		_, loopFree := depth[atom.Pred]
		signs := []bool{
			atom.Pred == head.Pred,
			head.Pred != nil && slices.Equal(atom.Pred.Sorts, head.Pred.Sorts),
			!loopFree,
		}
		score := 0
		for _, sign := range signs {
			score *= 2
			if sign {
				score++
			}
		}
		return []int{score, -len(users[atom.Pred]), depth[atom.Pred]}
	}
	control := map[*chc.Predicate]bool{nil: true}
	var called []*chc.Predicate
	for pending := []*chc.Predicate{nil}; len(pending) > 0; pending = pending[1:] {
		for _, c := range defining[pending[0]] {
			if len(c.Body) == 0 {
				continue
			}
			state := slices.MaxFunc(c.Body, func(a, b chc.Atom) int {
				return slices.Compare(likeness(a, c.Head), likeness(b, c.Head))
			})
			for _, atom := range c.Body {
				if _, loopFree := depth[atom.Pred]; loopFree && atom.Pred != state.Pred {
					called = append(called, atom.Pred)
				} else if !control[atom.Pred] {
					control[atom.Pred], pending = true, append(pending, atom.Pred)
				}
			}
		}
	}
	callees := map[*chc.Predicate]bool{}
	for ; len(called) > 0; called = called[1:] {
		if pred := called[0]; !control[pred] && !callees[pred] {
			callees[pred] = true
			for _, c := range defining[pred] {
				for _, atom := range c.Body {
					called = append(called, atom.Pred)
				}
			}
		}
	}
	return callees
}

// loopFreeDepths gives the greatest height of a derivation, for the predicates that have one.
func loopFreeDepths(system *chc.System, users map[*chc.Predicate][]*chc.Clause) map[*chc.Predicate]int {
	open := map[*chc.Predicate]int{} // body atoms in its clauses that are not known to be loop-free
	for _, c := range system.Clauses {
		open[c.Head.Pred] += len(c.Body)
	}
	depth := map[*chc.Predicate]int{}
	pending := slices.DeleteFunc(slices.Clone(system.Predicates), func(p *chc.Predicate) bool { return open[p] > 0 })
	for _, pred := range pending {
		depth[pred] = 0
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, c := range users[pending[0]] {
			open[c.Head.Pred]--
			if open[c.Head.Pred] == 0 && !c.IsQuery() {
				depth[c.Head.Pred], pending = depth[pending[0]]+1, append(pending, c.Head.Pred)
			}
		}
	}
	return depth
}
