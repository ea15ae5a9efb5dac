package smtlib

// Where the lets go.
//
// A subterm with several parents is bound by a let directly inside the innermost quantifier that
// binds one of its variables, or around the whole term if there is none. So it is printed once,
// even if several quantifiers share it. For that place to be unique, a quantifier that binds a
// variable seen before gets new ones. The lets of one place are grouped by how many others they
// wait for, which keeps their nesting shallow.

import (
	"cmp"
	"slices"
)

// A layout is the plan for printing one term.
type layout struct {
	quantified bool
	subterms   termMap[*subterm]
	order      []*subterm // children first
	lets       []*subterm // around the whole term
	nesting    int
}

type subterm struct {
	term    *Term
	spelled *Term // term, or its copy with new bound variables
	parents int
	wave    int        // the longest chain of lets below
	binders *binderSet // of its free variables
	lets    []*subterm // directly inside this quantifier
}

// A binderSet is a list of quantifiers that enclose each other, innermost first.
type binderSet struct {
	quantifier *subterm
	nesting    int
	outer      *binderSet
}

func unite(a, b *binderSet) *binderSet {
	if a == nil || b != nil && b.nesting > a.nesting {
		a, b = b, a
	}
	if b == nil || a == b {
		return a
	}
	if a.nesting == b.nesting {
		b = b.outer
	}
	if outer := unite(a.outer, b); outer != a.outer {
		return &binderSet{a.quantifier, a.nesting, outer}
	}
	return a
}

// isShort reports whether t is better repeated than named.
func isShort(t *Term) bool {
	if t.op == OpNumber {
		return t.number.Num().BitLen() <= 256 && (t.number.IsInt() || t.number.Denom().BitLen() <= 256)
	}
	return len(t.args) == 0 ||
		t.depth == 1 && len(t.args) <= 2 && !t.IsQuantifier() && isShort(t.args[0]) && isShort(t.args[len(t.args)-1])
}

func (s *subterm) isLet() bool { return s != nil && s.parents > 1 && !isShort(s.term) }

// plan reuses the memory of the last plan.
func (l *layout) plan(root *Term) {
	l.subterms.reset()
	*l = layout{quantified: root.HasQuantifier(), subterms: l.subterms, order: l.order[:0]}
	if l.quantified {
		for _, v := range FreeVars(root) {
			l.subterms.set(v, &subterm{term: v, spelled: v})
		}
	}
	l.visit(root)
	for _, s := range l.order {
		for _, arg := range s.spelled.args {
			if child := l.subterms.get(arg); child.isLet() {
				s.wave = max(s.wave, child.wave+1)
			} else if child != nil {
				s.wave = max(s.wave, child.wave)
			}
		}
	}
	lets := slices.DeleteFunc(l.order, func(s *subterm) bool { return !s.isLet() })
	slices.SortStableFunc(lets, func(a, b *subterm) int { return cmp.Compare(a.wave, b.wave) })
	for _, s := range lets {
		if s.binders == nil {
			l.lets = append(l.lets, s)
		} else {
			s.binders.quantifier.lets = append(s.binders.quantifier.lets, s)
		}
	}
}

// visit counts one parent of t, and returns the quantifiers that bind its variables.
func (l *layout) visit(t *Term) *binderSet {
	if !l.quantified && isShort(t) {
		return nil
	}
	if s := l.subterms.get(t); s != nil {
		s.parents++
		return s.binders
	}
	s := &subterm{term: t, spelled: t, parents: 1}
	if t.IsQuantifier() {
		l.visitQuantifier(s)
	} else {
		for _, arg := range t.args {
			s.binders = unite(s.binders, l.visit(arg))
		}
	}
	l.subterms.set(t, s)
	l.order = append(l.order, s)
	return s.binders
}

func (l *layout) visitQuantifier(s *subterm) {
	if t := s.term; slices.ContainsFunc(t.Bound(), func(v *Term) bool { return l.subterms.get(v) != nil }) {
		s.spelled = NewSubstitution(nil, nil).applyRenaming(t)
	}
	l.nesting++
	own := &binderSet{quantifier: s, nesting: l.nesting}
	for _, v := range s.spelled.Bound() {
		l.subterms.set(v, &subterm{term: v, spelled: v, binders: own})
	}
	s.binders = l.visit(s.spelled.Body())
	if s.binders != nil && s.binders.quantifier == s {
		s.binders = s.binders.outer
	}
	l.nesting--
}
