package lastwrite

// Guesses about bit-vector addresses, which linear projection cannot make. A range of cells is
// stated by the distance from its base, as in cell - p <u n, because that stays true where an
// address wraps around.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxLimits bounds the terms that one counter is compared with.
const maxLimits = 6

func isWord(t *smtlib.Term) bool { return t.Sort().Kind() == smtlib.KindBitVec }

func isWordOrder(t *smtlib.Term) bool {
	return t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncTheory &&
		slices.Contains([]string{"bvule", "bvult", "bvsle", "bvslt"}, t.Func().Name())
}

// word applies a bit-vector operator to operands of one width, which cannot fail.
func word(operator string, a, b *smtlib.Term) *smtlib.Term {
	t, err := smtlib.Theory(operator, nil, a, b)
	if err != nil {
		panic(err)
	}
	return t
}

// signed reads the upper half of the bit-vectors as negative.
func signed(value *big.Rat, sort *smtlib.Sort) *big.Rat {
	negated := new(big.Rat).Neg(value)
	if sort.Kind() != smtlib.KindBitVec {
		return value
	}
	up, down := smtlib.Number(value, sort).Number(), smtlib.Number(negated, sort).Number()
	if down.Cmp(up) < 0 {
		return negated.Neg(down)
	}
	return up
}

// wordFacts guesses the limits of bit-vector arguments, the equations that define them, and the
// halves of those and of the equations among consequences.
func wordFacts(target invariant.Instance, restater *invariant.Restater, hints, consequences []*smtlib.Term) (facts []*smtlib.Term) {
	if !slices.ContainsFunc(target.Args, isWord) {
		return nil
	}
	known := slices.DeleteFunc(comparisons(hints), func(c comparison) bool { return c.isUnlike })
	for i, arg := range target.Args {
		if !isWord(arg) || arg.HasArray() {
			continue
		}
		for _, limit := range limitsOf(arg, known) {
			limit = restater.Restate(limit)
			if limit != nil {
				facts = append(facts, orders(target.Params[i], limit)...)
			}
		}
		if len(arg.Args()) != 2 {
			continue
		}
		if a, b := restater.Restate(arg.Arg(0)), restater.Restate(arg.Arg(1)); a != nil && b != nil {
			facts = append(facts, smtlib.Eq(target.Params[i], arg.With(a, b)))
		}
	}
	for _, t := range slices.Concat(facts, consequences) {
		if t.Op() == smtlib.OpEq && isWord(t.Arg(0)) && !t.HasArray() {
			facts = append(facts, orders(t.Arg(0), t.Arg(1))...)
		}
	}
	return facts
}

// wordOf returns a form as a term of a bit-vector sort.
func wordOf(form linear.Form, sort *smtlib.Sort) *smtlib.Term {
	sum := smtlib.Number(form.Constant, sort)
	for i, m := range form.Monomials {
		summand := m.Atom
		if m.Coefficient.Cmp(big.NewRat(1, 1)) != 0 {
			summand = word("bvmul", smtlib.Number(m.Coefficient, sort), summand)
		}
		if i == 0 && form.Constant.Sign() == 0 {
			sum = summand
		} else {
			sum = word("bvadd", sum, summand)
		}
	}
	return sum
}

// wordRanges takes cell = base + c*i, and compares cell - base with c times whatever i is compared
// with. The results are over the variables of the clause.
func wordRanges(cell, address *smtlib.Term, known []comparison) (ranges []*smtlib.Term) {
	form, sort := linear.Of(address), cell.Sort()
	for _, m := range form.Monomials {
		base := wordOf(form.Minus(linear.Atom(m.Atom).Scale(m.Coefficient)), sort)
		distance, stride := difference(cell, base), signed(m.Coefficient, sort)
		if stride.Sign() < 0 {
			distance, stride = difference(base, cell), new(big.Rat).Neg(stride)
		}
		if stride.Num().BitLen() > 1 {
			ranges = append(ranges, isMultiple(distance, stride))
		}
		for _, limit := range limitsOf(m.Atom, known) {
			end := wordOf(linear.Of(limit).Scale(stride), sort)
			ranges = append(ranges, word("bvule", distance, end), word("bvult", distance, end), word("bvule", end, distance), word("bvult", end, distance))
		}
	}
	return ranges
}

// limitsOf returns what x is ordered against, then what those terms are ordered against, and so on.
func limitsOf(x *smtlib.Term, known []comparison) []*smtlib.Term {
	reached := []*smtlib.Term{x}
	for next := 0; next < len(reached); next++ {
		for _, c := range known {
			limit := c.other(reached[next])
			if limit != nil && !c.isEquation && (next == 0 || !c.isUnlike) && !reached[next].IsLiteral() &&
				len(reached) <= maxLimits && !slices.Contains(reached, limit) {
				reached = append(reached, limit)
			}
		}
	}
	return reached[1:]
}
