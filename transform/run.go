package transform

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/chc"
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
}

// Passes returns the names that Options.Passes takes.
func Passes() []string {
	return []string{"split", "scalarize", "slice", "decompose", "strengthen"}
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
	steps    []*step
}

// Run applies the passes to system. When ctx ends or Z3 fails it returns what it has so far,
// with a warning. The error is for invalid options only.
func Run(ctx context.Context, system *chc.System, options Options) (*Result, error) {
	for _, name := range options.Passes {
		if !slices.Contains(Passes(), name) {
			return nil, fmt.Errorf("unknown pass %q: the passes are %s", name, strings.Join(Passes(), ", "))
		}
	}
	return run(ctx, system, options, (*pipeline).transform), nil
}

// Expose applies only the steps that prepare for the split: it flattens records, and tells apart
// program locations and the callers of a summary. Every read and write stays. It ignores
// options.Passes.
func Expose(ctx context.Context, system *chc.System, options Options) *Result {
	return run(ctx, system, options, func(p *pipeline) { p.expose() })
}

func run(ctx context.Context, system *chc.System, options Options, plan func(*pipeline)) *Result {
	env := &environment{prover: prover.New(ctx, prover.Options{Z3: options.Z3, OnlyZ3: options.OnlyZ3})}
	defer env.prover.Close()
	p := &pipeline{Result: &Result{System: system}, ctx: ctx, env: env, passes: options.Passes}
	plan(p)
	p.Warnings = slices.Concat(env.prover.Warnings(), env.notes)
	return p.Result
}

// Model carries a model of r.System back to the input. The result may hold quantifiers, and
// must be checked: across a split it is a guess, which is right when footprints are disjoint.
func (r *Result) Model(model chc.Model) chc.Model {
	for _, s := range slices.Backward(r.steps) {
		if s.model != nil {
			model = s.model(model)
		}
	}
	return model
}

// Derivation carries a derivation of false over r.System back to the input, without values.
func (r *Result) Derivation(derivation *chc.Derivation) *chc.Derivation {
	for _, s := range slices.Backward(r.steps) {
		derivation = s.derivation(derivation)
	}
	return derivation
}

// WriteCertificate writes all that the passes have proved as an SMT-LIB script, in which every
// check-sat must answer unsat.
func (r *Result) WriteCertificate(w io.Writer) error {
	script := certificate.New(w)
	for _, s := range r.steps {
		if s.certificate != nil {
			s.certificate(script)
		}
	}
	return script.Close()
}
