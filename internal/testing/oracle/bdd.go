package oracle

// Reduced ordered binary decision diagrams (Bryant, 1986), without garbage collection: a table
// lives for one system. Equal functions are the same bdd.

import "math"

type bdd int32

const (
	never  bdd = 0
	always bdd = 1
)

type node struct {
	level     level
	low, high bdd
	next      bdd // in the same bucket
}

// An operation tells the entries of the cache apart. An ite has its third operand there, and all
// others a negative number.
type operation = bdd

type cached struct{ f, g, op, result bdd }

type table struct {
	nodes   []node
	buckets []bdd
	cache   []cached
	lastOp  operation
	work    int
}

// maxWork bounds the steps spent on one system: a fraction of a second, and 50 MB.
const maxWork = 1 << 20

func newTable() *table {
	t := &table{nodes: []node{{level: math.MaxUint32}, {level: math.MaxUint32}}}
	t.resize(1 << 11)
	return t
}

func (t *table) resize(size int) {
	t.nodes = append(make([]node, 0, size), t.nodes...)
	t.buckets, t.cache = make([]bdd, size), make([]cached, size)
	for i := 2; i < len(t.nodes); i++ {
		n := &t.nodes[i]
		bucket := &t.buckets[t.slot(bdd(n.level), n.low, n.high)]
		n.next, *bucket = *bucket, bdd(i)
	}
}

func (t *table) slot(a, b, c bdd) int {
	hash := (uint64(a)*0x9e3779b97f4a7c15 + uint64(b)*0xc2b2ae3d27d4eb4f + uint64(c)) * 0xd6e8feb86659fd93
	return int(hash>>40) & (len(t.buckets) - 1)
}

func (t *table) node(l level, low, high bdd) bdd {
	if low == high {
		return low
	}
	if len(t.nodes) == len(t.buckets) {
		t.resize(4 * len(t.buckets))
	}
	bucket := &t.buckets[t.slot(bdd(l), low, high)]
	for f := *bucket; f != never; f = t.nodes[f].next {
		if n := &t.nodes[f]; n.level == l && n.low == low && n.high == high {
			return f
		}
	}
	t.nodes = append(t.nodes, node{l, low, high, *bucket})
	*bucket = bdd(len(t.nodes) - 1)
	return *bucket
}

func (t *table) newOperation() operation {
	t.lastOp--
	return t.lastOp
}

// recall looks into the cache. A miss counts as work. No key has f = never.
func (t *table) recall(f, g bdd, op operation) (bdd, bool) {
	if entry := &t.cache[t.slot(f, g, op)]; entry.f == f && entry.g == g && entry.op == op {
		return entry.result, true
	}
	t.work++
	if t.work > maxWork {
		panic(failure{ErrTooLarge})
	}
	return never, false
}

func (t *table) remember(f, g bdd, op operation, result bdd) bdd {
	t.cache[t.slot(f, g, op)] = cached{f, g, op, result}
	return result
}

func (t *table) branches(f bdd, top level) (low, high bdd) {
	if n := &t.nodes[f]; n.level == top {
		return n.low, n.high
	}
	return f, f
}

func (t *table) ite(f, g, h bdd) bdd {
	if g == f {
		g = always
	}
	if h == f {
		h = never
	}
	switch {
	case f == always || g == h:
		return g
	case f == never:
		return h
	case g == always && h == never:
		return f
	}
	if result, ok := t.recall(f, g, h); ok {
		return result
	}
	top := min(t.nodes[f].level, t.nodes[g].level, t.nodes[h].level)
	f0, f1 := t.branches(f, top)
	g0, g1 := t.branches(g, top)
	h0, h1 := t.branches(h, top)
	return t.remember(f, g, h, t.node(top, t.ite(f0, g0, h0), t.ite(f1, g1, h1)))
}

func (t *table) not(f bdd) bdd    { return t.ite(f, never, always) }
func (t *table) and(f, g bdd) bdd { return t.ite(f, g, never) }
func (t *table) or(f, g bdd) bdd  { return t.ite(f, always, g) }
func (t *table) xor(f, g bdd) bdd { return t.ite(f, t.not(g), g) }

// A projection quantifies the bits of some owners existentially.
type projection struct {
	op    operation
	hides func(owner) bool
}

func (t *table) projection(hides func(owner) bool) projection {
	return projection{t.newOperation(), hides}
}

// project applies p to the conjunction of f and g.
func (t *table) project(p projection, f, g bdd) bdd {
	if f == never || g == never {
		return never
	}
	if f == always && g == always {
		return always
	}
	if result, ok := t.recall(f, g, p.op); ok {
		return result
	}
	top := min(t.nodes[f].level, t.nodes[g].level)
	f0, f1 := t.branches(f, top)
	g0, g1 := t.branches(g, top)
	result := t.project(p, f0, g0)
	if !p.hides(top.owner()) {
		result = t.node(top, result, t.project(p, f1, g1))
	} else if result != always {
		result = t.or(result, t.project(p, f1, g1))
	}
	return t.remember(f, g, p.op, result)
}

// An application puts words for the parameters of a relation, all at once.
type application struct {
	op   operation
	args []word
}

func (t *table) apply(a application, relation bdd) bdd {
	if relation <= always {
		return relation
	}
	if result, ok := t.recall(relation, never, a.op); ok {
		return result
	}
	n := t.nodes[relation]
	var result bdd
	switch bit := a.args[n.level.owner().position()][n.level.offset()]; bit {
	case never:
		result = t.apply(a, n.low)
	case always:
		result = t.apply(a, n.high)
	default:
		result = t.ite(bit, t.apply(a, n.high), t.apply(a, n.low))
	}
	return t.remember(relation, never, a.op, result)
}

// An assignment holds the levels that are true.
type assignment map[level]bool

// witness returns an assignment that satisfies f, which is not never.
func (t *table) witness(f bdd) assignment {
	values := assignment{}
	for f != always {
		n := t.nodes[f]
		f = n.low
		if f == never {
			values[n.level], f = true, n.high
		}
	}
	return values
}

func (t *table) evaluate(f bdd, values assignment) bdd {
	for f > always {
		n := t.nodes[f]
		f = n.low
		if values[n.level] {
			f = n.high
		}
	}
	return f
}
