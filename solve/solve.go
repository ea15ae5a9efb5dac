// Package solve answers for Horn clauses as they were written. It races solvers on the clauses
// and on what package transform makes of them, and carries models and counterexamples back.
package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/transform"
)

// A Verdict says whether clauses are satisfiable, whatever dialect they were written in.
type Verdict string

// The verdicts.
const (
	Sat     Verdict = status.Sat     // no query is reachable
	Unsat   Verdict = status.Unsat   // a query is reachable
	Unknown Verdict = status.Unknown // the time was up, or the solvers gave up
)

// Options configure Solve. The zero value asks the z3 on PATH for a verdict, on all cores, and checks it.
type Options struct {
	// Solvers holds "z3", "eldarica", "golem" or command lines, which no shell interprets. The
	// path of the problem replaces {} or is appended. None means "z3".
	Solvers []string
	// Jobs is how many solvers run at once, while the others are paused. Zero means the cores.
	Jobs int
	// Memory is how many bytes this program and its solvers may hold, paused ones included. Beyond
	// that the largest run is ended. Zero means four fifths of what there is. It holds on Linux only.
	Memory int64
	// Checked turns a verdict that could not be checked into Unknown. Unchecked skips the check,
	// unless a witness is asked for. With neither, such a verdict comes with a warning.
	Checked, Unchecked bool
	// NoPortfolio solves the transformed system only.
	NoPortfolio bool
	// Model and Counterexample ask for the witness of Sat and of Unsat.
	Model, Counterexample bool
	// Transform configures the passes. Its Z3 is also the solver "z3", and checks the witnesses.
	// Its Effort is the first of several, and its Intermediate is ignored.
	Transform transform.Options
	// Script is the text that the system was read from, if it is at hand. Z3 then gets the
	// original as written, and so solves whatever it solves alone.
	Script string
	// Progress, unless nil, is told in a few words what is going on, by one goroutine at a time.
	Progress func(activity string)
}

// A Result is an answer for the system that was given to Solve.
type Result struct {
	Verdict Verdict
	// Checked says that a witness of the verdict has been checked against the system.
	Checked bool
	// Model and Counterexample have been checked against the system. If one was asked for and is
	// nil, a warning says why.
	Model          chc.Model
	Counterexample *chc.Derivation
	// By names the run that gave the verdict, for people.
	By string
	// Runs lists the runs of solvers, in the order in which they ended.
	Runs     []Run
	Warnings []string
}

// A Run describes, for people, one solver's work on one system.
type Run struct {
	Name string
	// Outcome is a verdict, "failed", or "stopped".
	Outcome string
	// Ended is the time from the call of Solve.
	Ended time.Duration
}

// Solve returns the first verdict whose witness it has checked, or Unknown once ctx ends. It waits
// for a check for a bounded time, and then returns the verdict unchecked. The error is for invalid
// options, and for solvers that are all missing or have all failed. No process or file outlives
// the call.
func Solve(ctx context.Context, system *chc.System, options Options) (*Result, error) {
	if options.Jobs < 0 {
		return nil, fmt.Errorf("the number of jobs is %d, but must not be negative", options.Jobs)
	}
	if options.Memory < 0 {
		return nil, fmt.Errorf("the limit on memory is %d, but must not be negative", options.Memory)
	}
	if options.Checked && options.Unchecked {
		return nil, errors.New("a verdict cannot be both checked and unchecked")
	}
	for _, name := range options.Transform.Passes {
		if !slices.Contains(transform.Passes(), name) {
			return nil, fmt.Errorf("unknown pass %q", name)
		}
	}
	options.Jobs = cmp.Or(options.Jobs, runtime.GOMAXPROCS(0))
	options.Transform.Z3, options.Transform.Intermediate = cmp.Or(options.Transform.Z3, "z3"), nil
	solvers, warnings, err := findSolvers(options)
	if err != nil {
		return nil, err
	}
	if err := hornsolver.FindZ3(options.Transform.Z3); err != nil && (options.Model || options.Counterexample) {
		warnings = append(warnings, "no witness can be checked: "+err.Error())
		options.Model, options.Counterexample = false, false
	}
	result, err := runRace(ctx, system, solvers, options, warnings)
	if err == nil && result.Verdict != Unknown && !result.Checked {
		ctx, cancel := context.WithTimeout(ctx, printingTime/2)
		defer cancel()
		if warning := unspecified.Warning(ctx, system); warning != "" {
			result.Warnings = append(result.Warnings, warning)
		}
	}
	return result, err
}

// findSolvers warns of those that are missing, and fails if all are.
func findSolvers(options Options) (found []hornsolver.Solver, warnings []string, err error) {
	lines := options.Solvers
	if len(lines) == 0 {
		lines = []string{"z3"}
	}
	var missing []error
	for i, line := range lines {
		if slices.Contains(lines[:i], line) {
			continue
		}
		solvers, err := hornsolver.Parse(line, options.Transform.Z3)
		if err != nil {
			return nil, nil, err
		}
		if err := solvers[0].Find(); err != nil {
			missing, warnings = append(missing, err), append(warnings, err.Error())
		} else {
			found = append(found, solvers...)
		}
	}
	if len(found) == 0 {
		return nil, nil, errors.Join(missing...)
	}
	return found, warnings, nil
}
