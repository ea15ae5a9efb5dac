package instantiate

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const declarations = `(declare-var a (Array Int Int)) (declare-var b (Array Int Int)) (declare-var m (Array Int (Array Int Int)))
	(declare-var i Int) (declare-var n Int) (declare-var p Int) (declare-var q Int)
	(declare-var w (Array (_ BitVec 8) Bool)) (declare-var x (_ BitVec 8))`

// roundsToProve returns 0 for an implication that three rounds do not prove.
func roundsToProve(t *testing.T, premise, conclusion string) int {
	t.Helper()
	exprs, err := smtlib.Parse(declarations + "(= " + premise + " " + conclusion + ")")
	if err != nil {
		t.Fatal(err)
	}
	scope := smtlib.NewScope()
	for _, e := range exprs[:len(exprs)-1] {
		if _, err := scope.Declare(e); err != nil {
			t.Fatal(err)
		}
	}
	both, err := scope.Rule(exprs[len(exprs)-1])
	if err != nil {
		t.Fatal(err)
	}
	g := New(both.Arg(0), both.Arg(1))
	for round := 1; round <= 3; round++ {
		g.Round(t.Context())
		if g.Formula().HasQuantifier() {
			t.Fatalf("a quantifier is left in %v", g.Formula())
		}
		if smt.New(t.Context(), nil).Check(1_000_000, g.Formula()) == status.Unsat {
			return round
		}
	}
	return 0
}

func TestRounds(t *testing.T) {
	const filled = "(forall ((j Int)) (=> (and (<= 0 j) (< j i)) (= (select a (+ p (* 4 j))) j)))"
	for _, test := range []struct {
		name, premise, conclusion string
		want                      int
	}{
		{"a step", filled, "(forall ((j Int)) (=> (and (<= 0 j) (<= j i)) (= (select (store a (+ p (* 4 i)) i) (+ p (* 4 j))) j)))", 1},
		{"a step too far", filled, "(forall ((j Int)) (=> (and (<= 0 j) (<= j i)) (= (select a (+ p (* 4 j))) j)))", 0},
		{"an address in disguise", "(and " + filled + " (= b a) (= q (+ p 8)) (> i 2))", "(= (select b q) 2)", 1},
		{"two cells", "(forall ((j Int) (k Int)) (=> (< j k) (< (select a j) (select a k))))", "(=> (= (select a p) (select a q)) (= p q))", 1},
		{"rows", "(and (= a (select m p)) (forall ((j Int) (k Int)) (= (select (select m j) (+ k 1)) j)))", "(= (select a q) p)", 1},
		{"a chain", "(and (forall ((j Int)) (= (select b j) (select a (- j n)))) (forall ((j Int)) (> (select a j) 0)))", "(> (select b q) 0)", 2},
		{"the end of a range", "(and (> n 0) (forall ((j Int)) (=> (and (<= 0 j) (< j n)) (< (+ p j) q))))", "(<= (+ p n) q)", 1},
		{"a count of steps", "(exists ((j Int)) (and (>= j 0) (= i (* 2 j))))", "(exists ((k Int)) (and (>= k 0) (= (+ i 2) (* 2 k))))", 1},
		{
			"many variables", "(forall ((j Int) (k Int) (l Int) (v Int)) (=> (< j k l v) (< (+ j k l) (* n v))))",
			"(forall ((j Int) (k Int) (l Int) (v Int)) (=> (< j k l v) (<= (+ j k l) (* n v))))", 1,
		},
		{"an earlier array", "(= (select a p) 1)", "(exists ((old (Array Int Int))) (= a (store old p 1)))", 1},
		{"equal arrays", "(forall ((j Int)) (= (select a j) (select b j)))", "(= a b)", 1},
		{"bit-vectors", "(forall ((j (_ BitVec 8))) (select w (bvadd j #x01)))", "(select w x)", 1},
		{"disjuncts", "(= p p)", "(or (forall ((j Int)) (> (select a j) 0)) (forall ((j Int)) (<= (select a j) 0)))", 0},
	} {
		if got := roundsToProve(t, test.premise, test.conclusion); got != test.want {
			t.Errorf("%s takes %d rounds, want %d", test.name, got, test.want)
		}
	}
}
