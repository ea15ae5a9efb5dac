package randomchc

// An observer looks at a few bits of the state at a location, and the oracle tells which values
// it can see. A satisfiable system then forbids values that it cannot see, at best all of them,
// so that a pass which adds a behaviour is caught. An unsatisfiable one needs a value that it can
// see, at best many of them together, so that a pass which loses a behaviour is caught.

import (
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
)

const observerSuffix = "Seen"

// observationLimits returns how many bits an observer sees, and how many observations one query
// may need together. Each costs Z3 much more than it does the oracle.
func (g *generator) observationLimits() (bits, required int) {
	if g.isUnbounded() {
		return 5, 2
	}
	return 7, 6
}

type observer struct {
	*clause
	predicate    *predicate
	terms        []string
	bits         int
	seen, unseen []observation
}

// An observation has a value for each term of an observer.
type observation []int

func (g *generator) observers() []*observer {
	observers := []*observer{g.newObserver(observerSuffix, g.locations[len(g.locations)-1])}
	if g.chance(30) {
		observers = append(observers, g.newObserver("Also"+observerSuffix, pick(g, g.locations...)))
	}
	for _, v := range g.newClause(g.state).named("y", "z") {
		o := g.observerAt(v.name+observerSuffix, pick(g, g.locations...))
		o.observe(100, v.sort, func() string { return o.value(v) })
		observers = append(observers, o)
	}
	shuffle(g, observers)
	return observers
}

func (g *generator) observerAt(name string, at *predicate) *observer {
	o := &observer{clause: g.newClause(g.state), predicate: &predicate{name: name}}
	o.enter(at)
	return o
}

// observe looks at a term with some probability, if there is room for it.
func (o *observer) observe(percent int, s sort, term func() string) {
	if most, _ := o.observationLimits(); o.bits+s.bits <= most && o.chance(percent) {
		s, seen := o.coarsened(s, term())
		o.bits, o.terms = o.bits+s.bits, append(o.terms, o.maybeName("seen", s, seen))
		o.predicate.params = append(o.predicate.params, variable{sort: s})
	}
}

func (g *generator) newObserver(name string, at *predicate) *observer {
	o := g.observerAt(name, at)
	if g.chance(25) {
		o.run(2)
	}
	observe := o.observe
	if g.enabled[arithmetic] {
		observe(60, boolean, func() string { return o.comparison(o.scalar()) })
	}
	if g.enabled[tests] {
		observe(50, boolean, o.test)
	}
	if g.enabled[aliasing] {
		observe(50, boolean, func() string { return o.equal(o.plainPointer(), o.plainPointer()) })
	}
	for _, v := range o.named("x", "flag") {
		observe(45, v.sort, func() string { return o.value(v) })
	}
	for _, pointer := range o.roots() {
		observe(90, g.cell, func() string { return read(o.value(o.someHeap()), o.within(o.displaced(pointer))) })
	}
	observe(50, g.cell, o.load)
	for _, p := range o.pointers() {
		observe(25, p.sort, func() string { return o.value(p) })
	}
	if o.bits == 0 {
		observe(100, g.cell, o.load)
	}
	o.fulfil()
	return o
}

func (o *observer) rule() string { return o.implies(apply(o.predicate.name, o.terms...)) }

func (o *observer) classify(pilot *chc.System, derivable relation) {
	p := pilot.Predicates[slices.IndexFunc(pilot.Predicates, func(p *chc.Predicate) bool { return p.Name == o.predicate.name })]
	var extend func(observation)
	extend = func(values observation) {
		switch {
		case len(values) < len(o.terms):
			for value := range 1 << o.predicate.params[len(values)].sort.bits {
				extend(append(slices.Clip(values), value))
			}
		case derivable(p, values):
			o.seen = append(o.seen, values)
		default:
			o.unseen = append(o.unseen, values)
		}
	}
	extend(nil)
	shuffle(o.generator, o.seen)
}

func (g *generator) writeQueries(observers []*observer, pilot *chc.System, derivable relation) {
	_, maxRequired := g.observationLimits()
	for i, o := range observers {
		o.classify(pilot, derivable)
		switch fail := i == 0 && len(o.seen) > 0 && (len(o.unseen) == 0 || g.chance(42)); {
		case fail && g.chance(60):
			o.require(o.seen[:min(len(o.seen), maxRequired)])
		case fail:
			o.forbid(append(o.someUnseen(), o.seen[0]))
		case len(o.unseen) > 0 && g.chance(70):
			o.forbid(o.unseen)
		case len(o.unseen) > 0:
			o.forbid(append(o.someUnseen(), pick(g, o.unseen...)))
		}
	}
}

// someUnseen returns nothing, or the unseen observations that share one term's value.
func (o *observer) someUnseen() []observation {
	if len(o.unseen) == 0 || o.chance(50) {
		return nil
	}
	term, like := o.random.IntN(len(o.terms)), pick(o.generator, o.unseen...)
	return slices.DeleteFunc(slices.Clone(o.unseen), func(values observation) bool { return values[term] != like[term] })
}

// publish makes the observer's predicate part of the system.
func (o *observer) publish() {
	o.predicates, o.clauses = append(o.predicates, o.predicate), append(o.clauses, o.rule())
}

// require adds a query that fires if all the observations are made.
func (o *observer) require(observations []observation) {
	o.publish()
	query := o.newClause(nil)
	for _, values := range observations {
		args := make([]string, len(values))
		for i, value := range values {
			args[i] = o.predicate.params[i].sort.literal(value)
		}
		query.atoms = append(query.atoms, apply(o.predicate.name, args...))
	}
	o.clauses = append(o.clauses, query.implies("false"))
}

// forbid adds a query that fires if one of the observations is made.
func (o *observer) forbid(observations []observation) {
	query, terms := o.clause, o.terms
	if o.chance(25) {
		o.publish()
		query, terms = o.newClause(nil), nil
		for i, param := range o.predicate.params {
			terms = append(terms, query.fresh(fmt.Sprint("seen", i, "_"), param.sort))
		}
		query.atoms = []string{apply(o.predicate.name, terms...)}
	}
	o.clauses = append(o.clauses, query.implies("false", o.among(terms, observations, 0)))
}

// among returns a decision tree that is true for the observations, from term number depth on.
func (o *observer) among(terms []string, observations []observation, depth int) string {
	if depth == len(terms) {
		return "true"
	}
	s := o.predicate.params[depth].sort
	var subtrees, cases []string
	for value := range 1 << s.bits {
		if matching := slices.DeleteFunc(slices.Clone(observations), func(values observation) bool { return values[depth] != value }); len(matching) > 0 {
			subtrees = append(subtrees, o.among(terms, matching, depth+1))
			cases = append(cases, and(apply("=", terms[depth], s.literal(value)), subtrees[len(subtrees)-1]))
		}
	}
	if len(subtrees) == 1<<s.bits && len(slices.Compact(subtrees)) == 1 {
		return subtrees[0]
	}
	return or(cases...)
}
