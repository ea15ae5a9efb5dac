// Package rational computes exactly with fractions, and allocates only for those that outgrow
// machine words.
package rational

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"math/bits"
)

// smallBits bounds the parts of a small number, so that the sum of two cannot overflow.
const smallBits = 62

// A Number is an immutable fraction in lowest terms. The zero value is 0.
type Number struct {
	num, denMinusOne int64
	large            *big.Rat // set only if a part needs more than smallBits
}

// One is 1.
var One = Int(1)

// Int returns the number n.
func Int(n int64) Number {
	if magnitude(n)>>smallBits == 0 {
		return Number{num: n}
	}
	return Number{large: new(big.Rat).SetInt64(n)}
}

// FromRat returns the number r, which must not change afterwards.
func FromRat(r *big.Rat) Number {
	switch {
	case r.Num().BitLen() > smallBits:
	case r.IsInt():
		return Number{num: r.Num().Int64()}
	case r.Denom().BitLen() <= smallBits:
		return Number{num: r.Num().Int64(), denMinusOne: r.Denom().Int64() - 1}
	}
	return Number{large: r}
}

// PowerOfTwo returns 2^exponent.
func PowerOfTwo(exponent int) Number {
	if exponent < smallBits {
		return Int(1 << exponent)
	}
	return FromRat(new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(exponent))))
}

// Rat returns a as a big.Rat that must not be changed.
func (a Number) Rat() *big.Rat {
	switch {
	case a.large != nil:
		return a.large
	case a.denMinusOne == 0:
		return new(big.Rat).SetInt64(a.num)
	}
	return big.NewRat(a.num, a.den())
}

// Int64 returns a if it is a small integer.
func (a Number) Int64() (int64, bool) { return a.num, a.isSmallInt() }

func (a Number) den() int64 { return a.denMinusOne + 1 }

func (a Number) isSmallInt() bool { return a.large == nil && a.denMinusOne == 0 }

// IsInt reports whether a is an integer.
func (a Number) IsInt() bool { return a.denMinusOne == 0 && (a.large == nil || a.large.IsInt()) }

// IsZero reports whether a is 0.
func (a Number) IsZero() bool { return a == Number{} }

// IsUnit reports whether a is 1 or -1.
func (a Number) IsUnit() bool { return a.denMinusOne == 0 && magnitude(a.num) == 1 }

// IsHuge reports whether a has so many digits that further products should be avoided.
func (a Number) IsHuge() bool {
	return a.large != nil && a.large.Num().BitLen()+a.large.Denom().BitLen() > 4096
}

// Sign returns -1, 0 or 1.
func (a Number) Sign() int {
	if a.large != nil {
		return a.large.Sign()
	}
	return cmp.Compare(a.num, 0)
}

// Cmp returns the sign of a - b.
func (a Number) Cmp(b Number) int {
	switch {
	case a.large == nil && b.large == nil && a.denMinusOne == b.denMinusOne:
		return cmp.Compare(a.num, b.num)
	case a.large == nil && b.large == nil || !a.IsInt() || !b.IsInt():
		return a.Sub(b).Sign()
	case b.large == nil:
		return a.Sign()
	case a.large == nil:
		return -b.Sign()
	}
	return a.large.Num().Cmp(b.large.Num())
}

// Equal reports whether a = b.
func (a Number) Equal(b Number) bool {
	return a == b || a.large != nil && b.large != nil && a.Cmp(b) == 0
}

// Neg returns -a.
func (a Number) Neg() Number {
	if a.large != nil {
		return Number{large: new(big.Rat).Neg(a.large)}
	}
	return Number{num: -a.num, denMinusOne: a.denMinusOne}
}

