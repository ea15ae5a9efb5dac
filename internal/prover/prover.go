// Package prover decides implications between formulas, with a built-in solver first and Z3
// for the rest. Only "proved" is ever relied on; every other answer means "may not hold".
package prover

import (
	"context"
	"math/big"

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
type Prover struct{}

// New returns a prover that answers Unknown once ctx is done.
func New(_ context.Context, _ Options) *Prover { return &Prover{} }

// Close ends the Z3 process.
func (p *Prover) Close() {}

// Warnings says, once for each cause, why queries were left Unknown.
func (p *Prover) Warnings() []string { return nil }

// Work counts the effort spent so far, independently of the machine and its load. A unit is
// about a microsecond.
func (p *Prover) Work() int64 { return 0 }

// A Session asks many questions under the same facts. Any number may be open at once.
type Session struct{}

// Open returns a session that assumes facts. It does no work until the first question.
func (p *Prover) Open(_ ...*smtlib.Term) *Session { return &Session{} }

// Prove tells for each goal whether it follows from the facts and assumptions.
func (s *Session) Prove(_, goals []*smtlib.Term) []Verdict { return make([]Verdict, len(goals)) }

// Counterexample is Prove for one goal. With Refuted it returns the value that each Int term
// of observed has in the counter-model.
func (s *Session) Counterexample(_ []*smtlib.Term, _ *smtlib.Term, _ []*smtlib.Term) (Verdict, []*big.Int) {
	return Unknown, nil
}
