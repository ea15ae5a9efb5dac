package solve

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/transform"
)

// requireWitness checks the witness as a user gets it: printed, and read again.
func requireWitness(t *testing.T, text, verdict string, options Options) *Result {
	t.Helper()
	system := testkit.Read(t, text)
	options.Model, options.Counterexample, options.Script = true, true, text
	result, err := Solve(t.Context(), system, options)
	if err != nil || string(result.Verdict) != verdict || len(result.Warnings) > 0 {
		t.Fatalf("got %+v, %v; want %s", result, err, verdict)
	}
	checker, again := witness.Checker{Z3: "z3", Share: timeshare.NewPool(1).NewShare(1)}, testkit.Read(t, text)
	if result.Verdict == Sat {
		var printed strings.Builder
		var model chc.Model
		if err = chc.WriteModel(&printed, system, result.Model); err == nil {
			model, err = chc.ReadModel("model", strings.NewReader(printed.String()), again)
		}
		if err == nil {
			err = checker.CheckModel(t.Context(), again, model)
		}
	} else {
		var derivation *chc.Derivation
		if derivation, err = witness.ReadDerivation(witness.DerivationText(system, "file", result.Counterexample), again); err == nil {
			err = checker.Replay(t.Context(), derivation)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Without the portfolio, every witness has to come back through the passes.
func TestWitnessesComeBack(t *testing.T) {
	for _, c := range slices.Concat(testkit.Cases(t, "traps/*"), testkit.Cases(t, "heaps/*-safe"), testkit.Cases(t, "heaps/*-large-bug")) {
		t.Run(c.Name, func(t *testing.T) { requireWitness(t, c.Text, c.Verdict, Options{NoPortfolio: true}) })
	}
}

func TestPortfolioWithEachZ3(t *testing.T) {
	for _, z3 := range append([]string{"z3"}, filepath.SplitList(os.Getenv("CHCSPLIT_TEST_Z3"))...) {
		for _, c := range testkit.Cases(t, "heaps/record-pc-*") {
			t.Run(c.Name, func(t *testing.T) {
				requireWitness(t, c.Text, c.Verdict, Options{Jobs: 1, Transform: transform.Options{Z3: z3}})
			})
		}
	}
}

func TestPapersFamilyHasModelWithoutQuantifiers(t *testing.T) {
	c, err := heapgen.Paper(12, false)
	if err != nil {
		t.Fatal(err)
	}
	for p, definition := range requireWitness(t, c.Text, "sat", Options{}).Model {
		if definition.Body.HasQuantifier() {
			t.Errorf("%s is %v", p.Name, definition.Body)
		}
	}
}

// counters has one component for each bound, and one more without a query.
func counters(bounds ...int) string {
	text := "(set-logic HORN)(declare-fun idle (Int) Bool)(declare-fun unused () Bool)(assert (idle 0))"
	for i, bound := range bounds {
		text += fmt.Sprintf(`(declare-fun p%d (Int) Bool)(assert (p%[1]d 0))
			(assert (forall ((x Int)) (=> (and (p%[1]d x) (< x 3)) (p%[1]d (+ x 1)))))
			(assert (forall ((x Int)) (=> (and (p%[1]d x) (> x %d)) false)))`, i, bound)
	}
	return text
}

func TestEveryPartCounts(t *testing.T) {
	options := Options{NoPortfolio: true, Jobs: 2, Transform: transform.Options{Passes: []string{}}}
	requireWitness(t, counters(3, 4, 5), "sat", options)
	if by := requireWitness(t, counters(3, 4, 2), "unsat", options).By; !strings.Contains(by, "part 3 of 3") {
		t.Errorf("the verdict is by %s", by)
	}
}

func TestIndependentParts(t *testing.T) {
	for text, want := range map[string][]int{
		counters():              nil,
		counters(1, 1):          {3, 3},
		counters(1, 1, 1, 1, 1): {6, 6, 3},
		// Each clause can be satisfied, but not with one value of c.
		"(set-logic HORN)(declare-const c Int)(assert (> c 0))(assert (< c 0))": {2},
		"(set-logic HORN)(assert (= (div 1 0) 0))(assert (= (div 1 0) 1))":      {2},
		"(set-logic HORN)(assert (= (div 1 2) 0))(assert (= (div 1 2) 1))":      {1, 1},
	} {
		var sizes []int
		for _, part := range independentParts(t.Context(), testkit.Read(t, text), 3) {
			sizes = append(sizes, len(part.Clauses))
		}
		if !slices.Equal(sizes, want) {
			t.Errorf("the parts have %v clauses, want %v, in %s", sizes, want, text)
		}
	}
}

func TestInvalidOptions(t *testing.T) {
	for _, options := range []Options{{Jobs: -1}, {Memory: -1}, {Checked: true, Unchecked: true}, {Solvers: []string{" "}}, {Transform: transform.Options{Passes: []string{"none"}}}} {
		if result, err := Solve(t.Context(), testkit.Read(t, counters(1)), options); err == nil {
			t.Errorf("%+v gives %+v", options, result)
		}
	}
}
