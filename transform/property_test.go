package transform

// Generated systems go through the passes, and the oracle decides each system on the way.
//
//	CHCSPLIT_SYSTEMS=100000 go test ./transform -run TestPassesKeepVerdicts -v -timeout 0
//
// is the long mode. CHCSPLIT_SEED sets the first seed.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/oracle"
	"github.com/chcsplit/chcsplit/internal/randomchc"
)

const maxReportedFailures = 3

func TestPassesKeepVerdicts(t *testing.T) {
	first, systems := setting(t, "CHCSPLIT_SEED", 0), setting(t, "CHCSPLIT_SYSTEMS", 200)
	counts := &tally{counts: map[string]int{}}
	var group sync.WaitGroup
	workers := runtime.GOMAXPROCS(0)
	for worker := range workers {
		group.Go(func() {
			for seed := first + worker; seed < first+systems && counts.of("failed") < maxReportedFailures; seed += workers {
				checkSeed(t, seed, counts)
			}
		})
	}
	group.Wait()
	for _, event := range slices.Sorted(maps.Keys(counts.counts)) {
		t.Logf("%7d %s", counts.of(event), event)
	}
	if t.Failed() || systems < 100 {
		return
	}
	if gaveUp := counts.of("too large for the oracle"); gaveUp > systems/50 {
		t.Errorf("the oracle gave up %d times on %d systems", gaveUp, systems)
	}
}

func setting(t *testing.T, name string, fallback int) int {
	t.Helper()
	if os.Getenv(name) == "" {
		return fallback
	}
	value, err := strconv.Atoi(os.Getenv(name))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return value
}

type tally struct {
	mutex  sync.Mutex
	counts map[string]int
}

func (t *tally) add(event string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.counts[event]++
}

func (t *tally) of(event string) int {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.counts[event]
}

// configurations returns each pass alone, and then all of them. Starting Z3 costs more than all
// the rest, so most seeds go without it.
func configurations(seed int) []Options {
	base := Options{Z3: "no-such-z3"}
	if seed%100 < 2 {
		base = Options{OnlyZ3: seed%100 == 0}
	}
	var all []Options
	for _, name := range Passes() {
		alone := base
		alone.Passes = []string{name}
		all = append(all, alone)
	}
	return append(all, base)
}

func configurationName(options Options) string {
	if options.Passes == nil {
		return "all passes"
	}
	return options.Passes[0] + " alone"
}

func checkSeed(t *testing.T, seed int, counts *tally) {
	text, err := randomchc.Generate(uint64(seed))
	var input *solved
	if err == nil {
		input, err = solveText(text)
	}
	if errors.Is(err, oracle.ErrTooLarge) {
		counts.add("too large for the oracle")
		return
	} else if err != nil {
		counts.add("failed")
		t.Errorf("seed %d: %v\n%s", seed, err, text)
		return
	}
	counts.add("systems that are " + input.verdict())
	for _, options := range configurations(seed) {
		changedBy, err := checkRun(t.Context(), input, options)
		if errors.Is(err, oracle.ErrTooLarge) {
			counts.add("too large for the oracle")
		} else if err != nil {
			counts.add("failed")
			t.Errorf("seed %d, %s, %+v: %v\n%s", seed, configurationName(options), options, err, minimize(t.Context(), input.system, options, err))
			return
		}
		for _, pass := range slices.Compact(slices.Sorted(slices.Values(changedBy))) {
			counts.add(configurationName(options) + ": changed by " + pass)
		}
	}
}

// minimize prints a small system with the same kind of fault.
func minimize(ctx context.Context, system *chc.System, options Options, fault error) string {
	kind := func(err error) string { return strings.SplitN(fmt.Sprint(err), ":", 2)[0] }
	small := randomchc.Minimize(system, func(candidate *chc.System) bool {
		input, err := solve(candidate)
		if err == nil {
			_, err = checkRun(ctx, input, options)
		}
		return kind(err) == kind(fault)
	})
	var text strings.Builder
	if err := small.Write(&text); err != nil {
		return err.Error()
	}
	return text.String()
}

type solved struct {
	system *chc.System
	*oracle.Solution
}

func solve(system *chc.System) (*solved, error) {
	solution, err := oracle.Solve(system)
	return &solved{system, solution}, err
}

func solveText(text string) (*solved, error) {
	system, err := chc.Read("generated", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return solve(system)
}

func (s *solved) verdict() string {
	if s.Sat() {
		return "sat"
	}
	return "unsat"
}

// checkRun checks each step of a run and its printed output, and returns the passes that made
// the steps.
func checkRun(ctx context.Context, input *solved, options Options) (changedBy []string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	result, err := Run(ctx, input.system, options)
	if err != nil {
		return nil, err
	}
	for _, stage := range result.Stages {
		if stage.Changed {
			changedBy = append(changedBy, stage.Pass)
		}
	}
	if len(changedBy) != len(result.steps) {
		return nil, fmt.Errorf("stages do not match steps: %v for %d", changedBy, len(result.steps))
	}
	current := input
	for i, step := range result.steps {
		if current, err = checkStep(changedBy[i], current, step); err != nil {
			return nil, fmt.Errorf("%s %w", changedBy[i], err)
		}
	}
	if result.System == input.system {
		return nil, nil
	}
	var text bytes.Buffer
	if err := result.System.Write(&text); err != nil {
		return nil, fmt.Errorf("the output cannot be printed: %w", err)
	}
	reread, err := solveText(text.String())
	if err != nil {
		return nil, fmt.Errorf("the output cannot be read: %w", err)
	}
	if reread.Sat() != input.Sat() {
		return nil, fmt.Errorf("the printed output is %s", reread.verdict())
	}
	return changedBy, nil
}

// checkStep compares the verdicts, and carries the oracle's witness back.
func checkStep(pass string, before *solved, step *step) (*solved, error) {
	after, err := solve(step.system)
	switch {
	case err != nil:
		return nil, fmt.Errorf("leaves a system that cannot be solved: %w", err)
	case after.Sat() != before.Sat():
		return nil, fmt.Errorf("changes the verdict: from %s to %s", before.verdict(), after.verdict())
	case !after.Sat():
		derivation, err := after.Derivation()
		if err == nil {
			err = before.CheckDerivation(step.derivation(derivation))
		}
		if err != nil {
			return nil, fmt.Errorf("carries back a wrong derivation: %w", err)
		}
	case pass != "split": // whose model is only a guess
		model := after.Model()
		if step.model != nil {
			model = step.model(model)
		}
		if err := before.CheckModel(model); err != nil {
			return nil, fmt.Errorf("carries back a wrong model: %w", err)
		}
	}
	return after, nil
}
