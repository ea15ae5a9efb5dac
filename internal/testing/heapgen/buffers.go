package heapgen

// Memories of buffers. A counter walks over each from one end to the other, so its writes are kept
// from its neighbours' only by a range with both ends.

import "fmt"

// An arithmetic spells the operations on addresses.
type arithmetic struct {
	sort, plus, minus, times, below, atMost string
	number                                  func(int) string
}

var (
	overIntegers = arithmetic{"Int", "+", "-", "*", "<", "<=", numeral}
	overWords    = arithmetic{"(_ BitVec 32)", "bvadd", "bvsub", "bvmul", "bvult", "bvule", func(n int) string { return fmt.Sprintf("#x%08x", n) }}
)

// buffer returns object i, which has len elements at some stride from base. Even objects are walked
// upwards and odd ones downwards. Its allocation picks the length s and the watched element o.
func (a arithmetic) buffer(i int, base string, stride int) object {
	length, counter, at := numbered("len", i), numbered("i", i), numbered("at", i)
	element := func(index string) []string {
		return []string{apply(a.plus, base, apply(a.times, a.number(stride), index))}
	}
	first, current := a.number(0), counter
	walk := statement{guards: []string{apply(a.below, counter, length)}, assigns: []assignment{{counter, apply(a.plus, counter, a.number(1))}}}
	if i%2 == 1 {
		first, current = "s", apply(a.minus, counter, a.number(1))
		walk = statement{guards: []string{apply(a.below, a.number(0), counter)}, assigns: []assignment{{counter, current}}}
	}
	return object{
		state: []variable{{length, a.sort}, {counter, a.sort}, {at, a.sort}},
		allocate: statement{
			locals:  []variable{{"s", a.sort}, {"o", a.sort}},
			guards:  []string{apply(a.atMost, a.number(0), "o"), apply(a.below, "o", "s")},
			assigns: []assignment{{length, "s"}, {counter, first}, {at, "o"}},
		},
		cells: []cell{{element(at), element(current), walk}},
	}
}

// buffers lie anywhere, and each is before or after each earlier one. Their strides differ.
func buffers(l layout) memory {
	m := flat()
	end := func(i int, base, length string) string { return apply("+", base, apply("*", numeral(1+i%3), length)) }
	for i := range l.objects {
		p := numbered("p", i)
		o := overIntegers.buffer(i, p, 1+i%3)
		o.state, o.allocate.locals = append(o.state, integers(p)...), append(o.allocate.locals, integers("r")...)
		o.allocate.assigns = append(o.allocate.assigns, assignment{p, "r"})
		for j := range l.slot(i) {
			q := numbered("p", j)
			o.allocate.guards = append(o.allocate.guards, apply("or", apply("<=", end(i, "r", "s"), q), apply("<=", end(j, q, numbered("len", j)), "r")))
		}
		m.objects = append(m.objects, o)
	}
	return m
}

// words are buffers of up to 16 four-byte elements, side by side at constant bit-vector addresses.
func words(l layout) memory {
	m := arrays([]string{overWords.sort})
	for i := range l.objects {
		o := overWords.buffer(i, overWords.number(4096+64*l.slot(i)), 4)
		o.allocate.guards = append(o.allocate.guards, apply("bvule", "s", overWords.number(16)))
		m.objects = append(m.objects, o)
	}
	return m
}

// cursors are buffers side by side, over which a pointer walks until it equals the end.
func cursors(l layout) memory {
	m := flat("top")
	for i := range l.objects {
		p, end, cursor, at := numbered("p", i), numbered("end", i), numbered("c", i), numbered("at", i)
		start := "top"
		if l.overlapsPrevious(i) {
			start = numbered("p", i-1)
		}
		element := func(index string) string { return apply("+", start, apply("*", "4", index)) }
		allocate := statement{integers("s", "o"), []string{"(<= 0 o)", "(< o s)"},
			[]assignment{{p, start}, {cursor, start}, {at, element("o")}, {end, element("s")}, {"top", element("s")}}}
		walk := statement{guards: []string{apply("distinct", cursor, end)}, assigns: []assignment{{cursor, apply("+", cursor, "4")}}}
		m.objects = append(m.objects, object{integers(p, end, cursor, at), allocate, []cell{{[]string{at}, []string{cursor}, walk}}})
	}
	return m
}
