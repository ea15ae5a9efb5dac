package randomchc

import (
	"iter"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Minimize shrinks a system for which fails is true, for as long as it stays true. The smaller
// systems need not have the same verdict.
func Minimize(system *chc.System, fails func(*chc.System) bool) *chc.System {
	// After a success the search goes on at the same candidate number, as the earlier ones are
	// likely to be rejected again. It ends after a whole round without one.
	for skip := 0; ; {
		before, number := system, 0
		for candidate := range smallerSystems(system) {
			if number >= skip && fails(candidate) {
				system = candidate
				break
			}
			number++
		}
		switch {
		case system != before:
			skip = number
		case skip == 0:
			return system
		default:
			skip = 0
		}
	}
}

func without[T any](list []T, i int) []T { return slices.Concat(list[:i], list[i+1:]) }

func replacing[T any](list []T, i int, element T) []T {
	return slices.Concat(list[:i], []T{element}, list[i+1:])
}

func smallerSystems(s *chc.System) iter.Seq[*chc.System] {
	return func(yield func(*chc.System) bool) {
		for i := range s.Clauses {
			if !yield(s.With(s.Predicates, without(s.Clauses, i))) {
				return
			}
		}
		for i, p := range s.Predicates {
			if !mentions(s, p) && !yield(s.With(without(s.Predicates, i), s.Clauses)) {
				return
			}
			for arg := range p.Sorts {
				if !yield(withoutArgument(s, i, arg)) {
					return
				}
			}
		}
		for i, c := range s.Clauses {
			for _, smaller := range smallerClauses(c) {
				if !yield(s.With(s.Predicates, replacing(s.Clauses, i, smaller))) {
					return
				}
			}
		}
	}
}

func mentions(s *chc.System, p *chc.Predicate) bool {
	return slices.ContainsFunc(s.Clauses, func(c *chc.Clause) bool {
		return slices.ContainsFunc(c.Atoms(), func(a chc.Atom) bool { return a.Pred == p })
	})
}

func withoutArgument(s *chc.System, predicate, arg int) *chc.System {
	wide := s.Predicates[predicate]
	narrow := &chc.Predicate{Name: wide.Name, Sorts: without(wide.Sorts, arg)}
	drop := func(a chc.Atom) chc.Atom {
		if a.Pred != wide {
			return a
		}
		return chc.Atom{Pred: narrow, Args: without(a.Args, arg)}
	}
	var clauses []*chc.Clause
	for _, c := range s.Clauses {
		narrowed := &chc.Clause{Head: drop(c.Head), Constraint: c.Constraint, Pos: c.Pos}
		for _, atom := range c.Body {
			narrowed.Body = append(narrowed.Body, drop(atom))
		}
		clauses = append(clauses, narrowed)
	}
	return s.With(replacing(s.Predicates, predicate, narrow), clauses)
}

// smallerClauses lists clauses with fewer atoms, fewer variables or smaller terms.
func smallerClauses(c *chc.Clause) []*chc.Clause {
	var smaller []*chc.Clause
	for i := range c.Body {
		smaller = append(smaller, &chc.Clause{Head: c.Head, Body: without(c.Body, i), Constraint: c.Constraint, Pos: c.Pos})
	}
	replace := func(old, by *smtlib.Term) { smaller = append(smaller, c.Map(replacer(old, by))) }
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Sort() == smtlib.Bool && !t.IsLiteral() {
			replace(t, smtlib.True)
			replace(t, smtlib.False)
		}
		if t.IsQuantifier() {
			return false
		}
		for i, arg := range t.Args() {
			if arg.Sort() == t.Sort() {
				replace(t, arg)
			}
			if t.Op() == smtlib.OpEq && arg.Op() == smtlib.OpVar && !slices.Contains(smtlib.FreeVars(t.Arg(1-i)), arg) {
				replace(arg, t.Arg(1-i))
			}
		}
		return true
	}, c.Terms()...)
	return smaller
}

func replacer(old, by *smtlib.Term) func(*smtlib.Term) *smtlib.Term {
	done := map[*smtlib.Term]*smtlib.Term{old: by}
	var replace func(*smtlib.Term) *smtlib.Term
	replace = func(t *smtlib.Term) *smtlib.Term {
		if done[t] == nil {
			args := make([]*smtlib.Term, len(t.Args()))
			for i, arg := range t.Args() {
				args[i] = replace(arg)
			}
			done[t] = t.With(args...)
		}
		return done[t]
	}
	return replace
}
