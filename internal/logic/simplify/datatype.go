package simplify

// Constructors, selectors and testers.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

func isApplied(t *smtlib.Term, kind smtlib.FuncKind) bool {
	return t.Op() == smtlib.OpApply && t.Func().Kind() == kind
}

func isConstructed(t *smtlib.Term) bool { return isApplied(t, smtlib.FuncConstructor) }

func (r *rewriter) application(t *smtlib.Term) *smtlib.Term {
	switch t.Func().Kind() {
	case smtlib.FuncTheory:
		return r.theory(t)
	case smtlib.FuncSelector:
		return r.selector(t)
	case smtlib.FuncTester:
		return r.tester(t)
	case smtlib.FuncConstructor:
		return reassembled(t)
	default:
		return t
	}
}

func (r *rewriter) selector(t *smtlib.Term) *smtlib.Term {
	constructor, value := t.Func().Constructor(), t.Arg(0)
	fits := func(t *smtlib.Term) bool { return t.Func() == constructor }
	switch {
	case fits(value):
		return value.Arg(slices.Index(constructor.Selectors(), t.Func()))
	case value.Op() == smtlib.OpIte && slices.ContainsFunc(value.Args()[1:], fits):
		return r.intoBranches(t, 0)
	}
	return t
}

func (r *rewriter) tester(t *smtlib.Term) *smtlib.Term {
	switch value := t.Arg(0); {
	case len(value.Sort().Constructors()) == 1:
		return smtlib.True
	case isConstructed(value):
		return smtlib.Boolean(value.Func() == t.Func().Constructor())
	case value.Op() == smtlib.OpIte && slices.ContainsFunc(value.Args()[1:], isConstructed):
		return r.intoBranches(t, 0)
	}
	return t
}

// reassembled returns x for a record that is built of all the fields of x.
func reassembled(t *smtlib.Term) *smtlib.Term {
	if len(t.Sort().Constructors()) > 1 {
		return t
	}
	for i, field := range t.Args() {
		if field.Func() != t.Func().Selectors()[i] || field.Arg(0) != t.Arg(0).Arg(0) {
			return t
		}
	}
	return t.Arg(0).Arg(0)
}

// equateConstructed compares two constructed values by their fields, and is nil for others.
func (r *rewriter) equateConstructed(t *smtlib.Term) *smtlib.Term {
	a, b := t.Arg(0), t.Arg(1)
	if !isConstructed(a) || !isConstructed(b) {
		return nil
	}
	if a.Func() != b.Func() {
		return smtlib.False
	}
	equations := make([]*smtlib.Term, len(a.Args()))
	for i, field := range a.Args() {
		equations[i] = r.reduce(smtlib.Eq(field, b.Arg(i)))
	}
	return r.reduce(smtlib.And(equations...))
}
