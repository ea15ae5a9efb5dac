package unwind

// The loops. Each path is executed from an arbitrary state, and becomes one clause, whose head has
// the values of all its steps after the next state. The closed form then gives them for every round.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A body is a loop as package closedform takes it, and the path that each clause stands for.
type body struct {
	closedform.Loop
	paths []*chc.Derivation
}

func (r *Run) repeat(l *chc.Loop, entry *chc.Derivation, start []term) (*chc.Derivation, []term, error) {
	b := r.withConstants(l, start)
	if r.style.NoWrapping {
		b.Facts = append(b.Facts, r.engine.Ranges(&b.Loop)...)
	}
	f := r.engine.Guess(&b.Loop, r.style.Depth)
	if f == nil {
		return nil, nil, ErrNoForm
	}
	if len(f.Paths) == 0 {
		return entry, start, nil
	}
	state, times := b.State[:len(start)], smtlib.NewVar("times", smtlib.Int)
	started := r.terms.Substitute(state, start)
	ended := func(t term) term { return r.terms.Substitute([]term{f.Counter}, []term{times})(started(t)) }
	filled := &chc.Loop{Counter: f.Counter, Times: times, State: cells.Map(f.Values[:len(start)], started)}
	inRound := r.terms.Substitute(state, filled.State)
	for _, p := range f.Paths {
		values := p.Head[len(b.State):]
		filled.Paths = append(filled.Paths, mapValues(b.paths[p.Clause], func(term) (value term) {
			value, values = values[0], values[1:]
			return inRound(value)
		}))
	}
	r.Conditions = slices.Concat(r.Conditions, cells.Map(b.Facts, started), []term{ended(f.Reach)})
	for _, open := range f.Open {
		isRound := smtlib.And(smtlib.Le(smtlib.Integer(0), f.Counter), smtlib.Lt(f.Counter, times))
		r.everyRound = append(r.everyRound, invariant{f.Counter, isRound, started(open)})
	}
	r.loops = append(r.loops, loop{times, cells.Map(f.Counts, started)})
	return filled.Step(entry), cells.Map(f.Values[:len(start)], ended), nil
}

// withConstants finds the arguments that start as constants and stay so. A front end may guard every
// step by one of them, and then nothing can be said of the loop without knowing it.
func (r *Run) withConstants(l *chc.Loop, start []term) *body {
	state := cells.Map(start, func(t term) term { return smtlib.NewVar("x", t.Sort()) })
	before := slices.Clone(state)
	for i, value := range start {
		if value.IsLiteral() {
			before[i] = value
		}
	}
	for {
		b, isStable := r.bodyOf(l, state, before), true
		for _, c := range b.Clauses {
			for _, taken := range r.engine.Cases(c, &b.Loop) {
				for i, value := range before {
					if value.IsLiteral() && taken.Head.Args[i] != value {
						before[i], isStable = state[i], false
					}
				}
			}
		}
		if isStable {
			return b
		}
	}
}

func (r *Run) bodyOf(l *chc.Loop, state, before []term) *body {
	b := &body{Loop: closedform.Loop{State: slices.Clone(state)}}
	for i, value := range before {
		if value.IsLiteral() {
			b.Facts = append(b.Facts, closedform.Is(state[i], value))
		}
	}
	var rounds []*Run
	var heads [][]term
	for _, path := range l.Paths {
		round := &Run{engine: r.engine, terms: r.terms, style: r.style}
		root, head, err := round.execute(path, before)
		if err != nil {
			continue // The other paths may do.
		}
		round.root = root
		// The counters of inner loops are no choices. As part of the state they are left alone.
		_, counters := termsOf(root)
		b.State, rounds, heads = append(b.State, counters...), append(rounds, round), append(heads, head)
	}
	for i, round := range rounds {
		values, _ := termsOf(round.root)
		b.paths, b.Clauses = append(b.paths, round.root), append(b.Clauses, round.counted(&chc.Clause{
			Body:       []chc.Atom{{Args: b.State}},
			Constraint: smtlib.And(round.Conditions...),
			Head:       chc.Atom{Pred: observed, Args: slices.Concat(heads[i], b.State[len(state):], values)},
		}))
	}
	return b
}

// counted replaces the number of rounds of each inner loop by what the way out of it implies.
func (r *Run) counted(c *chc.Clause) *chc.Clause {
	for i, l := range r.loops {
		count := r.engine.Count(l.times, l.counts, smtlib.Conjuncts(c.Constraint))
		replace := r.terms.Substitute([]term{l.times}, []term{count})
		c = c.Map(replace)
		for j, later := range r.loops[i+1:] {
			r.loops[i+1+j].counts = cells.Map(later.counts, replace)
		}
	}
	return c
}
