package renumber

import (
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/smtlib"
)

func TestRenumberArrays(t *testing.T) {
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "a base and a stride", Sat: true, Shape: "P/3 clauses=3", Gone: "(* 4", Sketch: `
			P: A Int Int
			-> (P (store m x 7) x 1)
			(P m x y) -> (P (store m (+ x (* 4 y)) 0) x (+ y 1))
			(P m x y) (< (select m x) 7) -> false`},
		{Name: "two fields, and one that is never read", Shape: "P/3 clauses=3", Gone: "12", Sketch: `
			P: A Int
			-> (P ((as const A) 0) 0)
			(P m y) -> (P (store (store (store m (* 12 y) 1) (+ (* 12 y) 4) 2) (+ (* 12 y) 8) 3) (+ y 1))
			(P m y) (= (select m (* 12 z)) 1) (= (select m (- (* 12 y) 8)) 2) -> false`},
		{Name: "a base that moves is part of the index", Sketch: `
			P: A Int
			-> (P (store ((as const A) 0) (+ x 4) 1) x)
			(P m x) -> (P m (+ x 4))
			(P m x) (= (select m (+ x (* 4 z))) 1) -> false`},
		{Name: "one write off the stride", Sketch: `
			P: A
			-> (P (store ((as const A) 0) x 1))
			(P m) (= (select m (* 4 z)) 1) -> false`},
		{Name: "an array that is compared", Sketch: `
			P: A A
			-> (P m (store m (* 2 x) 1))
			(P m n) (not (= m n)) (= (select m (* 2 y)) 0) -> false`},
	})
}

func TestModelsThatUseAFieldAsAWhole(t *testing.T) {
	input := passtest.Read(t, `
		P: A A
		-> (P m n)
		(P m n) (< (select m (* 2 x)) (select n (* 3 x))) -> false`)
	step, _ := passtest.Run(t, input, Pass)
	output := step.System.Predicates[0]
	fields, k := pass.Params(output), smtlib.NewVar("k", smtlib.Int)
	body := smtlib.Eq(fields[0], smtlib.Store(fields[1], smtlib.Integer(1), smtlib.Integer(5)))
	d := step.InputModel(chc.Model{output: {Params: fields, Body: body}})[input.Predicates[0]]
	at := func(param int, stride int64) *smtlib.Term {
		return smtlib.Select(d.Params[param], smtlib.Mul(smtlib.Integer(stride), k))
	}
	want := smtlib.Forall([]*smtlib.Term{k}, smtlib.Eq(at(0, 2), smtlib.Ite(smtlib.Eq(k, smtlib.Integer(1)), smtlib.Integer(5), at(1, 3))))
	if answer := passtest.AskEach(t, []*smtlib.Term{smtlib.Distinct(d.Body, want)})[0]; answer != "unsat" {
		t.Errorf("%s may differ from %s: %s", d.Body, want, answer)
	}
}
