package simplify

// What the conjuncts so far say about other terms.

import (
	"math/big"

	"github.com/chcsplit/chcsplit/smtlib"
)

type facts struct {
	values       map[*smtlib.Term]*smtlib.Term // literals
	ranges       map[*smtlib.Term]*[2]*bound   // by subject, then side
	constructors map[*smtlib.Term]*smtlib.Func
	distinctIn   map[*smtlib.Term]*smtlib.Term
	// superseded has the facts that a later one implies.
	superseded map[*smtlib.Term]bool
}

const (
	lower = iota
	upper
)

// A bound limits a subject from one side.
type bound struct {
	side   int
	value  *big.Rat
	strict bool
	fact   *smtlib.Term
}

// implies compares two bounds on one side.
func (b *bound) implies(other *bound) bool {
	if b == nil {
		return false
	}
	order := compareNumbers(b.value, other.value)
	if order == 0 {
		return b.strict || !other.strict
	}
	return order > 0 == (b.side == lower)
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
	limits := r.ranges[c.subject]
	if limits == nil {
		return t
	}
	holds := true
	for _, b := range c.bounds {
		if opposite := negate(b, c.subject); limits[opposite.side].implies(&opposite) {
			return smtlib.False
		}
		holds = holds && limits[b.side].implies(&b)
	}
	if holds {
		return smtlib.True
	}
	return t
}

// negate returns the bound that holds exactly where b does not.
func negate(b bound, subject *smtlib.Term) bound {
	opposite := bound{side: 1 - b.side, value: b.value, strict: !b.strict}
	if subject.Sort() == smtlib.Int {
		return opposite.overIntegers()
	}
	return opposite
}

// overIntegers returns the equivalent bound that is whole and not strict.
func (b bound) overIntegers() bound {
	if b.value.IsInt() && !b.strict {
		return b
	}
	whole := new(big.Int).Div(b.value.Num(), b.value.Denom())
	if b.side == lower {
		whole.Add(whole, big.NewInt(1))
	} else if b.value.IsInt() {
		whole.Sub(whole, big.NewInt(1))
	}
	return bound{side: b.side, value: new(big.Rat).SetInt(whole)}
}

// assume records a simple conjunct, and returns what is to stand for it.
func (r *rewriter) assume(fact *smtlib.Term) *smtlib.Term {
	if fact = r.known(fact); fact.IsLiteral() {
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
		return r.restrict(c.subject, fact, negate(c.bounds[0], c.subject))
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
func (r *rewriter) restrict(subject, fact *smtlib.Term, bounds ...bound) *smtlib.Term {
	limits := r.ranges[subject]
	if limits == nil {
		limits = new([2]*bound)
		put(&r.ranges, subject, limits)
	}
	if b := bounds[0]; len(bounds) == 1 && limits[1-b.side] != nil && compareNumbers(limits[1-b.side].value, b.value) == 0 {
		fact = smtlib.Eq(subject, smtlib.Number(b.value, subject.Sort()))
		bounds = []bound{{side: lower, value: b.value}, {side: upper, value: b.value}}
	}
	for _, b := range bounds {
		if earlier := limits[b.side]; earlier != nil {
			put(&r.superseded, earlier.fact, true)
		}
		b.fact = fact
		limits[b.side] = &b
	}
	return fact
}
