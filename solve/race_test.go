//go:build unix

package solve

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/transform"
)

// wrappedZ3 returns a program named z3 that runs script before it hands over to the real one.
func wrappedZ3(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\nexec z3 \"$@\"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOtherSettingsFollowWhenTheFirstGiveUp(t *testing.T) {
	z3 := wrappedZ3(t, `case "$*" in *order_children*) ;; *) echo unknown; exit ;; esac`)
	result, err := Solve(t.Context(), testkit.Read(t, counters(3)), Options{Solvers: []string{z3}, Jobs: 2, Transform: transform.Options{Passes: []string{}}})
	if err != nil || result.Verdict != Sat || !result.Checked || !strings.Contains(result.By, "seed 1") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestRaceEndsWhenEverySettingGivesUp(t *testing.T) {
	result, err := Solve(t.Context(), testkit.Read(t, counters(3)), Options{
		Solvers: []string{wrappedZ3(t, "echo unknown; exit")}, Transform: transform.Options{Passes: []string{}},
	})
	if err != nil || result.Verdict != Unknown || len(result.Runs) <= 2 {
		t.Errorf("got %+v, %v", result, err)
	}
}

// The passes wait for a prover that never answers, so only a system from on the way can be solved.
func TestSolversNeedNotWaitForThePasses(t *testing.T) {
	c := testkit.Cases(t, "heaps/malloc-large-safe")[0]
	result, err := Solve(t.Context(), testkit.Read(t, c.Text), Options{
		Solvers: []string{"sh -c 'echo sat'"}, NoPortfolio: true, Unchecked: true,
		Transform: transform.Options{Z3: wrappedZ3(t, "exec sleep 600"), OnlyZ3: true},
	})
	if err != nil || result.Verdict != Sat || !strings.Contains(result.By, "partly transformed") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestUnchangedSystemIsNotSolvedTwice(t *testing.T) {
	c := testkit.Cases(t, "heaps/malloc-large-bug")[0]
	result, err := Solve(t.Context(), testkit.Read(t, c.Text), Options{Solvers: []string{"sh -c 'echo unknown'"}})
	if err != nil || slices.ContainsFunc(result.Runs, func(run Run) bool { return strings.Contains(run.Name, "effort") }) {
		t.Errorf("got %+v, %v", result, err)
	}
}

// The first run of the passes gives up on a prover that keeps failing. Only a later one gets further.
func TestPassesRunAgainWhileThereIsNoVerdict(t *testing.T) {
	z3 := wrappedZ3(t, `echo >>"$0.starts"; [ "$(wc -l <"$0.starts")" -gt 6 ] || exit 1`)
	c := testkit.Cases(t, "heaps/malloc-large-safe")[0]
	result, err := Solve(t.Context(), testkit.Read(t, c.Text), Options{
		Solvers: []string{"sh -c 'echo unknown'"}, NoPortfolio: true, Unchecked: true, Transform: transform.Options{Z3: z3, OnlyZ3: true},
	})
	if err != nil || result.Verdict != Sat || len(result.Runs) == 0 {
		t.Errorf("got %+v, %v; want unknown from the solver, and then sat from the passes", result, err)
	}
}
