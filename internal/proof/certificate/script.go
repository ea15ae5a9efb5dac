// Package certificate writes proof obligations as a standard SMT-LIB script, in which every
// check-sat must answer unsat.
package certificate

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/chcsplit/chcsplit/smtlib"
)

const preamble = `; A chcsplit certificate. Every check-sat must answer unsat.
; Replay it with "z3 FILE" or "cvc5 --incremental FILE".
(set-logic ALL)
`

// A Script is a certificate that is being written.
type Script struct {
	out     *bufio.Writer
	printer *smtlib.Printer
	// scoped holds the text of the open scope. Declarations overtake it, so that they outlive it.
	scoped   strings.Builder
	hasCheck bool

	respelled      map[*smtlib.Term]*smtlib.Term
	constantArrays map[*smtlib.Sort]*smtlib.Func
}

// New starts a certificate on w.
func New(w io.Writer) *Script {
	s := &Script{
		out: bufio.NewWriter(w), printer: smtlib.NewPrinter(smtlib.StyleStandard),
		respelled: map[*smtlib.Term]*smtlib.Term{}, constantArrays: map[*smtlib.Sort]*smtlib.Func{},
	}
	s.write(preamble)
	return s
}

// Close flushes the script, and returns the first error that writing met.
func (s *Script) Close() error { return s.out.Flush() }

func (s *Script) write(text string) {
	_, _ = s.out.WriteString(text) // The error sticks, and Close returns it.
}

// comment keeps to one line whatever the symbols in it hold.
func comment(text string) string { return "; " + strings.Join(strings.Fields(text), " ") + "\n" }

// Heading starts a part of the script, outside any scope.
func (s *Script) Heading(lines ...string) {
	s.write("\n")
	for _, line := range lines {
		s.write(comment(line))
	}
}

// Define defines a function, outside any scope.
func (s *Script) Define(name string, params []*smtlib.Term, body *smtlib.Term) *smtlib.Func {
	sorts := make([]*smtlib.Sort, len(params))
	for i, param := range params {
		sorts[i] = param.Sort()
	}
	body = s.readable(body)
	f := smtlib.NewFunc(name, sorts, body.Sort())
	s.write(s.printer.DeclareSorts(sorts...) + s.printer.DeclareSymbols(body))
	s.write(s.printer.DefineFun(f, params, body))
	return f
}

// Scope runs body, whose assumptions end with it. A scope without a check is left out.
func (s *Script) Scope(title string, body func()) {
	s.scoped.Reset()
	s.hasCheck = false
	body()
	if s.hasCheck {
		s.write("\n" + comment(title) + "(push 1)\n" + s.scoped.String() + "(pop 1)\n")
	}
}

// Assume adds formulas to the open scope.
func (s *Script) Assume(formulas ...*smtlib.Term) {
	for _, formula := range formulas {
		if formula != smtlib.True {
			formula = s.readable(formula)
			s.write(s.printer.Declare(formula))
			fmt.Fprintf(&s.scoped, "(assert %s)\n", s.printer.Term(formula))
		}
	}
}

// Check adds the obligation that goal follows from the open scope and given.
func (s *Script) Check(claim string, goal *smtlib.Term, given ...*smtlib.Term) {
	if goal == smtlib.True {
		return
	}
	s.hasCheck = true
	s.scoped.WriteString(comment(claim) + "(push 1)\n")
	s.Assume(given...)
	s.Assume(smtlib.Not(goal))
	s.scoped.WriteString("(check-sat)\n(pop 1)\n")
}