// Abs returns |a|.
func (a Number) Abs() Number {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Add returns a + b.
func (a Number) Add(b Number) Number {
	switch {
	case a.isSmallInt() && b.isSmallInt():
		return Int(a.num + b.num)
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	case a.IsInt() && b.IsInt():
		return onIntegers((*big.Int).Add, a, b)
	case a.large == nil && b.large == nil && fits(a.num, b.den()) && fits(b.num, a.den()) && fits(a.den(), b.den()):
		return reduce(a.num*b.den()+b.num*a.den(), a.den()*b.den())
	}
	return FromRat(new(big.Rat).Add(a.Rat(), b.Rat()))
}

// Sub returns a - b.
func (a Number) Sub(b Number) Number { return a.Add(b.Neg()) }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	switch {
	case a == One:
		return b
	case b == One:
		return a
	case a.large == nil && b.large == nil && fits(a.num, b.num) && fits(a.den(), b.den()):
		return reduce(a.num*b.num, a.den()*b.den())
	case a.IsInt() && b.IsInt():
		return onIntegers((*big.Int).Mul, a, b)
	}
	return FromRat(new(big.Rat).Mul(a.Rat(), b.Rat()))
}

// Div returns a/b for b ≠ 0.
func (a Number) Div(b Number) Number {
	if b.large != nil {
		return FromRat(new(big.Rat).Quo(a.Rat(), b.large))
	}
	return a.Mul(Number{num: b.den() * int64(b.Sign()), denMinusOne: int64(magnitude(b.num)) - 1})
}

// Floor returns the greatest integer that is at most a.
func (a Number) Floor() Number {
	switch {
	case a.IsInt():
		return a
	case a.large != nil:
		return FromRat(new(big.Rat).SetInt(new(big.Int).Div(a.large.Num(), a.large.Denom())))
	case a.num < 0:
		return Int(a.num/a.den() - 1)
	}
	return Int(a.num / a.den())
}

// Ceil returns the least integer that is at least a.
func (a Number) Ceil() Number { return a.Neg().Floor().Neg() }

// Mod returns the remainder of a in [0, b), for b > 0.
func (a Number) Mod(b Number) Number {
	if a.Sign() >= 0 && a.Cmp(b) < 0 {
		return a
	}
	return a.Sub(a.Div(b).Floor().Mul(b))
}

// Denominator returns the least positive integer whose product with a is an integer.
func (a Number) Denominator() Number {
	if a.large != nil {
		return FromRat(new(big.Rat).SetInt(a.large.Denom()))
	}
	return Int(a.den())
}

// GCD returns the greatest common divisor of two integers.
func GCD(a, b Number) Number {
	if a.large == nil && b.large == nil {
		return Int(gcd(a.num, b.num))
	}
	return onIntegers(func(z, x, y *big.Int) *big.Int { return z.GCD(nil, nil, x, y) }, a, b)
}

// LCM returns the least common multiple of two positive integers.
func LCM(a, b Number) Number { return a.Div(GCD(a, b)).Mul(b) }

// A Key is equal to another exactly if their numbers are.
type Key struct {
	num, denMinusOne int64
	large            string
}

// Key returns a as a map key.
func (a Number) Key() Key {
	if a.large != nil {
		return Key{large: string(a.AppendKey(nil))}
	}
	return Key{num: a.num, denMinusOne: a.denMinusOne}
}

// AppendKey appends bytes that identify a, and that are no prefix of those of another number.
func (a Number) AppendKey(key []byte) []byte {
	if a.large == nil {
		return binary.AppendVarint(binary.AppendVarint(key, a.den()), a.num)
	}
	key = append(key, 0, byte(a.Sign()))
	for _, part := range []*big.Int{a.large.Num(), a.large.Denom()} {
		key = binary.AppendVarint(key, int64(len(part.Bits())))
		for _, word := range part.Bits() {
			key = binary.LittleEndian.AppendUint64(key, uint64(word))
		}
	}
	return key
}

// onIntegers avoids the reduction that every operation of big.Rat ends with.
func onIntegers(operation func(z, x, y *big.Int) *big.Int, a, b Number) Number {
	result := new(big.Rat)
	operation(result.Num(), a.Rat().Num(), b.Rat().Num())
	return FromRat(result)
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// fits reports whether a·b is small.
func fits(a, b int64) bool { return bits.Len64(magnitude(a))+bits.Len64(magnitude(b)) <= smallBits }

func reduce(num, den int64) Number {
	if den == 1 {
		return Int(num)
	}
	divisor := gcd(num, den)
	num, den = num/divisor, den/divisor
	if magnitude(num)>>smallBits != 0 {
		return Number{large: big.NewRat(num, den)}
	}
	return Number{num: num, denMinusOne: den - 1}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return int64(magnitude(a))
}
