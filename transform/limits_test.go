package transform

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func TestWorkAndOutputAreBoundedByTheInput(t *testing.T) {
	const maxWork, maxGrowth = 4_000_000, 50
	paths, err := filepath.Glob("../testdata/limits/*.smt2")
	if err != nil || len(paths) == 0 {
		t.Fatal("no inputs: ", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			input := testkit.Read(t, string(text))
			env := pass.NewEnv(prover.New(t.Context(), prover.Options{}), input, 1)
			defer env.Prover.Close()
			runner := pass.NewRunner(t.Context(), env, input, nil)
			runner.Follow(pipeline)
			if work := env.Prover.Work(); work > maxWork {
				t.Errorf("the work is %d", work)
			}
			if output := testkit.Print(t, runner.System); len(output) > maxGrowth*len(text) {
				t.Errorf("%d bytes have become %d", len(text), len(output))
			}
			if warnings := strings.Join(env.Warnings(), "\n"); strings.Contains(warnings, "in time") || strings.Contains(warnings, "internal error") {
				t.Error(warnings)
			}
		})
	}
}

func TestEachStepHeedsAnEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range testkit.Cases(t, "heaps/*-safe") {
		input := testkit.Read(t, c.Text)
		env := pass.NewEnv(prover.New(ctx, prover.Options{}), input, 1)
		for name, p := range stepsByName {
			if step := p.Run(ctx, env, input); step != nil && step.System != input {
				t.Errorf("%s changes %s although the time is up", name, c.Name)
			}
		}
		env.Prover.Close()
	}
}

// The work that is charged for going over wide clauses grows as fast as the limit does. If it grew
// faster, the split would be starved on large inputs only, which no other test has.
func TestCleaningUpWideClausesLeavesWorkForTheSplit(t *testing.T) {
	const width = 300
	var sorts, binders, args, text string
	for i := range width {
		sorts, binders, args = sorts+" Int", binders+fmt.Sprintf("(x%d Int)", i), args+fmt.Sprintf(" x%d", i)
	}
	text = fmt.Sprintf("(set-logic HORN)(declare-fun P (%s) Bool)", sorts)
	input := testkit.Read(t, text+strings.Repeat(fmt.Sprintf("(assert (forall (%s) (=> (P%s) (P%[2]s))))", binders, args), width))
	env := pass.NewEnv(prover.New(t.Context(), prover.Options{}), input, 1)
	runner, wanted := pass.NewRunner(t.Context(), env, input, nil), lastwrite.WorkLimit(input)
	for range 4 * len(stepsByName) {
		runner.Follow(&pass.Pass{Run: func(context.Context, *pass.Env, *chc.System) *pass.Step { return nil }})
	}
	if left := env.Allowance(wanted); left < wanted {
		t.Errorf("the split gets %d of the %d that it wants", left, wanted)
	}
}
