package flatten

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestFlattenRecords(t *testing.T) {
	const pairs = `
		(declare-datatypes ((Pair 0)) (((pair (fst Int) (snd Int)))))
		with (r Pair) (s Pair) (rs (Array Int Pair)) (index (Array Pair Int))`
	const lists = `
		(declare-datatypes ((List 0)) (((nil) (cons (top Int) (rest List)))))
		with (l List)`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a record becomes its fields", Sat: true, Shape: "P/2 clauses=3", Gone: "Pair", Sketch: pairs + `
			P: Pair
			-> (P (pair 0 0))
			(P r) -> (P (pair (+ (fst r) 1) (snd r)))
			(P r) (< (fst r) (snd r)) -> false`},
		{Name: "records differ in any one field", Shape: "P/4 clauses=2", Gone: "Pair", Sketch: pairs + `
			P: Pair Pair
			-> (P (pair x 0) (pair x 1))
			(P r s) (not (= r s)) -> false`},
		{Name: "an array of records becomes an array for each field", Shape: "P/2 clauses=2", Gone: "Pair", Sketch: pairs + `
			P: (Array Int Pair)
			-> (P (store ((as const (Array Int Pair)) (pair 0 1)) x (pair 2 3)))
			(P rs) (= (select rs y) (pair 2 3)) (= (snd (select rs z)) 1) -> false`},
		{Name: "an index is put together again", Shape: "P/3 clauses=2", Sketch: pairs + `
			P: (Array Pair Int) Pair
			-> (P (store index (pair 0 1) 7) (pair 0 1))
			(P index r) (= (select index r) 7) -> false`},
		{Name: "a bound record", Shape: "P/2 clauses=2", Gone: "Pair", Sketch: pairs + `
			P: Pair
			-> (P (pair 0 1))
			(P r) (forall ((s Pair)) (or (= s r) (not (= (fst s) 0)) (not (= (snd s) 1)))) -> false`},
		{Name: "a record without fields has one value", Sat: true, Shape: "P/0 clauses=1", Sketch: `
			(declare-datatypes ((Unit 0)) (((unit))))
			with (u Unit) (v Unit)
			P: Unit Unit
			-> (P u v)
			(P u v) (not (= u v)) -> false`},
		{Name: "a tested constructor names its fields", Sat: true, Shape: "P/1 clauses=2", Gone: "(top l)", Sketch: lists + `
			P: List
			-> (P (cons 1 nil))
			(P l) (not (is-nil l)) (< (top l) 0) -> false`},
		{Name: "a selector of an untested value stays", Sketch: lists + `
			P: List
			-> (P nil)
			(P l) (< (top l) 0) -> false`},
	})
}
