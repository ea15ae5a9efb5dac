package slice

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestSliceArguments(t *testing.T) {
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a counter and an array that nothing reads", Sat: true, Shape: "P/1 clauses=3", Sketch: `
			P: Int Int A
			(< y z) -> (P 0 y (store m y z))
			(P x y m) -> (P (+ x 1) y m)
			(P x y m) -> (P x (+ x y) (store m x y))
			(P x y m) (< x 0) -> false`},
		{Name: "a guard keeps its variable", Shape: "P/2 clauses=3", Sketch: `
			P: Int Int Int
			-> (P 0 0 1)
			(P x y z) (< y 5) -> (P (+ x 1) (+ y 2) (+ z x))
			(P x y z) (= x 2) -> false`},
		{Name: "a dead constraint that cannot hold", Sat: true, Shape: "P/1 clauses=2", Sketch: `
			P: Int Int
			(< (* 2 y) z) (< z (+ y y 1)) -> (P (* 2 x) y)
			(P x y) (< 3 x) -> false`},
		{Name: "no integer between two live bounds", Sat: true, Sketch: `
			P: Int Int
			-> (P x (+ x 1))
			(P x y) (< x z) (< z y) -> false`},
		{Name: "a join keeps its positions", Sat: true, Sketch: `
			P: Int
			Q: Int
			(< x 0) -> (P x)
			(< 0 x) -> (Q x)
			(P x) (Q x) -> false`},
		{Name: "through a summary", Shape: "P/1 F/2 clauses=4", Sketch: `
			P: Int A
			F: Int A Int A
			-> (P 0 m)
			-> (F x m (+ x 1) (store m x 1))
			(P x m) (F x m y n) -> (P y n)
			(P x m) (= x 2) -> false`},
		{Name: "a summary that tests its input", Sat: true, Sketch: `
			P: Int Int
			F: Int Int
			-> (P 0 0)
			(< 0 x) -> (F x (+ x 1))
			(P x y) (F y z) -> (P (+ x 1) z)
			(P x y) (= x 2) -> false`},
		{Name: "calls that feed each other", Sat: true, Sketch: `
			F: Int Int
			-> (F x (+ x 1))
			(F x y) (F y x) -> false`},
		{Name: "a call that feeds itself through a constraint", Sat: true, Sketch: `
			F: Int Int
			-> (F x (+ x 1))
			(F x y) (< y x) -> false`},
		{Name: "constant and equal positions", Sat: true, Shape: "P/1 clauses=3", Sketch: `
			P: Int Int Int
			-> (P 0 0 7)
			(P x y z) -> (P (+ x z) (+ y z) z)
			(P x y z) (< (+ x y) 0) -> false`},
		{Name: "positions that are equal only at first", Sketch: `
			P: Int Int
			-> (P 0 0)
			(P x y) -> (P (+ x 1) (+ y 2))
			(P x y) (< x y) -> false`},
		{Name: "a free position", Shape: "P/1 clauses=3", Sketch: `
			P: Int Int
			-> (P 0 y)
			(P x y) -> (P (+ x 1) y)
			(P x y) (< y x) (< 0 y) -> false`},
		{Name: "a free position that a clause tests", Sat: true, Sketch: `
			P: Int Int
			-> (P 0 y)
			(P x y) (< x y) -> (P (+ x 1) y)
			(P x y) (< y x) (< 0 x) -> false`},
		{Name: "bounds that agree", Shape: "P/1 clauses=3", Sketch: `
			P: Int Int
			(<= 0 y) -> (P 0 y)
			(P x y) (<= y 255) -> (P (+ x 1) y)
			(P x y) (= x 2) (<= 7 y) -> false`},
		{Name: "bounds that disagree", Sat: true, Sketch: `
			P: Int Int
			(<= 0 y) -> (P 0 y)
			(P x y) (<= y 6) -> (P (+ x 1) y)
			(P x y) (= x 2) (<= 7 y) -> false`},
	})
}
