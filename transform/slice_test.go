package transform

import "testing"

func TestPruneUnreachable(t *testing.T) {
	checkReductions(t, pruneUnreachable, []reduction{
		{name: "underivable and irrelevant", sat: true, shape: "P/1 clauses=2", sketch: `
			P: Int
			Never: Int
			Aside: Int
			-> (P 0)
			(Never x) -> (Never (+ x 1))
			(Never x) (Aside y) -> (P x)
			(P x) -> (Aside x)
			(P x) (< x 0) -> false`},
		{name: "one predicate twice in a body", sketch: `
			P: Int
			-> (P x)
			(P x) (P y) (< x y) -> false`},
	})
}

func TestSliceArguments(t *testing.T) {
	checkReductions(t, sliceArguments, []reduction{
		{name: "a counter and an array that nothing reads", sat: true, shape: "P/1 clauses=3", sketch: `
			P: Int Int A
			(< y z) -> (P 0 y (store m y z))
			(P x y m) -> (P (+ x 1) y m)
			(P x y m) -> (P x (+ x y) (store m x y))
			(P x y m) (< x 0) -> false`},
		{name: "a guard keeps its variable", shape: "P/2 clauses=3", sketch: `
			P: Int Int Int
			-> (P 0 0 1)
			(P x y z) (< y 5) -> (P (+ x 1) (+ y 2) (+ z x))
			(P x y z) (= x 2) -> false`},
		{name: "a dead constraint that cannot hold", sat: true, shape: "P/1 clauses=2", sketch: `
			P: Int Int
			(< (* 2 y) z) (< z (+ y y 1)) -> (P (* 2 x) y)
			(P x y) (< 3 x) -> false`},
		{name: "no integer between two live bounds", sat: true, sketch: `
			P: Int Int
			-> (P x (+ x 1))
			(P x y) (< x z) (< z y) -> false`},
		{name: "a join keeps its positions", sat: true, sketch: `
			P: Int
			Q: Int
			(< x 0) -> (P x)
			(< 0 x) -> (Q x)
			(P x) (Q x) -> false`},
		{name: "through a summary", shape: "P/1 F/2 clauses=4", sketch: `
			P: Int A
			F: Int A Int A
			-> (P 0 m)
			-> (F x m (+ x 1) (store m x 1))
			(P x m) (F x m y n) -> (P y n)
			(P x m) (= x 2) -> false`},
		{name: "a summary that tests its input", sat: true, sketch: `
			P: Int Int
			F: Int Int
			-> (P 0 0)
			(< 0 x) -> (F x (+ x 1))
			(P x y) (F y z) -> (P (+ x 1) z)
			(P x y) (= x 2) -> false`},
		{name: "calls that feed each other", sat: true, sketch: `
			F: Int Int
			-> (F x (+ x 1))
			(F x y) (F y x) -> false`},
		{name: "a call that feeds itself through a constraint", sat: true, sketch: `
			F: Int Int
			-> (F x (+ x 1))
			(F x y) (< y x) -> false`},
		{name: "constant and equal positions", sat: true, shape: "P/1 clauses=3", sketch: `
			P: Int Int Int
			-> (P 0 0 7)
			(P x y z) -> (P (+ x z) (+ y z) z)
			(P x y z) (< (+ x y) 0) -> false`},
		{name: "positions that are equal only at first", sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) -> (P (+ x 1) (+ y 2))
			(P x y) (< x y) -> false`},
		{name: "a free position", shape: "P/1 clauses=3", sketch: `
			P: Int Int
			-> (P 0 y)
			(P x y) -> (P (+ x 1) y)
			(P x y) (< y x) (< 0 y) -> false`},
		{name: "a free position that a clause tests", sat: true, sketch: `
			P: Int Int
			-> (P 0 y)
			(P x y) (< x y) -> (P (+ x 1) y)
			(P x y) (< y x) (< 0 x) -> false`},
		{name: "bounds that agree", shape: "P/1 clauses=3", sketch: `
			P: Int Int
			(<= 0 y) -> (P 0 y)
			(P x y) (<= y 255) -> (P (+ x 1) y)
			(P x y) (= x 2) (<= 7 y) -> false`},
		{name: "bounds that disagree", sat: true, sketch: `
			P: Int Int
			(<= 0 y) -> (P 0 y)
			(P x y) (<= y 6) -> (P (+ x 1) y)
			(P x y) (= x 2) (<= 7 y) -> false`},
	})
}
