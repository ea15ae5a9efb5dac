package simulate

// The states of the runs, as material for guesses.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
)

// The runs for a sample may spend workPerClause, up to maxSampleWork.
const (
	workPerClause = 1_000
	maxSampleWork = 150_000
)

// Sample returns at most count states of each predicate: the first ones, which are small, and an even
// share of the later ones. It also tells which queries the runs have reached.
func (s *Simulator) Sample(count int) (states map[*chc.Predicate][]*State, reached map[*chc.Clause]bool) {
	states, seen := map[*chc.Predicate][]*State{}, map[*chc.Predicate]int{}
	s.visit = func(state *State) {
		pred := state.Clause.Head.Pred
		seen[pred]++
		if len(states[pred]) < count {
			states[pred] = append(states[pred], state)
		} else if place := s.random.IntN(seen[pred]); place < count && place >= count/4 {
			states[pred][place] = state
		}
	}
	reached = map[*chc.Clause]bool{}
	for end := s.Work() + min(maxSampleWork, workPerClause*int64(len(s.rules))); ; {
		found := s.Search(end - s.Work())
		if found == nil {
			s.visit = nil
			return states, reached
		}
		reached[found.Clause] = true
		for pred, rules := range s.next {
			s.next[pred] = slices.DeleteFunc(rules, func(r *rule) bool { return r.Clause == found.Clause })
		}
	}
}

// Probe applies a clause that is not part of the system to each state of its one body atom, or a few
// times if it has none. It returns the arguments of its head.
func (s *Simulator) Probe(c *chc.Clause, states map[*chc.Predicate][]*State) (heads [][]Value) {
	// Values are easier to find once the variables that equations define are gone.
	s.steps += stepsPerWork * int64(len(c.Vars())) * 8
	c = simplify.Clause(c)
	if c == nil {
		return nil
	}
	r, from := newRule(c), make([]*State, maxAttempts)
	if len(c.Body) > 0 {
		from = states[c.Body[0].Pred]
	}
	for _, state := range from {
		if r == nil || s.ctx.Err() != nil {
			break
		}
		if next := s.apply(r, state, nil); next != nil {
			heads = append(heads, next.Values)
		}
	}
	return heads
}
