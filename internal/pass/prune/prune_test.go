package prune

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestPruneUnreachable(t *testing.T) {
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "underivable and irrelevant", Sat: true, Shape: "P/1 clauses=2", Sketch: `
			P: Int
			Never: Int
			Aside: Int
			-> (P 0)
			(Never x) -> (Never (+ x 1))
			(Never x) (Aside y) -> (P x)
			(P x) -> (Aside x)
			(P x) (< x 0) -> false`},
		{Name: "one predicate twice in a body", Sketch: `
			P: Int
			-> (P x)
			(P x) (P y) (< x y) -> false`},
	})
}
