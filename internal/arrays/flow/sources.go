package flow

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// sourcing is the state of assignSources.
type sourcing struct {
	*Clause
	flow      *Flow
	used      map[*smtlib.Term]bool // array variables that went into a call so far
	equations []*smtlib.Term
}

// assignSources orders the body of a clause and gives every array variable at most one source.
// An output that is a compound term, or a variable that is already in use, becomes a fresh
// variable and a test.
func (f *Flow) assignSources(clause *chc.Clause) *Clause {
	s := &sourcing{
		Clause: &Clause{Clause: clause.Map(func(t *smtlib.Term) *smtlib.Term { return t }), Sources: map[*smtlib.Term]Place{}},
		flow:   f, used: map[*smtlib.Term]bool{},
	}
	for _, arg := range f.inputs[clause.Head.Pred] {
		s.produce(Place{Head, arg})
	}
	if f.IsSummary(clause.Head.Pred) {
		s.liftAccesses(s.Head)
	}
	var calls []int
	for i, atom := range clause.Body {
		if f.IsSummary(atom.Pred) {
			calls = append(calls, i)
		} else {
			s.derive(i)
		}
	}
	for len(calls) > 0 {
		next := max(0, slices.IndexFunc(calls, func(i int) bool { return !s.awaits(i, calls) }))
		s.derive(calls[next])
		calls = slices.Delete(calls, next, next+1)
	}
	for i, arg := range s.Head.Args {
		if arg.Sort().IsArray() && !f.IsInput(Position{s.Head.Pred, i}) {
			s.Sinks = append(s.Sinks, Place{Head, i})
		}
	}
	s.Constraint = smtlib.And(append([]*smtlib.Term{s.Constraint}, s.equations...)...)
	return s.Clause
}

func (s *sourcing) inputVars(atom chc.Atom) []*smtlib.Term {
	var inputs []*smtlib.Term
	for _, arg := range s.flow.inputs[atom.Pred] {
		inputs = append(inputs, atom.Args[arg])
	}
	return ArrayVars(inputs...)
}

// awaits reports whether an input of body atom i depends on an output of another of the calls.
func (s *sourcing) awaits(i int, calls []int) bool {
	for _, v := range s.inputVars(s.Body[i]) {
		if _, produced := s.Sources[v]; produced {
			continue
		}
		for _, other := range calls {
			if other != i && slices.ContainsFunc(occurrences(s.Body[other], v), func(p Position) bool { return !s.flow.IsInput(p) }) {
				return true
			}
		}
	}
	return false
}

func (s *sourcing) derive(i int) {
	s.Order = append(s.Order, i)
	atom := s.Body[i]
	s.liftAccesses(atom)
	for _, v := range s.inputVars(atom) {
		s.used[v] = true
	}
	for arg, t := range atom.Args {
		switch {
		case !t.Sort().IsArray():
		case s.flow.IsInput(Position{atom.Pred, arg}):
			s.Sinks = append(s.Sinks, Place{i, arg})
		default:
			s.produce(Place{i, arg})
		}
	}
}

func (s *sourcing) produce(p Place) {
	t := s.At(p)
	if _, produced := s.Sources[t]; produced || s.used[t] || t.Op() != smtlib.OpVar {
		s.replace(s.Atom(p.Atom), p.Arg)
	}
	s.Sources[s.At(p)] = p
}

// liftAccesses moves the accesses in scalar arguments to the constraint. An invariant of the
// atom can then be assumed without assuming what they return.
func (s *sourcing) liftAccesses(atom chc.Atom) {
	for i, arg := range atom.Args {
		if arg.HasArray() && !arg.Sort().IsArray() {
			s.replace(atom, i)
		}
	}
}

func (s *sourcing) replace(atom chc.Atom, arg int) {
	old, name := atom.Args[arg], "arg"
	if old.Op() == smtlib.OpVar {
		name = old.Name()
	}
	atom.Args[arg] = smtlib.NewVar(name, old.Sort())
	s.equations = append(s.equations, smtlib.Eq(atom.Args[arg], old))
}
