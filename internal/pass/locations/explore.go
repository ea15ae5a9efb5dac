package locations

// The search for reachable locations.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// The output may be maxGrowth times as large as the input, and slack larger.
	maxGrowth = 4
	slack     = 1 << 10
	// maxEffort bounds, as a multiple of that size, all the clauses looked at.
	maxEffort = 16
)

// A Location is a predicate for the states in which the counters of another have Values.
type Location struct {
	Pred   *chc.Predicate
	Values []term
}

// A Split is a system in which locations take the place of the predicates with counters.
type Split struct {
	Counters  Counters
	Locations map[*chc.Predicate][]*Location
	Clauses   []*chc.Clause
	// Inputs has the clause that each of Clauses is a case of.
	Inputs []*chc.Clause
}

// A rule is a case of an input clause.
type rule struct {
	*chc.Clause
	input *chc.Clause
	// needs has, for each body atom, the value that each counter must have, or nil for any.
	needs   [][]term
	size    int
	results []*chc.Clause
}

type locationKey struct {
	pred   *chc.Predicate
	values string
}

type explorer struct {
	*Split
	ctx          context.Context
	known        map[locationKey]*Location
	queue        []*chc.Predicate // for each location that is still to be explored, its original
	room, effort int
	failed       bool
}

// Find returns the split of a system by its program counters. It returns nil if there are none,
// if the split would be much larger than the system, or if ctx ends.
func Find(ctx context.Context, system *chc.System) *Split {
	for _, counters := range guessCounters(system.Clauses) {
		e := &explorer{
			Split: &Split{Counters: counters, Locations: map[*chc.Predicate][]*Location{}},
			ctx:   ctx, known: map[locationKey]*Location{},
		}
		e.explore(system.Clauses)
		if !e.failed && len(e.known) > len(e.Locations) {
			return e.Split
		}
	}
	return nil
}

func sizeOf(c *chc.Clause) int {
	terms := c.Terms()
	size := len(terms)
	smtlib.Walk(func(t term) bool {
		size += len(t.Args())
		return true
	}, terms...)
	return size
}

func (e *explorer) rules(clauses []*chc.Clause) (rules []*rule) {
	e.room = slack
	for _, c := range clauses {
		for _, one := range transitions(c, e.Counters) {
			r := &rule{Clause: one, input: c, size: sizeOf(one)}
			values := simplify.Pinned(one.Constraint)
			for _, atom := range one.Body {
				needs := at(atom.Args, e.Counters[atom.Pred])
				for i, arg := range needs {
					if !arg.IsLiteral() {
						needs[i] = values[arg]
					}
				}
				r.needs = append(r.needs, needs)
			}
			// A case counts its arguments, but not the conjuncts that it shares with the others.
			rules, e.room = append(rules, r), e.room+maxGrowth*len(one.Terms())
		}
		e.room += maxGrowth * sizeOf(c)
	}
	e.effort = maxEffort * e.room
	return rules
}

func (e *explorer) hasCounters(atom chc.Atom) bool { return e.Counters[atom.Pred] != nil }

func (e *explorer) explore(clauses []*chc.Clause) {
	rules, users := e.rules(clauses), map[*chc.Predicate][]*rule{}
	for _, r := range rules {
		for i, atom := range r.Body {
			if !slices.ContainsFunc(r.Body[:i], func(a chc.Atom) bool { return a.Pred == atom.Pred }) {
				users[atom.Pred] = append(users[atom.Pred], r)
			}
		}
		switch {
		case slices.ContainsFunc(r.Body, e.hasCounters):
		case e.hasCounters(r.Head):
			e.settle(r, r.Clause)
		default:
			r.results = append(r.results, r.Clause)
		}
	}
	explored := map[*chc.Predicate]int{}
	for ; len(e.queue) > 0 && !e.failed; e.queue = e.queue[1:] {
		pred := e.queue[0]
		explored[pred]++
		for _, r := range users[pred] {
			e.combine(r, nil, explored, e.Locations[pred][explored[pred]-1])
		}
	}
	for _, r := range rules {
		for _, c := range r.results {
			e.Clauses, e.Inputs = append(e.Clauses, c), append(e.Inputs, r.input)
		}
	}
}

