package witness

// Replaying a step that repeats a loop, by induction: its state starts as what its premise derives,
// and in each round one of its paths leads from the state to the next one.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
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

// withoutArrays returns a formula without the defined arrays that is valid only if the condition of
// step d is, and that can be refuted only if the condition can.
func (c Checker) withoutArrays(ctx context.Context, arrays []*chc.ArrayDefinition, d *chc.Derivation, condition *smtlib.Term) *smtlib.Term {
	table := cells.Of(arrays)
	if !isLoop(d) {
		return opened(table.Pointwise(condition))
	}
	// Most loops are right whatever the earlier ones have written, and that is far less to check.
	earlier := map[*smtlib.Term]*smtlib.Term{}
	smtlib.Walk(func(t *smtlib.Term) bool {
		if table.Defines(t.Func()) && t.IsGround() {
			earlier[t] = smtlib.NewVar("earlier", t.Sort())
		}
		return earlier[t] == nil
	}, d.Loop.State...)
	c.Hasty = true
	if len(earlier) > 0 && c.isValid(ctx, opened(table.Pointwise(cells.Replace(earlier)(condition)))) {
		return smtlib.True
	}
	// The counter matters only where it is one of the rounds.
	table = cells.Of(arrays)
	table.Decide = func(condition *smtlib.Term) *smtlib.Term { return throughout(table, d.Loop, condition) }
	return opened(table.Pointwise(condition))
}

// throughout decides the linear bounds in a conjunction that are the same in the first and the last
// round of l, and so in all.
func throughout(table *cells.Table, l *chc.Loop, conjunction *smtlib.Term) *smtlib.Term {
	return smtlib.And(cells.Map(smtlib.Conjuncts(conjunction), func(bound *smtlib.Term) *smtlib.Term {
		relation, sort := new(linear.Cache).Relation(bound)
		if m := relation.Form.Monomials; sort != smtlib.Int || relation.Is != linear.AtMostZero || len(m) != 1 || m[0].Atom != l.Counter {
			return bound
		}
		in := func(round *smtlib.Term) *smtlib.Term {
			return table.Substitute([]*smtlib.Term{l.Counter}, []*smtlib.Term{round})(bound)
		}
		if first := in(smtlib.Integer(0)); first.IsLiteral() && first == in(smtlib.Add(l.Times, smtlib.Integer(-1))) {
			return first
		}
		return bound
	})...)
}

// opened frees the universal variables of a formula that is to be valid.
func opened(t *smtlib.Term) *smtlib.Term {
	switch {
	case t.Op() == smtlib.OpForall:
		return opened(smtlib.NewSubstitution(t.Bound(), smtlib.FreshCopies(t.Bound())).Apply(t.Body()))
	case t.HasQuantifier() && (t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpOr):
		return t.With(cells.Map(t.Args(), opened)...)
	}
	return t
}
