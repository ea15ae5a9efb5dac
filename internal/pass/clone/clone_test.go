package clone

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestCloneCallees(t *testing.T) {
	const setter = `
		P: A
		Set: A Int A
		-> (P (store m 0 0))
		-> (Set m x (store m x 1))`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a copy for each call", Sat: true, Shape: "P/1 Set/3 Set/3 clauses=6", Sketch: setter + `
			(P m) (Set m 1 n) -> (P n)
			(P m) (Set m 2 n) -> (P n)
			(P m) (= (select m 0) 1) -> false`},
		{Name: "two calls in one clause", Shape: "P/1 Set/3 Set/3 clauses=4", Sketch: setter + `
			with (o A)
			(P m) (Set m 0 n) (Set n 1 o) (= (select o 0) (select o 1)) -> false`},
		{Name: "a recursive call stays within its copy", Shape: "P/1 Set/3 Set/3 clauses=7", Sketch: setter + `
			(Set (store m x 2) (- x 1) n) -> (Set m x n)
			(P m) (Set m 1 n) -> (P n)
			(P m) (Set m 0 n) (= (select n 0) 2) -> false`},
		{Name: "one call on two paths", Sat: true, Shape: "P/1 Set/3 Set/3 Q/2 clauses=7", Sketch: setter + `
			Q: A Int
			(P m) (Set m x n) (< 0 x) -> (Q n x)
			(P m) (Set m x n) (< x 0) -> (Q n x)
			(P m) (Set m (+ x 1) n) (< 0 x) -> (Q n x)
			(Q m x) (= (select m 0) 1) -> false`},
		{Name: "one call needs no copy", Sketch: setter + `
			(P m) (Set m x n) -> (P n)
			(P m) (= (select m 0) 1) -> false`},
		{Name: "a callee that touches no cell", Sketch: `
			P: A
			Keep: A A
			-> (P (store m 0 0))
			-> (Keep m m)
			(P m) (Keep m n) -> (P n)
			(P m) (Keep m n) (= (select n 0) 0) -> false`},
	})
}
