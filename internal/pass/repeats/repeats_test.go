package repeats

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

func TestDropRepeats(t *testing.T) {
	const start = `
		P: Int Int
		-> (P 0 1)
		(P x y) (< y x) -> false
		(P x y) -> (P x (+ y 1))`
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "other names", Sat: true, Shape: "P/2 clauses=3", Sketch: start + "\n(P z w) -> (P z (+ w 1))"},
		{Name: "other places", Sketch: start + "\n(P y x) -> (P x (+ y 1))\n(P x y) -> (P y x)"},
	})
}

func TestDropSpecialCases(t *testing.T) {
	const start = `
		P: Int
		Q: Int
		R: Int
		-> (P 0)
		-> (R 0)
		(Q x) (R y) (< x y) -> false
		(P x) (< x y) -> (Q y)
		`
	const fewer = "P/1 Q/1 R/1 clauses=4"
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a value for the head", Sat: true, Shape: fewer, Sketch: start + "(P z) -> (Q (+ z 4))"},
		{Name: "a tighter bound", Sat: true, Shape: fewer, Sketch: start + "(P z) (<= (+ z 2) w) -> (Q w)"},
		{Name: "more atoms and conjuncts", Sat: true, Shape: fewer, Sketch: start + "(R x) (P x) (not (= y 7)) (< x y) -> (Q y)"},
		{Name: "the general clause comes later", Shape: fewer, Gone: "(P x)", Sketch: start + "(P z) -> (Q w)"},
		{Name: "one of two equivalent clauses stays", Sat: true, Shape: fewer, Sketch: start + "(P x) (<= (+ x 1) y) -> (Q y)"},
		{Name: "a query", Sat: true, Shape: fewer, Sketch: start + "(R 0) (Q z) (< z (- 3)) -> false"},
		{Name: "another atom", Sat: true, Sketch: start + "(R x) (< x y) -> (Q y)"},
		{Name: "the other way round", Sketch: start + "(P y) (< x y) -> (Q x)"},
		{Name: "a bound that only overlaps", Sat: true, Sketch: start + "(P x) (< 5 y) -> (Q y)"},
		{Name: "one variable for two", Sketch: `
			P: Int Int
			Q: Int
			-> (P 0 1)
			(Q x) -> false
			(P x x) -> (Q 0)
			(P x y) (< x y) -> (Q 0)`},
	})
}
