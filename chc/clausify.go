package chc

// From a formula to clauses.
//
// The formula is brought into conjunctive normal form over its atoms and its largest subformulas
// without predicates, which are never split. Each disjunction must then have at most one
// positive atom.
//
// A quantifier that acts universally is dropped, which frees its variables. The reader gives each
// quantifier variables of its own, so none is captured. A let may use one quantifier Q = ∀x.φ in
// several places, and these share x: the formula F is monotone in the truth of Q, hence
// F(∀x.φ) and ∀x.F(φ) are equivalent.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxClausesPerCommand = 100_000
	// The limit on subterms handled is this, and workPerByte for each byte of the commands.
	maxWork     = 10_000_000
	workPerByte = 2
)

type literal struct {
	term     *smtlib.Term
	positive bool
}

func (l literal) negated() literal { return literal{l.term, !l.positive} }

func (l literal) formula() *smtlib.Term {
	if l.positive {
		return l.term
	}
	return smtlib.Not(l.term)
}

func (l literal) is(positive, negative smtlib.Op) bool {
	return l.positive && l.term.Op() == positive || !l.positive && l.term.Op() == negative
}

// A disjunction is a literal, or else the disjunction of parts that others may share.
type disjunction struct {
	literal
	parts []*disjunction
}

type clausifier struct {
	predicates map[*smtlib.Func]*Predicate
	work       int

	// These are about one command. After an error all functions return at once.
	source   smtlib.Expr
	err      error
	forms    map[literal][]*disjunction
	stripped map[literal]*smtlib.Term
	freed    map[*smtlib.Term]bool // the quantifiers dropped
}

func (c *clausifier) clausify(command smtlib.Expr, formula literal) ([]*Clause, error) {
	c.source, c.work = command, c.work-workPerByte*len(command.String())
	c.forms, c.stripped, c.freed = map[literal][]*disjunction{}, map[literal]*smtlib.Term{}, map[*smtlib.Term]bool{}
	var clauses []*Clause
	for _, d := range c.normalForm(formula) {
		clause := c.clause(d)
		if clause == nil {
			continue
		}
		clauses = append(clauses, clause)
		if len(clauses) > 1 { // every later step pays for each copy
			terms := clause.Terms()
			c.spend(len(terms))
			smtlib.Walk(func(t *smtlib.Term) bool { return c.spend(len(t.Args())) }, terms...)
		}
		if c.err != nil {
			break
		}
	}
	return clauses, c.err
}

func (c *clausifier) fail(format string, args ...any) {
	if c.err == nil {
		c.err = c.source.Errorf(format, args...)
	}
}

// spend reports whether the work may go on.
func (c *clausifier) spend(work int) bool {
	c.work += work
	if c.work > maxWork {
		c.fail("multiplied out, the clauses are larger than the limit of %d subterms", maxWork)
	}
	return c.err == nil
}

func (c *clausifier) normalForm(l literal) []*disjunction {
	form, known := c.forms[l]
	if known || c.err != nil {
		return form
	}
	switch t := l.term; {
	case !t.HasPredicate():
		l.term = c.strip(l)
		if l.term != smtlib.Boolean(l.positive) {
			return []*disjunction{{literal: l}}
		}
		return nil
	case t.Op() == smtlib.OpNot:
		form = c.normalForm(literal{t.Arg(0), !l.positive})
	case l.is(smtlib.OpForall, smtlib.OpExists):
		c.freed[t] = true
		form = c.normalForm(literal{t.Body(), l.positive})
	case l.is(smtlib.OpAnd, smtlib.OpOr):
		form = c.conjoin(c.operands(l, smtlib.OpAnd, smtlib.OpOr))
	case l.is(smtlib.OpOr, smtlib.OpAnd):
		form = c.disjoin(c.operands(l, smtlib.OpOr, smtlib.OpAnd)...)
	case t.Op() == smtlib.OpIte:
		form = c.cases(t.Arg(0), literal{t.Arg(1), l.positive}, literal{t.Arg(2), l.positive})
	case t.Op() == smtlib.OpEq && t.Arg(0).Sort() == smtlib.Bool:
		form = c.cases(t.Arg(0), literal{t.Arg(1), l.positive}, literal{t.Arg(1), !l.positive})
	case c.predicates[t.Func()] != nil && !slices.ContainsFunc(t.Args(), (*smtlib.Term).HasPredicate):
		form = []*disjunction{{literal: l}}
	default:
		c.misplaced(t)
	}
	if len(form) > maxClausesPerCommand {
		c.tooMany()
	}
	c.forms[l] = form
	return form
}

func (c *clausifier) tooMany() {
	c.fail("multiplied out, the formula has more clauses than the limit of %d", maxClausesPerCommand)
}

func (c *clausifier) misplaced(t *smtlib.Term) {
	inner := t.Arg(slices.IndexFunc(t.Args(), (*smtlib.Term).HasPredicate))
	for c.predicates[inner.Func()] == nil {
		inner = inner.Arg(slices.IndexFunc(inner.Args(), (*smtlib.Term).HasPredicate))
	}
	place := "inside a term"
	if t.IsQuantifier() {
		place = "under forall in the body, or exists in the head"
	}
	c.fail("not a Horn clause: the predicate %s occurs %s", inner.Func().Name(), place)
}

// operands returns the distinct operands of nested conjunctions, or of nested disjunctions.
func (c *clausifier) operands(root literal, positive, negative smtlib.Op) []literal {
	var found []literal
	seen := map[literal]bool{}
	var collect func(literal)
	collect = func(l literal) {
		if !c.spend(1) || seen[l] {
			return
		}
		seen[l] = true
		switch {
		case l.term.Op() == smtlib.OpNot:
			collect(literal{l.term.Arg(0), !l.positive})
		case l.is(positive, negative) && l.term.HasPredicate():
			for _, arg := range l.term.Args() {
				collect(literal{arg, l.positive})
			}
		default:
			found = append(found, l)
		}
	}
	collect(root)
	return found
}

func (c *clausifier) conjoin(conjuncts []literal) []*disjunction {
	var form []*disjunction
	var violations []*smtlib.Term
	for _, l := range conjuncts {
		if !l.term.HasPredicate() {
			violations = append(violations, l.negated().formula())
		} else if part := c.normalForm(l); c.spend(len(part)) {
			form = append(form, part...)
		}
	}
	return append(form, c.normalForm(literal{smtlib.Or(violations...), false})...)
}

func (c *clausifier) disjoin(disjuncts ...literal) []*disjunction {
	forms, count := make([][]*disjunction, len(disjuncts)), 1
	for i, l := range disjuncts {
		forms[i] = c.normalForm(l)
		count = int(min(int64(count)*int64(len(forms[i])), maxClausesPerCommand+1))
	}
	if count > maxClausesPerCommand {
		c.tooMany()
	}
	var product []*disjunction
	for choice := 0; choice < count && c.spend(len(forms)+4); choice++ {
		parts := make([]*disjunction, len(forms))
		for i, rest := len(forms)-1, choice; i >= 0; i-- {
			parts[i], rest = forms[i][rest%len(forms[i])], rest/len(forms[i])
		}
		product = append(product, &disjunction{parts: parts})
	}
	return product
}

func (c *clausifier) cases(condition *smtlib.Term, then, otherwise literal) []*disjunction {
	return append(c.disjoin(literal{condition, false}, then), c.disjoin(literal{condition, true}, otherwise)...)
}
