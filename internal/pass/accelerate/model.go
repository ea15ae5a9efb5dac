package accelerate

// The model of a removed predicate is its weakest precondition: whatever the number of rounds, each
// way out leads where it may. A round only takes one of those numbers away, so that is inductive.
//
// Its quantifiers are universal, and range over the few cells that the queries read and over the
// values that a later round may choose for them. Where the number of rounds is open, the last value of
// a counter stands in for it. A check then needs no other instance than the one that it is asked for.

import (
	"maps"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/localarray"
	"github.com/chcsplit/chcsplit/internal/logic/project"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

// havocBudget bounds the terms that the reads of one havoc may turn into.
const havocBudget = 1 << 10

func modelWithRemoved(arrays []*chc.ArrayDefinition, removed []*removal, output chc.Model) chc.Model {
	table, model := cells.Of(arrays), chc.Model{}
	maps.Copy(model, output)
	for _, r := range slices.Backward(removed) {
		needs := slices.Clone(r.invariants)
		for _, shortcut := range r.shortcuts {
			for _, failure := range r.failures(shortcut, model) {
				needs = append(needs, r.never(table.Pointwise(r.byLastValue(table, failure))))
			}
		}
		model[r.pred] = chc.Definition{Params: r.state, Body: smtlib.And(needs...)}
	}
	return model
}

// failures returns the ways in which a shortcut can be false.
func (r *removal) failures(c *chc.Clause, model chc.Model) (failures []term) {
	body := c.Constraint
	for _, atom := range c.Body {
		if atom.Pred != r.pred {
			body = smtlib.And(body, model[atom.Pred].At(atom.Args))
		}
	}
	if c.IsQuery() {
		return []term{body}
	}
	for _, need := range smtlib.Conjuncts(model[c.Head.Pred].At(c.Head.Args)) {
		failures = append(failures, smtlib.And(body, smtlib.Not(opened(need, smtlib.OpForall))))
	}
	return failures
}

// opened returns the body of a quantifier of the given kind over new variables, and else t.
func opened(t term, kind smtlib.Op) term {
	if t.Op() != kind {
		return t
	}
	return smtlib.NewSubstitution(t.Bound(), smtlib.FreshCopies(t.Bound())).Apply(t.Body())
}

// byLastValue replaces each number of rounds by (last - i) div stride, for the counter i with the
// shortest stride.
func (r *removal) byLastValue(table *cells.Table, formula term) term {
	if r.form == nil {
		return formula
	}
	var counter, sign, shortest term
	for i, v := range r.state {
		if v.Sort() != smtlib.Int {
			continue
		}
		slope := table.Form(r.form.Values[i]).Coefficient(r.form.Counter)
		stride := smtlib.Number(new(big.Rat).Abs(slope), smtlib.Int)
		if slope.Sign() != 0 && (shortest == nil || smtlib.Lt(stride, shortest) == smtlib.True) {
			counter, sign, shortest = v, smtlib.Integer(int64(slope.Sign())), stride
		}
	}
	if counter == nil {
		return formula
	}
	rounds := []term{r.form.Counter}
	for _, flag := range r.form.Flags {
		rounds = append(rounds, flag.Round)
	}
	return smtlib.NewSubstitution(rounds, cells.Map(rounds, func(term) term {
		distance := smtlib.Add(smtlib.NewVar("last", smtlib.Int), smtlib.Mul(smtlib.Integer(-1), counter))
		return smtlib.Div(smtlib.Mul(sign, distance), shortest)
	})).Apply(formula)
}

// never says of the state that failure is false for all values of its other variables.
func (r *removal) never(failure term) term {
	c := localarray.Eliminate(&chc.Clause{Body: []chc.Atom{{Pred: r.pred, Args: r.state}}, Constraint: failure}, havocBudget)
	if c == nil {
		return smtlib.True
	}
	params := smtlib.FreshCopies(r.state)
	image := smtlib.NewSubstitution(params, r.state).Apply(project.Image(c.Constraint, c.Body[0].Args, params))
	image = smtlib.And(cells.Map(smtlib.Conjuncts(image), func(t term) term { return opened(t, smtlib.OpExists) })...)
	bound := slices.DeleteFunc(smtlib.FreeVars(image), func(v term) bool { return slices.Contains(r.state, v) })
	return smtlib.Forall(bound, smtlib.Not(image))
}
