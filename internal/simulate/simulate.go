// Package simulate runs clauses on concrete values, as if they were a program: a run starts at a
// fact, and applies one random clause after another to the atom that it derived last. The states on
// the way prune guesses of invariants, and a run that reaches a query is a counterexample.
//
// A clause is applied by evaluation, with random values for its free variables. Only where those
// keep failing is the prover asked. The random numbers have a fixed seed, so the same clauses give
// the same runs.
package simulate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// stepsPerWork converts steps of evaluation to units of about a microsecond.
	stepsPerWork = 48
	// maxPooled bounds the states of one predicate that are kept for non-linear clauses.
	maxPooled    = 256
	maxConstants = 64
	maxIdleRuns  = 64
)

// A State is a derived atom.
type State struct {
	// Clause derived it. The state has no values if that is a query.
	Clause *chc.Clause
	Values []Value
	// premises has a state for each body atom. One without a Clause is only assumed.
	premises []*State
	previous *State
	vars     []Value // of Clause
}

// A Simulator makes runs of one system.
type Simulator struct {
	evaluator
	ctx   context.Context
	rules []*rule
	// next has the rules that go on from each predicate, and under nil those that start a run.
	next, defining map[*chc.Predicate][]*rule
	assumed        map[*chc.Predicate]bool
	pools          map[*chc.Predicate][]*State
	seen           map[stateKey]bool
	runs, idleRuns int
	// visit is called with each state that is new. It may be nil.
	visit func(*State)
}

type stateKey struct {
	pred *chc.Predicate
	hash uint64
}

// New returns a simulator. A clause does not apply where it takes reals, datatypes, quantifiers or
// declared functions to evaluate it.
func New(ctx context.Context, system *chc.System) *Simulator {
	s := &Simulator{
		evaluator: evaluator{random: rand.New(rand.NewPCG(1, 2))}, ctx: ctx, assumed: SideConditions(system),
		next: map[*chc.Predicate][]*rule{}, defining: map[*chc.Predicate][]*rule{},
		pools: map[*chc.Predicate][]*State{}, seen: map[stateKey]bool{},
	}
	for _, c := range system.Clauses {
		if r := newRule(c); r != nil && ctx.Err() == nil {
			s.add(r)
		}
	}
	return s
}

func (s *Simulator) add(r *rule) {
	s.steps += 16 * int64(len(r.nodes))
	smtlib.Walk(func(t *smtlib.Term) bool {
		if number, _ := numberOf(t); t.Op() == smtlib.OpNumber && len(s.constants) < maxConstants && bitsOf(number) < maxBits && !slices.Contains(s.constants, number) {
			s.constants = append(s.constants, number)
		}
		return true
	}, r.Constraint)
	s.rules, s.defining[r.Head.Pred] = append(s.rules, r), append(s.defining[r.Head.Pred], r)
	if s.assumed[r.Head.Pred] {
		return
	}
	var sources []*chc.Predicate
	for _, atom := range r.carriers {
		if !s.assumed[atom.Pred] && !slices.Contains(sources, atom.Pred) {
			sources = append(sources, atom.Pred)
		}
	}
	if sources == nil {
		sources = []*chc.Predicate{nil}
	}
	for _, pred := range sources {
		s.next[pred] = append(s.next[pred], r)
	}
}

// Work counts the effort so far, in units of about a microsecond.
func (s *Simulator) Work() int64 { return s.steps / stepsPerWork }

// IsIdle reports whether the runs have long found no new state.
func (s *Simulator) IsIdle() bool { return s.idleRuns >= maxIdleRuns }

// Search makes runs until Work has grown by limit, or they are idle. It returns a derivation of false,
// with values, or nil. It may be called again to go on.
func (s *Simulator) Search(limit int64) *chc.Derivation {
	limit += s.Work()
	for !s.IsIdle() && s.Work() < limit && s.ctx.Err() == nil {
		s.idleRuns++
		known := len(s.seen)
		if found := s.run(limit); found != nil {
			return found
		}
		if len(s.seen) > known {
			s.idleRuns = 0
		}
	}
	return nil
}

// run draws a weight for each rule first. With equal weights a loop would hardly ever be taken
// more than a few times.
func (s *Simulator) run(limit int64) *chc.Derivation {
	s.runs++
	for _, r := range s.rules {
		r.weight = 1 << s.random.IntN(1+s.runs%4)
	}
	s.steps += int64(len(s.rules))
	// The lengths follow the ruler sequence 1 2 1 4 1 2 1 8, which gives each an equal share of the work.
	length := (48 + len(s.next)*4) * (s.runs & -s.runs)
	var state *State
	for ; length > 0 && s.Work() < limit && s.ctx.Err() == nil; length-- {
		var pred *chc.Predicate
		if state != nil {
			pred = state.Clause.Head.Pred
		}
		if state == nil || s.remember(state) {
			if found := s.tryQueries(s.next[pred], state); found != nil {
				return found
			}
		}
		state = s.advance(s.next[pred], state)
		if state == nil {
			break
		}
	}
	return nil
}

// remember reports whether the queries are worth trying on a state: always if it is new, and
// otherwise now and then, since they may need other random values.
func (s *Simulator) remember(state *State) bool {
	key := stateKey{pred: state.Clause.Head.Pred}
	for _, v := range state.Values {
		key.hash = v.hash(key.hash)
		if v.Array != nil {
			s.steps += int64(len(v.Array.Cells) / 2)
		}
	}
	s.steps += 16
	if s.seen[key] {
		return s.random.IntN(4) == 0
	}
	s.seen[key] = true
	if pool := s.pools[key.pred]; len(pool) < maxPooled {
		s.pools[key.pred] = append(pool, state)
	} else {
		pool[s.random.IntN(maxPooled)] = state
	}
	if s.visit != nil {
		s.visit(state)
	}
	return true
}

func (s *Simulator) tryQueries(rules []*rule, state *State) *chc.Derivation {
	for _, r := range rules {
		// A sample is about the states, so it only glances at the queries.
		if !r.IsQuery() || s.visit != nil && s.random.IntN(len(rules)) > 1 {
			continue
		}
		if end := s.apply(r, state, nil); end != nil {
			if found := s.derivation(end); found != nil {
				return found
			}
		}
	}
	return nil
}
