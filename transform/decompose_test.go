package transform

import "testing"

func TestDecomposeQueries(t *testing.T) {
	const counters = `
		P: Int Int Int Int
		-> (P 0 0 0 0)
		(P x y z w) -> (P (+ x 1) y z w)
		(P x y z w) -> (P x (- y 1) z w)
		(P x y z w) -> (P x y (+ z 1) w)
		(P x y z w) -> (P x y z (- w 1))`
	checkReductions(t, decomposeQueries, []reduction{
		{name: "twins are merged", sat: true, shape: "P_part1/1 P_part2/1 clauses=6", sketch: counters + `
			(P x y z w) (or (< x 0) (> y 0) (< z 0) (> w 0)) -> false`},
		{name: "a different query makes no twin", shape: "P_part1/1 P_part2/1 P_part4/1 clauses=9", sketch: counters + `
			(P x y z w) (or (< x 0) (> y 0) (< z 0) (< w 0)) -> false`},
		{name: "a different loop makes no twin", shape: "P_part1/1 P_part2/1 clauses=6", sketch: counters + `
			(P x y z w) (or (< x 0) (< y 0) (< z 0)) -> false`},
		{name: "through an error predicate", shape: "P_part1/1 P_part2/1 clauses=6", sketch: counters + `
			Error: Int
			(P x y z w) (< x 0) -> (Error 1)
			(P x y z w) (< y 0) -> (Error 2)
			(Error x) -> false`},
		{name: "an error predicate in a model", sat: true, shape: "P_part1/1 P_part2/1 clauses=6", sketch: counters + `
			Error:
			(P x y z w) (< x 0) -> Error
			(P x y z w) (> y 0) -> Error
			Error -> false`},
		{name: "a conjunction is one goal", sat: true, sketch: counters + `
			(P x y z w) (< x 0) (< y 0) -> false`},
		{name: "goals that need the same", sat: true, sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) -> (P (+ x y) (+ x 1))
			(P x y) (or (< x 0) (< y 0)) -> false`},
	})
}
