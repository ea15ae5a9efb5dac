package witness

// Giving a derivation its values, and replaying it.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxTreeSteps bounds a derivation whose shared parts are copied.
const maxTreeSteps = 50000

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

// Evaluate returns a derivation of the given shape with values, which it has replayed.
func (c Checker) Evaluate(ctx context.Context, shape *chc.Derivation) (*chc.Derivation, error) {
	err := c.fill(ctx, shape)
	if errors.Is(err, errUnsatisfiable) {
		// Two uses of one fact may differ in arguments that a pass had dropped.
		budget := maxTreeSteps
		if shape = asTree(shape, &budget); budget < 0 {
			return nil, errors.New("the derivation is too large")
		}
		err = c.fill(ctx, shape)
	}
	if errors.Is(err, errUnsatisfiable) {
		return nil, &Refutation{Cause: "no values fit the derivation"}
	} else if err != nil {
		return nil, err
	}
	return shape, c.Replay(ctx, shape)
}

func asTree(d *chc.Derivation, budget *int) *chc.Derivation {
	tree := &chc.Derivation{Clause: d.Clause}
	if *budget--; *budget >= 0 {
		for _, premise := range d.Premises {
			tree.Premises = append(tree.Premises, asTree(premise, budget))
		}
	}
	return tree
}

// fill sets the values of all steps, by one query.
func (c Checker) fill(ctx context.Context, root *chc.Derivation) error {
	var conditions, vars []*smtlib.Term
	copies, heads := map[*chc.Derivation][]*smtlib.Term{}, map[*chc.Derivation][]*smtlib.Term{}
	for _, d := range steps(root) {
		copies[d] = smtlib.FreshCopies(d.Clause.Vars())
		instance := d.Clause.Map(smtlib.NewSubstitution(d.Clause.Vars(), copies[d]).Apply)
		heads[d], vars = instance.Head.Args, append(vars, copies[d]...)
		conditions = append(conditions, instance.Constraint)
		for i, atom := range instance.Body {
			conditions = append(conditions, equal(atom.Args, heads[d.Premises[i]]))
		}
	}
	values, err := c.values(ctx, smtlib.And(conditions...), vars, "(check-sat)")
	if err != nil {
		return err
	}
	for d, copied := range copies {
		d.Values = map[*smtlib.Term]*smtlib.Term{}
		for i, v := range d.Clause.Vars() {
			d.Values[v] = values[copied[i]]
		}
	}
	return nil
}

// instance returns the clause of a step at its values.
func instance(d *chc.Derivation) *chc.Clause {
	vars := d.Clause.Vars()
	values := make([]*smtlib.Term, len(vars))
	for i, v := range vars {
		values[i] = d.Values[v]
	}
	return d.Clause.Map(smtlib.NewSubstitution(vars, values).Apply)
}

// Replay returns nil if root derives false with its values, and a *Refutation for the first step
// that fails. Division by zero and the like may have any value, but the same in all steps.
func (c Checker) Replay(ctx context.Context, root *chc.Derivation) error {
	all := steps(root)
	conditions, err := stepConditions(all)
	if err != nil {
		return err
	}
	holdUpTo := func(end int) error {
		_, err := c.values(ctx, smtlib.And(conditions[:end]...), nil, "(check-sat)")
		return err
	}
	if whole := smtlib.And(conditions...); hasDeclared(whole) {
		// It must hold whatever the functions are.
		if _, err := c.values(ctx, smtlib.Not(whole), nil, "(check-sat)"); !errors.Is(err, errUnsatisfiable) {
			return errors.New("the derivation depends on an uninterpreted function")
		}
		return nil
	}
	if err := holdUpTo(len(all)); !errors.Is(err, errUnsatisfiable) {
		return err
	}
	holding, failing := 0, len(all)
	for failing-holding > 1 {
		switch middle := (holding + failing) / 2; {
		case errors.Is(holdUpTo(middle), errUnsatisfiable):
			failing = middle
		default:
			holding = middle
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	d := all[failing-1]
	return &Refutation{Clause: d.Clause, Cause: "does not apply: its constraint is false, or its premises derive other facts", Values: d.Values}
}

// stepConditions returns for each step the ground formula which says that it is right.
func stepConditions(all []*chc.Derivation) ([]*smtlib.Term, error) {
	if last := all[len(all)-1].Clause; !last.IsQuery() {
		return nil, &Refutation{Clause: last, Cause: "ends the derivation, but is no query"}
	}
	var conditions []*smtlib.Term
	heads := map[*chc.Derivation][]*smtlib.Term{}
	for _, d := range all {
		if !slices.EqualFunc(d.Clause.Body, d.Premises, func(atom chc.Atom, premise *chc.Derivation) bool { return atom.Pred == premise.Clause.Head.Pred }) {
			return nil, &Refutation{Clause: d.Clause, Cause: "has other predicates in its body than its premises derive"}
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

// conclusion returns the values of the arguments of a step's head.
func conclusion(d *chc.Derivation) []*smtlib.Term {
	args := slices.Clone(instance(d).Head.Args)
	for i, arg := range args {
		args[i] = simplify.Term(arg)
	}
	return args
}
