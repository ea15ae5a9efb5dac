package solve

// What the runs have found, and for how long a verdict waits for its check.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

// A check gets checkPatience, and checkFactor times what the verdict took, since it may have to
// run the solver again. A witness that the user has asked for gets more.
const (
	checkPatience   = 4 * time.Second
	checkFactor     = 4
	witnessPatience = 30 * time.Second
	witnessFactor   = 10
	// printingTime is kept from the deadline, for a verdict whose check is not done.
	printingTime = 100 * time.Millisecond
)

var witnessNames = map[Verdict]string{Sat: "model", Unsat: "counterexample"}

// A claim is a verdict that has not been checked.
type claim struct {
	verdict Verdict
	by      string
	part    *part // of an Unsat
}

// An annulment voids the Unsat of one run on a part, of all runs on it if by is "", and of all
// runs on all parts if it is empty.
type annulment struct {
	part *part
	by   string
}

type ledger struct {
	started, deadline time.Time
	asked             Options
	end               context.CancelFunc

	guard      sync.Mutex
	claims     []claim
	annulled   map[annulment]error
	confirmed  Verdict
	proved     *Result
	rejections map[Verdict][]string
	patience   *time.Timer
	// lastMoment ends the patience even while finalChecks are under way.
	lastMoment  time.Time
	finalChecks int
	wasTooSlow  bool // the patience ran out
	runs        []Run
	failures    []string
	warnings    []string
	excuses     []string // warnings that matter only without a verdict
}

func newLedger(ctx context.Context, end context.CancelFunc, options Options, warnings []string) *ledger {
	deadline, _ := ctx.Deadline()
	return &ledger{
		started: time.Now(), deadline: deadline, asked: options, end: end, warnings: warnings,
		annulled: map[annulment]error{}, rejections: map[Verdict][]string{},
	}
}

func (l *ledger) locked(change func()) {
	l.guard.Lock()
	defer l.guard.Unlock()
	change()
}

// returnsWitness reports whether the caller is to get the witness of verdict.
func (l *ledger) returnsWitness(verdict Verdict) bool {
	return verdict == Sat && l.asked.Model || verdict == Unsat && l.asked.Counterexample
}

// wantsWitness reports whether one is needed at all, if only for the check.
func (l *ledger) wantsWitness(verdict Verdict) bool {
	return !l.asked.Unchecked || l.returnsWitness(verdict)
}

func (l *ledger) patienceFor(verdict Verdict) time.Duration {
	if l.asked.Checked || l.returnsWitness(verdict) {
		return l.longPatience()
	}
	return min(checkPatience+checkFactor*time.Since(l.started), l.longPatience())
}

func (l *ledger) longPatience() time.Duration {
	patience := witnessPatience + witnessFactor*time.Since(l.started)
	if !l.deadline.IsZero() {
		left := time.Until(l.deadline)
		patience = min(patience, max(left-printingTime, left/2))
	}
	return patience
}

func (l *ledger) warn(warning string) { l.locked(func() { l.warnings = append(l.warnings, warning) }) }

func (l *ledger) warnIfUndecided(warning string) {
	l.locked(func() { l.excuses = append(l.excuses, warning) })
}

func (l *ledger) report(activity string) {
	l.locked(func() {
		if l.asked.Progress != nil && len(l.standing()) == 0 {
			l.asked.Progress(activity)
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

// whyVoid returns nil for a claim that stands.
func (l *ledger) whyVoid(c claim) error {
	if c.verdict != Unsat {
		return nil
	}
	return cmp.Or(l.annulled[annulment{c.part, c.by}], l.annulled[annulment{c.part, ""}], l.annulled[annulment{}])
}

func (l *ledger) standing() []claim {
	return slices.DeleteFunc(slices.Clone(l.claims), func(c claim) bool { return l.whyVoid(c) != nil })
}

func (l *ledger) hasClaim() (found bool) {
	l.locked(func() { found = len(l.standing()) > 0 })
	return found
}

// claim ends the race, at once or when the patience for its witness has run out.
func (l *ledger) claim(verdict Verdict, by string, on *part) {
	l.locked(func() {
		c := claim{verdict, by, on}
		if !slices.Contains(l.claims, c) {
			l.claims = append(l.claims, c)
		}
		if !l.wantsWitness(verdict) {
			l.end()
		} else if l.patience == nil && l.whyVoid(c) == nil {
			l.lastMoment = time.Now().Add(l.longPatience())
			l.patience = time.AfterFunc(l.patienceFor(verdict), l.losePatience)
			if l.asked.Progress != nil {
				l.asked.Progress(fmt.Sprintf("%s; looking for a %s", verdict, witnessNames[verdict]))
			}
		}
	})
}

// losePatience ends the race, unless a model is being checked against the input and there is time.
// A model with many lemmas can take far longer to check than to find.
func (l *ledger) losePatience() {
	l.locked(func() {
		switch left := time.Until(l.lastMoment); {
		case l.patience == nil: // The claim has just been annulled.
		case l.finalChecks > 0 && left > 0:
			l.patience.Reset(min(left, pollInterval))
		default:
			l.wasTooSlow = true
			l.end()
		}
	})
}

// annul voids an Unsat that has been shown to have no ground. The race goes on as if it had not come.
func (l *ledger) annul(p *part, by string, cause error) {
	l.locked(func() {
		l.annulled[annulment{p, by}] = cause
		if l.patience != nil && len(l.standing()) == 0 {
			l.patience.Stop()
			l.patience = nil
		}
	})
}

// reject notes why a witness was not taken, unless the work on it was cut short.
func (l *ledger) reject(ctx context.Context, verdict Verdict, by string, err error) {
	if ctx.Err() == nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		l.locked(func() {
			if !slices.ContainsFunc(l.rejections[verdict], func(known string) bool { return strings.HasSuffix(known, cause) }) {
				l.rejections[verdict] = append(l.rejections[verdict], by+": "+cause)
			}
		})
	}
}

// confirm notes that a verdict has been checked, though its witness may not be at hand.
func (l *ledger) confirm(verdict Verdict) { l.locked(func() { l.confirmed = verdict }) }

// prove ends the race with a checked verdict, and its witness if that is wanted.
func (l *ledger) prove(result Result) {
	l.locked(func() {
		if l.proved == nil {
			l.proved, l.confirmed = &result, result.Verdict
		}
		l.end()
	})
}
