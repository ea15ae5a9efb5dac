package witness

// Proving implications: by the built-in solver, and then by Z3's strategies with ever more patience.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxRounds bounds the rounds of instances.
const maxRounds = 4

var errUndecided = errors.New("Z3 cannot decide")

// patiences are the limits for one obligation and strategy, turn by turn.
var patiences = []time.Duration{300 * time.Millisecond, 3 * time.Second, 30 * time.Second}

// prove returns an obligation that fails, or an error for one that stays open, or neither.
func (c Checker) prove(ctx context.Context, open []*obligation) (failed *obligation, err error) {
	open = slices.DeleteFunc(slices.Clone(open), func(o *obligation) bool { return o.violation() == smtlib.False })
	if c.Builtin {
		if failed, open = c.proveBuiltin(ctx, open); failed != nil {
			return failed, nil
		}
	}
	for _, patience := range patiences {
		for _, s := range strategies {
			if len(open) == 0 {
				return nil, nil
			}
			if failed, open, err = c.proveByZ3(ctx, open, s, patience); failed != nil || err != nil {
				return failed, err
			}
		}
		if i := slices.IndexFunc(open, func(o *obligation) bool { return c.failsAtSuspectValues(ctx, o) }); i >= 0 {
			return open[i], nil
		}
		if c.Hasty {
			break
		}
	}
	if len(open) == 0 {
		return nil, nil
	}
	if open[0].clause == nil {
		return nil, errUndecided
	}
	return nil, fmt.Errorf("%w the clause at %v", errUndecided, open[0].clause.Pos)
}

// failsAtSuspectValues takes values from the last round of instances that could be satisfied,
// and reports whether it has proved the violation at them.
func (c Checker) failsAtSuspectValues(ctx context.Context, o *obligation) bool {
	vars := smtlib.FreeVars(o.violation())
	if len(o.exhausted) == 0 || len(vars) == 0 {
		return false
	}
	values, err := c.values(ctx, o.exhausted[len(o.exhausted)-1], vars, limited("smt", patiences[0]))
	if err != nil {
		return false
	}
	c.Hasty = true
	if !c.isValid(ctx, smtlib.NewSubstitution(vars, valuesOf(vars, values)).Apply(o.violation())) {
		return false
	}
	o.values = values
	return true
}

// limited returns the command that applies a tactic for some time.
func limited(tactic string, patience time.Duration) string {
	return fmt.Sprintf("(check-sat-using (or-else (try-for %s %d) skip))", tactic, patience.Milliseconds())
}

// proveTogether is prove for many easy obligations, which are asked as one first.
func (c Checker) proveTogether(ctx context.Context, all []*obligation) (failed *obligation, err error) {
	var easy []*smtlib.Term
	var hard []*obligation
	for _, o := range all {
		if o.violation().HasQuantifier() {
			hard = append(hard, o)
		} else {
			easy = append(easy, smtlib.Not(o.violation()))
		}
	}
	if c.isValid(ctx, smtlib.And(easy...)) {
		return c.prove(ctx, hard)
	}
	return c.prove(ctx, all)
}

// isValid reports whether formula is proved.
func (c Checker) isValid(ctx context.Context, formula *smtlib.Term) bool {
	failed, err := c.prove(ctx, []*obligation{{premise: smtlib.True, conclusion: formula}})
	return failed == nil && err == nil
}

// proveByZ3 tries one strategy, in one process.
func (c Checker) proveByZ3(ctx context.Context, obligations []*obligation, s strategy, patience time.Duration) (failed *obligation, open []*obligation, err error) {
	check := limited(s.tactic, patience)
	printer := smtlib.NewPrinter(smtlib.StyleQuery)
	var script strings.Builder
	asked := map[*obligation]*smtlib.Term{}
	for _, o := range obligations {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if formula := s.formula(ctx, o); formula != nil && !slices.Contains(o.exhausted, formula) {
			asked[o] = formula
			script.WriteString(printer.Declare(formula))
			script.WriteString("(push 1)\n(assert " + printer.Term(formula) + ")\n" + check + "\n(pop 1)\n")
		}
	}
	if len(asked) == 0 {
		return nil, obligations, nil
	}
	replies, err := c.ask(ctx, script.String(), func(line string) bool { return s.isExact && strings.TrimSpace(line) == sat })
	if err != nil {
		return nil, nil, err
	}
	for _, o := range obligations {
		var reply string
		if asked[o] != nil && len(replies) > 0 {
			reply, replies = replies[0].String(), replies[1:]
		}
		switch {
		case reply == unsat && !unspecified.MayCoverAnIndexSort(asked[o]):
			continue
		case reply == sat && s.isExact:
			o.refutedBy = check
			return o, nil, nil
		case reply == sat || reply == unsat:
			o.exhausted = append(o.exhausted, asked[o])
		}
		open = append(open, o)
	}
	return nil, open, nil
}
