package solve

// The answer that follows from the ledger.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// result is for after the end of all runs.
func (l *ledger) result(wasCutShort bool) (*Result, error) {
	l.guard.Lock()
	defer l.guard.Unlock()
	if l.patience != nil {
		l.patience.Stop()
	}
	result := &Result{Verdict: Unknown, Runs: l.runs, Warnings: l.warnings}
	warnf := func(format string, args ...any) {
		result.Warnings = append(result.Warnings, fmt.Sprintf(format, args...))
	}
	first := map[Verdict]string{}
	for _, c := range slices.Backward(l.claims) {
		if l.whyVoid(c) == nil || c.verdict == l.confirmed {
			first[c.verdict] = c.by
		}
	}
	if i := slices.IndexFunc(l.claims, func(c claim) bool { return l.whyVoid(c) != nil }); i >= 0 && l.confirmed != Unsat {
		warnf("%s says unsat, but %v", l.claims[i].by, l.whyVoid(l.claims[i]))
	}
	switch {
	case len(first) > 1:
		warnf("the runs disagree: %s says sat, and %s says unsat", first[Sat], first[Unsat])
	case first[Sat] != "":
		result.Verdict = Sat
	case first[Unsat] != "":
		result.Verdict = Unsat
	case !wasCutShort && !slices.ContainsFunc(l.runs, func(run Run) bool { return run.Outcome != "failed" }):
		return nil, errors.New(list("every run failed", slices.Concat(l.failures, l.warnings)))
	default:
		result.Warnings = slices.Concat(result.Warnings, l.excuses, l.failures)
	}
	if l.confirmed != "" {
		result.Verdict, result.Checked = l.confirmed, true
	}
	if l.proved != nil {
		result.Model, result.Counterexample = l.proved.Model, l.proved.Counterexample
	} else if result.Verdict != Unknown && l.wantsWitness(result.Verdict) {
		warnf("%s", l.excuseForWitness(result, first[result.Verdict], wasCutShort))
	}
	if l.asked.Checked && !result.Checked {
		result.Verdict = Unknown
	}
	result.By = first[result.Verdict]
	return result, nil
}

func (l *ledger) excuseForWitness(result *Result, by string, wasCutShort bool) string {
	heading := "no checked " + witnessNames[result.Verdict] + " was found"
	if !result.Checked {
		heading += fmt.Sprintf(", so %s is only the word of %s", result.Verdict, by)
	}
	causes := l.rejections[result.Verdict]
	if wasCutShort || l.wasTooSlow {
		causes = append(causes, "the time was up")
	}
	return list(heading, causes)
}

func list(heading string, items []string) string {
	return strings.Join(append([]string{heading + ":"}, items...), "\n  ")
}
