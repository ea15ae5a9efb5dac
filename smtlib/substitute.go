package smtlib

import (
	"maps"
	"slices"
)

// A Substitution replaces free variables by terms, all at once and without capture. It
// remembers its results, so that terms with shared parts cost one walk together, and is
// therefore not for concurrent use.
type Substitution struct {
	from, to []*Term
	done     termMap[*Term]
	involved map[*Term]bool // variables that a binder must not use; filled at the first binder

	// Below a renamed quantifier, those that do not use its variables are left to the outer
	// substitution. It remembers them, or a DAG of quantifiers would be copied as a tree.
	outer        *Substitution
	renamed      map[*Term]bool
	ofQuantifier map[*Term][]*Term // free variables
}

// NewSubstitution returns the substitution of to[i] for the variable from[i].
func NewSubstitution(from, to []*Term) *Substitution {
	s := &Substitution{from: from, to: to}
	s.done.reserve(len(from))
	for i, v := range from {
		s.done.set(v, to[i])
	}
	return s
}

// Apply returns t after the substitution.
func (s *Substitution) Apply(t *Term) *Term {
	if t.IsGround() {
		return t
	}
	if result := s.done.get(t); result != nil {
		return result
	}
	if t.op == OpVar {
		return t
	}
	var result *Term
	switch {
	case t.IsQuantifier() && s.outer != nil && !s.usesRenamed(t):
		result = s.outer.Apply(t)
	case t.IsQuantifier() && s.clashesWith(t.Bound()):
		result = s.applyRenaming(t)
	default:
		result = t.With(s.ApplyAll(t.args)...)
	}
	s.done.set(t, result)
	return result
}

// ApplyAll returns a new slice of the terms after the substitution.
func (s *Substitution) ApplyAll(terms []*Term) []*Term {
	results := make([]*Term, len(terms))
	for i, t := range terms {
		results[i] = s.Apply(t)
	}
	return results
}

func (s *Substitution) clashesWith(bound []*Term) bool {
	if s.involved == nil {
		s.involved = setOf(s.from)
		maps.Copy(s.involved, setOf(FreeVars(s.to...)))
	}
	return slices.ContainsFunc(bound, func(v *Term) bool { return s.involved[v] })
}

func (s *Substitution) usesRenamed(t *Term) bool {
	return slices.ContainsFunc(freeVars([]*Term{t}, s.ofQuantifier), func(v *Term) bool { return s.renamed[v] })
}

func (s *Substitution) applyRenaming(quantifier *Term) *Term {
	fresh := FreshCopies(quantifier.Bound())
	inner := NewSubstitution(slices.Concat(s.from, quantifier.Bound()), slices.Concat(s.to, fresh))
	if s.ofQuantifier == nil {
		s.ofQuantifier = map[*Term][]*Term{}
	}
	inner.outer, inner.renamed, inner.ofQuantifier = s, setOf(quantifier.Bound()), s.ofQuantifier
	return quantifier.With(append(fresh, inner.Apply(quantifier.Body()))...)
}

// FreshCopies returns a new variable of the same name and sort for each of vars.
func FreshCopies(vars []*Term) []*Term {
	fresh := make([]*Term, len(vars))
	for i, v := range vars {
		fresh[i] = NewVar(v.Name(), v.sort)
	}
	return fresh
}
