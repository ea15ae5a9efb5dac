package inline

// Inlining all but the heads of loops. An invariant is simplest there: in the middle of an update
// of a linked structure it needs an exception for each cell that is half done.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
)

// maxAddedPaths bounds the clauses that the loss of one predicate may add. Where more paths meet
// and part again, it stays.
const maxAddedPaths = 40

// ToLoopHeads returns a step that leaves one clause for each path between the heads of loops, or
// stops short of that when the system has grown to maxSize.
//
// Most paths are infeasible. So each round inlines only predicates that share no clause, and then
// simplifies, which ends those paths before they multiply.
func ToLoopHeads(ctx context.Context, system *chc.System, maxSize int) *pass.Step {
	heads, total := loopHeads(system), &pass.Step{System: system}
	for {
		plan, busy := newInlinePlan(total.System), map[*chc.Predicate]bool{}
		plan.eliminateWhile(ctx, func(pred *chc.Predicate, e inlineEffect) bool {
			if heads[pred] || busy[pred] || e.addedClauses > maxAddedPaths || e.growth > 0 && plan.size+e.growth > maxSize {
				return false
			}
			for _, d := range slices.Concat(plan.definitions[pred], plan.users[pred]) {
				busy[d.head] = true
				for _, neighbour := range d.body {
					busy[neighbour] = true
				}
			}
			return true
		})
		step := plan.step(ctx, &pass.Env{}, total.System, simplify.Clause)
		if step == nil {
			return total
		}
		total = total.FollowedBy(step)
	}
}
