// Package prover decides implications between formulas, with a built-in solver first and Z3
// for the rest. Only "proved" is ever relied on; every other answer means "may not hold".
package prover

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/z3"
	"github.com/chcsplit/chcsplit/smtlib"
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
	undecided bool  // Z3 has answered unknown
}

// New returns a prover that answers Unknown once ctx is done.
func New(ctx context.Context, options Options) *Prover {
	return &Prover{ctx: ctx, onlyZ3: options.OnlyZ3, z3: z3.New(ctx, cmp.Or(options.Z3, "z3"))}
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

// A Session asks many questions under the same facts. Any number may be open at once.
type Session struct {
	prover *Prover
	facts  []*smtlib.Term
}

// Open returns a session that assumes facts. It does no work until the first question.
func (p *Prover) Open(facts ...*smtlib.Term) *Session {
	return &Session{prover: p, facts: slices.Clone(facts)}
}

// Prove tells for each goal whether it follows from the facts and assumptions.
func (s *Session) Prove(assumptions, goals []*smtlib.Term) []Verdict {
	return s.proveByZ3(assumptions, goals)
}

// Counterexample is Prove for one goal. With Refuted it returns the value that each Int term
// of observed has in the counter-model.
func (s *Session) Counterexample(assumptions []*smtlib.Term, goal *smtlib.Term, observed []*smtlib.Term) (Verdict, []*big.Int) {
	return s.counterexampleByZ3(assumptions, goal, observed)
}
