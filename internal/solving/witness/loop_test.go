package witness

import (
	"errors"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

const (
	longLoop = `(set-logic HORN)
(declare-fun fill ((Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int))) (fill a 0)))
(assert (forall ((a (Array Int Int)) (i Int)) (=> (and (fill a i) (< i 1000000)) (fill (store a i i) (+ i 1)))))
(assert (forall ((a (Array Int Int)) (i Int)) (=> (and (fill a i) (>= i 1000000) (> (select a 999999) 999998)) false)))
(check-sat)`
	// longDerivation is the example of docs/loops.md.
	longDerivation = `(derivation
  (array (Array Int Int)
    (define-fun cells1 ((n Int) (k Int)) Int (ite (and (<= 0 k) (< k n)) k 0)))
  (step 1 (clause 1) (from) (values (a ((as const (Array Int Int)) 0))))
  (repeat 2 (from 1) (times 1000000) (counter t)
    (state (cells1 t) t)
    (path
      (step 1 (clause 2) (from 0) (values (a (cells1 t)) (i t)))))
  (step 3 (clause 3) (from 2) (values (a (cells1 1000000)) (i 1000000))))`
)

func TestARepeatingStepIsCheckedByInduction(t *testing.T) {
	const valid, wrong, unreadable = "valid", "wrong", "unreadable"
	system := testkit.Read(t, longLoop)
	for _, c := range []struct{ name, old, new, want string }{
		{"as it is", "", "", valid},
		{"a round too many", "1000000", "1000001", wrong},
		{"a round too few", "(times 1000000)", "(times 999999)", wrong},
		{"another start", "Int)) 0))))", "Int)) 1))))", wrong},
		{"one wrong cell", "(< k n)) k 0)", "(< k n)) (ite (= k 765432) 0 k) 0)", wrong},
		{"one wrong round", "(i t)", "(i (ite (= t 765432) 0 t))", wrong},
		{"a choice of a quotient by zero", "(i t)", "(i (+ t (div 1 0)))", wrong},
		{"a path that ignores the state", "(step 1 (clause 2) (from 0) (values (a (cells1 t)) (i t)))", "(step 1 (clause 1) (from) (values (a (cells1 t))))", wrong},
		{"a path that ends in a query", "(step 1 (clause 2)", "(step 1 (clause 3)", unreadable},
		{"the counter in its count", "(times 1000000)", "(times t)", unreadable},
		{"the counter after its loop", "(i 1000000)", "(i t)", unreadable},
		{"step 0 outside a path", "(from 2)", "(from 0)", unreadable},
		{"an array that defines itself", "k 0)))", "k (select (cells1 n) k))))", unreadable},
		{"an array without an index", "((n Int) (k Int)) Int (ite (and (<= 0 k) (< k n)) k 0)", "() Int 0", unreadable},
		{"a short state", "(state (cells1 t) t)", "(state t)", unreadable},
	} {
		got := unreadable
		derivation, err := ReadDerivation(strings.ReplaceAll(longDerivation, c.old, c.new), system)
		if err == nil {
			got = valid
			if err = checker.Replay(t.Context(), derivation); IsRefuted(err) || RestsOnChoice(err) {
				got = wrong
			}
		}
		if got != c.want || got == valid && err != nil {
			t.Errorf("%s is %s, want %s: %v", c.name, got, c.want, err)
		}
	}
}

// Going round a loop backwards would derive what the clauses do not.
func TestANegativeCountIsWrong(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN) (declare-fun P (Int) Bool) (assert (P 0))
		(assert (forall ((x Int)) (=> (P x) (P (+ x 1))))) (assert (=> (P (- 1)) false)) (check-sat)`)
	derivation, err := ReadDerivation(`(derivation (step 1 (clause 1) (from) (values))
		(repeat 2 (from 1) (times (- 1)) (counter t) (state t) (path (step 1 (clause 2) (from 0) (values (x t)))))
		(step 3 (clause 3) (from 2) (values)))`, system)
	if err != nil {
		t.Fatal(err)
	}
	if err := checker.Replay(t.Context(), derivation); !IsRefuted(err) {
		t.Errorf("the replay gives %v", err)
	}
}

func TestADefinedArrayMayBeUsedAsAWhole(t *testing.T) {
	const zeros, ones = "((as const (Array Int Int)) 0)", "((as const (Array Int Int)) 1)"
	replay := func(condition string) error {
		system := testkit.Read(t, strings.Replace(longLoop, "(> (select a 999999) 999998)", condition, 1))
		derivation, err := ReadDerivation(longDerivation, system)
		if err != nil {
			t.Fatal(err)
		}
		return checker.Replay(t.Context(), derivation)
	}
	if err := replay("(distinct a " + zeros + " " + ones + ")"); err != nil {
		t.Errorf("three different arrays give %v", err)
	}
	if err := replay("(distinct a (store a 5 5) " + ones + ")"); !IsRefuted(err) {
		t.Errorf("two equal arrays among three give %v", err)
	}
	// This holds, but an index cannot be taken cell by cell.
	asIndex := "(select (store ((as const (Array (Array Int Int) Bool)) true) " + zeros + " false) a)"
	if err := replay(asIndex); err != nil && !errors.Is(err, errUndecided) {
		t.Errorf("an array as an index gives %v", err)
	}
}

// The sort goes the wrong way, which shows on an array that it leaves alone.
func TestASteadyRunFindsABugBehindASort(t *testing.T) {
	const sort = `(set-logic HORN) (declare-fun pass ((Array Int Int) Int Int) Bool)
		(assert (forall ((a (Array Int Int))) (pass a 1 0)))
		(assert (forall ((a (Array Int Int)) (i Int) (s Int)) (=> (and (pass a i s) (< i 100000) (< (select a (- i 1)) (select a i)))
			(pass (store (store a i (select a (- i 1))) (- i 1) (select a i)) (+ i 1) 1))))
		(assert (forall ((a (Array Int Int)) (i Int) (s Int)) (=> (and (pass a i s) (< i 100000) (>= (select a (- i 1)) (select a i)))
			(pass a (+ i 1) s))))
		(assert (forall ((a (Array Int Int))) (=> (and (pass a 100000 0) (> (select a 0) (select a 1))) false)))
		(check-sat)`
	found, err := checker.Steady(t.Context(), testkit.Read(t, sort))
	if err != nil || !HasLoop(found) {
		t.Errorf("the bug is not found: %v", err)
	}
	safe := strings.Replace(sort, "(> (select a 0)", "(< (select a 0)", 1)
	if _, err := checker.Steady(t.Context(), testkit.Read(t, safe)); !errors.Is(err, ErrNoSteadyRun) {
		t.Errorf("the safe twin gives %v", err)
	}
}

// The count of the inner loop is no number, but the round of the outer one.
func TestAShortNestIsWrittenOut(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN) (declare-fun P (Int Int) Bool) (assert (P 0 0))
		(assert (forall ((i Int) (j Int)) (=> (and (P i j) (< j i)) (P i (+ j 1)))))
		(assert (forall ((i Int) (j Int)) (=> (and (P i j) (= j i) (< i 5)) (P (+ i 1) 0))))
		(assert (=> (P 5 0) false)) (check-sat)`)
	step := func(clause int, premise *chc.Derivation) *chc.Derivation {
		return &chc.Derivation{Clause: system.Clauses[clause], Premises: []*chc.Derivation{premise}}
	}
	inner := &chc.Loop{Paths: []*chc.Derivation{step(1, nil)}}
	outer := &chc.Loop{Paths: []*chc.Derivation{step(2, inner.Step(nil))}}
	found, err := checker.Unroll(t.Context(), step(3, outer.Step(&chc.Derivation{Clause: system.Clauses[0]})))
	if err != nil || HasLoop(found) {
		t.Errorf("the counterexample is missing, or has a loop: %v", err)
	}
}
