package transform

// The passes that change the shape of an array, on the programs that have such arrays.

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

func TestRowsKeepVerdicts(t *testing.T) {
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 1000)/16, func(r *trial) {
		if input := r.read(randomchc.Nested(uint64(r.seed))); input != nil {
			results := r.checkExactly(input, inOrder("rows"), inOrder("split", "rows"), inOrder("simplify", "scalarize"), wholePipeline())
			if r.seed%10 == 3 {
				r.replay(input, results)
			}
		}
	})
	counts.require(map[string]float64{"sat": 0.2, "unsat": 0.2, "step rows": 0.4})
}

func TestRenumberingKeepsVerdicts(t *testing.T) {
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 1000)/30, func(r *trial) {
		solver := unroll.New(t.Context())
		defer solver.Close()
		if input := r.read(randomchc.Structures(uint64(r.seed), solver)); input != nil {
			r.checkByUnrolling(solver, input, inOrder("simplify", "renumber"))
		}
	})
	if share := counts.share("step renumber"); share < 0.1 {
		t.Errorf("only %.2f of the systems were renumbered", share)
	}
}
