package locals

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestEliminateLocalArrays(t *testing.T) {
	const query = `
		(P x y) -> false`
	const shape = "P/2 clauses=2"
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "reads agree where their indices do", Sat: true, Shape: shape, Gone: "Array", Sketch: `
			P: Int Int
			(< (select m x) (select m y)) -> (P x y)
			(P x x) -> false`},
		{Name: "a read over a write", Shape: shape, Gone: "Array", Sketch: `
			P: Int Int
			(< (select (store m x 0) y) (select m y)) -> (P x y)` + query},
		{Name: "an equality holds at every index in use", Sat: true, Shape: shape, Gone: "Array", Sketch: `
			P: Int Int
			(= (store m x 0) (store n x 0)) (< (select m y) (select n y)) -> (P x y)
			(P x y) (< x y) -> false`},
		{Name: "arrays differ at an index of their own", Shape: shape, Gone: "Array", Sketch: `
			P: Int Int
			(not (= (store m x 0) (store n y 0))) (= (select m x) (select n y) 0) (= (select m y) (select n x) 0) -> (P x y)` + query},
		{Name: "constant arrays differ beyond the writes", Sat: true, Shape: "P/2 clauses=1", Gone: "Array", Sketch: `
			P: Int Int
			(= (store ((as const A) 0) x 1) (store ((as const A) 1) y 0)) -> (P x y)` + query},
		{Name: "writes can cover a finite index sort", Sketch: `
			(declare-fun P (Bool Bool) Bool)
			with (c Bool)
			(= (store ((as const (Array Bool Int)) 0) b 1) (store ((as const (Array Bool Int)) 1) c 0)) -> (P b c)
			(P b c) -> false`},
		{Name: "nested arrays", Sat: true, Shape: shape, Gone: "Array", Sketch: `
			with (rows (Array Int A))
			P: Int Int
			(< (select (select rows x) y) (select (select rows y) x)) -> (P x y)
			(P x x) -> false`},
		{Name: "allocations differ", Sat: true, Shape: shape, Gone: "Array", Sketch: `
			P: Int Int
			(= (select m x) 0) (= (select (store m x 1) z) 0) (= (select (store (store m x 1) z 1) y) 0) -> (P x y)
			(P x x) -> false`},
		{Name: "an array that reaches an argument stays", Sketch: `
			P: A
			(< (select m x) (select m y)) -> (P (store m x 0))
			(P m) -> false`},
		{Name: "an array under a quantifier stays", Sketch: `
			P: Int Int
			(forall ((z Int)) (<= (select m z) x)) (= (select m 0) y) -> (P x y)` + query},
	})
}
