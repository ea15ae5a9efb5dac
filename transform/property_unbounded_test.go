package transform

// Over integers there is no exact verdict, but there are two exact checks. No pass makes a
// derivation higher, so one of the input has a counterpart within the same height. And a
// derivation of the output, carried back, is one of the input.

import (
	"errors"
	"fmt"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

func tryIntegers(t *testing.T) tally {
	// Z3 takes far longer over a system than the oracle does.
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 1000)/20, func(r *trial) {
		solver := unroll.New(t.Context())
		defer solver.Close()
		if input := r.read(randomchc.Unbounded(uint64(r.seed), solver)); input != nil {
			r.replay(input, r.checkByUnrolling(solver, input, r.variety()...))
		}
	})
	counts.require(map[string]float64{
		"a derivation": 0.2, "no derivation": 0.2, "split: " + reallySplit: 0.05,
		"step scalarize": 0.2, "step slice": 0.3, "step strengthen": 0.15,
	})
	return counts
}

func tryMixedTheories(t *testing.T) tally {
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 1000)/20, func(r *trial) {
		solver := unroll.New(t.Context())
		defer solver.Close()
		if input := r.read(randomchc.Mixed(uint64(r.seed)), nil); input != nil {
			r.replay(input, r.checkByUnrolling(solver, input, wholePipeline(), selected("split"), selected("strengthen")))
		}
	})
	counts.require(map[string]float64{"a derivation": 0.2, "no derivation": 0.05, "step slice": 0.1, "step strengthen": 0.1})
	return counts
}

// checkByUnrolling returns the results that are right.
func (r *trial) checkByUnrolling(solver *unroll.Solver, system *chc.System, plans ...plan) (results []*Result) {
	derivation, err := solver.Derivation(system, randomchc.Height)
	switch {
	case errors.Is(err, unroll.ErrUndecided):
		r.count(undecided)
		return nil
	case err != nil:
		r.fail("the input", err, system)
		return nil
	case derivation == nil:
		r.count("no derivation")
	default:
		r.count("a derivation")
	}
	for _, p := range plans {
		result, err := r.run(p, system)
		if err == nil {
			err = checkUnrolled(solver, system, derivation != nil, result)
		}
		if errors.Is(err, unroll.ErrUndecided) {
			r.count(undecided)
		} else if err != nil {
			r.fail(fmt.Sprint(p.name, " ", stepNames(result)), err, r.minimize(system, p, err, func(small *chc.System, result *Result) error {
				derivation, err := solver.Derivation(small, randomchc.Height)
				if err != nil {
					return err
				}
				return checkUnrolled(solver, small, derivation != nil, result)
			}))
			return nil
		} else {
			r.countSteps(p, result)
			results = append(results, result)
		}
	}
	return results
}

func checkUnrolled(solver *unroll.Solver, input *chc.System, isUnsat bool, result *Result) error {
	if result.System == input {
		return nil
	}
	if _, err := reread(result.System); err != nil {
		return err
	}
	derivation, err := solver.Derivation(result.System, randomchc.Height)
	switch {
	case err != nil:
		return err
	case derivation != nil:
		result.z3 = "z3" // The rounds of a loop may need it.
		return solver.CheckDerivation(input, result.Derivation(derivation))
	case isUnsat:
		return errors.New("the output has lost a derivation of false")
	}
	return nil
}
