package chc

// From one disjunction of the normal form to a clause, and the quantifiers in its constraint.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// strip drops the quantifiers that act universally from a formula without predicates.
func (c *clausifier) strip(l literal) *smtlib.Term {
	t := l.term
	if !t.HasQuantifier() {
		return t
	}
	if known, ok := c.stripped[l]; ok {
		return known
	}
	switch op := t.Op(); {
	case l.is(smtlib.OpForall, smtlib.OpExists):
		c.freed[t] = true
		t = c.strip(literal{t.Body(), l.positive})
	case op == smtlib.OpNot || op == smtlib.OpAnd || op == smtlib.OpOr || op == smtlib.OpIte:
		args := slices.Clone(t.Args())
		for i, arg := range args {
			if op != smtlib.OpIte || i > 0 {
				args[i] = c.strip(literal{arg, l.positive != (op == smtlib.OpNot)})
			}
		}
		t = t.With(args...)
	}
	c.stripped[l] = t
	return t
}

// clause returns nil if the constraint is false as it stands.
func (c *clausifier) clause(root *disjunction) *Clause {
	clause := &Clause{Pos: c.source.Pos()}
	var constraints []*smtlib.Term
	seen := map[*disjunction]bool{}
	var collect func(*disjunction)
	collect = func(d *disjunction) {
		if !c.spend(1) || seen[d] {
			return
		}
		seen[d] = true
		switch {
		case d.term == nil:
			for _, part := range d.parts {
				collect(part)
			}
		case !d.term.HasPredicate():
			constraints = append(constraints, d.negated().formula())
		case !d.positive:
			clause.Body = append(clause.Body, c.atom(d.term))
		case c.source.Head() == "query":
			c.fail("not a Horn clause: the query negates the predicate %s", d.term.Func().Name())
		case clause.IsQuery():
			clause.Head = c.atom(d.term)
		default:
			c.fail("not a Horn clause: both %s and %s are in the head, or negated in the body",
				clause.Head.Pred.Name, d.term.Func().Name())
		}
	}
	collect(root)
	clause.Constraint = c.renameKept(smtlib.And(constraints...))
	if clause.Constraint == smtlib.False {
		return nil
	}
	return clause
}

func (c *clausifier) atom(t *smtlib.Term) Atom {
	args := t.Args()
	if t.HasQuantifier() {
		args = slices.Clone(args)
		for i, arg := range args {
			args[i] = c.renameKept(arg)
		}
	}
	return Atom{Pred: c.predicates[t.Func()], Args: args}
}

// renameKept gives new variables to quantifiers that are dropped in one place and kept in t, so
// that no variable of a clause is both free and bound.
func (c *clausifier) renameKept(t *smtlib.Term) *smtlib.Term {
	if !t.HasQuantifier() {
		return t
	}
	var vars []*smtlib.Term
	smtlib.Walk(func(sub *smtlib.Term) bool {
		if c.freed[sub] {
			vars = append(vars, sub.Bound()...)
		}
		return c.spend(1) && sub.HasQuantifier()
	}, t)
	if len(vars) == 0 || c.err != nil {
		return t
	}
	return smtlib.NewSubstitution(vars, vars).Apply(t)
}
