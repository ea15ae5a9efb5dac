package facts

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestCheapFacts(t *testing.T) {
	passtest.Check(t, Cheap, []passtest.Case{
		{Name: "a flag that is never set", Sat: true, Shape: "P/1 clauses=3", Gone: "(or ", Sketch: `
			with (c Bool)
			P: Bool Int
			(not b) (<= 0 x) -> (P b x)
			(P b x) (= c (and b (< 0 x))) (or b (= y (+ x 1))) -> (P c y)
			(P b x) (or b (< x 0)) -> false`},
		{Name: "a flag that is set late", Sketch: `
			with (c Bool)
			P: Bool Int
			(not b) (= x 0) -> (P b x)
			(P b x) (= c (< 0 x)) -> (P c (+ x 1))
			(P b x) b -> false`},
		{Name: "counters and arrays in lockstep", Shape: "P/2 clauses=3", Sketch: `
			P: Int Int A A
			-> (P 0 0 m m)
			(P x y m n) -> (P (+ x 1) (+ 1 y) (store m x 1) (store n y 1))
			(P x y m n) (< 0 y) (= (select n 0) 1) -> false`},
		{Name: "a constant", Sat: true, Shape: "P/1 clauses=2", Sketch: `
			P: Int Int
			(<= 3 x 3) -> (P x y)
			(P x y) -> (P (- 6 x) (+ y x))
			(P x y) (< x 0) -> false`},
	})
}

func TestLinearFacts(t *testing.T) {
	passtest.Check(t, Linear, []passtest.Case{
		{Name: "a query that contradicts a bound", Shape: "P/1 clauses=3", Gone: "(< ", Sketch: `
			P: Int
			(P x) (= x 1) -> false
			-> (P 0)
			(P x) -> (P (+ x 1))
			(P x) (< x 0) -> false`},
		{Name: "a step that is never taken", Shape: "P/1 clauses=3", Gone: "7", Sketch: `
			P: Int
			-> (P 0)
			(P x) -> (P (+ x 1))
			(P x) (< x (- 1)) -> (P 7)
			(P x) (= x 2) -> false`},
	})
}
