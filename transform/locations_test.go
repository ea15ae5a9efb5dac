package transform

import "testing"

func TestSplitLocations(t *testing.T) {
	checkReductions(t, splitLocations, []reduction{
		{name: "only reached locations remain", sat: true, shape: "P_at_0/1 P_at_1/1 clauses=4", sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (= x 0) -> (P 1 (+ y 1))
			(P x y) (= x 1) -> (P 0 (- y 1))
			(P x y) (= x 2) -> (P 3 (- 1))
			(P x y) (= x 1) (< y 1) -> false`},
		{name: "a branch leads to both locations", shape: "P_at_0/1 P_at_1/1 P_at_2/1 clauses=4", sketch: `
			P: Int Int
			-> (P 0 y)
			(P x y) (= x 0) -> (P (ite (< y 0) 1 2) y)
			(P x y) (= x 2) -> false`},
		{name: "one disjunction of transitions", shape: "P_at_0/1 P_at_1/1 P_at_2/1 clauses=5", sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (or (and (= x 0) (= z 1) (= w 5)) (and (= x 1) (= z 2) (= w y)) (and (= x 2) (= z 0) (= w 0))) -> (P z w)
			(P x y) (= x 2) (= y 5) -> false`},
		{name: "a Boolean counter", sat: true, shape: "P_at_false/1 P_at_true/1 clauses=4", sketch: `
			P: Bool Int
			-> (P false 0)
			(P b y) -> (P (not b) (ite b 0 1))
			(P b y) b (= y 0) -> false`},
		{name: "two atoms meet at every pair of locations", shape: "P_at_0/1 P_at_1/1 clauses=6", sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (= x 0) -> (P 1 (+ y 1))
			(P x y) (P z w) (< y w) -> false`},
		{name: "a counter that a guard leaves open", sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (=> (= x 0) (= z 1)) -> (P z y)
			(P x y) (= x 7) -> false`},
		{name: "a computed argument is no counter", sketch: `
			P: Int
			-> (P 0)
			(P x) (not (= x 5)) -> (P (+ x 1))
			(P x) (= x 2) -> false`},
	})
}
