package invariant

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A comparison relates an integer form to zero.
type comparison uint8

const (
	isZero comparison = iota
	isNonZero
	isAtMostZero
)

// A relation is a linear constraint over the integers.
type relation struct {
	form linear.Form
	is   comparison
}

// parseRelation reads a comparison of Int terms, or its negation.
func parseRelation(forms *linear.Cache, t *smtlib.Term) (relation, bool) {
	negated := t.Op() == smtlib.OpNot
	if negated {
		t = t.Arg(0)
	}
	if op := t.Op(); op != smtlib.OpEq && op != smtlib.OpLe && op != smtlib.OpLt || t.Arg(0).Sort() != smtlib.Int {
		return relation{}, false
	}
	form := forms.Of(t.Arg(0)).Minus(forms.Of(t.Arg(1)))
	switch {
	case t.Op() == smtlib.OpEq && negated:
		return relation{form, isNonZero}, true
	case t.Op() == smtlib.OpEq:
		return relation{form, isZero}, true
	case t.Op() == smtlib.OpLt:
		form = form.Shift(1)
	}
	if negated {
		form = form.Negate().Shift(1)
	}
	return relation{form, isAtMostZero}, true
}

// primitive scales a form that has monomials so that their coefficients are coprime integers.
func primitive(form linear.Form) linear.Form {
	numerator, denominator := new(big.Int), big.NewInt(1)
	for _, m := range form.Monomials {
		numerator.GCD(nil, nil, numerator, m.Coefficient.Num())
		if !m.Coefficient.IsInt() {
			shared := new(big.Int).GCD(nil, nil, denominator, m.Coefficient.Denom())
			denominator.Mul(denominator.Quo(denominator, shared), m.Coefficient.Denom())
		}
	}
	if numerator.Cmp(denominator) == 0 {
		return form
	}
	return form.Scale(new(big.Rat).SetFrac(denominator, numerator))
}

// rank orders the atoms of facts: ghosts, then parameters, then compound terms by their first
// parameter. It makes most equal relations the same term.
func (v *Vocabulary) rank(atom *smtlib.Term) int {
	if i, ok := v.index[atom]; ok {
		return i
	}
	if atom.Op() == smtlib.OpVar {
		return -1
	}
	if len(atom.Args()) == 0 {
		return 0
	}
	return len(v.Params) + max(0, v.rank(atom.Arg(0)))
}

func (v *Vocabulary) sorted(form linear.Form) linear.Form {
	form.Monomials = slices.Clone(form.Monomials)
	slices.SortStableFunc(form.Monomials, func(a, b linear.Monomial) int { return cmp.Compare(v.rank(a.Atom), v.rank(b.Atom)) })
	return form
}

// fact returns a relation as a term, with its first atom alone on one side. It returns a literal
// if the relation says nothing about the atoms.
func (v *Vocabulary) fact(r relation) *smtlib.Term {
	if r.form.IsConstant() {
		return smtlib.True
	}
	form := primitive(v.sorted(r.form))
	if !form.Constant.IsInt() {
		if r.is != isAtMostZero {
			return smtlib.True
		}
		floor := new(big.Int).Div(form.Constant.Num(), form.Constant.Denom())
		form = linear.Form{Monomials: form.Monomials, Constant: new(big.Rat).SetInt(floor)}.Shift(1)
	}
	flipped := form.Monomials[0].Coefficient.Sign() < 0
	if flipped {
		form = form.Negate()
	}
	left := linear.Form{Monomials: form.Monomials[:1], Constant: new(big.Rat)}.Term(smtlib.Int)
	right := linear.Form{Monomials: form.Monomials[1:], Constant: form.Constant}.Negate().Term(smtlib.Int)
	switch {
	case r.is == isZero:
		return smtlib.Eq(left, right)
	case r.is == isNonZero:
		return smtlib.Distinct(left, right)
	case flipped:
		return smtlib.Le(right, left)
	}
	return smtlib.Le(left, right)
}

// congruence returns the fact that an integer form is a multiple of modulus.
func (v *Vocabulary) congruence(form linear.Form, modulus int64) *smtlib.Term {
	m := big.NewInt(modulus)
	form = v.sorted(form)
	form.Monomials = slices.DeleteFunc(form.Monomials, func(n linear.Monomial) bool {
		return new(big.Int).Mod(n.Coefficient.Num(), m).Sign() == 0
	})
	if form.IsConstant() || !isIntegral(form) {
		return smtlib.True
	}
	if form.Monomials[0].Coefficient.Sign() < 0 {
		form = form.Negate()
	}
	residue := new(big.Int).Neg(form.Constant.Num())
	form.Constant = new(big.Rat)
	return smtlib.Eq(smtlib.Mod(form.Term(smtlib.Int), smtlib.Integer(modulus)), smtlib.Integer(residue.Mod(residue, m).Int64()))
}

func isIntegral(form linear.Form) bool {
	return form.Constant.IsInt() && !slices.ContainsFunc(form.Monomials, func(m linear.Monomial) bool { return !m.Coefficient.IsInt() })
}

func isUnit(r *big.Rat) bool { return r.IsInt() && r.Num().BitLen() == 1 }

// eliminate returns form plus the multiple of by that cancels atom.
func eliminate(form, by linear.Form, atom *smtlib.Term) linear.Form {
	coefficient := form.Coefficient(atom)
	if coefficient.Sign() == 0 {
		return form
	}
	return form.Minus(by.Scale(new(big.Rat).Quo(coefficient, by.Coefficient(atom))))
}
