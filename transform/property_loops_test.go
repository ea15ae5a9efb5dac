package transform

// Programs of loops come with their verdict, from a run of all their states. An output without loops
// is decided by unfolding it. Of any other, a derivation of false must still be one of the input.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

const (
	noLoopLeft = "no loop left"
	// modelPatience ends the check of a model, which then counts as not checked.
	modelPatience = time.Second
)

func tryLoops(t *testing.T) tally {
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 1200)/20, func(r *trial) {
		text, isSat := randomchc.Loops(uint64(r.seed))
		input := r.read(text, nil)
		if input == nil {
			return
		}
		r.count(map[bool]string{true: "sat", false: "unsat"}[isSat])
		solver := unroll.New(t.Context())
		defer solver.Close()
		// Without slicing, every statement of a loop has to get its closed form.
		for _, p := range []plan{wholePipeline(), inOrder("simplify", "accelerate"), inOrder("simplify", "unroll")} {
			result := r.runOnLoops(p, solver, input, isSat)
			if result == nil {
				continue
			}
			r.countSteps(p, result)
			if r.seed%8 == 3 {
				r.replay(input, []*Result{result})
			}
		}
	})
	counts.require(map[string]float64{"sat": 0.25, "unsat": 0.25, "step accelerate": 0.5, "step loops": 0.15, "step unroll": 0.15, noLoopLeft: 0.4})
	return counts
}

// runOnLoops returns nil if the result is wrong, or could not be checked.
func (r *trial) runOnLoops(p plan, solver *unroll.Solver, input *chc.System, isSat bool) *Result {
	result, err := r.run(p, input)
	if err == nil {
		err = r.checkLoops(solver, input, isSat, result)
	}
	switch {
	case errors.Is(err, unroll.ErrUndecided):
		r.count(undecided)
	case err != nil:
		r.fail(fmt.Sprint(p.name, " ", stepNames(result)), err, input)
	default:
		return result
	}
	return nil
}

func (r *trial) checkLoops(solver *unroll.Solver, input *chc.System, isSat bool, result *Result) error {
	derivation, err := solver.Derivation(result.System, randomchc.Height)
	if err != nil {
		return err
	}
	isDecided := len(result.System.Predicates) == 0
	if isDecided {
		r.count(noLoopLeft)
	}
	checker := witness.Checker{Z3: "z3", Share: timeshare.NewPool(1).NewShare(1), Builtin: true, Hasty: true}
	switch {
	case derivation != nil && isSat:
		return errors.New("the output has gained a derivation of false")
	case derivation != nil:
		if derivation, err = checker.Unroll(r.t.Context(), result.DerivationWithLoops(derivation)); err != nil {
			return err
		}
		return solver.CheckDerivation(input, derivation)
	case isDecided && !isSat:
		return errors.New("the output has lost a derivation of false")
	case isDecided && r.seed%4 == 0:
		ctx, cancel := context.WithTimeout(r.t.Context(), modelPatience)
		defer cancel()
		err := checker.CheckModel(ctx, input, result.Model(chc.Model{}))
		if witness.IsRefuted(err) && !hasSplit(result) {
			return fmt.Errorf("the model is wrong: %w", err)
		} else if err == nil {
			r.count("a model checked")
		} else {
			r.count("a model not checked")
		}
	}
	return nil
}

// hasSplit reports whether the model that comes back is only a guess.
func hasSplit(result *Result) bool { return slices.Contains(stepNames(result), "split") }
