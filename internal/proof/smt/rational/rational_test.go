package rational

import (
	"bytes"
	"math"
	"math/big"
	"testing"
)

// samples returns fractions whose parts lie around the sizes at which the arithmetic changes.
func samples() (rats []*big.Rat) {
	parts := []*big.Int{big.NewInt(1), big.NewInt(2), big.NewInt(3)}
	for _, exponent := range []uint{31, 61, 62, 63} {
		power := new(big.Int).Lsh(big.NewInt(1), exponent)
		parts = append(parts, power, new(big.Int).Sub(power, big.NewInt(1)))
	}
	for _, num := range parts {
		for _, den := range parts {
			r := new(big.Rat).SetFrac(num, den)
			rats = append(rats, r, new(big.Rat).Neg(r))
		}
	}
	return append(rats, new(big.Rat))
}

func floor(r *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())) }

// expect also compares keys, which differ if a result is not in its one normal form.
func expect(t *testing.T, operation string, got Number, want *big.Rat, operands ...*big.Rat) {
	if got.Rat().Cmp(want) != 0 || got.Key() != FromRat(want).Key() || got.IsZero() != (want.Sign() == 0) || got.IsInt() != want.IsInt() {
		t.Fatalf("%s of %v is %+v, want %v", operation, operands, got, want)
	}
}

func TestUnaryOperations(t *testing.T) {
	for _, r := range samples() {
		a, negative := FromRat(r), new(big.Rat).Neg(r)
		expect(t, "Neg", a.Neg(), negative, r)
		expect(t, "Abs", a.Abs(), new(big.Rat).Abs(r), r)
		expect(t, "Floor", a.Floor(), floor(r), r)
		expect(t, "Ceil", a.Ceil(), new(big.Rat).Neg(floor(negative)), r)
		expect(t, "Denominator", a.Denominator(), new(big.Rat).SetInt(r.Denom()), r)
	}
	for _, n := range []int64{math.MinInt64, -1 << 62, 1<<62 - 1, math.MaxInt64} {
		expect(t, "Int", Int(n), big.NewRat(n, 1))
	}
	for exponent := range 70 {
		expect(t, "PowerOfTwo", PowerOfTwo(exponent), new(big.Rat).SetFloat64(math.Ldexp(1, exponent)))
	}
}

func TestBinaryOperations(t *testing.T) {
	rats := samples()
	for _, r := range rats {
		for _, s := range rats {
			a, b, order := FromRat(r), FromRat(s), r.Cmp(s)
			expect(t, "Add", a.Add(b), new(big.Rat).Add(r, s), r, s)
			expect(t, "Sub", a.Sub(b), new(big.Rat).Sub(r, s), r, s)
			expect(t, "Mul", a.Mul(b), new(big.Rat).Mul(r, s), r, s)
			if s.Sign() != 0 {
				expect(t, "Div", a.Div(b), new(big.Rat).Quo(r, s), r, s)
			}
			if r.IsInt() && s.IsInt() && s.Sign() > 0 {
				expect(t, "Mod", a.Mod(b), new(big.Rat).SetInt(new(big.Int).Mod(r.Num(), s.Num())), r, s)
				expect(t, "GCD", GCD(a, b), new(big.Rat).SetInt(new(big.Int).GCD(nil, nil, r.Num(), s.Num())), r, s)
			}
			if same := order == 0; a.Cmp(b) != order || a.Equal(b) != same || (a.Key() == b.Key()) != same ||
				bytes.HasPrefix(a.AppendKey(nil), b.AppendKey(nil)) != same {
				t.Fatalf("%v and %v compare wrongly", r, s)
			}
		}
	}
}
