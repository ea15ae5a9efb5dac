package witness

// Replaying a step that repeats a loop, by induction: its state starts as what its premise derives,
// and in each round one of its paths leads from the state to the next one.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

func isLoop(d *chc.Derivation) bool { return d.Loop != nil }

// HasLoop reports whether some step of a derivation repeats a loop.
func HasLoop(root *chc.Derivation) bool { return slices.ContainsFunc(steps(root), isLoop) }

// arraysOf returns the definitions that the values of a derivation may use.
func arraysOf(all []*chc.Derivation) []*chc.ArrayDefinition {
	if i := slices.IndexFunc(all, isLoop); i >= 0 {
		return all[i].Loop.Arrays
	}
	return nil
}

// A round is where a fragment is replayed: within some loops, after a fact. The zero value is for a
// whole derivation.
type round struct {
	counters []*smtlib.Term
	before   chc.Atom
}

// admits reports whether value has the sort, and no variable but the counters.
func (r round) admits(value *smtlib.Term, sort *smtlib.Sort) bool {
	isUnknown := func(v *smtlib.Term) bool { return !slices.Contains(r.counters, v) }
	return value != nil && value.Sort() == sort && !slices.ContainsFunc(smtlib.FreeVars(value), isUnknown)
}

// loopCondition returns the formula which says that a loop is right, and the fact after it.
func loopCondition(ctx context.Context, d *chc.Derivation, outer round, entry chc.Atom) (*smtlib.Term, chc.Atom, error) {
	l, pred := d.Loop, d.Clause.Head.Pred
	inner := round{append(slices.Clip(outer.counters), l.Counter), chc.Atom{Pred: pred, Args: l.State}}
	if entry.Pred != pred || !outer.admits(l.Times, smtlib.Int) || l.Counter == nil || slices.Contains(outer.counters, l.Counter) ||
		!slices.EqualFunc(l.State, pred.Sorts, inner.admits) {
		return nil, entry, &Refutation{Clause: d.Clause, Cause: "is in a loop whose premise, count or state does not fit it"}
	}
	after := func(rounds *smtlib.Term) []*smtlib.Term {
		return smtlib.NewSubstitution([]*smtlib.Term{l.Counter}, []*smtlib.Term{rounds}).ApplyAll(l.State)
	}
	zero := smtlib.Integer(0)
	ways := []*smtlib.Term{smtlib.Lt(l.Counter, zero), smtlib.Le(l.Times, l.Counter)}
	for _, path := range l.Paths {
		conditions, head, err := stepConditions(ctx, steps(path), inner)
		if err != nil {
			return nil, entry, err
		}
		if head.Pred != pred {
			return nil, entry, &Refutation{Clause: path.Clause, Cause: "ends a path of a loop, but derives another predicate"}
		}
		ways = append(ways, smtlib.And(smtlib.And(conditions...), equal(head.Args, after(smtlib.Add(l.Counter, smtlib.Integer(1))))))
	}
	everyRound := smtlib.Forall([]*smtlib.Term{l.Counter}, smtlib.Or(ways...))
	return smtlib.And(smtlib.Le(zero, l.Times), equal(entry.Args, after(zero)), everyRound), chc.Atom{Pred: pred, Args: after(l.Times)}, nil
}

// withoutArrays returns a formula that is valid exactly if condition is under the definitions.
func withoutArrays(table *cells.Table, condition *smtlib.Term) *smtlib.Term {
	var open func(*smtlib.Term) *smtlib.Term
	open = func(t *smtlib.Term) *smtlib.Term {
		switch {
		case t.Op() == smtlib.OpForall:
			return open(smtlib.NewSubstitution(t.Bound(), smtlib.FreshCopies(t.Bound())).Apply(t.Body()))
		case t.HasQuantifier() && (t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpOr):
			return t.With(cells.Map(t.Args(), open)...)
		}
		return t
	}
	return open(table.Pointwise(condition))
}
