package witness

import (
	"errors"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

var checker = Checker{Z3: "z3", Share: timeshare.NewPool(1).NewShare(1)}

const twoCalls = `(set-logic HORN)(declare-fun f (Int) Bool)
(assert (forall ((x Int)) (=> (> x 0) (f x))))
(assert (forall ((x Int) (y Int)) (=> (and (f x) (f y) (< x y)) false)))`

func TestUnfoldFindsTrees(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN)(declare-fun fib (Int Int) Bool)
		(assert (fib 0 0)) (assert (fib 1 1))
		(assert (forall ((n Int) (a Int) (b Int)) (=> (and (fib (- n 1) a) (fib (- n 2) b)) (fib n (+ a b)))))
		(assert (=> (fib 4 3) false))`)
	derivation, err := checker.Unfold(t.Context(), system)
	if err == nil {
		derivation, err = checker.Evaluate(t.Context(), derivation)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got := len(steps(derivation)); got != 10 {
		t.Errorf("the derivation has %d steps, want 10", got)
	}
}

func TestUnfoldRefutesWithoutRecursion(t *testing.T) {
	_, err := checker.Unfold(t.Context(), testkit.Read(t, "(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 1))(assert (not (p 2)))"))
	if !errors.Is(err, ErrNoDerivation) {
		t.Errorf("got %v", err)
	}
}

func TestSharedStepIsCopiedWhereItNeedsTwoValues(t *testing.T) {
	system := testkit.Read(t, twoCalls)
	fact := &chc.Derivation{Clause: system.Clauses[0]}
	derivation, err := checker.Evaluate(t.Context(), &chc.Derivation{Clause: system.Clauses[1], Premises: []*chc.Derivation{fact, fact}})
	if err != nil || len(steps(derivation)) != 3 {
		t.Errorf("got %v, %v; want three steps", derivation, err)
	}
}

func TestFollowRefutesWrongSketches(t *testing.T) {
	system := testkit.Read(t, twoCalls)
	cyclic := &Fact{Pred: system.Predicates[0]}
	cyclic.Premises = []*Fact{cyclic}
	if _, err := checker.Follow(t.Context(), system, &Fact{Premises: []*Fact{cyclic}}); !IsRefuted(err) {
		t.Errorf("got %v, want a refutation", err)
	}
}

func TestFollowPassesThroughWhatTheSketchSkips(t *testing.T) {
	derivation, err := checker.Follow(t.Context(), testkit.Read(t, twoCalls), &Fact{})
	if err != nil || len(steps(derivation)) != 3 {
		t.Errorf("got %v, %v; want three steps", derivation, err)
	}
}

func TestGlanceFindsOnlyShortDerivations(t *testing.T) {
	for target, want := range map[string]bool{"2": true, "50": false, "(- 1)": false} {
		system := testkit.Read(t, `(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 0))
			(assert (forall ((x Int)) (=> (p x) (p (+ x 1)))))(assert (not (p `+target+`)))`)
		shape := Glance(t.Context(), system)
		if (shape != nil) != want || want && checker.HasValues(t.Context(), shape) != nil {
			t.Errorf("reaching %s gives %v", target, shape)
		}
	}
}

func TestGlanceMakesNoChoice(t *testing.T) {
	for start, want := range map[string]bool{"(f 0)": false, "(val none)": false, "(val (some 1))": true} {
		system := testkit.Read(t, `(set-logic HORN)(declare-datatype O ((none) (some (val Int))))(declare-fun f (Int) Int)
			(declare-fun p (Int) Bool)(assert (p `+start+`))(assert (not (p 1)))`)
		if shape := Glance(t.Context(), system); (shape != nil) != want {
			t.Errorf("starting from %s gives %v", start, shape)
		}
	}
}

func TestForeignClausesAreNoticed(t *testing.T) {
	system := testkit.Read(t, twoCalls)
	shape := Glance(t.Context(), system)
	if err := CheckClauses(system, shape); err != nil {
		t.Error(err)
	}
	if err := CheckClauses(system.With(system.Predicates, system.Clauses[1:]), shape); !IsRefuted(err) {
		t.Errorf("got %v, want a refutation", err)
	}
}
