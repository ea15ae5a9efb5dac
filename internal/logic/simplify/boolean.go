package simplify

// The rules for and, or and equivalence.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// maxSpliced bounds the operands that are copied out of one subterm. It may be shared, and a
// chain of shared ones would otherwise grow to quadratic size.
const maxSpliced = 32

// splitSign returns t without its negation, and whether it had none.
func splitSign(t *smtlib.Term) (atom *smtlib.Term, positive bool) {
	if t.Op() == smtlib.OpNot {
		return t.Arg(0), false
	}
	return t, true
}

func dual(op smtlib.Op) smtlib.Op {
	if op == smtlib.OpAnd {
		return smtlib.OpOr
	}
	return smtlib.OpAnd
}

// operands returns the operands of t if it is the junction op or the negation of its dual.
func operands(t *smtlib.Term, op smtlib.Op) []*smtlib.Term {
	switch {
	case t.Op() == op:
		return t.Args()
	case t.Op() == smtlib.OpNot && t.Arg(0).Op() == dual(op):
		return rewriteAll(t.Arg(0).Args(), smtlib.Not)
	}
	return nil
}

// junction flattens an and or an or, and drops what is repeated.
func junction(t *smtlib.Term) *smtlib.Term {
	signs := make(map[*smtlib.Term]bool, len(t.Args()))
	kept := make([]*smtlib.Term, 0, len(t.Args()))
	for i, arg := range t.Args() {
		parts := operands(arg, t.Op())
		if parts == nil || len(parts) > maxSpliced {
			parts = t.Args()[i : i+1]
		}
		for _, part := range parts {
			atom, positive := splitSign(part)
			if earlier, seen := signs[atom]; !seen {
				signs[atom], kept = positive, append(kept, part)
			} else if earlier != positive {
				return smtlib.Boolean(t.Op() == smtlib.OpOr)
			}
		}
	}
	for i, part := range kept {
		kept[i] = amongSiblings(part, dual(t.Op()), signs)
	}
	return t.With(kept...)
}

// amongSiblings simplifies a ∧ (a ∨ b), a ∧ (¬a ∨ b) and their duals, where t is the inner
// junction op. It relies only on siblings that are subterms of t, so none can rely on t in turn.
func amongSiblings(t *smtlib.Term, op smtlib.Op, siblings map[*smtlib.Term]bool) *smtlib.Term {
	parts := operands(t, op)
	if len(parts) > maxSpliced {
		return t
	}
	decided := rewriteAll(parts, func(part *smtlib.Term) *smtlib.Term {
		atom, positive := splitSign(part)
		if sign, isSibling := siblings[atom]; isSibling {
			return smtlib.Boolean((sign == positive) == (op == smtlib.OpOr))
		}
		return part
	})
	switch {
	case decided == nil:
		return t
	case op == smtlib.OpOr:
		return smtlib.Or(decided...)
	}
	return smtlib.And(decided...)
}

// factor makes a ∧ (b ∨ c) of (a ∧ b) ∨ (a ∧ c).
func (r *rewriter) factor(t *smtlib.Term) *smtlib.Term {
	if t.Op() != smtlib.OpOr || r.sparesAccesses {
		return t
	}
	var common []*smtlib.Term
	cases := make([][]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		cases[i] = operands(arg, smtlib.OpAnd)
		if len(cases[i]) > maxSpliced {
			return t
		}
		if i == 0 {
			common = slices.Clone(cases[0])
		}
		common = slices.DeleteFunc(common, func(part *smtlib.Term) bool { return !slices.Contains(cases[i], part) })
		if len(common) == 0 {
			return t
		}
	}
	rests := make([]*smtlib.Term, len(cases))
	for i, parts := range cases {
		rests[i] = smtlib.And(slices.DeleteFunc(slices.Clone(parts), func(part *smtlib.Term) bool { return slices.Contains(common, part) })...)
	}
	return r.reduce(smtlib.And(append(common, r.reduce(smtlib.Or(rests...)))...))
}

// equivalence simplifies a = b over Bool, or returns nil.
func equivalence(a, b *smtlib.Term) *smtlib.Term {
	if a.IsLiteral() {
		a, b = b, a
	}
	left, leftPositive := splitSign(a)
	right, rightPositive := splitSign(b)
	switch {
	case b == smtlib.True:
		return a
	case b == smtlib.False:
		return smtlib.Not(a)
	case left == right:
		return smtlib.Boolean(leftPositive == rightPositive)
	case !leftPositive && !rightPositive:
		return smtlib.Eq(left, right)
	}
	return nil
}

// propagate returns the conjuncts of the simplified formula, and leaves them in r as facts. A
// conjunct is rewritten under those that were finished before it, so none can vouch for itself.
func (r *rewriter) propagate(formula *smtlib.Term) []*smtlib.Term {
	if formula == smtlib.True {
		return nil
	}
	a := newAgenda(smtlib.Conjuncts(formula))
	results := make([][]*smtlib.Term, len(a.conjuncts))
	for i := a.next(); i >= 0; i = a.next() {
		for _, fact := range conjunctsOf(r.rewrite(a.conjuncts[i])) {
			fact = r.assume(fact)
			if fact == smtlib.False {
				return []*smtlib.Term{fact}
			} else if fact != smtlib.True {
				results[i] = append(results[i], fact)
				a.notice(fact)
			}
		}
	}
	return slices.DeleteFunc(slices.Concat(results...), func(t *smtlib.Term) bool { return r.superseded[t] })
}

func conjunctsOf(t *smtlib.Term) []*smtlib.Term {
	if atom, _ := splitSign(t); atom.Op() != smtlib.OpAnd && atom.Op() != smtlib.OpOr {
		return []*smtlib.Term{t}
	}
	return smtlib.Conjuncts(t)
}
