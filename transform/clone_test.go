package transform

import "testing"

func TestCloneCallees(t *testing.T) {
	const setter = `
		P: A
		Set: A Int A
		-> (P (store m 0 0))
		-> (Set m x (store m x 1))`
	checkReductions(t, cloneCallees, []reduction{
		{name: "a copy for each call", sat: true, shape: "P/1 Set/3 Set/3 clauses=6", sketch: setter + `
			(P m) (Set m 1 n) -> (P n)
			(P m) (Set m 2 n) -> (P n)
			(P m) (= (select m 0) 1) -> false`},
		{name: "two calls in one clause", shape: "P/1 Set/3 Set/3 clauses=4", sketch: setter + `
			with (o A)
			(P m) (Set m 0 n) (Set n 1 o) (= (select o 0) (select o 1)) -> false`},
		{name: "a recursive call stays within its copy", shape: "P/1 Set/3 Set/3 clauses=7", sketch: setter + `
			(Set (store m x 2) (- x 1) n) -> (Set m x n)
			(P m) (Set m 1 n) -> (P n)
			(P m) (Set m 0 n) (= (select n 0) 2) -> false`},
		{name: "one call needs no copy", sketch: setter + `
			(P m) (Set m x n) -> (P n)
			(P m) (= (select m 0) 1) -> false`},
		{name: "a callee that touches no cell", sketch: `
			P: A
			Keep: A A
			-> (P (store m 0 0))
			-> (Keep m m)
			(P m) (Keep m n) -> (P n)
			(P m) (Keep m n) (= (select n 0) 0) -> false`},
	})
}
