package witness

// Proving implications: by the built-in solver, and then by Z3's strategies with ever more patience.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/smtlib"
)

// maxRounds bounds the rounds of instances.
const maxRounds = 5

var errUndecided = errors.New("Z3 cannot decide")

// patiences are the limits for one obligation and strategy, turn by turn.
var patiences = []time.Duration{300 * time.Millisecond, 3 * time.Second, 30 * time.Second}

// prove returns an obligation that fails, or an error for one that stays open, or neither.
func (c Checker) prove(ctx context.Context, open []*obligation) (failed *obligation, err error) {
	open = slices.DeleteFunc(slices.Clone(open), func(o *obligation) bool { return o.violation() == smtlib.False })
	if c.Builtin {
		failed, open = c.proveBuiltin(ctx, open)
		if failed != nil {
			return failed, nil
		}
	}
	for _, patience := range patiences {
		for _, o := range open {
			o.isStuck = false
		}
		for _, s := range strategies {
			if len(open) == 0 {
				return nil, nil
			}
			failed, open, err = c.shareOut(ctx, open, s, patience)
			if failed != nil || err != nil {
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
