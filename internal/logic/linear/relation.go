package linear

// Comparisons of Int or Real terms, read as relations between a form and zero, and as bounds.

import (
	"math/big"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A Kind says how a form relates to zero.
type Kind uint8

// The kinds of relation. Over the integers f < 0 is always written as f + 1 ≤ 0.
const (
	Zero Kind = iota
	NonZero
	AtMostZero
	BelowZero
)

// A Relation is a linear constraint.
type Relation struct {
	Form Form
	Is   Kind
}

// Relation reads an equality or comparison of Int or Real terms, or its negation. The sort is nil
// for any other formula.
func (c *Cache) Relation(t *smtlib.Term) (r Relation, sort *smtlib.Sort) {
	positive := t.Op() != smtlib.OpNot
	if !positive {
		t = t.Arg(0)
	}
	if op := t.Op(); op != smtlib.OpEq && op != smtlib.OpLe && op != smtlib.OpLt {
		return r, nil
	}
	sort = t.Arg(0).Sort()
	if sort != smtlib.Int && sort != smtlib.Real {
		return r, nil
	}
	return Relate(t.Op(), c.Of(t.Arg(0)).Minus(c.Of(t.Arg(1))), positive, sort), sort
}

// Relate returns "difference op 0" for one of =, ≤ and <, or else its negation.
func Relate(op smtlib.Op, difference Form, positive bool, sort *smtlib.Sort) Relation {
	switch {
	case op == smtlib.OpEq && positive:
		return Relation{difference, Zero}
	case op == smtlib.OpEq:
		return Relation{difference, NonZero}
	case !positive:
		difference = difference.Negate()
	}
	switch isStrict := (op == smtlib.OpLt) == positive; {
	case !isStrict:
		return Relation{difference, AtMostZero}
	case sort == smtlib.Int:
		return Relation{difference.Shift(1), AtMostZero}
	}
	return Relation{difference, BelowZero}
}

// A Bound limits a term from one side.
type Bound struct {
	Value           *big.Rat
	IsUpper, Strict bool
}

// Bound solves a relation that has monomials for its subject, which is the same for all multiples
// of the form. So 3 - 2x - 4y ≤ 0 over the integers gives the subject x + 2y, and the lower bound 2.
// There the subject has whole coefficients even if the form has not. For an equation only the Value
// counts, which may be a fraction.
func (r Relation) Bound(sort *smtlib.Sort) (subject Form, bound Bound) {
	subject, first := r.Form, r.Form.Monomials[0].Coefficient
	switch {
	case IsUnit(first) && first.Sign() > 0 && subject.HasWholeCoefficients():
	case sort == smtlib.Real:
		subject = subject.Scale(new(big.Rat).Inv(first))
	case first.Sign() > 0:
		subject = subject.Primitive()
	default:
		subject = subject.Primitive().Negate()
	}
	bound = Bound{Value: new(big.Rat).Neg(subject.Constant), IsUpper: first.Sign() > 0, Strict: r.Is == BelowZero}
	subject.Constant = zero
	if sort == smtlib.Int && r.Is == AtMostZero && !bound.Value.IsInt() {
		bound.Value.SetInt(new(big.Int).Div(bound.Value.Num(), bound.Value.Denom()))
		if !bound.IsUpper {
			bound.Value = add(bound.Value, one)
		}
	}
	return subject, bound
}

// Negate returns the bound that holds exactly where b does not.
func (b Bound) Negate(sort *smtlib.Sort) Bound {
	switch {
	case sort != smtlib.Int:
		return Bound{b.Value, !b.IsUpper, !b.Strict}
	case b.IsUpper:
		return Bound{Value: add(b.Value, one)}
	}
	return Bound{Value: add(b.Value, minusOne), IsUpper: true}
}

// Implies compares two bounds on the same side. One without a Value implies nothing.
func (b Bound) Implies(other Bound) bool {
	if b.Value == nil {
		return false
	}
	order := CompareNumbers(b.Value, other.Value)
	if order == 0 {
		return b.Strict || !other.Strict
	}
	return order < 0 == b.IsUpper
}

// CompareNumbers is Rat.Cmp, but does not allocate for integers.
func CompareNumbers(a, b *big.Rat) int {
	if a.IsInt() && b.IsInt() {
		return a.Num().Cmp(b.Num())
	}
	return a.Cmp(b)
}

// IsUnit reports whether n is 1 or -1.
func IsUnit(n *big.Rat) bool { return n.IsInt() && n.Num().BitLen() == 1 }

// Primitive returns the positive multiple of f whose coefficients are coprime integers.
func (f Form) Primitive() Form {
	numerator, denominator := new(big.Int), big.NewInt(1)
	for _, m := range f.Monomials {
		numerator.GCD(nil, nil, numerator, m.Coefficient.Num())
		if !m.Coefficient.IsInt() {
			shared := new(big.Int).GCD(nil, nil, denominator, m.Coefficient.Denom())
			denominator.Mul(denominator.Quo(denominator, shared), m.Coefficient.Denom())
		}
	}
	if f.IsConstant() || numerator.Cmp(denominator) == 0 {
		return f
	}
	return f.Scale(new(big.Rat).SetFrac(denominator, numerator))
}

// Eliminate returns f plus the multiple of by that cancels atom, which by must have. If by is zero,
// that puts its solution for the atom into f.
func (f Form) Eliminate(atom *smtlib.Term, by Form) Form {
	coefficient := f.Coefficient(atom)
	if coefficient.Sign() == 0 {
		return f
	}
	return f.Minus(by.Scale(new(big.Rat).Quo(coefficient, by.Coefficient(atom))))
}

// SolveFor returns what atom equals if f, which must have it, is zero.
func (f Form) SolveFor(atom *smtlib.Term) Form { return Atom(atom).Eliminate(atom, f) }
