package scalarize

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestScalarizeArrays(t *testing.T) {
	const arrayArgument = "(declare-fun P ((Array"
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "cells at constant addresses", Sat: true, Shape: "P/2 clauses=3", Gone: arrayArgument, Sketch: `
			P: A
			-> (P ((as const A) 0))
			(P m) -> (P (store m 0 (+ (select m 0) 1)))
			(P m) (< (select m 0) (select m 1)) -> false`},
		{Name: "a write that may hit the cell", Shape: "P/2 clauses=3", Gone: arrayArgument, Sketch: `
			P: A Int
			-> (P (store m x 0) x)
			(P m x) -> (P (store m y 1) x)
			(P m x) (= (select m x) 1) -> false`},
		{Name: "two cells that may be one", Sat: true, Shape: "P/4 clauses=3", Gone: arrayArgument, Sketch: `
			P: A Int Int
			-> (P ((as const A) 0) x y)
			(P m x y) -> (P (store m x z) x y)
			(P m x y) (= x y) (< (select m x) (select m y)) -> false`},
		{Name: "a cell of a nested array", Shape: "P/2 clauses=3", Gone: arrayArgument, Sketch: `
			with (rows (Array Int A))
			P: (Array Int A) Int
			-> (P (store rows x ((as const A) 0)) x)
			(P rows x) -> (P (store rows x (store (select rows x) z 1)) x)
			(P rows x) (= (select (select rows x) 3) 1) -> false`},
		{Name: "through a summary", Shape: "P/1 F/3 clauses=4", Gone: arrayArgument, Sketch: `
			P: A
			F: A Int A
			-> (P (store m 0 0))
			-> (F m x (store m x (+ (select m 0) 1)))
			(P m) (F m x n) -> (P n)
			(P m) (= (select m 0) 2) -> false`},
		{Name: "an address that is no argument", Sketch: `
			P: A
			-> (P (store ((as const A) 0) 5 1))
			(P m) (= (select m x) 1) -> false`},
		{Name: "an address that moves", Sketch: `
			P: A Int
			-> (P (store ((as const A) 0) 1 1) 0)
			(P m x) -> (P m (+ x 1))
			(P m x) (= (select m x) 1) -> false`},
		{Name: "half an argument is no address", Sketch: `
			P: A Int
			-> (P (store m 1 1) 2)
			(P m (* 2 x)) (= (select m x) 1) -> false`},
		{Name: "an array that is compared", Sketch: `
			P: A A
			-> (P m (store m 5 1))
			(P m n) (not (= m n)) (= (select m 0) (select n 0)) -> false`},
	})
}

func TestDropUnreadArrays(t *testing.T) {
	passtest.Check(t, Unread, []passtest.Case{
		{Name: "only the array that is read stays", Shape: "P/1 clauses=3", Sketch: `
			P: A A
			-> (P (store m 0 0) n)
			(P m n) -> (P (store m x 1) (store n x 2))
			(P m n) (= (select m 0) 1) -> false`},
	})
}
