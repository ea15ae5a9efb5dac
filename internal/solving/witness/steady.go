package witness

// A search for bugs behind long loops that have no closed form, such as a search or a sort. On most
// contents such a loop is hard to follow, but on some it is steady: it finds nothing, or has nothing to
// swap. So each short way from a fact to a query is tried with closed forms for steady runs.

import (
	"context"
	"errors"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/loops/unwind"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// maxWays bounds the ways to a query that are tried, and maxWaysBegun those that are looked at.
	maxWays      = 8
	maxWaysBegun = 2000
	// longLoopBound is the least bound that makes a loop too long to unfold.
	longLoopBound = 500
)

// ErrNoSteadyRun says that Steady has found nothing, which proves nothing.
var ErrNoSteadyRun = errors.New("no steady run reaches a query")

// Steady returns a derivation of false with loops, which it has replayed.
func (c Checker) Steady(ctx context.Context, system *chc.System) (*chc.Derivation, error) {
	if !slices.ContainsFunc(system.Clauses, isLongLoop) {
		return nil, ErrNoSteadyRun
	}
	for _, shape := range waysToQueries(system) {
		if closed, err := c.inClosedForm(ctx, shape, unwind.Steady); err == nil || ctx.Err() != nil {
			return closed, err
		}
	}
	return nil, ErrNoSteadyRun
}

func isCycle(c *chc.Clause) bool { return len(c.Body) == 1 && c.Body[0].Pred == c.Head.Pred }

// isLongLoop reports whether c is a cycle that compares something with a large number.
func isLongLoop(c *chc.Clause) bool {
	isLarge := func(t *smtlib.Term) bool {
		return t.Sort() == smtlib.Int && smtlib.Le(smtlib.Integer(longLoopBound), t) == smtlib.True
	}
	return isCycle(c) && slices.ContainsFunc(smtlib.Conjuncts(c.Constraint), func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpNot {
			t = t.Arg(0)
		}
		return slices.ContainsFunc(t.Args(), func(side *smtlib.Term) bool { return side.IsLiteral() && isLarge(side) })
	})
}

// waysToQueries returns the shortest chains of clauses from a fact to a query that go round a loop
// wherever there is one, and take no other clause twice.
func waysToQueries(system *chc.System) (ways []*chc.Derivation) {
	var pending []*chc.Derivation
	cycles, exits := map[*chc.Predicate][]*chc.Derivation{}, map[*chc.Predicate][]*chc.Clause{}
	for _, c := range system.Clauses {
		switch {
		case len(c.Body) == 0:
			pending = append(pending, &chc.Derivation{Clause: c})
		case isCycle(c):
			cycles[c.Head.Pred] = append(cycles[c.Head.Pred], &chc.Derivation{Clause: c, Premises: []*chc.Derivation{nil}})
		case len(c.Body) == 1:
			exits[c.Body[0].Pred] = append(exits[c.Body[0].Pred], c)
		}
	}
	for i := 0; i < min(len(pending), maxWaysBegun) && len(ways) < maxWays; i++ {
		way, pred := pending[i], pending[i].Clause.Head.Pred
		if pred == nil && HasLoop(way) {
			ways = append(ways, way)
		}
		if len(cycles[pred]) > 0 {
			way = (&chc.Loop{Paths: cycles[pred]}).Step(way)
		}
		for _, exit := range exits[pred] {
			if !slices.ContainsFunc(steps(way), func(d *chc.Derivation) bool { return d.Clause == exit }) {
				pending = append(pending, &chc.Derivation{Clause: exit, Premises: []*chc.Derivation{way}})
			}
		}
	}
	return ways
}
