package simplify

// Sums, products and comparisons over Int and Real.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxFoldedBits stops repeated squaring from building huge numbers.
const maxFoldedBits = 1 << 12

var zero = new(big.Rat)

func isNumber(t *smtlib.Term) bool { return t.Op() == smtlib.OpNumber }

// formOf returns the linear form of a simple term. A long sum counts as an atom.
func formOf(t *smtlib.Term) linear.Form {
	if t.Op() == smtlib.OpAdd && len(t.Args()) <= maxSpliced {
		return sumOf(t.Args(), summandForm)
	}
	return summandForm(t)
}

func summandForm(t *smtlib.Term) linear.Form {
	switch {
	case isNumber(t):
		return linear.Constant(t.Number())
	case t.Op() == smtlib.OpMul && len(t.Args()) == 2 && isNumber(t.Arg(0)) && !isNumber(t.Arg(1)):
		return linear.Atom(t.Arg(1)).Scale(t.Arg(0).Number())
	}
	return linear.Atom(t)
}

func sumOf(terms []*smtlib.Term, form func(*smtlib.Term) linear.Form) linear.Form {
	forms := make([]linear.Form, len(terms))
	for i, t := range terms {
		forms[i] = form(t)
	}
	return linear.Sum(forms...)
}

func (r *rewriter) sum(t *smtlib.Term) *smtlib.Term {
	return r.spell(sumOf(t.Args(), formOf), t.Sort())
}

// spell returns one term for all forms that differ only in their order. It keeps the order of
// the first, so that simplifying again changes nothing.
func (r *rewriter) spell(form linear.Form, sort *smtlib.Sort) *smtlib.Term {
	if len(form.Monomials) < 2 {
		return form.Term(sort)
	}
	key := r.sorted(form).Term(sort)
	if r.spellings[key] == nil {
		put(&r.spellings, key, form.Term(sort))
	}
	return r.spellings[key]
}

func (r *rewriter) sorted(form linear.Form) linear.Form {
	if len(form.Monomials) < 2 {
		return form
	}
	for _, m := range form.Monomials {
		if r.ranks[m.Atom] == 0 {
			put(&r.ranks, m.Atom, len(r.ranks)+1)
		}
	}
	form.Monomials = slices.Clone(form.Monomials)
	slices.SortFunc(form.Monomials, func(a, b linear.Monomial) int { return r.ranks[a.Atom] - r.ranks[b.Atom] })
	return form
}

func (r *rewriter) product(t *smtlib.Term) *smtlib.Term {
	coefficient := big.NewRat(1, 1)
	var factors []*smtlib.Term
	for _, arg := range t.Args() {
		if !isNumber(arg) {
			factors = append(factors, arg)
			continue
		}
		coefficient.Mul(coefficient, arg.Number())
		if coefficient.Num().BitLen()+coefficient.Denom().BitLen() > maxFoldedBits {
			return t
		}
	}
	if len(factors) == 0 {
		return smtlib.Number(coefficient, t.Sort())
	}
	return r.spell(formOf(t.With(factors...)).Scale(coefficient), t.Sort())
}

// division folds div and mod by a number other than zero.
func division(t *smtlib.Term) *smtlib.Term {
	dividend, divisor := t.Arg(0), t.Arg(1)
	if !isNumber(divisor) || divisor.Number().Sign() == 0 {
		return t
	}
	isMod := t.Op() == smtlib.OpMod
	switch {
	case isNumber(dividend):
		result, remainder := new(big.Int).DivMod(dividend.Number().Num(), divisor.Number().Num(), new(big.Int))
		if isMod {
			result = remainder
		}
		return whole(result, smtlib.Int)
	case divisor == smtlib.Integer(1) && isMod:
		return smtlib.Integer(0)
	case divisor == smtlib.Integer(1), isMod && dividend.Op() == smtlib.OpMod && dividend.Arg(1) == divisor:
		return dividend
	}
	return t
}

func whole(value *big.Int, sort *smtlib.Sort) *smtlib.Term {
	return smtlib.Number(new(big.Rat).SetInt(value), sort)
}

// A comparison is an atom seen as bounds on a subject. Atoms whose sides differ by multiples of
// one linear term have the same subject.
type comparison struct {
	subject *smtlib.Term
	bounds  []linear.Bound
	// equation is the same term for equivalent equations, and nil for an inequality.
	equation *smtlib.Term
}

// compare simplifies =, <= or <. It leaves the sides where they are unless something cancels.
func (r *rewriter) compare(t *smtlib.Term) *smtlib.Term {
	if decided := r.decideByBranches(t); decided != nil {
		return decided
	}
	sort, left, right := t.Arg(0).Sort(), formOf(t.Arg(0)), formOf(t.Arg(1))
	difference := left.Minus(right)
	cancels := len(difference.Monomials) < len(left.Monomials)+len(right.Monomials)
	if cancels || left.Constant.Sign() != 0 && right.Constant.Sign() != 0 {
		left, right = balance(difference)
		if len(difference.Monomials) == 0 {
			return t.With(left.Term(sort), right.Term(sort))
		}
		t = t.With(r.spell(left, sort), r.spell(right, sort))
		if t.IsLiteral() {
			return t
		}
	}
	c := r.newComparison(t.Op(), difference, sort)
	if c == nil {
		return smtlib.False
	}
	put(&r.comparisons, t, c)
	return t
}

// balance returns two sides with the given difference and without negative coefficients.
func balance(difference linear.Form) (left, right linear.Form) {
	left, right = linear.Constant(zero), linear.Constant(zero)
	for _, m := range difference.Monomials {
		if m.Coefficient.Sign() > 0 {
			left.Monomials = append(left.Monomials, m)
		} else {
			right.Monomials = append(right.Monomials, m)
		}
	}
	if left.IsConstant() {
		left.Constant = difference.Constant
	} else {
		right.Constant = difference.Constant
	}
	return left, right.Negate()
}

// newComparison describes "difference op 0". It is nil for an equation without whole solutions.
func (r *rewriter) newComparison(op smtlib.Op, difference linear.Form, sort *smtlib.Sort) *comparison {
	subject, limit := linear.Relate(op, r.sorted(difference), true, sort).Bound(sort)
	c := &comparison{subject: subject.Term(sort), bounds: []linear.Bound{limit}}
	if op == smtlib.OpEq {
		if sort == smtlib.Int && !limit.Value.IsInt() {
			return nil
		}
		c.bounds, c.equation = bothSides(limit.Value), smtlib.Eq(c.subject, smtlib.Number(limit.Value, sort))
	}
	return c
}

func bothSides(value *big.Rat) []linear.Bound {
	return []linear.Bound{{Value: value, IsUpper: true}, {Value: value}}
}
