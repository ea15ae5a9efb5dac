// Package prover decides implications between formulas, with a built-in solver first and Z3
// for the rest. Only "proved" is ever relied on; every other answer means "may not hold".
package prover

import (
	"cmp"
	"context"

	"github.com/chcsplit/chcsplit/internal/proof/z3"
)

// Options configure a Prover.
type Options struct {
	Z3     string // name or path of the binary; empty means "z3"
	OnlyZ3 bool   // send every query to Z3
}

// A Verdict answers whether a goal follows.
type Verdict uint8

// The verdicts.
const (
	Unknown Verdict = iota // a limit was reached, Z3 failed, or the context ended
	Proved
	Refuted // there is a counter-model
)

// A Prover owns at most one Z3 process, started when first needed. It is for one goroutine.
type Prover struct {
	ctx       context.Context
	onlyZ3    bool
	z3        *z3.Solver
	work      int64 // outside Z3
	z3Limit   int64
	undecided bool // Z3 has answered unknown
}

// New returns a prover that answers Unknown once ctx is done.
func New(ctx context.Context, options Options) *Prover {
	return &Prover{ctx: ctx, onlyZ3: options.OnlyZ3, z3Limit: z3Limit, z3: z3.New(ctx, cmp.Or(options.Z3, "z3"))}
}

// Close ends the Z3 process.
func (p *Prover) Close() { p.z3.Close() }

// Warnings says, once for each cause, why queries were left Unknown.
func (p *Prover) Warnings() []string {
	warnings := p.z3.Warnings()
	if p.undecided {
		warnings = append(warnings, "Z3 answered unknown to some queries; the output is correct, but may be less split")
	}
	return warnings
}

// Work counts the effort spent so far, independently of the machine and its load. A unit is
// about a microsecond.
func (p *Prover) Work() int64 { return p.work + p.z3.Work() }

// Charge adds work that was done elsewhere, so that one count covers a whole run.
func (p *Prover) Charge(work int64) { p.work += work }
