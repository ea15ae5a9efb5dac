package transform

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
)

// Options configure Run. The zero value runs all passes with the z3 on PATH.
type Options struct {
	// Passes names the passes to run, from Passes(). Nil means all, and empty means none. Their
	// order does not matter.
	Passes []string
	// Z3 is the name or path of the Z3 binary; empty means "z3".
	Z3 string
	// OnlyZ3 sends every check to Z3, and none to the built-in prover.
	OnlyZ3 bool
	// Effort multiplies the limits on the work of the passes. Zero means 1, which takes a few
	// seconds at most.
	Effort int
	// Intermediate, unless nil, is given each system on the way, as a Result without stages or
	// warnings. The passes wait for it to return.
	Intermediate func(*Result)
}

// Passes returns the names that Options.Passes takes.
func Passes() []string {
	return []string{"split", "scalarize", "slice", "decompose", "strengthen", "accelerate", "lemmas"}
}

// A Stage describes one application of a pass, and the system that it left.
type Stage struct {
	// Pass is one of Passes(), or names a step that prepares for one.
	Pass                           string
	Changed                        bool
	Predicates, Clauses, Arguments int
	Arrays                         int // the arguments of an array sort
	Time                           time.Duration
}

// A Result is a system that is satisfiable exactly when the input is, and the way back.
type Result struct {
	System *chc.System
	Stages []Stage
	// Warnings say why less was done than might have been.
	Warnings []string
	steps    []pass.Application
	z3       string
}

// Run applies the passes to system. When ctx ends or Z3 fails it returns what it has so far,
// with a warning. The error is for invalid options only.
func Run(ctx context.Context, system *chc.System, options Options) (*Result, error) {
	for _, name := range options.Passes {
		if !slices.Contains(Passes(), name) {
			return nil, fmt.Errorf("unknown pass %q: the passes are %s", name, strings.Join(Passes(), ", "))
		}
	}
	return run(ctx, system, options, planFor(options.Passes)), nil
}

// Expose applies only the steps that prepare for the split: it flattens records, drops arguments
// that are constant or equal, and tells apart program locations and the callers of a summary. Every
// read and write that can take place stays. It ignores options.Passes.
func Expose(ctx context.Context, system *chc.System, options Options) *Result {
	options.Passes = nil
	return run(ctx, system, options, expose)
}

func run(ctx context.Context, system *chc.System, options Options, plan pass.Plan) *Result {
	env := pass.NewEnv(prover.New(ctx, prover.Options{Z3: options.Z3, OnlyZ3: options.OnlyZ3}), system, options.Effort)
	defer env.Prover.Close()
	runner := pass.NewRunner(ctx, env, system, options.Passes)
	if options.Intermediate != nil {
		runner.Changed = func() { options.Intermediate(resultSoFar(runner, options)) }
	}
	runner.Follow(plan)
	result := resultSoFar(runner, options)
	result.Warnings = env.Warnings()
	for _, a := range runner.History {
		result.Stages = append(result.Stages, stageOf(a))
	}
	return result
}

func resultSoFar(runner *pass.Runner, options Options) *Result {
	result := &Result{System: runner.System, z3: options.Z3}
	for _, a := range runner.History {
		if a.Step != nil {
			result.steps = append(result.steps, a)
		}
	}
	return result
}

func stageOf(a pass.Application) Stage {
	stage := Stage{Pass: a.Pass.Name, Changed: a.Changed, Predicates: len(a.System.Predicates), Clauses: len(a.System.Clauses), Time: a.Time}
	for _, pred := range a.System.Predicates {
		stage.Arguments += len(pred.Sorts)
		for _, sort := range pred.Sorts {
			if sort.IsArray() {
				stage.Arrays++
			}
		}
	}
	return stage
}

// Model carries a model of r.System back to the input. The result may hold quantifiers, and
// must be checked: across a split it is a guess.
func (r *Result) Model(model chc.Model) chc.Model {
	for _, s := range slices.Backward(r.steps) {
		model = s.Step.InputModel(model)
	}
	return model
}

// WriteCertificate writes all that the passes have proved as an SMT-LIB script, in which every
// check-sat must answer unsat.
func (r *Result) WriteCertificate(w io.Writer) error {
	script := certificate.New(w)
	for _, s := range r.steps {
		s.Step.Certify(script)
	}
	return script.Close()
}
