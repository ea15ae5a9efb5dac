package transform

import "testing"

func TestScalarizeArrays(t *testing.T) {
	const arrayArgument = "(declare-fun P ((Array"
	checkReductions(t, scalarizeArrays, []reduction{
		{name: "cells at constant addresses", sat: true, shape: "P/2 clauses=3", gone: arrayArgument, sketch: `
			P: A
			-> (P ((as const A) 0))
			(P m) -> (P (store m 0 (+ (select m 0) 1)))
			(P m) (< (select m 0) (select m 1)) -> false`},
		{name: "a write that may hit the cell", shape: "P/2 clauses=3", gone: arrayArgument, sketch: `
			P: A Int
			-> (P (store m x 0) x)
			(P m x) -> (P (store m y 1) x)
			(P m x) (= (select m x) 1) -> false`},
		{name: "two cells that may be one", sat: true, shape: "P/4 clauses=3", gone: arrayArgument, sketch: `
			P: A Int Int
			-> (P ((as const A) 0) x y)
			(P m x y) -> (P (store m x z) x y)
			(P m x y) (= x y) (< (select m x) (select m y)) -> false`},
		{name: "a cell of a nested array", shape: "P/2 clauses=3", gone: arrayArgument, sketch: `
			with (rows (Array Int A))
			P: (Array Int A) Int
			-> (P (store rows x ((as const A) 0)) x)
			(P rows x) -> (P (store rows x (store (select rows x) z 1)) x)
			(P rows x) (= (select (select rows x) 3) 1) -> false`},
		{name: "through a summary", shape: "P/1 F/3 clauses=4", gone: arrayArgument, sketch: `
			P: A
			F: A Int A
			-> (P (store m 0 0))
			-> (F m x (store m x (+ (select m 0) 1)))
			(P m) (F m x n) -> (P n)
			(P m) (= (select m 0) 2) -> false`},
		{name: "an address that is no argument", sketch: `
			P: A
			-> (P (store ((as const A) 0) 5 1))
			(P m) (= (select m x) 1) -> false`},
		{name: "an address that moves", sketch: `
			P: A Int
			-> (P (store ((as const A) 0) 1 1) 0)
			(P m x) -> (P m (+ x 1))
			(P m x) (= (select m x) 1) -> false`},
		{name: "half an argument is no address", sketch: `
			P: A Int
			-> (P (store m 1 1) 2)
			(P m (* 2 x)) (= (select m x) 1) -> false`},
		{name: "an array that is compared", sketch: `
			P: A A
			-> (P m (store m 5 1))
			(P m n) (not (= m n)) (= (select m 0) (select n 0)) -> false`},
	})
}

func TestDropUnreadArrays(t *testing.T) {
	checkReductions(t, dropUnreadArrays, []reduction{
		{name: "only the array that is read stays", shape: "P/1 clauses=3", sketch: `
			P: A A
			-> (P (store m 0 0) n)
			(P m n) -> (P (store m x 1) (store n x 2))
			(P m n) (= (select m 0) 1) -> false`},
	})
}
