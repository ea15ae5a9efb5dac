// Package unwind executes a derivation with loops symbolically, so that a solver can find its values.
//
// The passes have shown that each loop has a closed form, but over other clauses and other arguments.
// So the form is guessed anew here, on the clauses of the derivation. Nothing is proved: the values
// that come out are checked like any others.
package unwind

import (
	"errors"
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

// A Style says how boldly to guess.
type Style struct {
	// Depth is that of closedform.Engine.Guess.
	Depth int
	// NoWrapping takes counters under a mod to stay within its range.
	NoWrapping bool
}

// Steady looks for runs in which no loop changes an array that it reads.
var Steady = Style{Depth: 0}

// Styles are worth trying in this order.
var Styles = []Style{{1, false}, {1, true}, Steady, {closedform.MaxDepth, true}}

// A Run is a derivation whose values are terms over some unknowns.
type Run struct {
	// Conditions are what the unknowns must satisfy.
	Conditions []term
	// Invariants are the conditions that hold for every round of a loop, and so have a quantifier.
	Invariants []term

	engine *closedform.Engine
	// terms knows no definitions. Reads of arrays in closed form wait until their context is known.
	terms      *cells.Table
	style      Style
	root       *chc.Derivation
	loops      []loop
	everyRound []invariant
}

// An invariant is a condition for each value of a counter of which isRound holds.
type invariant struct{ counter, isRound, condition term }

// observed is the head of the clauses that are made here. Without a predicate they would be queries.
var observed = &chc.Predicate{Name: "observed"}

// A loop remembers how to tell the number of rounds, which an enclosing loop needs to know.
type loop struct {
	times  term
	counts []term
}

// ErrNoForm says that a loop of the derivation has no closed form in the style that was tried.
var ErrNoForm = errors.New("a loop of the derivation has no closed form on the input")

// Execute runs a derivation that has no values yet.
func Execute(engine *closedform.Engine, shape *chc.Derivation, style Style) (*Run, error) {
	r := &Run{engine: engine, terms: cells.Of(nil), style: style}
	var err error
	if r.root, _, err = r.execute(shape, nil); err != nil {
		return nil, err
	}
	r.Conditions = smtlib.Conjuncts(smtlib.And(r.Conditions...))
	context := slices.DeleteFunc(slices.Clone(r.Conditions), term.HasArray)
	r.Conditions = cells.Map(r.Conditions, r.under(context).Normal)
	for _, e := range r.everyRound {
		invariant := r.under(append(slices.Clip(context), e.isRound)).Normal(e.condition)
		r.Invariants = append(r.Invariants, smtlib.Forall([]term{e.counter}, smtlib.Implies(e.isRound, invariant)))
	}
	return r, nil
}

// under returns a table whose normal forms hold in the context.
func (r *Run) under(context []term) *cells.Table {
	table := cells.Of(r.engine.Definitions)
	table.Decide = func(condition term) term {
		switch {
		case r.engine.Proves("The read hits the write.", context, condition):
			return smtlib.True
		case r.engine.Proves("The read misses the write.", context, smtlib.Not(condition)):
			return smtlib.False
		}
		return condition
	}
	return table
}

// execute returns a copy of d with values, and the arguments that it derives. A nil premise derives before.
func (r *Run) execute(d *chc.Derivation, before []term) (_ *chc.Derivation, head []term, err error) {
	if d == nil {
		return nil, before, nil
	}
	if r.engine.Exhausted() {
		return nil, nil, ErrNoForm
	}
	premises, facts := make([]*chc.Derivation, len(d.Premises)), make([][]term, len(d.Premises))
	for i, premise := range d.Premises {
		if premises[i], facts[i], err = r.execute(premise, before); err != nil {
			return nil, nil, err
		}
	}
	if d.Loop != nil {
		return r.repeat(d.Loop, premises[0], facts[0])
	}
	values, err := r.apply(d.Clause, slices.Concat(facts...))
	if err != nil {
		return nil, nil, err
	}
	step := &chc.Derivation{Clause: d.Clause, Premises: premises, Values: map[term]term{}}
	vars := d.Clause.Vars()
	for i, v := range vars {
		step.Values[v] = values[i]
	}
	return step, cells.Map(d.Clause.Head.Args, r.terms.Substitute(vars, values)), nil
}

// apply returns values for the variables of c, given the arguments of all its body atoms.
func (r *Run) apply(c *chc.Clause, args []term) ([]term, error) {
	var body []term
	for _, atom := range c.Body {
		body = append(body, atom.Args...)
	}
	// The simplifier solves for the variables of the clause, and spares those that a body atom has.
	instance := closedform.Bind(&chc.Clause{Body: []chc.Atom{{Args: body}}, Constraint: c.Constraint, Head: chc.Atom{Pred: observed, Args: c.Vars()}}, 0, args)
	earlier := smtlib.FreeVars(args...)
	instance.Body[0].Args = earlier
	cases := []*chc.Clause{simplify.Clause(instance)}
	if cases[0] == nil {
		return nil, ErrNoForm
	}
	cases[0] = cases[0].Map(r.terms.Substitute(cases[0].Body[0].Args, earlier))
	if r.comparesWhole(cases[0].Constraint) {
		// No solver could spell the value of a variable that equals an array in closed form.
		cases = r.engine.Cases(cases[0], &closedform.Loop{State: earlier})
		if len(cases) == 0 {
			return nil, ErrNoForm
		}
	}
	values, condition := slices.Clone(cases[0].Head.Args), cases[0].Constraint
	for _, other := range cases[1:] {
		for i, value := range other.Head.Args {
			values[i] = smtlib.Ite(other.Constraint, value, values[i])
		}
		condition = smtlib.Or(condition, other.Constraint)
	}
	r.Conditions = append(r.Conditions, condition)
	return values, nil
}

// comparesWhole reports whether formula compares an array in closed form with another.
func (r *Run) comparesWhole(formula term) (found bool) {
	smtlib.Walk(func(t term) bool {
		found = found || t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray() && r.engine.OccursIn(t)
		return !found && t.HasArray()
	}, formula)
	return found
}

// Unknowns returns the variables that need a value.
func (r *Run) Unknowns() []term {
	terms, counters := termsOf(r.root)
	return slices.DeleteFunc(smtlib.FreeVars(slices.Concat(r.Conditions, r.Invariants, terms)...), func(v term) bool { return slices.Contains(counters, v) })
}

// With returns the derivation in which the unknowns have values.
func (r *Run) With(unknowns, values []term) *chc.Derivation {
	substitute := r.terms.Substitute(unknowns, values)
	root := mapValues(r.root, func(t term) term {
		t = substitute(t)
		if t.IsGround() {
			return r.engine.Normal(t)
		}
		return t
	})
	terms, _ := termsOf(root)
	arrays := r.engine.Needed(terms...)
	var finish func(*chc.Derivation)
	finish = func(d *chc.Derivation) {
		for _, premise := range d.Premises {
			finish(premise)
		}
		if l := d.Loop; l != nil {
			l.Arrays, d.Values = arrays, map[term]term{}
			for i, value := range l.State {
				d.Values[d.Clause.Body[0].Args[i]] = r.engine.Substitute([]term{l.Counter}, []term{smtlib.Integer(0)})(value)
				d.Values[d.Clause.Head.Args[i]] = r.engine.Substitute([]term{l.Counter}, []term{l.Times})(value)
			}
		}
	}
	finish(root)
	return root
}

// mapValues returns a copy of d with f of each value. The order of the calls depends on its shape alone.
func mapValues(d *chc.Derivation, f func(term) term) *chc.Derivation {
	if d == nil {
		return nil
	}
	mapped := &chc.Derivation{Clause: d.Clause, Values: maps.Clone(d.Values)}
	for _, premise := range d.Premises {
		mapped.Premises = append(mapped.Premises, mapValues(premise, f))
	}
	if d.Loop == nil {
		for _, v := range d.Clause.Vars() {
			mapped.Values[v] = f(d.Values[v])
		}
		return mapped
	}
	mapped.Loop = &chc.Loop{Counter: f(d.Loop.Counter), Times: f(d.Loop.Times), State: cells.Map(d.Loop.State, f)}
	for _, path := range d.Loop.Paths {
		mapped.Loop.Paths = append(mapped.Loop.Paths, mapValues(path, f))
	}
	return mapped
}

// termsOf returns the values of d in the order of mapValues, and the counters of its loops.
func termsOf(d *chc.Derivation) (terms, counters []term) {
	mapValues(d, func(t term) term {
		terms = append(terms, t)
		return t
	})
	var visit func(*chc.Derivation)
	visit = func(d *chc.Derivation) {
		if d == nil {
			return
		}
		parts := d.Premises
		if d.Loop != nil {
			counters, parts = append(counters, d.Loop.Counter), slices.Concat(parts, d.Loop.Paths)
		}
		for _, part := range parts {
			visit(part)
		}
	}
	visit(d)
	return terms, counters
}
