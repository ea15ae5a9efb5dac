package simulate

// One step of a run: choosing a rule, and states for its body atoms.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// advance applies one of the rules that are enabled, or returns nil.
func (s *Simulator) advance(rules []*rule, state *State) *State {
	rules = slices.DeleteFunc(slices.Clone(rules), (*rule).IsQuery)
	total := 0
	for _, r := range rules {
		total += r.weight
	}
	for len(rules) > 0 {
		at := 0
		for ticket := s.random.IntN(total); ticket >= rules[at].weight; at++ {
			ticket -= rules[at].weight
		}
		s.steps += int64(4 + at)
		if next := s.apply(rules[at], state, nil); next != nil {
			return next
		}
		total -= rules[at].weight
		rules = slices.Delete(rules, at, at+1)
	}
	return nil
}

// apply puts from, which may be nil, for one body atom, and earlier states for the others. The head
// must come out as wanted, unless that is nil.
func (s *Simulator) apply(r *rule, from *State, wanted []Value) *State {
	var bindings []binding
	premises := make([]*State, len(r.Body))
	if from != nil {
		at := r.entry(from.Clause.Head.Pred)
		premises[at], bindings = from, []binding{{r.body[at], from.Values}}
	}
	for i, atom := range r.Body {
		if premises[i] == nil && !s.assumed[atom.Pred] {
			premises[i] = s.partner(atom.Pred, r.body[i], bindings)
			if premises[i] == nil {
				return nil
			}
			bindings = append(bindings, binding{r.body[i], premises[i].Values})
		}
	}
	if wanted != nil {
		bindings = append(bindings, binding{r.head, wanted})
	}
	if !s.satisfy(r, bindings) {
		return nil
	}
	for i := range premises {
		if premises[i] == nil {
			premises[i] = &State{Values: s.values(r.body[i])}
		}
	}
	state := &State{Clause: r.Clause, Values: s.values(r.head), premises: premises, previous: from, vars: s.values(r.vars)}
	if s.isStuck {
		return nil
	}
	return state
}

// partner returns an earlier state of pred that agrees with the bindings on the variables in args.
func (s *Simulator) partner(pred *chc.Predicate, args []*node, bindings []binding) *State {
	s.begin()
	for _, b := range bindings {
		for i, arg := range b.args {
			if arg.op == smtlib.OpVar {
				s.set(arg, b.values[i])
			}
		}
	}
	pool := s.pools[pred]
	first := s.random.IntN(len(pool) + 1)
search:
	for i := range pool {
		state := pool[(first+i)%len(pool)]
		for j, arg := range args {
			s.steps++
			if s.isKnown(arg) && !arg.value.equals(state.Values[j]) {
				continue search
			}
		}
		return state
	}
	return nil
}
