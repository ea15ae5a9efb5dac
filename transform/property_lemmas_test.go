package transform

// The programs of loops again, without their closed forms, so that lemmas have to prove them.

import (
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

const provedByLemmas = "proved by lemmas"

func tryLemmas(t *testing.T) tally {
	p := inOrder("simplify", "invariants", "lemmas", "prune")
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 600)/20, func(r *trial) {
		text, isSat := randomchc.Loops(uint64(r.seed))
		input := r.read(text, nil)
		if input == nil {
			return
		}
		solver := unroll.New(t.Context())
		defer solver.Close()
		result := r.runOnLoops(p, solver, input, isSat)
		if result != nil && len(result.System.Predicates) == 0 && slices.Contains(stepNames(result), "lemmas") {
			r.count(provedByLemmas)
			r.countSteps(p, result)
		}
		// A false fact shows here even where it has not changed the verdict.
		if result != nil {
			r.replay(input, []*Result{result})
		}
	})
	// This holds for few trials too, unlike the shares of require.
	if !t.Failed() && counts.trials >= 20 && counts.share(provedByLemmas) < 0.1 {
		t.Errorf("lemmas prove only %d of %d programs", counts.counts[provedByLemmas], counts.trials)
	}
	return counts
}
