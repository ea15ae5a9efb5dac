package locations

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestSplitLocations(t *testing.T) {
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "only reached locations remain", Sat: true, Shape: "P_at_0/1 P_at_1/1 clauses=4", Sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (= x 0) -> (P 1 (+ y 1))
			(P x y) (= x 1) -> (P 0 (- y 1))
			(P x y) (= x 2) -> (P 3 (- 1))
			(P x y) (= x 1) (< y 1) -> false`},
		{Name: "a branch leads to both locations", Shape: "P_at_0/1 P_at_1/1 P_at_2/1 clauses=4", Sketch: `
			P: Int Int
			-> (P 0 y)
			(P x y) (= x 0) -> (P (ite (< y 0) 1 2) y)
			(P x y) (= x 2) -> false`},
		{Name: "one disjunction of transitions", Shape: "P_at_0/1 P_at_1/1 P_at_2/1 clauses=5", Sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (or (and (= x 0) (= z 1) (= w 5)) (and (= x 1) (= z 2) (= w y)) (and (= x 2) (= z 0) (= w 0))) -> (P z w)
			(P x y) (= x 2) (= y 5) -> false`},
		{Name: "a Boolean counter", Sat: true, Shape: "P_at_false/1 P_at_true/1 clauses=4", Sketch: `
			P: Bool Int
			-> (P false 0)
			(P b y) -> (P (not b) (ite b 0 1))
			(P b y) b (= y 0) -> false`},
		{Name: "two atoms meet at every pair of locations", Shape: "P_at_0/1 P_at_1/1 clauses=6", Sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (= x 0) -> (P 1 (+ y 1))
			(P x y) (P z w) (< y w) -> false`},
		{Name: "a counter that a guard leaves open", Sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) (=> (= x 0) (= z 1)) -> (P z y)
			(P x y) (= x 7) -> false`},
		{Name: "a computed argument is no counter", Sketch: `
			P: Int
			-> (P 0)
			(P x) (not (= x 5)) -> (P (+ x 1))
			(P x) (= x 2) -> false`},
	})
}
