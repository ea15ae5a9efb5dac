package repeats

// Guessing the values of a general clause's variables that make a special one of it.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxMatchedTerms bounds the walk over one pattern, whose shared terms are visited at each use.
const maxMatchedTerms = 64

// A matcher gives values to the variables of a general clause.
type matcher struct {
	variables, values []*smtlib.Term
}

// implies reports whether special is a special case of general.
func (general *rival) implies(special *rival) bool {
	arguments, targets, isPaired := pairArguments(general.Clause, special.Clause)
	if !isPaired {
		return false
	}
	m := &matcher{}
	for i, arg := range arguments {
		if arg.Op() == smtlib.OpVar {
			m.match(arg, targets[i])
		}
	}
	// Most pairs differ in the first thing that does not match, so that is asked at once.
	for i, arg := range arguments {
		if !m.match(arg, targets[i]) && !m.matchOffset(arg, targets[i]) && m.determines(arg) && !special.knows(smtlib.Eq(m.apply(arg), targets[i])) {
			return false
		}
	}
	for _, conjunct := range general.conjuncts {
		isMatched := slices.ContainsFunc(special.conjuncts, func(target *smtlib.Term) bool { return m.match(conjunct, target) })
		if !isMatched && m.determines(conjunct) && !special.knows(m.apply(conjunct)) {
			return false
		}
	}
	// The answer rests on this check alone, which is valid whatever the values are.
	instance := smtlib.NewSubstitution(m.variables, m.values)
	conditions := instance.ApplyAll(general.conjuncts)
	for i, arg := range arguments {
		conditions = append(conditions, smtlib.Eq(instance.Apply(arg), targets[i]))
	}
	return special.knows(smtlib.And(conditions...))
}

// pairArguments lists the arguments of general beside those of special that they must equal. It
// reports false if general has a body atom that special lacks.
func pairArguments(general, special *chc.Clause) (arguments, targets []*smtlib.Term, isPaired bool) {
	unused := slices.Clone(special.Body)
	for _, atom := range general.Body {
		i := slices.IndexFunc(unused, func(other chc.Atom) bool { return other.Pred == atom.Pred })
		if i < 0 {
			return nil, nil, false
		}
		arguments, targets = append(arguments, atom.Args...), append(targets, unused[i].Args...)
		unused = slices.Delete(unused, i, i+1)
	}
	return append(arguments, general.Head.Args...), append(targets, special.Head.Args...), true
}

// match gives values to those variables of the pattern that have none, if that makes it the target.
func (m *matcher) match(pattern, target *smtlib.Term) bool {
	known, visits := len(m.variables), maxMatchedTerms
	if m.matchWithin(pattern, target, &visits) {
		return true
	}
	m.variables, m.values = m.variables[:known], m.values[:known]
	return false
}

func (m *matcher) matchWithin(pattern, target *smtlib.Term, visits *int) bool {
	*visits--
	switch {
	case pattern.Sort() != target.Sort() || *visits < 0:
		return false
	case pattern.IsGround():
		return pattern == target
	case pattern.Op() != smtlib.OpVar:
		return pattern.Op() == target.Op() && !pattern.IsQuantifier() &&
			slices.EqualFunc(pattern.Args(), target.Args(), func(p, t *smtlib.Term) bool { return m.matchWithin(p, t, visits) })
	}
	if i := slices.Index(m.variables, pattern); i >= 0 {
		return m.values[i] == target
	}
	m.variables, m.values = append(m.variables, pattern), append(m.values, target)
	return true
}

// matchOffset solves x + n = target for x.
func (m *matcher) matchOffset(pattern, target *smtlib.Term) bool {
	return pattern.Op() == smtlib.OpAdd && len(pattern.Args()) == 2 && pattern.Arg(1).Op() == smtlib.OpNumber &&
		m.match(pattern.Arg(0), smtlib.Add(target, smtlib.Number(new(big.Rat).Neg(pattern.Arg(1).Number()), pattern.Sort())))
}

// determines reports whether every variable of t has a value.
func (m *matcher) determines(t *smtlib.Term) bool {
	return !slices.ContainsFunc(smtlib.FreeVars(t), func(v *smtlib.Term) bool { return !slices.Contains(m.variables, v) })
}

func (m *matcher) apply(t *smtlib.Term) *smtlib.Term {
	return smtlib.NewSubstitution(m.variables, m.values).Apply(t)
}
