package solve

// What the runs have found, and the answer that follows from it.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

// The search for a witness gets witnessPatience, and witnessFactor times what the verdict took.
const (
	witnessPatience = 30 * time.Second
	witnessFactor   = 10
)

var witnessNames = map[Verdict]string{Sat: "model", Unsat: "counterexample"}

type ledger struct {
	started  time.Time
	wanted   map[Verdict]bool // whether its witness is
	progress func(string)
	end      context.CancelFunc

	mutex       sync.Mutex
	claims      map[Verdict]string // the first run that gave the verdict
	isRetracted map[Verdict]bool
	proved      *Result
	rejections  map[Verdict][]string
	patience    *time.Timer
	runs        []Run
	failures    []string
	warnings    []string
	excuses     []string // warnings that matter only without a verdict
}

func newLedger(options Options, warnings []string) *ledger {
	return &ledger{
		started: time.Now(), wanted: map[Verdict]bool{Sat: options.Model, Unsat: options.Counterexample},
		progress: options.Progress, warnings: warnings,
		claims: map[Verdict]string{}, isRetracted: map[Verdict]bool{}, rejections: map[Verdict][]string{},
	}
}

func (l *ledger) locked(change func()) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	change()
}

func (l *ledger) warn(warning string) { l.locked(func() { l.warnings = append(l.warnings, warning) }) }

func (l *ledger) warnIfUndecided(warning string) {
	l.locked(func() { l.excuses = append(l.excuses, warning) })
}

func (l *ledger) report(activity string) {
	l.locked(func() {
		if l.progress != nil && len(l.claims) == 0 {
			l.progress(activity)
		}
	})
}

func (l *ledger) record(name, verdict string, err error, stopped bool) {
	l.locked(func() {
		run := Run{Name: name, Outcome: verdict, Ended: time.Since(l.started)}
		if err != nil && stopped {
			run.Outcome = "stopped"
		} else if err != nil {
			run.Outcome, l.failures = "failed", append(l.failures, name+": "+err.Error())
		}
		l.runs = append(l.runs, run)
	})
}

// claim ends the race, unless the verdict needs a witness.
func (l *ledger) claim(verdict Verdict, by string) {
	l.locked(func() {
		if l.claims[verdict] != "" {
			return
		}
		if l.claims[verdict] = by; !l.wanted[verdict] {
			l.end()
		} else if l.patience == nil {
			l.patience = time.AfterFunc(witnessPatience+witnessFactor*time.Since(l.started), l.end)
			if l.progress != nil {
				l.progress(fmt.Sprintf("%s; looking for a %s", verdict, witnessNames[verdict]))
			}
		}
	})
}

// retract takes back a verdict that has been shown to be wrong. The race still ends in time.
func (l *ledger) retract(verdict Verdict, by string, cause error) {
	l.locked(func() {
		l.warnings = append(l.warnings, fmt.Sprintf("%s says %s, but %v", by, verdict, cause))
		l.isRetracted[verdict] = true
	})
}

// reject notes why a witness was not taken, unless the work on it was cut short.
func (l *ledger) reject(ctx context.Context, verdict Verdict, by string, err error) {
	if ctx.Err() == nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		l.locked(func() { l.rejections[verdict] = append(l.rejections[verdict], by+": "+cause) })
	}
}

// prove ends the race with a checked witness.
func (l *ledger) prove(result Result) {
	l.locked(func() {
		if l.proved == nil {
			l.proved = &result
		}
		l.end()
	})
}

// result is for after the end of all runs.
func (l *ledger) result(wasCutShort bool) (*Result, error) {
	if l.patience != nil {
		l.patience.Stop()
	}
	result := &Result{Verdict: Unknown, Runs: l.runs, Warnings: l.warnings}
	warnf := func(format string, args ...any) {
		result.Warnings = append(result.Warnings, fmt.Sprintf(format, args...))
	}
	maps.DeleteFunc(l.claims, func(v Verdict, _ string) bool { return l.isRetracted[v] && (l.proved == nil || l.proved.Verdict != v) })
	isDisputed := len(l.claims) > 1
	if isDisputed {
		warnf("the runs disagree: %s says sat, and %s says unsat", l.claims[Sat], l.claims[Unsat])
	}
	switch {
	case l.proved != nil:
		result.Verdict, result.Model, result.Counterexample = l.proved.Verdict, l.proved.Model, l.proved.Counterexample
		result.By = l.claims[result.Verdict]
	case isDisputed:
	case len(l.claims) == 1:
		for verdict, by := range l.claims {
			if result.Verdict, result.By = verdict, by; l.wanted[verdict] {
				causes := l.rejections[verdict]
				if wasCutShort {
					causes = append(causes, "the time was up")
				}
				warnf("%s", list("no checked "+witnessNames[verdict]+" was found", causes))
			}
		}
	case !wasCutShort && !slices.ContainsFunc(l.runs, func(run Run) bool { return run.Outcome != "failed" }):
		return nil, errors.New(list("every run failed", slices.Concat(l.failures, l.warnings)))
	default:
		result.Warnings = slices.Concat(result.Warnings, l.excuses, l.failures)
	}
	return result, nil
}

func list(heading string, items []string) string {
	return strings.Join(append([]string{heading + ":"}, items...), "\n  ")
}
