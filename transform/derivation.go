package transform

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
)

// unrollPatience bounds the search for the rounds of a derivation's loops.
const unrollPatience = 10 * time.Second

// Derivation carries a derivation of false over r.System back to the input, without values. Where
// it goes through a loop that was replaced by its closed form, the rounds are written out, which may
// take a call of Z3. If they are too many, the result is that of DerivationWithLoops.
func (r *Result) Derivation(derivation *chc.Derivation) *chc.Derivation {
	derivation = r.DerivationWithLoops(derivation)
	if !witness.HasLoop(derivation) {
		return derivation
	}
	ctx, cancel := context.WithTimeout(context.Background(), unrollPatience)
	defer cancel()
	checker := witness.Checker{Z3: cmp.Or(r.z3, "z3"), Share: timeshare.NewPool(1).NewShare(1), Builtin: true}
	if plain, err := checker.Unroll(ctx, derivation); err == nil && !witness.HasLoop(plain) {
		return plain
	}
	return derivation
}

// DerivationWithLoops is Derivation with one step for each such loop: see chc.Loop. It needs no solver.
func (r *Result) DerivationWithLoops(derivation *chc.Derivation) *chc.Derivation {
	for _, s := range slices.Backward(r.steps) {
		derivation = s.Step.InputDerivation(derivation)
	}
	return derivation
}
