package witness

// Giving a derivation its values, by one query over all of its steps.

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxTreeSteps bounds a derivation whose shared parts are copied.
const maxTreeSteps = 50000

// HasValues returns nil if a derivation of the given shape has values. It is Evaluate for a
// caller that does not need them, and mostly takes one question.
func (c Checker) HasValues(ctx context.Context, shape *chc.Derivation) (err error) {
	if HasLoop(shape) {
		shape, err = c.Unroll(ctx, shape)
		if err != nil || HasLoop(shape) {
			return err
		}
	}
	u, err := newUnknowns(ctx, shape)
	if err != nil {
		return err
	}
	if formula := u.underEveryChoice(); shape.Clause.IsQuery() && !formula.HasQuantifier() {
		if _, err := c.truthValues(ctx, withoutAliases(formula), nil); err == nil {
			return nil
		}
	}
	_, err = c.evaluate(ctx, shape)
	return err
}

// Evaluate returns a derivation of the given shape with values, which it has replayed.
func (c Checker) Evaluate(ctx context.Context, shape *chc.Derivation) (*chc.Derivation, error) {
	derivation, err := c.evaluate(ctx, shape)
	if err == nil && slices.ContainsFunc(steps(derivation), hasElement) {
		return nil, errors.New("SMT-LIB cannot spell a value of a declared sort")
	}
	return derivation, err
}

func isElement(t *smtlib.Term) bool { return t.Sort().Kind() == smtlib.KindUninterpreted }

func hasElement(d *chc.Derivation) bool { return slices.ContainsFunc(d.Clause.Vars(), isElement) }

func (c Checker) evaluate(ctx context.Context, shape *chc.Derivation) (*chc.Derivation, error) {
	if HasLoop(shape) {
		unrolled, err := c.Unroll(ctx, shape)
		if err != nil || HasLoop(unrolled) {
			return unrolled, err
		}
		shape = unrolled
	}
	needsElements := slices.ContainsFunc(steps(shape), hasElement)
	err := c.fill(ctx, shape)
	if errors.Is(err, errUnsatisfiable) {
		// Two uses of one fact may differ in arguments that a pass had dropped.
		budget := maxTreeSteps
		shape = asTree(shape, &budget)
		if budget < 0 {
			return nil, errors.New("the derivation is too large")
		}
		err = c.fill(ctx, shape)
	}
	switch {
	case errors.Is(err, errUnsatisfiable) && needsElements:
		return nil, &Refutation{Cause: "no values fit the derivation if a declared sort has one element", RestsOnChoice: true}
	case errors.Is(err, errUnsatisfiable):
		return nil, &Refutation{Cause: "no values fit the derivation"}
	case err != nil:
		return nil, err
	}
	return shape, c.Replay(ctx, shape)
}

func asTree(d *chc.Derivation, budget *int) *chc.Derivation {
	tree := &chc.Derivation{Clause: d.Clause}
	*budget--
	if *budget >= 0 {
		for _, premise := range d.Premises {
			tree.Premises = append(tree.Premises, asTree(premise, budget))
		}
	}
	return tree
}

// unknowns are the variables of all steps, and what they must satisfy.
type unknowns struct {
	vars    []*smtlib.Term
	ofStep  map[*chc.Derivation][]*smtlib.Term
	formula *smtlib.Term
}

func newUnknowns(ctx context.Context, root *chc.Derivation) (*unknowns, error) {
	u := &unknowns{ofStep: map[*chc.Derivation][]*smtlib.Term{}}
	var conditions []*smtlib.Term
	heads := map[*chc.Derivation][]*smtlib.Term{}
	// A declared sort may have just one element, so all its variables get the same.
	elements := map[*smtlib.Sort]*smtlib.Term{}
	for _, d := range steps(root) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := checkPremises(d, nil); err != nil {
			return nil, err
		}
		vars := d.Clause.Vars()
		u.ofStep[d] = smtlib.FreshCopies(vars)
		for i, v := range u.ofStep[d] {
			if !isElement(v) {
				u.vars = append(u.vars, v)
				continue
			}
			if elements[v.Sort()] == nil {
				elements[v.Sort()] = smtlib.Apply(smtlib.NewFunc("element", nil, v.Sort()))
			}
			u.ofStep[d][i] = elements[v.Sort()]
		}
		instance := d.Clause.Map(smtlib.NewSubstitution(vars, u.ofStep[d]).Apply)
		heads[d] = instance.Head.Args
		for i, atom := range instance.Body {
			conditions = append(conditions, equal(atom.Args, heads[d.Premises[i]]))
		}
		conditions = append(conditions, instance.Constraint)
	}
	u.formula = smtlib.And(conditions...)
	return u, nil
}

// underEveryChoice says that the formula is true, and rests on nothing that SMT-LIB leaves open.
func (u *unknowns) underEveryChoice() *smtlib.Term {
	return smtlib.And(u.formula, smtlib.Not(unspecified.Dependence(u.formula)))
}

// fill sets the values of all steps. It prefers those that meet no division by zero or the like.
func (c Checker) fill(ctx context.Context, root *chc.Derivation) error {
	u, err := newUnknowns(ctx, root)
	if err != nil {
		return err
	}
	strict := u.underEveryChoice()
	values, err := c.values(ctx, strict, u.vars, "(check-sat)")
	if errors.Is(err, errUnsatisfiable) && strict != u.formula {
		values, err = c.values(ctx, u.formula, u.vars, "(check-sat)")
		if err == nil {
			keepOpenValues(ctx, u.formula, values)
		}
	}
	if err != nil {
		return err
	}
	for d, copied := range u.ofStep {
		d.Values = map[*smtlib.Term]*smtlib.Term{}
		for i, v := range d.Clause.Vars() {
			d.Values[v] = cmp.Or(values[copied[i]], copied[i])
		}
	}
	return nil
}

// keepOpenValues gives a variable that formula equates with an open term that term for its value.
// In a step with x = (div 1 d) and d = 0, Z3's x = 7 rests on a choice, but x = (div 1 0) does not.
func keepOpenValues(ctx context.Context, formula *smtlib.Term, values map[*smtlib.Term]*smtlib.Term) {
	conjuncts := smtlib.Conjuncts(formula)
	isOpen := map[*smtlib.Term]bool{}
	reopen := func(v, definition *smtlib.Term) bool {
		if v.Op() != smtlib.OpVar || isOpen[v] {
			return false
		}
		vars := smtlib.FreeVars(definition)
		value := simplify.Term(smtlib.NewSubstitution(vars, valuesOf(vars, values)).Apply(definition))
		if slices.Contains(vars, v) || unspecified.Describe(value) == "" {
			return false
		}
		values[v], isOpen[v] = value, true
		return true
	}
	for changed := true; changed; {
		changed = false
		for _, t := range conjuncts {
			if t.Op() == smtlib.OpEq && ctx.Err() == nil {
				changed = reopen(t.Arg(0), t.Arg(1)) || reopen(t.Arg(1), t.Arg(0)) || changed
			}
		}
	}
}
