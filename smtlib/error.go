package smtlib

// Faults in the input, and the limits that are among their causes.

import (
	"fmt"
	"strings"
)

// The limits on input. They keep the stack and the memory of every later walk bounded.
const (
	maxDepth       = 100_000   // of parentheses, and of terms with let and define-fun expanded
	maxTokens      = 5_000_000 // in one command
	maxExpansion   = 2_000_000 // subterms and sorts read from the bodies of definitions,
	expansionRatio = 10        // and so many more for each one read outside them
	maxDefinitions = 20_000    // inside each other; each takes as much stack as several terms
	maxQuantifiers = 2000      // inside each other; the free variables of each are listed
	maxSortSize    = 1000
	maxSorts       = 10_000 // declared ones, and instances of those with parameters
	maxOverloads   = 1000
	maxWidth       = 1 << 16
	maxDigits      = 1_000_000 // converting a numeral takes quadratic time
)

// An Error is a fault in the input.
type Error struct {
	File  string // empty if unknown
	Pos   Pos
	Cause string
	Text  string // the start of the offending text, on one line; may be empty
}

// Error returns "file:line:col: cause", and the offending text on a second line.
func (e *Error) Error() string {
	message := fmt.Sprintf("%v: %s", e.Pos, e.Cause)
	if e.File != "" {
		message = e.File + ":" + message
	}
	if e.Text != "" {
		message += "\n  " + e.Text
	}
	return message
}

// Errorf returns an *Error about e.
func (e Expr) Errorf(format string, args ...any) error {
	return &Error{Pos: e.Pos(), Cause: abridge(fmt.Sprintf(format, args...), 400), Text: abridge(e.String(), 120)}
}

// abridge makes text one short line that is safe to show on a terminal.
func abridge(text string, limit int) string {
	var line []rune
	for _, r := range text {
		if r <= ' ' || r >= 0x7f && r < 0xa0 {
			if len(line) == 0 || line[len(line)-1] == ' ' {
				continue
			}
			r = ' '
		}
		if len(line) == limit {
			return string(line) + " ..."
		}
		line = append(line, r)
	}
	return strings.TrimSpace(string(line))
}

// fail abandons the reading of a term or declaration. Scope.guard turns it into an error.
func (e Expr) fail(format string, args ...any) { panic(e.Errorf(format, args...)) }

// expect fails unless e has the form described.
func (e Expr) expect(ok bool, form string) {
	if !ok {
		e.fail("expected %s", form)
	}
}