// combine applies r to each choice of explored locations for its body that includes newest.
// Choices begin with chosen, and newest is nil once that includes it.
func (e *explorer) combine(r *rule, chosen []*Location, explored map[*chc.Predicate]int, newest *Location) {
	if !e.spend(1) {
		return
	}
	i := len(chosen)
	if i == len(r.Body) {
		if newest == nil {
			e.settle(r, e.enter(r.Clause, chosen))
		}
		return
	}
	pred := r.Body[i].Pred
	if e.Counters[pred] == nil {
		e.combine(r, append(chosen, nil), explored, newest)
		return
	}
	choices := e.Locations[pred][:explored[pred]]
	isLastChance := !slices.ContainsFunc(r.Body[i+1:], func(a chc.Atom) bool { return a.Pred == pred })
	if last := len(choices) - 1; isLastChance && last >= 0 && choices[last] == newest {
		choices = choices[last:]
	}
	for _, l := range choices {
		switch {
		case !slices.EqualFunc(r.needs[i], l.Values, func(need, value term) bool { return need == nil || need == value }):
		case l == newest:
			e.combine(r, append(chosen, l), explored, nil)
		default:
			e.combine(r, append(chosen, l), explored, newest)
		}
	}
}

func (e *explorer) spend(effort int) bool {
	e.effort -= effort
	e.failed = e.failed || e.effort < 0
	return !e.failed
}

// enter returns c with the given locations in its body.
func (e *explorer) enter(c *chc.Clause, locations []*Location) *chc.Clause {
	entered := *c
	entered.Body = slices.Clone(c.Body)
	conjuncts := []term{c.Constraint}
	for i, l := range locations {
		if l == nil {
			continue
		}
		positions := e.Counters[c.Body[i].Pred]
		for j, arg := range at(c.Body[i].Args, positions) {
			conjuncts = append(conjuncts, smtlib.Eq(arg, l.Values[j]))
		}
		entered.Body[i] = chc.Atom{Pred: l.Pred, Args: Without(c.Body[i].Args, positions)}
	}
	entered.Constraint = smtlib.And(conjuncts...)
	return &entered
}

// settle adds the cases of c, whose body has its locations, each with the location it leads to.
func (e *explorer) settle(r *rule, c *chc.Clause) {
	e.failed = e.failed || e.ctx.Err() != nil
	if !e.spend(r.size) {
		return
	}
	c = simplify.AroundAccesses(c)
	if c == nil {
		return
	}
	positions := e.Counters[c.Head.Pred]
	for _, position := range positions {
		if !c.Head.Args[position].IsLiteral() {
			cases := casesFor(c, position)
			e.failed = e.failed || cases == nil
			for _, one := range cases {
				e.settle(r, one)
			}
			return
		}
	}
	result := *c
	if positions != nil {
		result.Head = chc.Atom{Pred: e.reach(c.Head.Pred, at(c.Head.Args, positions)).Pred, Args: Without(c.Head.Args, positions)}
	}
	r.results, e.room = append(r.results, &result), e.room-sizeOf(&result)
	e.failed = e.failed || e.room < 0
}

func (e *explorer) reach(pred *chc.Predicate, values []term) *Location {
	var suffix strings.Builder
	for _, value := range values {
		if value.Sort() == smtlib.Bool {
			fmt.Fprintf(&suffix, "_%t", value == smtlib.True)
		} else {
			fmt.Fprintf(&suffix, "_%s", value.Number().RatString())
		}
	}
	key := locationKey{pred, suffix.String()}
	if e.known[key] == nil {
		e.known[key] = &Location{&chc.Predicate{Name: pred.Name + "_at" + key.values, Sorts: Without(pred.Sorts, e.Counters[pred])}, values}
		e.Locations[pred], e.queue = append(e.Locations[pred], e.known[key]), append(e.queue, pred)
	}
	return e.known[key]
}

// Without returns the elements that are not at the given positions.
func Without[T any](elements []T, positions []int) []T {
	rest := make([]T, 0, len(elements)-len(positions))
	for i, element := range elements {
		if !slices.Contains(positions, i) {
			rest = append(rest, element)
		}
	}
	return rest
}
