package witness

// Replaying a derivation with its values.

import (
	"context"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/smtlib"
)

// steps lists the nodes of a derivation once each, premises first.
func steps(root *chc.Derivation) (all []*chc.Derivation) {
	seen := map[*chc.Derivation]bool{}
	var visit func(*chc.Derivation)
	visit = func(d *chc.Derivation) {
		if !seen[d] {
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
	conditions, err := stepConditions(ctx, all)
	if err != nil {
		return err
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
	if open := unspecified.Describe(failed.conclusion); open != "" && !c.isValid(ctx, smtlib.Not(failed.conclusion)) {
		refutation.Cause, refutation.RestsOnChoice = "applies only under some choice of "+open, true
	}
	return refutation
}

// stepConditions returns for each step the ground formula which says that it is right.
func stepConditions(ctx context.Context, all []*chc.Derivation) ([]*smtlib.Term, error) {
	if last := all[len(all)-1].Clause; !last.IsQuery() {
		return nil, &Refutation{Clause: last, Cause: "ends the derivation, but is no query"}
	}
	var conditions []*smtlib.Term
	heads := map[*chc.Derivation][]*smtlib.Term{}
	for _, d := range all {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := checkPremises(d); err != nil {
			return nil, err
		}
		for _, v := range d.Clause.Vars() {
			if value := d.Values[v]; value == nil || value.Sort() != v.Sort() || len(smtlib.FreeVars(value)) > 0 {
				return nil, &Refutation{Clause: d.Clause, Cause: fmt.Sprintf("has no value of the sort %v for %s", v.Sort(), v.Name())}
			}
		}
		ground := instance(d)
		parts := []*smtlib.Term{ground.Constraint}
		for i, atom := range ground.Body {
			parts = append(parts, equal(atom.Args, heads[d.Premises[i]]))
		}
		heads[d], conditions = ground.Head.Args, append(conditions, smtlib.And(parts...))
	}
	return conditions, nil
}

func checkPremises(d *chc.Derivation) error {
	derives := func(atom chc.Atom, premise *chc.Derivation) bool { return atom.Pred == premise.Clause.Head.Pred }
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
