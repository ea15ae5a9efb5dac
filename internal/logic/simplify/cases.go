package simplify

// Eliminating variables inside the cases of a disjunction.
//
// A variable that occurs in one conjunct alone, and in no atom, is that conjunct's own. If the
// conjunct is a disjunction, each case may choose a value for it by itself. So a case is simplified
// like a clause whose arguments are its other variables. With t and u as own variables,
//
//	(t = x ∧ y = t) ∨ (u = x + 1 ∧ t = u ∧ y = t)      becomes      y = x ∨ y = x + 1.
//
// Front ends leave such copies behind wherever they merge the branches of a procedure.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// maxCaseRounds is more than one because what all cases share may define a variable outside them.
	maxCaseRounds = 3
	// Nested cases are visited once for each level, and a shared one once for each use. All visits
	// together may take caseWorkPerTerm for each term of the constraint.
	caseWorkPerTerm = 24
)

// shared marks a term that occurs in an atom, or in several conjuncts.
const shared = -1

// simplifyCases returns the conjuncts of c, with the cases of each disjunction simplified.
func (s *simplifier) simplifyCases(c *chc.Clause, conjuncts []*smtlib.Term) []*smtlib.Term {
	if !slices.ContainsFunc(conjuncts, isDisjunction) {
		return conjuncts
	}
	owners, hasOwnVariable := findOwners(c, conjuncts)
	if !s.hasMetCases {
		s.hasMetCases, s.caseWork = true, caseWorkPerTerm*len(owners)
	}
	results := slices.Clone(conjuncts)
	for i, conjunct := range conjuncts {
		if !hasOwnVariable[i] || !isDisjunction(conjunct) {
			continue
		}
		isOwn := func(v *smtlib.Term) bool { return owners[v] == i }
		simplifyCase := func(t *smtlib.Term) *smtlib.Term { return s.simplifyCase(t, isOwn) }
		// Cases that share a term with an own variable would each get a copy of it.
		if cases := rewriteAll(operands(conjunct, smtlib.OpOr), simplifyCase); cases != nil && sizeOf(smtlib.Or(cases...)) <= sizeOf(conjunct) {
			results[i] = smtlib.Or(cases...)
		}
	}
	return results
}

// sizeOf counts each distinct term of t by its operands.
func sizeOf(t *smtlib.Term) (size int) {
	smtlib.Walk(func(part *smtlib.Term) bool {
		size += len(part.Args())
		return true
	}, t)
	return size
}

func isDisjunction(t *smtlib.Term) bool {
	return t.Op() == smtlib.OpOr || t.Op() == smtlib.OpNot && t.Arg(0).Op() == smtlib.OpAnd
}

// simplifyCase returns a formula that some values of the own variables satisfy exactly if some do t.
func (s *simplifier) simplifyCase(t *smtlib.Term, isOwn func(*smtlib.Term) bool) *smtlib.Term {
	var given []*smtlib.Term
	hasOwn := false
	smtlib.Walk(func(part *smtlib.Term) bool {
		s.caseWork--
		switch {
		case part.Op() != smtlib.OpVar:
		case isOwn(part):
			hasOwn = true
		default:
			given = append(given, part)
		}
		return s.caseWork > 0
	}, t)
	if !hasOwn || s.caseWork <= 0 {
		return t
	}
	// The arguments of one body atom are neither replaced nor merged with each other.
	simple := s.clause(&chc.Clause{Body: []chc.Atom{{Args: given}}, Constraint: t}, 1)
	if simple == nil {
		return smtlib.False
	}
	return simple.Constraint
}

// findOwners gives each term the number of the one conjunct that has it, or else shared. A bound
// variable counts like a free one, which can only make it shared.
func findOwners(c *chc.Clause, conjuncts []*smtlib.Term) (owners map[*smtlib.Term]int, hasOwnVariable []bool) {
	owners = map[*smtlib.Term]int{}
	var claim func(t *smtlib.Term, owner int)
	claim = func(t *smtlib.Term, owner int) {
		earlier, isClaimed := owners[t]
		if t.IsGround() || isClaimed && (earlier == owner || earlier == shared) {
			return
		}
		if isClaimed {
			owner = shared
		}
		owners[t] = owner
		for _, arg := range t.Args() {
			claim(arg, owner)
		}
	}
	for _, atom := range c.Atoms() {
		for _, arg := range atom.Args {
			claim(arg, shared)
		}
	}
	for i, conjunct := range conjuncts {
		claim(conjunct, i)
	}
	hasOwnVariable = make([]bool, len(conjuncts))
	for t, owner := range owners {
		if owner != shared && t.Op() == smtlib.OpVar {
			hasOwnVariable[owner] = true
		}
	}
	return owners, hasOwnVariable
}
