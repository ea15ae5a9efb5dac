package repeats

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestDropRepeats(t *testing.T) {
	const start = `
		P: Int Int
		-> (P 0 1)
		(P x y) (< y x) -> false
		(P x y) -> (P x (+ y 1))`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "other names", Sat: true, Shape: "P/2 clauses=3", Sketch: start + "\n(P z w) -> (P z (+ w 1))"},
		{Name: "other places", Sketch: start + "\n(P y x) -> (P x (+ y 1))\n(P x y) -> (P y x)"},
	})
}
