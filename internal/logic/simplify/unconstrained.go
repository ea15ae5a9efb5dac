package simplify

// Formulas whose truth a clause is free to choose.
//
// A local variable with one use can take any value, and so can some terms over it: x + t,
// select(a, i), x = t. A formula that can, and that the constraint only ever wants true, is true.
// So is such a Boolean variable with any number of uses.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

type polarity uint8

const (
	wantedTrue polarity = 1 << iota
	wantedFalse
	wantedEither = wantedTrue | wantedFalse
)

type usage struct {
	term     *smtlib.Term
	uses     int
	polarity polarity
	given    bool // not for the constraint to choose
	free     bool
}

type usages struct {
	of        map[*smtlib.Term]*usage
	postorder []*usage
}

// findUnconstrained returns formulas to replace by literals, and the conjuncts that remain.
func findUnconstrained(c *chc.Clause, conjuncts []*smtlib.Term) (replacements, []*smtlib.Term) {
	if len(conjuncts) == 0 {
		return nil, nil
	}
	u := &usages{of: map[*smtlib.Term]*usage{}}
	for _, conjunct := range conjuncts {
		u.count(conjunct).polarity |= wantedTrue
	}
	if !u.markGiven(c) {
		return nil, conjuncts
	}
	for _, use := range slices.Backward(u.postorder) {
		u.passPolarity(use)
	}
	var replaced map[*smtlib.Term]*smtlib.Term
	for _, use := range u.postorder {
		use.free = !use.given && u.takesAnyValue(use.term)
		if use.free && use.term.Sort() == smtlib.Bool && use.polarity != wantedEither {
			put(&replaced, use.term, smtlib.Boolean(use.polarity == wantedTrue))
		}
	}
	return replaced, conjuncts
}

func (u *usages) count(t *smtlib.Term) *usage {
	use := u.of[t]
	if use == nil {
		use = &usage{term: t}
		u.of[t] = use
		if !t.IsQuantifier() {
			for _, arg := range t.Args() {
				u.count(arg)
			}
		}
		u.postorder = append(u.postorder, use)
	}
	use.uses++
	return use
}

// markGiven marks all that occurs in an atom or under a quantifier. It reports whether that
// leaves a variable.
func (u *usages) markGiven(c *chc.Clause) bool {
	mark := func(t *smtlib.Term) bool {
		if use := u.of[t]; use != nil {
			use.given = true
		}
		return !t.IsGround()
	}
	var compound []*smtlib.Term
	for _, use := range u.postorder {
		if use.term.IsQuantifier() {
			compound = append(compound, use.term)
		}
	}
	for _, atom := range c.Atoms() {
		for _, arg := range atom.Args {
			if mark(arg) && arg.Op() != smtlib.OpVar {
				compound = append(compound, arg)
			}
		}
	}
	smtlib.Walk(mark, compound...)
	return slices.ContainsFunc(u.postorder, func(use *usage) bool { return use.term.Op() == smtlib.OpVar && !use.given })
}

func (u *usages) passPolarity(use *usage) {
	if use.term.IsQuantifier() {
		return
	}
	for i, arg := range use.term.Args() {
		passed := wantedEither
		switch op := use.term.Op(); {
		case op == smtlib.OpAnd || op == smtlib.OpOr || op == smtlib.OpIte && i > 0:
			passed = use.polarity
		case op == smtlib.OpNot && use.polarity != wantedEither:
			passed = wantedEither &^ use.polarity
		}
		u.of[arg].polarity |= passed
	}
}

var invertibleOnBitVectors = []string{"bvadd", "bvsub", "bvxor", "bvnot", "bvneg", "extract"}

// takesAnyValue reports whether a variable that occurs only within t can give it every value.
func (u *usages) takesAnyValue(t *smtlib.Term) bool {
	isOwn := func(arg *smtlib.Term) bool { return u.of[arg].free && u.of[arg].uses == 1 }
	switch t.Op() {
	case smtlib.OpVar:
		return true
	case smtlib.OpAdd, smtlib.OpLe, smtlib.OpLt:
		return slices.ContainsFunc(t.Args(), isOwn)
	case smtlib.OpMul:
		return len(t.Args()) == 2 && isNumber(t.Arg(0)) && linear.IsUnit(t.Arg(0).Number()) && isOwn(t.Arg(1))
	case smtlib.OpSelect:
		return isOwn(t.Arg(0))
	case smtlib.OpEq:
		return hasTwoValues(t.Arg(0).Sort()) && slices.ContainsFunc(t.Args(), isOwn)
	case smtlib.OpApply:
		f := t.Func()
		return (f.Kind() == smtlib.FuncSelector || f.Kind() == smtlib.FuncTester && hasTwoValues(t.Arg(0).Sort()) ||
			f.Kind() == smtlib.FuncTheory && slices.Contains(invertibleOnBitVectors, f.Name())) && slices.ContainsFunc(t.Args(), isOwn)
	default:
		return false
	}
}

// hasTwoValues is false where in doubt: a record or an uninterpreted sort may have just one.
func hasTwoValues(sort *smtlib.Sort) bool {
	switch sort.Kind() {
	case smtlib.KindArray:
		return hasTwoValues(sort.Elem())
	case smtlib.KindDatatype:
		return len(sort.Constructors()) > 1
	default:
		return sort.Kind() != smtlib.KindUninterpreted
	}
}
