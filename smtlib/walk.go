package smtlib

import (
	"maps"
	"slices"
)

// Walk calls visit once for each distinct subterm of roots, parents first and left to right.
// It does not descend below a term for which visit returns false.
func Walk(visit func(*Term) bool, roots ...*Term) {
	var seen termMap[struct{}]
	seen.reserve(len(roots))
	var walk func([]*Term)
	walk = func(terms []*Term) {
		for _, t := range terms {
			if seen.set(t, struct{}{}) && visit(t) {
				walk(t.args)
			}
		}
	}
	walk(roots)
}

// FreeVars returns the free variables of roots, in the order in which they first occur.
func FreeVars(roots ...*Term) []*Term {
	return freeVars(roots, map[*Term][]*Term{})
}

func freeVars(roots []*Term, ofQuantifier map[*Term][]*Term) []*Term {
	var vars []*Term
	quantified := false
	Walk(func(t *Term) bool {
		switch {
		case t.op == OpVar:
			if vars == nil {
				vars = make([]*Term, 0, len(roots))
			}
			vars = append(vars, t)
		case t.IsQuantifier():
			inner, known := ofQuantifier[t]
			if !known {
				bound := setOf(t.Bound())
				inner = slices.DeleteFunc(freeVars([]*Term{t.Body()}, ofQuantifier), func(v *Term) bool { return bound[v] })
				ofQuantifier[t] = inner
			}
			vars, quantified = append(vars, inner...), true
			return false
		}
		return !t.IsGround()
	}, roots...)
	if !quantified {
		return vars
	}
	var seen termMap[struct{}]
	return slices.DeleteFunc(vars, func(v *Term) bool { return !seen.set(v, struct{}{}) })
}

func setOf(terms []*Term) map[*Term]bool {
	set := make(map[*Term]bool, len(terms))
	for _, t := range terms {
		set[t] = true
	}
	return set
}

// A Substitution replaces free variables by terms, all at once and without capture. It
// remembers its results, so that terms with shared parts cost one walk together, and is
// therefore not for concurrent use.
type Substitution struct {
	from, to []*Term
	done     termMap[*Term]
	involved map[*Term]bool // variables that a binder must not use; filled at the first binder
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
	if t.IsQuantifier() && s.clashesWith(t.Bound()) {
		result = s.applyRenaming(t)
	} else {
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

func (s *Substitution) applyRenaming(quantifier *Term) *Term {
	fresh := FreshCopies(quantifier.Bound())
	inner := NewSubstitution(slices.Concat(s.from, quantifier.Bound()), slices.Concat(s.to, fresh))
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

// Conjuncts returns the distinct conjuncts of t, looking through and, and through negated or.
// True has none.
func Conjuncts(t *Term) []*Term {
	var conjuncts []*Term
	var seen termMap[struct{}]
	var collect func(*Term)
	collect = func(t *Term) {
		if t == True || !seen.set(t, struct{}{}) {
			return
		}
		switch {
		case t.op == OpAnd:
			for _, arg := range t.args {
				collect(arg)
			}
		case t.op == OpNot && t.args[0].op == OpOr:
			for _, arg := range t.args[0].args {
				collect(Not(arg))
			}
		default:
			conjuncts = append(conjuncts, t)
		}
	}
	collect(t)
	return conjuncts
}

// Disjuncts returns the distinct disjuncts of t, looking through or, and through negated and.
// False has none.
func Disjuncts(t *Term) []*Term {
	disjuncts := Conjuncts(Not(t))
	for i, negated := range disjuncts {
		disjuncts[i] = Not(negated)
	}
	return disjuncts
}
