package simulate_test

import (
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

func search(t *testing.T, system *chc.System) *chc.Derivation {
	t.Helper()
	return simulate.New(t.Context(), system).Search(50_000)
}

func TestRunsReachQueries(t *testing.T) {
	checker := witness.Checker{Z3: "z3", Share: timeshare.NewPool(1).NewShare(1), Builtin: true}
	for name, sketch := range map[string]string{
		"a long loop":                      "P: Int \n -> (P 0) \n (P x) -> (P (+ x 1)) \n (P x) (= x 300) -> false",
		"a remainder of a negative number": "P: Int \n -> (P (- 7)) \n (P x) (= (mod x 3) 2) (= (div x (- 3)) 3) -> false",
		"a free cell": `P: A Int
			-> (P ((as const A) 0) 0)
			(P m x) (= (select m y) 0) -> (P (store m y 1) (+ x 1))
			(P m x) (= x 20) -> false`,
		"values that only the prover finds": `P: Int Int
			(= (+ (* 3 x) (* 5 y)) 10007) (= (- x y) 5) -> (P x y)
			(= (+ (* 3 x) (* 5 y)) 10007) (= (- x y) 13) -> (P x y)
			(P x y) -> false`,
		"a summary": `P: Int
			Double: Int Int
			-> (P 1)
			(<= 0 x 8) -> (Double x (* 2 x))
			(P x) (Double x y) -> (P y)
			(P x) (= x 8) -> false`,
		"an atom that repeats a read": `P: A Int
			Written: Int Int
			-> (P ((as const A) 0) 0)
			(P m x) -> (Written x y)
			(P m x) (> y 1000) -> (P (store m x y) (+ x 1))
			(P m x) (= x 3) (Written 1 (select m 1)) -> false`,
	} {
		found := search(t, passtest.Read(t, sketch))
		if found == nil {
			t.Errorf("%s: no run reaches the query", name)
		} else if err := checker.Replay(t.Context(), found); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRunsRestOnNothingUnknown(t *testing.T) {
	for name, sketch := range map[string]string{
		"a division by zero": "P: Int \n -> (P 0) \n (P x) (= (div 1 x) 0) -> false",
		"an overflow":        "P: Int \n -> (P 3) \n (P x) -> (P (* x x)) \n (P x) (<= x 0) -> false",
		"an atom that is only assumed": `P: A
			Written: Int
			-> (P m)
			(P m) -> (Written 1)
			(P m) (Written x) (> x 1) -> false`,
		"arrays that differ in the order of their writes": `P: A A
			-> (P (store (store m 1 5) 2 6) (store (store m 2 6) 1 5))
			(P m n) (not (= m n)) -> false`,
	} {
		if search(t, passtest.Read(t, sketch)) != nil {
			t.Errorf("%s: a run reaches the query", name)
		}
	}
}

func TestZ3ConfirmsRunsOfRandomSystems(t *testing.T) {
	solver, found := unroll.New(t.Context()), 0
	defer solver.Close()
	for seed := range uint64(10) {
		text, err := randomchc.Unbounded(seed, solver)
		if err != nil {
			continue
		}
		system := testkit.Read(t, text)
		derivation := simulate.New(t.Context(), system).Search(3_000)
		if derivation == nil {
			continue
		}
		found++
		if err := solver.CheckDerivation(system, derivation); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if found == 0 {
		t.Error("no run has reached a query")
	}
}

func TestSamplesAreTheSameEveryTime(t *testing.T) {
	system := passtest.Read(t, "P: Int \n -> (P 0) \n (P x) (> y x) -> (P y)")
	sample := func() (numbers []int64) {
		states, _ := simulate.New(t.Context(), system).Sample(30)
		for _, state := range states[system.Predicates[0]] {
			numbers = append(numbers, state.Values[0].Number)
		}
		return numbers
	}
	if first := sample(); len(first) != 30 || !slices.Equal(first, sample()) {
		t.Errorf("got %v and then %v", first, sample())
	}
}
