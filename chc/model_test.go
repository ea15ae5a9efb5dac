package chc_test

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func TestModels(t *testing.T) {
	system := testkit.Read(t, `(declare-datatype D ((a) (b))) (define-fun small ((x Int)) Bool (< (abs x) 3))
		(declare-fun |my inv| (Int) Bool) (declare-fun store ((Array Int Int) D) Bool)`)
	const other = "(define-fun store ((m (Array Int Int)) (d D)) Bool true)"
	for _, c := range []struct{ name, text, want string }{
		{"old Z3", "sat (model (define-fun |my inv| ((x!0 Int)) Bool (>= x!0 0)) " + other + ")", "(define-fun |my inv| ((x!0 Int)) Bool (<= 0 x!0))"},
		{"bare commands", "(define-fun |my inv| ((A Int)) Bool false) " + other, "((A Int)) Bool false)"},
		{"printed names", "(define-fun |my inv| ((x Int)) Bool true) (define-fun store_1 ((m (Array Int Int)) (a D)) Bool (= a b))",
			"(define-fun store ((m (Array Int Int)) (a D)) Bool (= a b))"},
		{"a helper defined later", "((define-fun |my inv| ((x Int)) Bool (h x)) (define-fun h ((y Int)) Bool (= y 1)) " + other + ")", "Bool (= x 1))"},
		{"a helper leaves the input's definitions alone",
			"(define-fun abs ((x Int)) Int 0) (define-fun |my inv| ((x Int)) Bool (small x)) " + other, "Bool (< (abs x) 3))"},
		{"as-array", `(define-fun |my inv| ((x Int)) Bool true) (define-fun k!0 ((i Int)) Int (ite (= i 1) 5 0))
			(define-fun store ((m (Array Int Int)) (d D)) Bool (= m (_ as-array k!0)))`, "(= m (store ((as const (Array Int Int)) 0) 1 5))"},
		{"a missing predicate", other, "the model does not define my inv"},
		{"no model", "unsat", "model:1:1: no model: the solver answered unsat"},
		{"nothing", "", "model:1:1: the model is empty"},
		{"wrong sorts", "(define-fun |my inv| ((x Bool)) Bool x)", "model:1:1: sort mismatch: the predicate my inv takes [Int]"},
		{"a solver's error", `(error "no model")`, "model:1:1: expected a model"},
		{"a cycle", "(define-fun |my inv| ((x Int)) Bool (|my inv| x))", "recursive definitions are not supported"},
	} {
		var got strings.Builder
		model, err := chc.ReadModel("model", strings.NewReader(c.text), system)
		if err == nil {
			err = chc.WriteModel(&got, system, model)
		}
		if err != nil {
			got.WriteString(err.Error())
		}
		if !strings.Contains(got.String(), c.want) {
			t.Errorf("%s: got\n%s\nwant %s", c.name, got.String(), c.want)
		}
	}
}
