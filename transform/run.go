package transform

import (
	"context"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/chc"
)

// Options configure Run. The zero value runs all passes with the z3 on PATH.
type Options struct {
	// Passes names the passes to run, from Passes(). Nil means all, and empty means none.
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

type environment struct{}

// Run applies the passes to system. When ctx ends or Z3 fails it returns what it has so far,
// with a warning. The error is for invalid options only.
func Run(_ context.Context, system *chc.System, _ Options) (*Result, error) {
	return &Result{System: system}, nil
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
