package linear

import (
	"math/big"
	"testing"

	. "github.com/chcsplit/chcsplit/smtlib"
)

func TestTermCollectsLikeMonomials(t *testing.T) {
	x, y := NewVar("x", Int), NewVar("y", Int)
	sum := Add(x, Integer(1), Mul(Integer(2), Add(y, x)), Mul(y, Integer(-2)))
	if got, want := Of(sum).Term(Int), Add(Mul(Integer(3), x), Integer(1)); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCompare(t *testing.T) {
	x, y := NewVar("x", Int), NewVar("y", Int)
	for _, c := range []struct {
		a, b             *Term
		equal, different bool
	}{
		{Add(x, y), Add(y, x), true, false},
		{Add(x, Integer(1)), x, false, true},
		{Add(x, Integer(1)), y, false, false},
		{Mul(x, y), Add(Mul(x, y), Integer(2)), false, true},
		{Mul(Integer(2), x), Add(x, Integer(1)), false, false},
	} {
		if equal, different := new(Cache).Compare(c.a, c.b); equal != c.equal || different != c.different {
			t.Errorf("Compare(%v, %v) = %v, %v", c.a, c.b, equal, different)
		}
	}
}

func TestBoundClearsFractionsOverTheIntegers(t *testing.T) {
	x, y := NewVar("x", Int), NewVar("y", Int)
	for _, factor := range []*big.Rat{big.NewRat(1, 2), big.NewRat(1, 3), big.NewRat(1, 1), big.NewRat(5, 7), big.NewRat(2, 1)} {
		form := Of(Add(Mul(Integer(2), x), Mul(Integer(-3), y), Integer(-1))).Scale(factor)
		subject, bound := Relation{form, AtMostZero}.Bound(Int)
		if !subject.IsWhole() || subject.Term(Int) != Add(Mul(Integer(2), x), Mul(Integer(-3), y)) || !bound.IsUpper || bound.Value.Cmp(one) != 0 {
			t.Errorf("2x - 3y ≤ 1, times %v, gives %v and %v", factor, subject, bound)
		}
	}
}
