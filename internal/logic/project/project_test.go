package project

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

func TestImage(t *testing.T) {
	const variables = `((x Int) (y Int) (z Int) (b Bool) (m (Array Int Int)) (n (Array Int Int)) (v (_ BitVec 8)))`
	for _, c := range []struct {
		sorts, formula, terms string
		// want is the image, over the same variables as the terms of wantAt. Without one, the image
		// must keep a quantifier.
		want, wantAt string
	}{
		{"Int Int", "(< 0 x)", "x x", "(and (< 0 x) (= x y))", "x y"},
		{"Int", "(and (< 0 x) (= y (+ x 2)))", "(+ y 1)", "(< 3 x)", "x"},
		{"Int Int", "(and (< x z) (< y z))", "x y", "true", "x y"},
		{"Int", "(or (and b (= x 1)) (and (not b) (= x y) (< 5 y)))", "x", "(or (= x 1) (< 5 x))", "x"},
		{"Int", "(exists ((k Int)) (and (= x (+ k 1)) (< 0 k)))", "x", "(< 1 x)", "x"},
		{"(Array Int Int) Int Int", "true", "(store (store m x 1) y 2) x y",
			"(and (= (select m y) 2) (or (= x y) (= (select m x) 1)))", "m x y"},
		{"(Array Int Int) Int", "(<= 0 (select m x))", "(store m x (+ (select m x) 1)) x", "(<= 1 (select m x))", "m x"},
		{"(Array Int Int)", "(< 0 z)", "(store (store ((as const (Array Int Int)) 0) 1 z) 2 5)",
			"(and (< 0 (select m 1)) (= m (store (store ((as const (Array Int Int)) 0) 1 (select m 1)) 2 5)))", "m"},
		{"(Array Int Int) Int", "(< 0 (* z z z))", "(store (store ((as const (Array Int Int)) 0) 1 z) x 5) x", "", "m x"},
		{"(_ BitVec 8)", "(bvult v #x05)", "(bvadd v #x01)", "(and (bvule #x01 v) (bvule v #x05))", "v"},
		{"Int", "true", "(* x x)", "", "x"},
	} {
		want := c.want
		if want == "" {
			want = "true"
		}
		clauses := testkit.Read(t, "(declare-fun P ("+c.sorts+") Bool)"+
			"(assert (forall "+variables+" (=> "+c.formula+" (P "+c.terms+"))))"+
			"(assert (forall "+variables+" (=> "+want+" (P "+c.wantAt+"))))").Clauses
		image := Image(clauses[0].Constraint, clauses[0].Head.Args, clauses[1].Head.Args)
		printer := smtlib.NewPrinter(smtlib.StyleQuery)
		differ := smtlib.Distinct(image, clauses[1].Constraint)
		script := printer.Declare(differ) + "(assert " + printer.Term(differ) + ")(check-sat)"
		if image.HasQuantifier() != (c.want == "") || c.want != "" && testkit.Z3(t, script)[0] != "unsat" {
			t.Errorf("the image of %s under %s is %s", c.formula, c.terms, printer.Term(image))
		}
	}
}
