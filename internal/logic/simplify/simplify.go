// Package simplify rewrites terms and clauses into equivalent smaller ones, without a solver and
// in time near-linear in the size of their DAG.
//
// A clause is simplified in rounds. Each rewrites the conjuncts of the constraint, every one under
// the facts that those before it state, and then looks for variables to eliminate: in the whole
// constraint first, and then in each case of a disjunction.
//
// Division by zero and a selector on the wrong constructor have unspecified values, which are the
// same wherever they occur. Such terms are left as they are.
package simplify

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxRounds is reached only where each elimination uncovers just the next one.
const maxRounds = 12

// Term returns a term that has the value of t under every interpretation.
func Term(t *smtlib.Term) *smtlib.Term {
	if t.Sort() != smtlib.Bool {
		return newRewriter(nil, false).rewrite(t)
	}
	for range maxRounds {
		before := t
		t = smtlib.And(newRewriter(nil, false).propagate(t)...)
		if t == before {
			break
		}
	}
	return t
}

// Assuming returns a test that is true of a formula only if the premise implies it.
func Assuming(premise *smtlib.Term) (implies func(*smtlib.Term) bool) {
	r := newRewriter(nil, false)
	r.propagate(premise)
	return func(t *smtlib.Term) bool { return r.rewrite(t) == smtlib.True }
}

// Clause returns an equivalent clause with the same predicates in the same order: c itself if
// there is nothing to simplify, and nil if its constraint is false. A variable that is an argument
// in the body stays a variable; the arguments of the head may become any terms.
func Clause(c *chc.Clause) *chc.Clause { return (&simplifier{}).clause(c, maxCaseRounds) }

// AroundAccesses is Clause without the rules that resolve, drop or move a select or store. Those in
// a branch that cannot be taken still go with it.
func AroundAccesses(c *chc.Clause) *chc.Clause {
	return (&simplifier{sparesAccesses: true}).clause(c, 0)
}

// KeepingAccesses is Clause, but neither removes nor merges any select or store.
func KeepingAccesses(c *chc.Clause) *chc.Clause {
	simple := AroundAccesses(c)
	if simple != c && countAccesses(simple) != countAccesses(c) {
		return c
	}
	return simple
}

func countAccesses(c *chc.Clause) (count int) {
	if c == nil {
		return 0
	}
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore {
			count++
		}
		return t.HasArray()
	}, compoundTerms(c)...)
	return count
}

// compoundTerms returns the terms of c but for the variables, which are most in a wide clause.
func compoundTerms(c *chc.Clause) []*smtlib.Term {
	terms := []*smtlib.Term{c.Constraint}
	for _, atom := range c.Atoms() {
		for _, arg := range atom.Args {
			if len(arg.Args()) > 0 {
				terms = append(terms, arg)
			}
		}
	}
	return terms
}

// A simplifier works on one clause, and on the cases inside it.
type simplifier struct {
	sparesAccesses bool
	// caseWork is how many more terms it may visit in cases. It is set when the first one is met.
	caseWork    int
	hasMetCases bool
}

// clause goes into the cases of disjunctions in at most caseRounds of its rounds.
func (s *simplifier) clause(c *chc.Clause, caseRounds int) *chc.Clause {
	var replaced replacements
	for round, remaining := 0, c.Constraint; ; round++ {
		r := newRewriter(replaced, s.sparesAccesses)
		conjuncts := r.propagate(remaining)
		constraint := smtlib.And(conjuncts...)
		if constraint == smtlib.False {
			return nil
		}
		before := c
		c = r.clause(c, constraint)
		if round == maxRounds {
			return c
		}
		var rest []*smtlib.Term
		replaced, rest = findDefinitions(c, conjuncts, s.sparesAccesses)
		if len(replaced) == 0 && !s.sparesAccesses {
			replaced, rest = findUnconstrained(c, conjuncts)
		}
		if len(replaced) == 0 && !s.sparesAccesses {
			rest = withoutMiddles(c, conjuncts)
			if caseRounds > 0 && slices.Equal(rest, conjuncts) {
				rest, caseRounds = s.simplifyCases(c, conjuncts), caseRounds-1
			}
		}
		if len(replaced) == 0 && slices.Equal(rest, conjuncts) && c == before {
			return c
		}
		remaining = smtlib.And(rest...)
	}
}

// clause returns c with constraint, and its atoms rewritten. It is c if that changes nothing.
func (r *rewriter) clause(c *chc.Clause, constraint *smtlib.Term) *chc.Clause {
	result, changed := *c, constraint != c.Constraint
	result.Constraint, result.Body = constraint, slices.Clone(c.Body)
	for i, atom := range c.Body {
		if args := rewriteAll(atom.Args, r.bodyArgument); args != nil {
			result.Body[i].Args, changed = args, true
		}
	}
	if args := rewriteAll(c.Head.Args, r.rewrite); args != nil {
		result.Head.Args, changed = args, true
	}
	if !changed {
		return c
	}
	return &result
}

// bodyArgument leaves a variable in its place even if its value is known.
func (r *rewriter) bodyArgument(t *smtlib.Term) *smtlib.Term {
	for t.Op() == smtlib.OpVar {
		if r.replaced[t] == nil {
			return t
		}
		t = r.replaced[t]
	}
	return r.rewrite(t)
}

// rewriteAll returns nil if no term changes.
func rewriteAll(terms []*smtlib.Term, rewrite func(*smtlib.Term) *smtlib.Term) (results []*smtlib.Term) {
	for i, t := range terms {
		if result := rewrite(t); result != t {
			if results == nil {
				results = slices.Clone(terms)
			}
			results[i] = result
		}
	}
	return results
}
