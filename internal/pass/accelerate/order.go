package accelerate

// The order in which loops are taken: Tarjan's algorithm finds each strongly connected component
// after all that it leads to.

import (
	"math"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
)

// maxRing bounds the predicates of a loop in which none has a clause to itself.
const maxRing = 8

// loopsLastFirst returns the predicates to remove for each innermost loop, in that order. That is
// just one unless inlining has left the loop a ring of several.
func loopsLastFirst(system *chc.System) (loops [][]*chc.Predicate) {
	const finished = math.MaxInt
	users, low := pass.ByBody(system), map[*chc.Predicate]int{nil: finished}
	var stack []*chc.Predicate
	var visit func(*chc.Predicate) int
	visit = func(pred *chc.Predicate) int {
		if low[pred] != 0 {
			return low[pred]
		}
		stack = append(stack, pred)
		depth := len(stack)
		low[pred] = depth
		for _, c := range users[pred] {
			reached := visit(c.Head.Pred)
			low[pred] = min(low[pred], reached)
		}
		if low[pred] < depth {
			return low[pred]
		}
		component, found := slices.Clone(stack[depth-1:]), len(loops)
		stack = stack[:depth-1]
		slices.Reverse(component)
		for _, member := range component {
			low[member] = finished
			if slices.ContainsFunc(users[member], func(c *chc.Clause) bool { return c.Head.Pred == member }) {
				loops = append(loops, []*chc.Predicate{member})
			}
		}
		if len(loops) == found && len(component) > 1 && len(component) <= maxRing {
			loops = append(loops, component)
		}
		return finished
	}
	// A ring is entered at its head, which is to go last.
	for _, c := range system.Clauses {
		if len(c.Body) == 0 {
			visit(c.Head.Pred)
		}
	}
	return loops
}
