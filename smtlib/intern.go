package smtlib

// Hash-consing without a context to pass around, and without a table that only grows.
//
// A term is interned in a table that belongs to the youngest variable in it. Equal terms have
// the same youngest variable, so they meet there, and the table is collected with the variable.
// Ground terms are few, and live in one table of weak pointers.

import (
	"hash/maphash"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"weak"
)

type variable struct {
	name   string
	serial uint64
	table  atomic.Pointer[termTable] // most variables are only ever arguments, and need none
}

type termTable struct {
	mutex sync.Mutex
	count int
	terms []*Term // open addressing; the length is a power of two
	first [4]*Term
}

// A variableTerm is the memory of a variable.
type variableTerm struct {
	Term
	variable
}

var (
	lastSerial atomic.Uint64
	hashSeed   = maphash.MakeSeed()
)

// NewVar returns a new variable, distinct from all others whatever its name. Printing gives
// variables of one name different ones.
func NewVar(name string, sort *Sort) *Term { return new(variableTerm).init(name, sort) }

func (v *variableTerm) init(name string, sort *Sort) *Term {
	v.name, v.serial = name, lastSerial.Add(1)
	v.op, v.sort, v.contains, v.hash, v.youngest = OpVar, sort, sort.traits, mix(0, v.serial), &v.variable
	return &v.Term
}

func mix(hash, value uint64) uint64 {
	hash = (hash ^ value) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

func mixInteger(hash uint64, value *big.Int) uint64 {
	for _, word := range value.Bits() {
		hash = mix(hash, uint64(word))
	}
	return mix(hash, uint64(value.Sign()+1))
}

// intern returns the one term with the structure of shape and args. It does not keep args.
func intern(shape Term, args ...*Term) *Term {
	shape.hash = mix(1, uint64(shape.op))
	switch {
	case shape.fn != nil:
		shape.hash = mix(shape.hash, maphash.Comparable(hashSeed, shape.fn))
	case shape.number != nil:
		shape.hash = mixInteger(mix(shape.hash, uint64(shape.sort.width)), shape.number.Num())
		if !shape.number.IsInt() {
			shape.hash = mixInteger(shape.hash, shape.number.Denom())
		}
	}
	shape.contains = shape.sort.traits
	if shape.fn != nil && shape.fn.kind == FuncDeclared {
		shape.contains |= needsDeclaration
		if shape.sort == Bool {
			shape.contains |= hasPredicate
		}
	}
	for _, arg := range args {
		shape.hash = mix(shape.hash, arg.hash)
		shape.contains |= arg.contains
		shape.depth, shape.nesting = max(shape.depth, arg.depth+1), max(shape.nesting, arg.nesting)
		if v := arg.youngest; v != nil && (shape.youngest == nil || v.serial > shape.youngest.serial) {
			shape.youngest = v
		}
	}
	if shape.IsQuantifier() && shape.nesting < math.MaxUint16 {
		shape.nesting++
	}
	if shape.youngest == nil {
		shape.pos = Pos{}
		return groundTerms.intern(&shape, args)
	}
	return shape.youngest.intern(&shape, args)
}

func (t *Term) matches(shape *Term, args []*Term) bool {
	return t.hash == shape.hash && t.op == shape.op && t.sort == shape.sort && t.fn == shape.fn &&
		slices.Equal(t.args, args) && (t.number == nil || sameNumber(t, shape))
}

// sameNumber avoids Rat.Cmp, which allocates.
func sameNumber(a, b *Term) bool {
	if a.number.IsInt() && b.number.IsInt() {
		return a.number.Num().Cmp(b.number.Num()) == 0
	}
	return a.number.Cmp(b.number) == 0
}

func materialize(shape *Term, args []*Term) *Term {
	if len(args) > 2 {
		t := *shape
		t.args = slices.Clip(slices.Clone(args))
		return &t
	}
	small := &struct {
		Term
		room [2]*Term
	}{Term: *shape}
	small.args = small.room[:copy(small.room[:], args):len(args)]
	return &small.Term
}

func (v *variable) intern(shape *Term, args []*Term) *Term {
	if v.table.Load() == nil {
		table := &termTable{}
		table.terms = table.first[:]
		v.table.CompareAndSwap(nil, table)
	}
	return v.table.Load().intern(shape, args)
}

func (v *termTable) intern(shape *Term, args []*Term) *Term {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if 2*v.count >= len(v.terms) {
		v.grow()
	}
	mask := uint64(len(v.terms) - 1)
	for slot := shape.hash & mask; ; slot = (slot + 1) & mask {
		if v.terms[slot] == nil {
			v.terms[slot] = materialize(shape, args)
			v.count++
			return v.terms[slot]
		}
		if v.terms[slot].matches(shape, args) {
			return v.terms[slot]
		}
	}
}

func (v *termTable) grow() {
	old := v.terms
	v.terms = make([]*Term, 2*len(old))
	mask := uint64(len(v.terms) - 1)
	for _, t := range old {
		if t == nil {
			continue
		}
		slot := t.hash & mask
		for v.terms[slot] != nil {
			slot = (slot + 1) & mask
		}
		v.terms[slot] = t
	}
}

type weakTable struct {
	mutex      sync.Mutex
	buckets    map[uint64][]weak.Pointer[Term]
	untilSweep int
}

var groundTerms = weakTable{buckets: map[uint64][]weak.Pointer[Term]{}}

func (w *weakTable) intern(shape *Term, args []*Term) *Term {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, pointer := range w.buckets[shape.hash] {
		if t := pointer.Value(); t != nil && t.matches(shape, args) {
			return t
		}
	}
	w.untilSweep--
	if w.untilSweep < 0 {
		w.sweep()
	}
	t := materialize(shape, args)
	w.buckets[t.hash] = append(w.buckets[t.hash], weak.Make(t))
	return t
}

func (w *weakTable) sweep() {
	for hash, bucket := range w.buckets {
		w.buckets[hash] = slices.DeleteFunc(bucket, func(p weak.Pointer[Term]) bool { return p.Value() == nil })
		if len(w.buckets[hash]) == 0 {
			delete(w.buckets, hash)
		}
	}
	w.untilSweep = 1024 + len(w.buckets)
}
