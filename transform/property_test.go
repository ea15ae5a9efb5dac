package transform

// Generated systems go through the passes, and the oracle decides each system on the way.
//
//	CHCSPLIT_SYSTEMS=100000 go test ./transform -run KeepVerdicts -v -timeout 0
//
// is the long mode. CHCSPLIT_SEED sets the first seed.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/testing/oracle"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
)

// generators have the trials of each kind of system.
var generators = []struct {
	name string
	try  func(*testing.T) tally
}{
	{"programs", tryPrograms},
	{"sparse", trySparseSystems},
	{"integers", tryIntegers},
	{"mixed", tryMixedTheories},
	{"loops", tryLoops},
	{"lemmas", tryLemmas},
	{"lists", tryLists},
}

// TestPassesKeepVerdicts also fails for a pass of the pipeline that no generator exercises.
func TestPassesKeepVerdicts(t *testing.T) {
	var tallies []tally
	for _, g := range generators {
		t.Run(g.name, func(t *testing.T) { tallies = append(tallies, g.try(t)) })
	}
	if t.Failed() || len(tallies) < len(generators) {
		return
	}
	for name := range stepsByName {
		if !slices.ContainsFunc(tallies, func(c tally) bool { return c.share("step "+name) >= 0.005 }) {
			t.Errorf("the pass %s seldom changes a generated system", name)
		}
	}
}

func tryPrograms(t *testing.T) tally {
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 500), func(r *trial) {
		text, err := randomchc.Finite(uint64(r.seed))
		if input := r.read(text, err); input != nil {
			if results := r.checkExactly(input, r.variety()...); r.seed%25 == 3 {
				r.replay(input, results)
			}
		}
	})
	counts.require(map[string]float64{"sat": 0.3, "unsat": 0.25, "split: " + reallySplit: 0.15, "all passes: " + reallySplit: 0.04})
	return counts
}

func trySparseSystems(t *testing.T) tally {
	plans := []plan{wholePipeline()}
	for _, name := range []string{"prune", "inline", "fixed", "calls", "slice", "decompose", "facts", "invariants"} {
		plans = append(plans, inOrder(name))
	}
	counts := runTrials(t, setting(t, "CHCSPLIT_SYSTEMS", 600), func(r *trial) {
		r.checkExactly(randomchc.Sparse(uint64(r.seed)), plans...)
	})
	counts.require(map[string]float64{"sat": 0.1, "unsat": 0.1, "step slice": 0.3, "step inline": 0.1, "step decompose": 0.005})
	return counts
}

// checkExactly returns the results that are right.
func (r *trial) checkExactly(system *chc.System, plans ...plan) (results []*Result) {
	input, err := solve(system)
	if err != nil {
		r.fail("the input", err, system)
		return nil
	}
	r.count(input.verdict())
	for _, p := range plans {
		result, err := r.run(p, system)
		if err == nil {
			err = checkResult(input, result)
		}
		if errors.Is(err, oracle.ErrTooLarge) {
			r.count(undecided)
		} else if err != nil {
			r.fail(p.name, err, r.minimize(system, p, err, func(small *chc.System, result *Result) error {
				input, err := solve(small)
				if err != nil {
					return err
				}
				return checkResult(input, result)
			}))
			return nil
		} else {
			r.countSteps(p, result)
			results = append(results, result)
		}
	}
	return results
}

type solved struct {
	system *chc.System
	*oracle.Solution
}

func solve(system *chc.System) (*solved, error) {
	solution, err := oracle.Solve(system)
	return &solved{system, solution}, err
}

func (s *solved) verdict() string {
	if s.Sat() {
		return "sat"
	}
	return "unsat"
}

// checkResult checks each step of a run, and its printed output.
func checkResult(input *solved, result *Result) (err error) {
	current := input
	for i, name := range stepNames(result) {
		if current, err = checkStep(name, current, result.steps[i].Step); err != nil {
			return fmt.Errorf("%s %w", name, err)
		}
	}
	if current == input {
		return nil
	}
	printed, err := reread(result.System)
	if err == nil {
		current, err = solve(printed)
	}
	if err == nil && current.Sat() != input.Sat() {
		return fmt.Errorf("the printed output is %s", current.verdict())
	}
	return err
}

func reread(system *chc.System) (*chc.System, error) {
	var text strings.Builder
	if err := system.Write(&text); err != nil {
		return nil, fmt.Errorf("the output cannot be printed: %w", err)
	}
	printed, err := chc.Read("output", strings.NewReader(text.String()))
	if err != nil {
		return nil, fmt.Errorf("the output cannot be read: %w", err)
	}
	return printed, nil
}

// checkStep compares the verdicts, and carries the oracle's witness back.
func checkStep(name string, before *solved, step *pass.Step) (*solved, error) {
	after, err := solve(step.System)
	switch {
	case err != nil:
		return nil, fmt.Errorf("leaves a system that cannot be solved: %w", err)
	case after.Sat() != before.Sat():
		return nil, fmt.Errorf("changes the verdict: from %s to %s", before.verdict(), after.verdict())
	case !after.Sat():
		derivation, err := after.Derivation()
		if err == nil {
			err = before.CheckDerivation(step.InputDerivation(derivation))
		}
		if err != nil {
			return nil, fmt.Errorf("carries back a wrong derivation: %w", err)
		}
	case name != "split": // whose model is only a guess
		if err := before.CheckModel(step.InputModel(after.Model())); err != nil {
			return nil, fmt.Errorf("carries back a wrong model: %w", err)
		}
	}
	return after, nil
}
