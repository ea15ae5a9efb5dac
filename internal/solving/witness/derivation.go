package witness

// Replaying a derivation with its values.

import (
	"context"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

// steps lists the nodes of a derivation once each, premises first.
func steps(root *chc.Derivation) (all []*chc.Derivation) {
	seen := map[*chc.Derivation]bool{}
	var visit func(*chc.Derivation)
	visit = func(d *chc.Derivation) {
		if d != nil && !seen[d] {
			seen[d] = true
			for _, premise := range d.Premises {
				visit(premise)
			}
			all = append(all, d)
		}
	}
	visit(root)
	return all
}

// instance returns the clause of a step at its values.
func instance(d *chc.Derivation) *chc.Clause {
	vars := d.Clause.Vars()
	return d.Clause.Map(smtlib.NewSubstitution(vars, valuesOf(vars, d.Values)).Apply)
}

// Replay returns nil if root derives false with its values, whatever SMT-LIB leaves open, and a
// *Refutation for a step that fails.
func (c Checker) Replay(ctx context.Context, root *chc.Derivation) error {
	all := steps(root)
	if !root.Clause.IsQuery() {
		return &Refutation{Clause: root.Clause, Cause: "ends the derivation, but is no query"}
	}
	conditions, _, err := stepConditions(ctx, all, round{})
	if err != nil {
		return err
	}
	if HasLoop(root) {
		arrays := arraysOf(all)
		for i, d := range all {
			conditions[i] = c.withoutArrays(ctx, arrays, d, conditions[i])
		}
	}
	var obligations []*obligation
	stepOf := map[*obligation]*chc.Derivation{}
	for i, d := range all {
		o := &obligation{clause: d.Clause, premise: smtlib.True, conclusion: conditions[i]}
		obligations, stepOf[o] = append(obligations, o), d
	}
	failed, err := c.proveTogether(ctx, obligations)
	if failed == nil {
		return err
	}
	refutation := &Refutation{
		Clause: failed.clause, Values: stepOf[failed].Values,
		Cause: "does not apply: its constraint is false, or its premises derive other facts",
	}
	if isLoop(stepOf[failed]) {
		refutation.Values, refutation.Cause = nil, "is in a loop that does not start as its premise says, or has a round that no path takes"
	}
	if open := unspecified.Describe(failed.conclusion); open != "" && !c.isValid(ctx, smtlib.Not(failed.conclusion)) {
		// A defined array that is left over, say as an index, has one meaning, which the solver was not told.
		if cells.Of(arraysOf(all)).OccursIn(failed.conclusion) {
			return fmt.Errorf("%w the clause at %v, which uses an array of the derivation as a whole", errUndecided, failed.clause.Pos)
		}
		refutation.Cause, refutation.RestsOnChoice = "applies only under some choice of "+open, true
	}
	return refutation
}

// stepConditions returns for each step the formula which says that it is right, and the fact that
// the last one derives.
func stepConditions(ctx context.Context, all []*chc.Derivation, within round) (conditions []*smtlib.Term, last chc.Atom, err error) {
	heads := map[*chc.Derivation]chc.Atom{nil: within.before}
	for _, d := range all {
		if ctx.Err() != nil {
			return nil, last, ctx.Err()
		}
		var condition *smtlib.Term
		if d.Loop != nil {
			condition, last, err = loopCondition(ctx, d, within, heads[d.Premises[0]])
		} else {
			condition, last, err = stepCondition(d, within, heads)
		}
		if err != nil {
			return nil, last, err
		}
		heads[d], conditions = last, append(conditions, condition)
	}
	return conditions, last, nil
}

func stepCondition(d *chc.Derivation, within round, heads map[*chc.Derivation]chc.Atom) (*smtlib.Term, chc.Atom, error) {
	if err := checkPremises(d, within.before.Pred); err != nil {
		return nil, chc.Atom{}, err
	}
	for _, v := range d.Clause.Vars() {
		if !within.admits(d.Values[v], v.Sort()) {
			return nil, chc.Atom{}, &Refutation{Clause: d.Clause, Cause: fmt.Sprintf("has no value of the sort %v for %s", v.Sort(), v.Name())}
		}
	}
	ground := instance(d)
	parts := []*smtlib.Term{ground.Constraint}
	for i, atom := range ground.Body {
		parts = append(parts, equal(atom.Args, heads[d.Premises[i]].Args))
	}
	return smtlib.And(parts...), ground.Head, nil
}

// checkPremises takes a nil premise to derive before.
func checkPremises(d *chc.Derivation, before *chc.Predicate) error {
	derives := func(atom chc.Atom, premise *chc.Derivation) bool {
		return premise == nil && atom.Pred == before || premise != nil && atom.Pred == premise.Clause.Head.Pred
	}
	if !slices.EqualFunc(d.Clause.Body, d.Premises, derives) {
		return &Refutation{Clause: d.Clause, Cause: "has other predicates in its body than its premises derive"}
	}
	return nil
}

// conclusion returns the values of the arguments of a step's head.
func conclusion(d *chc.Derivation) []*smtlib.Term {
	args := slices.Clone(instance(d).Head.Args)
	for i, arg := range args {
		args[i] = simplify.Term(arg)
	}
	return args
}
