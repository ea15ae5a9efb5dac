// Package linear views Int, Real and bit-vector terms as linear combinations of other terms.
package linear

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A Monomial is a multiple of a term that is not itself a linear combination.
type Monomial struct {
	Coefficient *big.Rat // never zero
	Atom        *smtlib.Term
}

// A Form is a sum of monomials with different atoms, and a constant. Monomials keep the order
// in which their atoms first occurred. Forms and their numbers are never changed.
type Form struct {
	Monomials []Monomial
	Constant  *big.Rat
}

var (
	zero     = new(big.Rat)
	one      = big.NewRat(1, 1)
	minusOne = big.NewRat(-1, 1)
)

// Constant returns the form of a number.
func Constant(value *big.Rat) Form { return Form{Constant: value} }

// Atom returns the form 1·t.
func Atom(t *smtlib.Term) Form { return Form{Monomials: []Monomial{{one, t}}, Constant: zero} }

// A Cache remembers the forms of terms, so that a DAG is visited once. The zero value is ready.
type Cache struct{ forms map[*smtlib.Term]Form }

// Of returns the form of t.
func Of(t *smtlib.Term) Form { return new(Cache).Of(t) }

// Of returns the form of t. The form of a bit-vector term equals it modulo 2^width.
func (c *Cache) Of(t *smtlib.Term) Form {
	if t.Op() == smtlib.OpNumber {
		return Constant(t.Number())
	}
	operator := arithmeticOperator(t)
	if operator == 0 {
		return Atom(t)
	}
	form, known := c.forms[t]
	if !known {
		form = c.combine(operator, t)
		if c.forms == nil {
			c.forms = map[*smtlib.Term]Form{}
		}
		c.forms[t] = form
	}
	return form
}

func arithmeticOperator(t *smtlib.Term) byte {
	switch {
	case t.Op() == smtlib.OpAdd:
		return '+'
	case t.Op() == smtlib.OpMul:
		return '*'
	case t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncTheory:
		return bitVectorOperators[t.Func().Name()]
	}
	return 0
}

var bitVectorOperators = map[string]byte{"bvadd": '+', "bvmul": '*', "bvsub": '-', "bvneg": '~'}

// maxCoefficientBits stops repeated squaring in a DAG from building huge numbers.
const maxCoefficientBits = 1 << 14

func (c *Cache) combine(operator byte, t *smtlib.Term) Form {
	forms := make([]Form, len(t.Args()))
	for i, arg := range t.Args() {
		forms[i] = c.Of(arg)
	}
	switch operator {
	case '+':
		return Sum(forms...)
	case '-':
		return forms[0].Minus(Sum(forms[1:]...))
	case '~':
		return forms[0].Negate()
	}
	product := forms[0]
	for _, factor := range forms[1:] {
		if product.IsConstant() {
			product, factor = factor, product
		}
		if !factor.IsConstant() || factor.Constant.Num().BitLen()+factor.Constant.Denom().BitLen() > maxCoefficientBits {
			return Atom(t)
		}
		product = product.Scale(factor.Constant)
	}
	return product
}

// Sum adds forms.
func Sum(forms ...Form) Form {
	sum, size := Constant(zero), 0
	for _, form := range forms {
		size += len(form.Monomials)
	}
	sum.Monomials = make([]Monomial, 0, size)
	var places map[*smtlib.Term]int // only where a scan would be slow
	if size > 16 {
		places = make(map[*smtlib.Term]int, size)
	}
	for _, form := range forms {
		sum.Constant = add(sum.Constant, form.Constant)
		for _, m := range form.Monomials {
			place, known := places[m.Atom]
			if places == nil {
				place = slices.IndexFunc(sum.Monomials, func(n Monomial) bool { return n.Atom == m.Atom })
				known = place >= 0
			}
			if known {
				sum.Monomials[place].Coefficient = add(sum.Monomials[place].Coefficient, m.Coefficient)
				continue
			}
			if places != nil {
				places[m.Atom] = len(sum.Monomials)
			}
			sum.Monomials = append(sum.Monomials, m)
		}
	}
	sum.Monomials = slices.DeleteFunc(sum.Monomials, func(m Monomial) bool { return m.Coefficient.Sign() == 0 })
	return sum
}

