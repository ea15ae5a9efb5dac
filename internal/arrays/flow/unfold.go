package flow

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A guardedFormula says that formula holds when all of guard does.
type guardedFormula struct {
	guard   []*smtlib.Term
	formula *smtlib.Term
}

func (g guardedFormula) term() *smtlib.Term {
	disjuncts := make([]*smtlib.Term, 0, len(g.guard)+1)
	for _, condition := range g.guard {
		disjuncts = append(disjuncts, smtlib.Not(condition))
	}
	return smtlib.Or(append(disjuncts, g.formula)...)
}

// maxUnfoldedSize bounds the formulas and guards that one conjunct may unfold to.
const maxUnfoldedSize = 1 << 16

// An unfolder restates a formula as guarded formulas, so that each equality which might define
// an array variable stands alone. Where several disjuncts hold such equalities, fresh Boolean
// variables choose between them.
type unfolder struct {
	equating map[*smtlib.Term]bool
	leaves   []guardedFormula
	size     int
}

func isArrayEquation(t *smtlib.Term) bool {
	return t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray() &&
		(t.Arg(0).Op() == smtlib.OpVar || t.Arg(1).Op() == smtlib.OpVar)
}

// equates reports whether an array equation occurs positively in t.
func (u *unfolder) equates(t *smtlib.Term) bool {
	if !t.HasArray() {
		return false
	}
	result, known := u.equating[t]
	if known {
		return result
	}
	switch t.Op() {
	case smtlib.OpAnd, smtlib.OpOr:
		result = slices.ContainsFunc(t.Args(), u.equates)
	case smtlib.OpIte:
		result = slices.ContainsFunc(t.Args()[1:], u.equates)
	case smtlib.OpNot:
		if op := t.Arg(0).Op(); op == smtlib.OpAnd || op == smtlib.OpOr {
			result = slices.ContainsFunc(t.Arg(0).Args(), func(arg *smtlib.Term) bool { return u.equates(smtlib.Not(arg)) })
		}
	default:
		result = isArrayEquation(t)
	}
	u.equating[t] = result
	return result
}

// unfold returns nil if conjunct has no array equation, or too many paths to them.
func (u *unfolder) unfold(conjunct *smtlib.Term) []guardedFormula {
	if !u.equates(conjunct) {
		return nil
	}
	u.leaves, u.size = nil, 0
	u.descend(nil, conjunct)
	if u.size > maxUnfoldedSize {
		return nil
	}
	return u.leaves
}

func (u *unfolder) descend(guard []*smtlib.Term, t *smtlib.Term) {
	u.size += 1 + len(guard)
	if u.size > maxUnfoldedSize {
		return
	}
	guard = slices.Clip(guard)
	switch {
	case !u.equates(t) || isArrayEquation(t):
		u.leaves = append(u.leaves, guardedFormula{guard, t})
	case t.Op() == smtlib.OpIte:
		u.descend(append(guard, t.Arg(0)), t.Arg(1))
		u.descend(append(guard, smtlib.Not(t.Arg(0))), t.Arg(2))
	case t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpNot && t.Arg(0).Op() == smtlib.OpOr:
		for _, conjunct := range smtlib.Conjuncts(t) {
			u.descend(guard, conjunct)
		}
	default:
		u.descendDisjuncts(guard, smtlib.Disjuncts(t))
	}
}

func (u *unfolder) descendDisjuncts(guard, disjuncts []*smtlib.Term) {
	var choices []*smtlib.Term
	for _, disjunct := range disjuncts {
		if u.equates(disjunct) {
			choices = append(choices, disjunct)
		} else {
			guard = append(guard, smtlib.Not(disjunct))
		}
	}
	for _, choice := range choices[:len(choices)-1] {
		taken := smtlib.NewVar("branch", smtlib.Bool)
		u.descend(append(slices.Clip(guard), taken), choice)
		guard = append(slices.Clip(guard), smtlib.Not(taken))
	}
	u.descend(guard, choices[len(choices)-1])
}
