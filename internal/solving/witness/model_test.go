package witness

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func readModel(t *testing.T, system *chc.System, text string) chc.Model {
	t.Helper()
	model, err := chc.ReadModel("model", strings.NewReader(text), system)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

// outcome names the result of a check as the command validate does.
func outcome(err error) string {
	if _, isRefuted := errors.AsType[*Refutation](err); isRefuted {
		return "invalid"
	} else if err != nil {
		return "unknown"
	}
	return "valid"
}

const holdsEverywhere = `(declare-fun P ((Array Int Int) Int Int Int) Bool)
	(assert (forall ((a (Array Int Int)) (x Int) (y Int) (z Int)) (P a x y z)))`

// This model is wrong where z = 0, x = y and a[0] ≠ x, but Z3's qe2 proves it.
const misleadsQe2 = `(define-fun P ((a (Array Int Int)) (x Int) (y Int) (z Int)) Bool
	(or (exists ((b (Array Int Int))) (= a (store b z x)))
	    (exists ((b (Array Int Int))) (not (= (store b 0 y) (store b z x))))))`

func TestModelsAndChoices(t *testing.T) {
	const division = `(declare-fun P (Int) Bool)
		(assert (forall ((d Int)) (=> (= d 0) (P (div 1 d))))) (assert (not (P 7)))`
	for _, test := range []struct{ name, clauses, model, want string }{
		{"quantified arrays", holdsEverywhere, misleadsQe2, "invalid"},
		{"right under the simplest choice", division, "(define-fun P ((x Int)) Bool (= x 0))", "valid"},
		{"right under another choice", division, "(define-fun P ((x Int)) Bool (= x 1))", "unknown"},
		{"wrong under every choice", division, "(define-fun P ((x Int)) Bool false)", "invalid"},
		{"one choice for each clause", "(assert (= (div 1 0) 0)) (assert (= (div 1 0) 1))", "()", "unknown"},
		{"a sort of one element", "(declare-sort U 0) (assert (forall ((u U) (v U)) (= u v)))", "()", "valid"},
	} {
		system := testkit.Read(t, "(set-logic HORN)"+test.clauses)
		if err := checker.CheckModel(t.Context(), system, readModel(t, system, test.model)); outcome(err) != test.want {
			t.Errorf("%s: got %v, want %s", test.name, err, test.want)
		}
	}
}

// The built-in solver stops after a few hard questions, or with its context. What it has not looked at is not proved.
func TestWhatTheBuiltinSolverSkipsStaysOpen(t *testing.T) {
	const pigeons = 14
	var params, names, bounds string
	for i := range pigeons {
		params, names = params+fmt.Sprintf("(x%d Int)", i), names+fmt.Sprintf(" x%d", i)
		bounds += fmt.Sprintf("(< 0 x%d %d)", i, pigeons)
	}
	hard := fmt.Sprintf("(assert (forall (%s) (=> (and %s (distinct %s)) false)))", params, bounds, names)
	system := testkit.Read(t, "(set-logic HORN)"+strings.Repeat(hard, maxGivenUp)+"(assert (forall ((x Int)) (=> (> x 0) false)))")
	obligations, err := newCut(system, nil).obligations(t.Context(), system.Clauses)
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, ctx := range map[string]context.Context{"after hard questions": t.Context(), "after the context": ended} {
		if failed, open := checker.proveBuiltin(ctx, obligations); failed != nil || len(open) != maxGivenUp+1 {
			t.Errorf("%s: %d obligations are open, and %v has failed; want all open", name, len(open), failed)
		}
	}
}

func TestDerivationsHoldUnderEveryChoice(t *testing.T) {
	const cell = "(declare-datatypes ((Cell 0)) (((num (val Int)) (none))))"
	for body, wantsChoice := range map[string]bool{
		"(= d 0) (= x (div 1 d)) (= x 7)":                true,
		"(= d 0) (= x (mod 1 d)) (> x 0)":                true,
		"(= c none) (= (val c) 3)":                       true,
		"(= (val c) 3)":                                  false,
		"(= x (div 7 d)) (= x 7)":                        false,
		"(= d 0) (= x (div 1 d))":                        false,
		"(= c none) (= x (val c)) (= d (+ x 1)) (< x d)": false,
	} {
		system := testkit.Read(t, "(set-logic HORN)"+cell+"(assert (forall ((x Int) (d Int) (c Cell)) (=> (and "+body+") false)))")
		c := checker
		c.Builtin = true
		err := c.HasValues(t.Context(), &chc.Derivation{Clause: system.Clauses[0]})
		if RestsOnChoice(err) != wantsChoice || !wantsChoice && err != nil {
			t.Errorf("%s: got %v", body, err)
		}
	}
}

func TestMendUnfoldsWhatIsNotOnACycle(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN)
		(declare-fun loop (Int) Bool) (declare-fun middle (Int) Bool)
		(assert (loop 0))
		(assert (forall ((x Int)) (=> (loop x) (middle (+ x 2)))))
		(assert (forall ((x Int)) (=> (middle x) (loop (- x 1)))))
		(assert (forall ((x Int)) (=> (middle x) (> x 1))))`)
	hint := readModel(t, system, "(define-fun loop ((x Int)) Bool (>= x 0)) (define-fun middle ((x Int)) Bool true)")
	valid, isMended, err := checker.Mend(t.Context(), system, hint)
	if err != nil || !isMended {
		t.Fatalf("got %v, %v", isMended, err)
	}
	if err := checker.CheckModel(t.Context(), system, valid()); err != nil {
		t.Error(err)
	}
	hint = readModel(t, system, "(define-fun loop ((x Int)) Bool true) (define-fun middle ((x Int)) Bool true)")
	if _, _, err := checker.Mend(t.Context(), system, hint); !IsRefuted(err) {
		t.Errorf("a hint without the invariant gives %v", err)
	}
}
