// Package unspecified deals with what SMT-LIB leaves open: a division by zero, a selector on the
// wrong constructor, a declared function, and the elements of a declared sort. A choice settles
// them all, once for all clauses. Clauses are satisfiable if they are under some choice, so a
// counterexample has to hold under every choice, and a model under one.
package unspecified

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// guardLimit is the work that may go into showing that no choice matters to one clause.
const guardLimit = 2000

// Describe names the first thing in terms that is left open, or returns "" if there is none.
func Describe(terms ...*smtlib.Term) (description string) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		if description == "" {
			description, _ = leftOpen(t)
		}
		return description == ""
	}, terms...)
	return description
}

// leftOpen says what is left open at the root of t, and under which condition.
func leftOpen(t *smtlib.Term) (description string, when *smtlib.Term) {
	f := t.Func()
	switch {
	case isPartialDivision(t):
		return "the value of a division by zero", dividesByZero(t)
	case f != nil && f.Kind() == smtlib.FuncSelector && len(t.Arg(0).Sort().Constructors()) > 1:
		return "the value of " + f.Name() + " on another constructor", smtlib.Not(smtlib.Apply(f.Constructor().Tester(), t.Arg(0)))
	case f != nil && f.Kind() == smtlib.FuncDeclared:
		return "the meaning of the function " + f.Name(), smtlib.True
	}
	if sort := declaredPart(t.Sort(), nil); sort != nil {
		return "the size of the sort " + sort.Name(), smtlib.True
	}
	return "", smtlib.False
}

func isPartialDivision(t *smtlib.Term) bool {
	isDivision := t.Op() == smtlib.OpDiv || t.Op() == smtlib.OpMod ||
		t.Func() != nil && t.Func().Kind() == smtlib.FuncTheory && t.Func().Name() == "/"
	return isDivision && dividesByZero(t) != smtlib.False
}

// declaredPart returns an uninterpreted sort from which sort is built, if there is one. The
// datatypes in outer are being searched already.
func declaredPart(sort *smtlib.Sort, outer map[*smtlib.Sort]bool) *smtlib.Sort {
	var parts []*smtlib.Sort
	switch {
	case sort.Kind() == smtlib.KindUninterpreted:
		return sort
	case sort.IsArray():
		parts = []*smtlib.Sort{sort.Index(), sort.Elem()}
	case sort.Kind() == smtlib.KindDatatype && !outer[sort]:
		if outer == nil {
			outer = map[*smtlib.Sort]bool{}
		}
		outer[sort] = true
		for _, constructor := range sort.Constructors() {
			parts = append(parts, constructor.Params()...)
		}
	}
	for _, part := range parts {
		if found := declaredPart(part, outer); found != nil {
			return found
		}
	}
	return nil
}

// Dependence returns a formula that is false only where t has the same value under every choice.
// For (ite (= d 0) 1 (div x d)) it says d ≠ 0 and d = 0, and so is never true.
func Dependence(t *smtlib.Term) *smtlib.Term { return dependences{}.of(t) }

type dependences map[*smtlib.Term]*smtlib.Term

func (d dependences) of(t *smtlib.Term) *smtlib.Term {
	if d[t] == nil {
		d[t] = d.compute(t)
	}
	return d[t]
}

func (d dependences) compute(t *smtlib.Term) *smtlib.Term {
	_, own := leftOpen(t)
	ofArgs := make([]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		ofArgs[i] = d.of(arg)
	}
	inherited := smtlib.Or(ofArgs...)
	switch {
	case inherited == smtlib.False:
	case t.IsQuantifier():
		return smtlib.True
	case t.Op() == smtlib.OpIte:
		inherited = smtlib.Or(ofArgs[0], smtlib.Ite(t.Arg(0), ofArgs[1], ofArgs[2]))
	case t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpOr:
		// One operand that is false under every choice decides a conjunction.
		undecided := []*smtlib.Term{inherited}
		for i, arg := range t.Args() {
			if t.Op() == smtlib.OpOr {
				arg = smtlib.Not(arg)
			}
			undecided = append(undecided, smtlib.Or(arg, ofArgs[i]))
		}
		inherited = smtlib.And(undecided...)
	}
	return smtlib.Or(own, inherited)
}

// MattersTo reports whether what a clause derives may depend on the choice.
func MattersTo(ctx context.Context, c *chc.Clause) bool {
	if Describe(c.Terms()...) == "" {
		return false
	}
	d := dependences{}
	var ofArgs []*smtlib.Term
	for _, atom := range c.Atoms() {
		for _, arg := range atom.Args {
			ofArgs = append(ofArgs, d.of(arg))
		}
	}
	matters := smtlib.Or(d.of(c.Constraint), smtlib.And(c.Constraint, smtlib.Or(ofArgs...)))
	return ctx.Err() != nil || smt.New(ctx, nil).Check(guardLimit, matters) != status.Unsat
}

// Warning says that solvers may read system in another way, or is "" if the choice does not matter.
func Warning(ctx context.Context, system *chc.System) string {
	i := slices.IndexFunc(system.Clauses, func(c *chc.Clause) bool { return MattersTo(ctx, c) })
	if i < 0 {
		return ""
	}
	c := system.Clauses[i]
	return "the clause at " + c.Pos.String() + " may depend on " + Describe(c.Terms()...) + ", which SMT-LIB leaves open: " +
		"the clauses are satisfiable if one choice makes them so, but a solver may answer unsat if one choice does not"
}

// MayCoverAnIndexSort reports whether there is a constant array whose index sort is small under
// some choice. Z3 4.8.12 takes an uninterpreted sort to be too large for stores to cover.
func MayCoverAnIndexSort(formulas ...*smtlib.Term) (found bool) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		found = found || t.Op() == smtlib.OpConstArray && declaredPart(t.Sort().Index(), nil) != nil
		return !found && t.HasArray()
	}, formulas...)
	return found
}
