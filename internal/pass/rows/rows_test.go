package rows

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestReplaceByRows(t *testing.T) {
	const nested, memory = "(Array Int (Array", "with (h (Array Int A))"
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "two objects that are apart", Sat: true, Shape: "P/4 clauses=3", Gone: "ite", Sketch: memory + `
			P: (Array Int A) Int Int
			(< x y) (= (select (select h x) 0) 0) -> (P h x y)
			(P h x y) -> (P (store h y (store (select h y) z (+ (select (select h y) w) 1))) x y)
			(P h x y) (< (select (select h x) 0) 0) -> false`},
		{Name: "two objects that may be one", Shape: "P/4 clauses=3", Gone: nested, Sketch: memory + `
			P: (Array Int A) Int Int
			(<= x y) (= (select (select h x) 0) 0) -> (P h x y)
			(P h x y) -> (P (store h y (store (select h y) z (select (select h y) w))) x y)
			(P h x y) (< (select (select h x) 0) 0) -> false`},
		{Name: "rows of a havoc at one address agree", Sat: true, Shape: "P/4 clauses=2", Gone: nested, Sketch: memory + `
			P: (Array Int A) Int Int
			-> (P h x y)
			(P h x y) (= x y) (< (select (select h x) 0) (select (select h y) 0)) -> false`},
		{Name: "a write to a row that is never read", Shape: "P/2 clauses=3", Gone: nested, Sketch: memory + `
			P: (Array Int A) Int
			-> (P (store h x ((as const A) 0)) x)
			(P h x) -> (P (store h y (store (select h y) z 1)) x)
			(P h x) (= (select (select h x) w) 1) -> false`},
		{Name: "a read does not vouch for itself", Shape: "P/3 clauses=2", Gone: nested, Sketch: memory + `
			P: (Array Int A) Int Int
			-> (P (store h x ((as const A) 0)) x y)
			(P h x y) (= (select (select (store h y ((as const A) 1)) x) z) 1) -> false`},
		{Name: "a row at an address that moves", Sketch: memory + `
			P: (Array Int A) Int
			-> (P h 0)
			(P h x) -> (P h (+ x 1))
			(P h x) (= (select (select h x) z) 1) -> false`},
	})
}
