package smtlib

// Walks that visit each subterm of a DAG once.

import (
	"slices"
	"sync"
)

// Walk calls visit once for each distinct subterm of roots, parents first and left to right.
// It does not descend below a term for which visit returns false.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := spareSets.Get().(*termMap[struct{}])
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
	seen.reset()
	spareSets.Put(seen)
}

var spareSets = sync.Pool{New: func() any { return new(termMap[struct{}]) }}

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
