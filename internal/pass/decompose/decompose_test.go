package decompose

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestDecomposeQueries(t *testing.T) {
	const counters = `
		P: Int Int Int Int
		-> (P 0 0 0 0)
		(P x y z w) -> (P (+ x 1) y z w)
		(P x y z w) -> (P x (- y 1) z w)
		(P x y z w) -> (P x y (+ z 1) w)
		(P x y z w) -> (P x y z (- w 1))`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "twins are merged", Sat: true, Shape: "P_part1/1 P_part2/1 clauses=6", Sketch: counters + `
			(P x y z w) (or (< x 0) (> y 0) (< z 0) (> w 0)) -> false`},
		{Name: "a different query makes no twin", Shape: "P_part1/1 P_part2/1 P_part4/1 clauses=9", Sketch: counters + `
			(P x y z w) (or (< x 0) (> y 0) (< z 0) (< w 0)) -> false`},
		{Name: "a different loop makes no twin", Shape: "P_part1/1 P_part2/1 clauses=6", Sketch: counters + `
			(P x y z w) (or (< x 0) (< y 0) (< z 0)) -> false`},
		{Name: "through an error predicate", Shape: "P_part1/1 P_part2/1 clauses=6", Sketch: counters + `
			Error: Int
			(P x y z w) (< x 0) -> (Error 1)
			(P x y z w) (< y 0) -> (Error 2)
			(Error x) -> false`},
		{Name: "an error predicate in a model", Sat: true, Shape: "P_part1/1 P_part2/1 clauses=6", Sketch: counters + `
			Error:
			(P x y z w) (< x 0) -> Error
			(P x y z w) (> y 0) -> Error
			Error -> false`},
		{Name: "a conjunction is one goal", Sat: true, Sketch: counters + `
			(P x y z w) (< x 0) (< y 0) -> false`},
		{Name: "goals that need the same", Sat: true, Sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) -> (P (+ x y) (+ x 1))
			(P x y) (or (< x 0) (< y 0)) -> false`},
	})
}
