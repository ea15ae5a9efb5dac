// Package witness checks models and derivations against clauses, and finds derivations and their
// values. It asks plain satisfiability questions, and uses neither a Horn engine nor a pass.
package witness

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Checker may be used from several goroutines.
type Checker struct {
	Z3    string
	Share *timeshare.Share
	// Builtin lets the built-in solver answer first. That saves most starts of Z3, but the passes
	// rely on the same solver.
	Builtin bool
	// Jobs is how many questions may be worked on at once. Zero means one.
	Jobs int
	// Hasty gives each of Z3's strategies one short try only.
	Hasty bool
}

const (
	sat   = "sat"
	unsat = "unsat"
)

// A Refutation says why a witness is wrong. Any other error of a check leaves that open.
type Refutation struct {
	Clause *chc.Clause // nil if no one clause is at fault
	Cause  string
	// Values are those for which the clause fails, if there are any.
	Values map[*smtlib.Term]*smtlib.Term
	// RestsOnChoice says that a derivation may be right under one choice of what SMT-LIB leaves
	// open, such as (div 1 0), but is wrong under another.
	RestsOnChoice bool
}

func (r *Refutation) Error() string {
	if r.Clause == nil {
		return r.Cause
	}
	return fmt.Sprintf("the clause at %v %s", r.Clause.Pos, r.Cause)
}

// ask returns Z3's replies to a script, up to one for which enough is true.
func (c Checker) ask(ctx context.Context, script string, enough func(line string) bool) ([]smtlib.Expr, error) {
	output, err := c.Share.Run(ctx, timeshare.Command{Args: []string{c.Z3, "-in"}, Stdin: script, Enough: enough})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, err
	}
	replies, err := smtlib.Parse(output.Stdout)
	if err != nil || len(replies) == 0 {
		return nil, errors.Join(fmt.Errorf("Z3 gave no answer %s", strings.TrimSpace(output.Stderr)), output.Exit)
	}
	for _, reply := range replies {
		if reply.Head() == "error" {
			return nil, fmt.Errorf("Z3 reported %s", reply)
		}
	}
	return replies, nil
}
