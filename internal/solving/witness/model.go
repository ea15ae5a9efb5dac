package witness

// Checking a model, clause by clause.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/smtlib"
)

// CheckModel returns nil if model makes every clause true, under every choice of what SMT-LIB
// leaves open or under the simplest. It returns a *Refutation for a clause that is false under
// every choice.
func (c Checker) CheckModel(ctx context.Context, system *chc.System, model chc.Model) error {
	obligations, err := newCut(system, model).obligations(ctx, system.Clauses)
	if err != nil {
		return err
	}
	failed, err := c.proveUnderOneChoice(ctx, obligations)
	if failed == nil {
		return err
	}
	// The clause fails with or without the values.
	vars, values := failed.clause.Vars(), failed.values
	if values == nil {
		values, _ = c.values(ctx, failed.violation(), vars, cmp.Or(failed.refutedBy, "(check-sat)"))
	}
	if open := unspecified.Describe(failed.violation()); open != "" {
		violation := failed.violation()
		if values != nil {
			used := smtlib.FreeVars(violation)
			violation = smtlib.NewSubstitution(used, valuesOf(used, values)).Apply(violation)
		}
		if !c.isValid(ctx, smtlib.Exists(smtlib.FreeVars(violation), violation)) {
			return cmp.Or(ctx.Err(), fmt.Errorf("the clause at %v depends on %s", failed.clause.Pos, open))
		}
	}
	return &Refutation{Clause: failed.clause, Cause: "does not hold", Values: values}
}

func valuesOf(vars []*smtlib.Term, values map[*smtlib.Term]*smtlib.Term) []*smtlib.Term {
	list := make([]*smtlib.Term, len(vars))
	for i, v := range vars {
		list[i] = values[v]
	}
	return list
}

// proveUnderOneChoice is prove, but is content if all obligations hold under the simplest choice.
func (c Checker) proveUnderOneChoice(ctx context.Context, obligations []*obligation) (failed *obligation, err error) {
	failed, err = c.prove(ctx, obligations)
	settle := unspecified.Settler()
	if failed == nil || settle(failed.violation()) == failed.violation() {
		return failed, err
	}
	settled := make([]*obligation, len(obligations))
	for i, o := range obligations {
		settled[i] = &obligation{clause: o.clause, premise: settle(o.premise), conclusion: settle(o.conclusion)}
	}
	stillFailed, err := c.prove(ctx, settled)
	if stillFailed == nil {
		return nil, err
	}
	return obligations[slices.Index(settled, stillFailed)], nil
}

// IsRefuted reports whether err shows a witness to be wrong, and not merely to rest on a choice.
func IsRefuted(err error) bool {
	refutation, ok := errors.AsType[*Refutation](err)
	return ok && !refutation.RestsOnChoice
}

// RestsOnChoice reports whether err is about a derivation that may be right under some choices.
func RestsOnChoice(err error) bool {
	refutation, ok := errors.AsType[*Refutation](err)
	return ok && refutation.RestsOnChoice
}
