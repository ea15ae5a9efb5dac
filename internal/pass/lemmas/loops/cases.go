package loops

// Taking a formula apart into conjunctions of literals, and solving for its local variables.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A piece is a conjunction, and some terms that are rewritten along with it.
type piece struct{ literals, terms []term }

// An interval has the literals that compare one sum with numbers.
type interval struct {
	lower, upper term // numbers, or nil
	except       []term
}

func compare(x, y term) int { return linear.CompareNumbers(x.Number(), y.Number()) }

// note returns the sum that a normal literal compares, or nil.
func note(literal term, intervals map[term]*interval) (subject term) {
	atom := literal
	if literal.Op() == smtlib.OpNot {
		atom = literal.Arg(0)
	}
	if atom.Op() != smtlib.OpEq && literal.Op() != smtlib.OpLe || atom.Arg(0).Sort() != smtlib.Int {
		return nil
	}
	subject, value := atom.Arg(0), atom.Arg(1)
	isLower := subject.IsLiteral()
	if isLower {
		subject, value = value, subject
	}
	if intervals[subject] == nil {
		intervals[subject] = &interval{}
	}
	v := intervals[subject]
	if atom != literal {
		v.except = appendNew(v.except, value)
		return subject
	}
	if (isLower || atom.Op() == smtlib.OpEq) && (v.lower == nil || compare(value, v.lower) > 0) {
		v.lower = value
	}
	if !isLower && (v.upper == nil || compare(value, v.upper) < 0) {
		v.upper = value
	}
	return subject
}

func (a *algebra) literalsOf(subject term, v *interval) (literals []term) {
	for v.lower != nil && slices.Contains(v.except, v.lower) {
		v.lower = a.normal(plus(v.lower, 1))
	}
	for v.upper != nil && slices.Contains(v.except, v.upper) {
		v.upper = a.normal(plus(v.upper, -1))
	}
	switch {
	case v.lower != nil && v.lower == v.upper:
		return []term{smtlib.Eq(subject, v.lower)}
	case v.lower != nil && v.upper != nil && compare(v.lower, v.upper) > 0:
		return []term{smtlib.False}
	}
	if v.lower != nil {
		literals = append(literals, smtlib.Le(v.lower, subject))
	}
	if v.upper != nil {
		literals = append(literals, smtlib.Le(subject, v.upper))
	}
	for _, value := range v.except {
		if (v.lower == nil || compare(v.lower, value) < 0) && (v.upper == nil || compare(value, v.upper) < 0) {
			literals = append(literals, smtlib.Not(smtlib.Eq(subject, value)))
		}
	}
	return literals
}

// tidy normalises a conjunction, and merges the bounds of each sum. It fails on a plain contradiction.
func (a *algebra) tidy(formulas []term) (literals []term, ok bool) {
	a.charge(2 * len(formulas))
	intervals := map[term]*interval{}
	var subjects []term
	for _, literal := range smtlib.Conjuncts(smtlib.And(a.normalAll(formulas)...)) {
		if subject := note(literal, intervals); subject != nil {
			subjects = appendNew(subjects, subject)
		} else if slices.Contains(literals, a.not(literal)) {
			return nil, false
		} else {
			literals = append(literals, literal)
		}
	}
	for _, subject := range subjects {
		literals = append(literals, a.literalsOf(subject, intervals[subject])...)
	}
	return literals, !slices.Contains(literals, smtlib.False)
}

// definition returns a local variable that a literal gives a value, and that value.
func (a *algebra) definition(literal term, isLocal func(term) bool) (variable, value term) {
	isUnknown := func(t term) bool { return t.Op() == smtlib.OpVar && isLocal(t) }
	switch {
	case isUnknown(literal):
		return literal, smtlib.True
	case literal.Op() == smtlib.OpNot && isUnknown(literal.Arg(0)):
		return literal.Arg(0), smtlib.False
	case literal.Op() != smtlib.OpEq || !a.mentions(literal, isLocal):
		return nil, nil
	}
	r, isRelation := a.relation(literal)
	if !isRelation {
		for side := range 2 {
			if v, t := literal.Arg(side), literal.Arg(1-side); isUnknown(v) && !a.has(t, v) {
				return v, t
			}
		}
		return nil, nil
	}
	for _, m := range slices.Backward(r.Form.Monomials) {
		if isUnknown(m.Atom) && linear.IsUnit(m.Coefficient) && !a.isNested(m.Atom, r.Form) {
			return m.Atom, a.sum(r.Form.SolveFor(m.Atom))
		}
	}
	return nil, nil
}

