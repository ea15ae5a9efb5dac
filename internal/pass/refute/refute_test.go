package refute

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestOnlyTheCounterexampleIsLeft(t *testing.T) {
	const stack = `
		P: A Int
		-> (P ((as const A) 0) 0)
		(P m x) -> (P (store m (+ x 1) x) (+ x 1))`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a bug five steps deep", Shape: "clauses=1", Sketch: stack + "\n(P m x) (= (select m (select m x)) 3) -> false"},
		{Name: "no bug", Sat: true, Sketch: stack + "\n(P m x) (< x 0) -> false"},
	})
}
