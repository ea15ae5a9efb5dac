package unroll

import (
	"fmt"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestUnroll(t *testing.T) {
	fill := func(bound string) string {
		return fmt.Sprintf(`
			P: A Int
			-> (P ((as const A) 0) 0)
			(P m x) (< x %s) -> (P (store m x (+ x 1)) (+ x 1))
			`, bound)
	}
	const text = `
		P: A Int
		(= (select m 2) 0) -> (P m 0)
		(P m x) (not (= (select m x) 0)) -> (P m (+ x 1))
		`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a short loop", Sat: true, Shape: "clauses=0", Sketch: fill("2") + "(P m 2) (> (select m 0) (select m 1)) -> false"},
		{Name: "a bug in its last round", Shape: "P/2 clauses=4", Sketch: fill("2") + "(P m x) (= (select m 1) 2) -> false"},
		{Name: "a bound in the cells", Sat: true, Shape: "clauses=0", Sketch: text + "(P m x) (> x 2) -> false"},
		{Name: "a bound that is reached", Shape: "P/2 clauses=4", Sketch: text + "(P m x) (> x 1) -> false"},
		{Name: "a loop without a bound", Sat: true, Sketch: fill("y") + "(P m x) (< x 0) -> false"},
		{Name: "an endless loop with two states", Sat: true, Shape: "clauses=0", Sketch: `
			P: A Int
			-> (P m 0)
			(P m x) -> (P m (- 1 x))
			(P m 2) -> false`},
		{Name: "a pair of an early and a late state", Shape: "P/2 clauses=4", Sketch: fill("2") + "(P m x) (P n y) (= (- x y) 2) -> false"},
		{Name: "a pair of a late and an early state", Shape: "P/2 clauses=4", Sketch: fill("2") + "(P m x) (P n y) (= (- y x) 2) -> false"},
		{Name: "one state twice", Shape: "P/2 clauses=4", Sketch: fill("2") + "(P m x) (P n y) (= (+ x y) 4) -> false"},
		{Name: "no such pair", Sat: true, Shape: "clauses=0", Sketch: fill("2") + "(P m x) (P n y) (= (+ x y) 5) -> false"},
	})
}
