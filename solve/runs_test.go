//go:build unix

package solve

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/transform"
)

// The solver never answers, and the passes only slice, so the verdict can come from a run alone.
func TestRandomRunsJoinTheRace(t *testing.T) {
	system := passtest.Read(t, `
		P: Int Int Int
		-> (P 0 1 0)
		(P x y z) -> (P (+ x 1) (mod (* 7 y) 1009) w)
		(P x y z) (> x 200) (< y 100) -> false`)
	result, err := Solve(t.Context(), system, Options{
		Solvers: []string{"sh -c 'exec sleep 600'"}, Counterexample: true, Transform: transform.Options{Passes: []string{"slice"}},
	})
	if err != nil || result.Verdict != Unsat || result.Counterexample == nil || !strings.Contains(result.By, "random run") {
		t.Errorf("got %+v, %v", result, err)
	}
}
