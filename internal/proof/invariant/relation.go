package invariant

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// parseRelation reads a comparison of Int terms, or its negation.
func parseRelation(forms *linear.Cache, t *smtlib.Term) (linear.Relation, bool) {
	r, sort := forms.Relation(t)
	return r, sort == smtlib.Int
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
func (v *Vocabulary) fact(form linear.Form, is linear.Kind) *smtlib.Term {
	if form.IsConstant() {
		return smtlib.True
	}
	form, bound := linear.Relation{Form: v.sorted(form), Is: is}.Bound(smtlib.Int)
	if !bound.Value.IsInt() {
		return smtlib.True
	}
	left := linear.Form{Monomials: form.Monomials[:1], Constant: new(big.Rat)}.Term(smtlib.Int)
	right := linear.Constant(bound.Value).Minus(linear.Form{Monomials: form.Monomials[1:], Constant: form.Constant}).Term(smtlib.Int)
	switch {
	case is == linear.Zero:
		return smtlib.Eq(left, right)
	case is == linear.NonZero:
		return smtlib.Distinct(left, right)
	case !bound.IsUpper:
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
	if form.IsConstant() || !form.IsWhole() {
		return smtlib.True
	}
	if form.Monomials[0].Coefficient.Sign() < 0 {
		form = form.Negate()
	}
	residue := new(big.Int).Neg(form.Constant.Num())
	form.Constant = new(big.Rat)
	return smtlib.Eq(smtlib.Mod(form.Term(smtlib.Int), smtlib.Integer(modulus)), smtlib.Integer(residue.Mod(residue, m).Int64()))
}