// Integers take a short cut in add and multiply, because big.Rat reduces every result.
func add(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0:
		return b
	case b.Sign() == 0:
		return a
	case a.IsInt() && b.IsInt():
		return new(big.Rat).SetInt(new(big.Int).Add(a.Num(), b.Num()))
	}
	return new(big.Rat).Add(a, b)
}

func multiply(a, b *big.Rat) *big.Rat {
	switch {
	case a.Sign() == 0 || b == one:
		return a
	case a == one:
		return b
	case a.IsInt() && b.IsInt():
		return new(big.Rat).SetInt(new(big.Int).Mul(a.Num(), b.Num()))
	}
	return new(big.Rat).Mul(a, b)
}

// Scale returns factor·f.
func (f Form) Scale(factor *big.Rat) Form {
	if factor.Sign() == 0 {
		return Constant(zero)
	}
	scaled := Form{Monomials: make([]Monomial, len(f.Monomials)), Constant: multiply(f.Constant, factor)}
	for i, m := range f.Monomials {
		scaled.Monomials[i] = Monomial{multiply(m.Coefficient, factor), m.Atom}
	}
	return scaled
}

// Negate returns -f.
func (f Form) Negate() Form { return f.Scale(minusOne) }

// Minus returns f - g.
func (f Form) Minus(g Form) Form { return Sum(f, g.Negate()) }

// Shift returns f + offset.
func (f Form) Shift(offset int64) Form {
	return Form{Monomials: f.Monomials, Constant: add(f.Constant, new(big.Rat).SetInt64(offset))}
}

// IsConstant reports whether f has no monomial.
func (f Form) IsConstant() bool { return len(f.Monomials) == 0 }

// HasWholeCoefficients reports whether no monomial has a fraction.
func (f Form) HasWholeCoefficients() bool {
	return !slices.ContainsFunc(f.Monomials, func(m Monomial) bool { return !m.Coefficient.IsInt() })
}

// IsWhole reports whether f has no fraction at all.
func (f Form) IsWhole() bool { return f.Constant.IsInt() && f.HasWholeCoefficients() }

// Coefficient returns the coefficient of atom, which may be zero.
func (f Form) Coefficient(atom *smtlib.Term) *big.Rat {
	for _, m := range f.Monomials {
		if m.Atom == atom {
			return m.Coefficient
		}
	}
	return zero
}

// Term returns f as a term of sort Real, or of sort Int if it is whole.
func (f Form) Term(sort *smtlib.Sort) *smtlib.Term {
	summands := make([]*smtlib.Term, 0, len(f.Monomials)+1)
	for _, m := range f.Monomials {
		if m.Coefficient.IsInt() && m.Coefficient.Num().IsInt64() && m.Coefficient.Num().Int64() == 1 {
			summands = append(summands, m.Atom)
		} else {
			summands = append(summands, smtlib.Mul(smtlib.Number(m.Coefficient, sort), m.Atom))
		}
	}
	if f.Constant.Sign() != 0 || len(summands) == 0 {
		summands = append(summands, smtlib.Number(f.Constant, sort))
	}
	return smtlib.Add(summands...)
}

// Compare tells whether a and b, of any one sort, are equal or different whatever the values of
// their variables, as far as their difference being a constant shows it.
func (c *Cache) Compare(a, b *smtlib.Term) (equal, different bool) {
	if a == b || a.IsLiteral() && b.IsLiteral() {
		return a == b, a != b
	}
	if arithmeticOperator(a) == 0 && arithmeticOperator(b) == 0 {
		return false, false
	}
	f, g := c.Of(a), c.Of(b)
	if len(f.Monomials) != len(g.Monomials) {
		return false, false
	}
	for _, m := range f.Monomials {
		if other := g.Coefficient(m.Atom); other != m.Coefficient && other.Cmp(m.Coefficient) != 0 {
			return false, false
		}
	}
	if a.Sort().Kind() == smtlib.KindBitVec {
		equal = smtlib.Number(f.Constant, a.Sort()) == smtlib.Number(g.Constant, a.Sort())
	} else {
		equal = f.Constant.Cmp(g.Constant) == 0
	}
	return equal, !equal
}
