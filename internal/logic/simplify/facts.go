package simplify

// What the conjuncts so far say about other terms.

import (
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

type facts struct {
	values       map[*smtlib.Term]*smtlib.Term // literals
	limits       map[side]limit
	constructors map[*smtlib.Term]*smtlib.Func
	distinctIn   map[*smtlib.Term]*smtlib.Term
	// superseded has the facts that a later one implies.
	superseded map[*smtlib.Term]bool
}

// A side names the lower or the upper end of the range of a subject.
type side struct {
	subject *smtlib.Term
	isUpper bool
}

// A limit is a bound, and the conjunct that states it.
type limit struct {
	linear.Bound
	fact *smtlib.Term
}

// known returns the literal that the facts make of t, or t.
func (r *rewriter) known(t *smtlib.Term) *smtlib.Term {
	if r.values == nil {
		return t
	}
	if t.Op() == smtlib.OpNot {
		if value := r.known(t.Arg(0)); value.IsLiteral() {
			return smtlib.Not(value)
		}
		return t
	}
	if value := r.values[t]; value != nil {
		return value
	}
	if t.Sort() != smtlib.Bool {
		return t
	}
	if t.Op() == smtlib.OpEq && r.areDistinct(t.Arg(0), t.Arg(1)) {
		return smtlib.False
	}
	if isApplied(t, smtlib.FuncTester) && r.constructors[t.Arg(0)] != nil {
		return smtlib.Boolean(r.constructors[t.Arg(0)] == t.Func().Constructor())
	}
	if c := r.comparisons[t]; c != nil {
		return r.knownComparison(t, c)
	}
	return t
}

// areDistinct reports whether a and b, which are not the same term, are in one distinct.
func (r *rewriter) areDistinct(a, b *smtlib.Term) bool {
	return r.distinctIn[a] != nil && r.distinctIn[a] == r.distinctIn[b]
}

func (r *rewriter) knownComparison(t *smtlib.Term, c *comparison) *smtlib.Term {
	if value := r.values[c.equation]; value != nil {
		return value
	}
	holds := true
	for _, b := range c.bounds {
		if r.limits[side{c.subject, !b.IsUpper}].Implies(b.Negate(c.subject.Sort())) {
			return smtlib.False
		}
		holds = holds && r.limits[side{c.subject, b.IsUpper}].Implies(b)
	}
	if holds {
		return smtlib.True
	}
	return t
}

// assume records a simple conjunct, and returns what is to stand for it.
func (r *rewriter) assume(fact *smtlib.Term) *smtlib.Term {
	fact = r.known(fact)
	if fact.IsLiteral() {
		return fact
	}
	atom, positive := splitSign(fact)
	put(&r.values, atom, smtlib.Boolean(positive))
	if positive {
		r.assumeAtom(atom)
	}
	c := r.comparisons[atom]
	switch {
	case c == nil:
	case positive:
		return r.restrict(c.subject, fact, c.bounds...)
	case c.equation != nil:
		r.values[c.equation] = smtlib.False
	default:
		return r.restrict(c.subject, fact, c.bounds[0].Negate(c.subject.Sort()))
	}
	return fact
}

func (r *rewriter) assumeAtom(atom *smtlib.Term) {
	switch {
	case atom.Op() == smtlib.OpDistinct:
		for _, arg := range atom.Args() {
			put(&r.distinctIn, arg, atom)
		}
	case isApplied(atom, smtlib.FuncTester):
		put(&r.constructors, atom.Arg(0), atom.Func().Constructor())
	case atom.Op() == smtlib.OpEq:
		for i, side := range atom.Args() {
			if other := atom.Arg(1 - i); other.IsLiteral() && r.values[side] == nil && (!r.sparesAccesses || !side.HasArray()) {
				r.values[side] = other
			}
		}
	}
}

// restrict narrows the range of subject by bounds that neither follow from it nor contradict it.
// Two bounds that meet become an equation.
func (r *rewriter) restrict(subject, fact *smtlib.Term, bounds ...linear.Bound) *smtlib.Term {
	first := bounds[0]
	if opposite := r.limits[side{subject, !first.IsUpper}]; len(bounds) == 1 && opposite.Value != nil && linear.CompareNumbers(opposite.Value, first.Value) == 0 {
		fact, bounds = smtlib.Eq(subject, smtlib.Number(first.Value, subject.Sort())), bothSides(first.Value)
	}
	for _, b := range bounds {
		if earlier := r.limits[side{subject, b.IsUpper}].fact; earlier != nil {
			put(&r.superseded, earlier, true)
		}
		put(&r.limits, side{subject, b.IsUpper}, limit{b, fact})
	}
	return fact
}
