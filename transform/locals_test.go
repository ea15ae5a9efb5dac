package transform

import "testing"

func TestEliminateLocalArrays(t *testing.T) {
	const query = `
		(P x y) -> false`
	const shape = "P/2 clauses=2"
	checkReductions(t, eliminateLocalArrays, []reduction{
		{name: "reads agree where their indices do", sat: true, shape: shape, gone: "Array", sketch: `
			P: Int Int
			(< (select m x) (select m y)) -> (P x y)
			(P x x) -> false`},
		{name: "a read over a write", shape: shape, gone: "Array", sketch: `
			P: Int Int
			(< (select (store m x 0) y) (select m y)) -> (P x y)` + query},
		{name: "an equality holds at every index in use", sat: true, shape: shape, gone: "Array", sketch: `
			P: Int Int
			(= (store m x 0) (store n x 0)) (< (select m y) (select n y)) -> (P x y)
			(P x y) (< x y) -> false`},
		{name: "arrays differ at an index of their own", shape: shape, gone: "Array", sketch: `
			P: Int Int
			(not (= (store m x 0) (store n y 0))) (= (select m x) (select n y) 0) (= (select m y) (select n x) 0) -> (P x y)` + query},
		{name: "constant arrays differ beyond the writes", sat: true, shape: "P/2 clauses=1", gone: "Array", sketch: `
			P: Int Int
			(= (store ((as const A) 0) x 1) (store ((as const A) 1) y 0)) -> (P x y)` + query},
		{name: "writes can cover a finite index sort", sketch: `
			(declare-fun P (Bool Bool) Bool)
			with (c Bool)
			(= (store ((as const (Array Bool Int)) 0) b 1) (store ((as const (Array Bool Int)) 1) c 0)) -> (P b c)
			(P b c) -> false`},
		{name: "nested arrays", sat: true, shape: shape, gone: "Array", sketch: `
			with (rows (Array Int A))
			P: Int Int
			(< (select (select rows x) y) (select (select rows y) x)) -> (P x y)
			(P x x) -> false`},
		{name: "allocations differ", sat: true, shape: shape, gone: "Array", sketch: `
			P: Int Int
			(= (select m x) 0) (= (select (store m x 1) z) 0) (= (select (store (store m x 1) z 1) y) 0) -> (P x y)
			(P x x) -> false`},
		{name: "an array that reaches an argument stays", sketch: `
			P: A
			(< (select m x) (select m y)) -> (P (store m x 0))
			(P m) -> false`},
		{name: "an array under a quantifier stays", sketch: `
			P: Int Int
			(forall ((z Int)) (<= (select m z) x)) (= (select m 0) y) -> (P x y)` + query},
	})
}
