package oracle

// A value of a finite sort is a string of bits: a bit-vector's from the lowest up, an array's
// cells in the order of their indices, a record's fields in theirs. Every string is a value.

import (
	"fmt"
	"math/big"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A word gives each bit of a term as a function of the bits of variables.
type word []bdd

// An owner numbers a variable. Every fourth one stands for a parameter of a relation, so that
// there is room for the variables of a clause next to the parameters that they flow into.
type owner uint32

// A level is a bit of a variable, and its place in the order. Scalars come first, since they
// select among cells. Then come all arrays interleaved, so that copies cost little.
type level uint32

const (
	fieldBits = 10 // of a level, for the owner and for the offset
	maxOwners = 1 << fieldBits
	maxWidth  = 1 << fieldBits
)

func (l level) owner() owner { return owner(l>>fieldBits) % maxOwners }
func (l level) offset() int  { return int(l % maxWidth) }

func parameter(position int) owner { return owner(4*position + 3) }
func (o owner) isParameter() bool  { return o%4 == 3 }
func (o owner) position() int      { return int(o / 4) }

// fields returns the selectors of a record.
func fields(sort *smtlib.Sort) []*smtlib.Func { return sort.Constructors()[0].Selectors() }

func width(sort *smtlib.Sort) int { return widthWithin(sort, 16) }

// widthWithin bounds the depth of the sort, which rules out recursive datatypes.
func widthWithin(sort *smtlib.Sort, depth int) int {
	bits := 0
	switch kind := sort.Kind(); {
	case kind == smtlib.KindBool:
		bits = 1
	case kind == smtlib.KindBitVec:
		bits = sort.Width()
	case kind == smtlib.KindArray:
		bits = widthWithin(sort.Elem(), depth-1) << min(widthWithin(sort.Index(), depth-1), fieldBits+1)
	case kind == smtlib.KindDatatype && len(sort.Constructors()) == 1 && depth > 0:
		for _, field := range fields(sort) {
			bits += widthWithin(field.Result(), depth-1)
		}
	default:
		panic(failure{fmt.Errorf("the sort %s is not supported", sort.Name())})
	}
	if bits > maxWidth {
		panic(failure{ErrTooLarge})
	}
	return bits
}

// variable returns the bits of owner o, as a value of the sort.
func (t *table) variable(o owner, sort *smtlib.Sort) word {
	if o >= maxOwners {
		panic(failure{ErrTooLarge})
	}
	w := make(word, 0, width(sort))
	var lay func(sort *smtlib.Sort, rank level)
	lay = func(sort *smtlib.Sort, rank level) {
		switch sort.Kind() {
		case smtlib.KindArray:
			if sort.Index().IsArray() {
				rank += 256
			}
			stride := level(max(2, width(sort.Elem())))
			for cell := range level(1) << width(sort.Index()) {
				lay(sort.Elem(), max(rank, 1)+cell*stride)
			}
		case smtlib.KindDatatype:
			for _, field := range fields(sort) {
				lay(field.Result(), rank)
			}
		default:
			for bit := range level(width(sort)) {
				place := rank + min(rank, 1)*bit
				w = append(w, t.node((place%(1<<11)<<fieldBits|level(o))<<fieldBits|level(len(w)), never, always))
			}
		}
	}
	lay(sort, 0)
	return w
}

func constant(value *big.Int, width int) word {
	w := make(word, width)
	for i := range w {
		w[i] = bdd(value.Bit(i))
	}
	return w
}

func (t *table) equal(a, b word) bdd {
	result := always
	for i := len(a) - 1; i >= 0; i-- {
		if a[i] != b[i] {
			result = t.and(t.ite(a[i], b[i], t.not(b[i])), result)
		}
	}
	return result
}

func (t *table) choose(condition bdd, a, b word) word {
	return bitwise(a, b, func(x, y bdd) bdd { return t.ite(condition, x, y) })
}

func bitwise(a, b word, combine func(x, y bdd) bdd) word {
	w := make(word, len(a))
	for i := range w {
		w[i] = combine(a[i], b[i])
	}
	return w
}

// read halves the array by the highest bit of the index.
func (t *table) read(array, index word) word {
	if len(index) == 0 {
		return array
	}
	half, top := len(array)/2, len(index)-1
	return t.choose(index[top], t.read(array[half:], index[:top]), t.read(array[:half], index[:top]))
}

func (t *table) write(array, index, value word) word {
	if len(index) == 0 {
		return value
	}
	half, top := len(array)/2, len(index)-1
	low, high := array[:half], array[half:]
	return append(t.choose(index[top], low, t.write(low, index[:top], value)),
		t.choose(index[top], t.write(high, index[:top], value), high)...)
}

func (t *table) add(a, b word, carry bdd) word {
	return bitwise(a, b, func(x, y bdd) bdd {
		differ := t.xor(x, y)
		sum := t.xor(differ, carry)
		carry = t.ite(differ, carry, x)
		return sum
	})
}

func (t *table) complement(a word) word {
	return bitwise(a, a, func(x, _ bdd) bdd { return t.not(x) })
}

func (t *table) multiply(a, b word) word {
	product := make(word, len(a))
	for shift, bit := range b {
		shifted := append(make(word, shift), a[:len(a)-shift]...)
		product = t.choose(bit, t.add(product, shifted, never), product)
	}
	return product
}

func (t *table) less(a, b word, signed bool) bdd {
	result := never
	for i := range a {
		decider := b[i]
		if signed && i == len(a)-1 {
			decider = a[i]
		}
		result = t.ite(t.xor(a[i], b[i]), decider, result)
	}
	return result
}