// isNested reports whether v occurs inside another atom of a form.
func (a *algebra) isNested(v term, form linear.Form) bool {
	return slices.ContainsFunc(form.Monomials, func(m linear.Monomial) bool { return m.Atom != v && a.has(m.Atom, v) })
}

// solve puts their values for the local variables that have one. It fails on a plain contradiction.
func (a *algebra) solve(p piece, isLocal func(term) bool) (solved piece, ok bool) {
	p.terms = a.normalAll(p.terms)
	for !a.isSpent() {
		p.literals, ok = a.tidy(p.literals)
		if !ok {
			return p, false
		}
		var variables, values []term
		for _, literal := range p.literals {
			v, value := a.definition(literal, isLocal)
			if v == nil || slices.Contains(variables, v) || a.mentions(value, among(variables)) {
				continue
			}
			if !slices.ContainsFunc(values, func(t term) bool { return a.has(t, v) }) {
				variables, values = append(variables, v), append(values, value)
			}
		}
		if len(variables) == 0 {
			return p, true
		}
		p = piece{a.substitute(p.literals, variables, values), a.substitute(p.terms, variables, values)}
	}
	return p, false
}

// branch returns a condition of an ite, or a local Boolean, on which a piece depends.
func branch(p piece, isLocal func(term) bool) (condition term) {
	var flag term
	smtlib.Walk(func(t term) bool {
		if flag == nil && t.Op() == smtlib.OpVar && t.Sort() == smtlib.Bool && isLocal(t) {
			flag = t
		}
		return flag == nil && !t.IsQuantifier()
	}, p.literals...)
	if flag != nil {
		return flag
	}
	smtlib.Walk(func(t term) bool {
		if t.Op() == smtlib.OpIte && (condition == nil || slices.Contains(itesIn(condition), t)) {
			condition = t.Arg(0)
		}
		return !t.IsQuantifier()
	}, slices.Concat(p.literals, p.terms)...)
	return condition
}

func itesIn(t term) (ites []term) {
	smtlib.Walk(func(t term) bool {
		if t.Op() == smtlib.OpIte {
			ites = append(ites, t)
		}
		return !t.IsQuantifier()
	}, t)
	return ites
}

func (a *algebra) assuming(p piece, condition term) piece {
	negation := a.not(condition)
	all := a.replace(slices.Concat(p.literals, p.terms), func(t term) term {
		if t == condition || t == negation {
			return smtlib.Boolean(t == condition)
		}
		return nil
	})
	count := len(p.literals)
	return piece{append(slices.Clone(all[:count]), condition), all[count:]}
}

// cases returns at most limit pieces whose disjunction is p. As far as the limit allows, they have no
// ite, no disjunction and no local Boolean.
func (a *algebra) cases(p piece, isLocal func(term) bool, limit int) (done []piece) {
	for pending := []piece{p}; len(pending) > 0; {
		p, ok := a.solve(pending[len(pending)-1], isLocal)
		pending = pending[:len(pending)-1]
		if !ok {
			continue
		}
		room := limit - len(done) - len(pending)
		condition := branch(p, isLocal)
		choice := slices.IndexFunc(p.literals, func(t term) bool { return t.Op() == smtlib.OpOr && len(t.Args()) <= room })
		switch {
		case condition != nil && room >= 2:
			pending = append(pending, a.assuming(p, a.not(condition)), a.assuming(p, condition))
		case choice >= 0:
			for _, disjunct := range slices.Backward(p.literals[choice].Args()) {
				pending = append(pending, piece{slices.Replace(slices.Clone(p.literals), choice, choice+1, disjunct), p.terms})
			}
		default:
			done = append(done, p)
		}
	}
	return done
}
