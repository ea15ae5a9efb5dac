package heapgen

// A program with n separate lists in one heap. A loop pushes a new node onto any list, or pops and
// frees one. Then each list in turn is walked and freed. The queries ask whether a node that is read
// or freed is not allocated, or holds another list's number.

import (
	"fmt"
	"slices"
)

// The twists of the lists, besides Safe. Each spoils the last list.
const (
	UseAfterFree = "use-after-free" // the walk reads the link of the node that it has just freed
	DoubleFree   = "double-free"    // a pop frees its node and leaves it on the list
	SharedTail   = "shared-tail"    // a push links its node to the first list
)

// ListTwists lists the twists that Lists takes.
func ListTwists() []string { return []string{Safe, UseAfterFree, DoubleFree, SharedTail} }

// ListEncodings lists the encodings that Lists takes.
func ListEncodings() []string { return names(nodeHeaps) }

// A pointer is a term for each of the numbers that make it up.
type pointer []string

// A nodeHeap is an encoding of nodes with a number and a link.
type nodeHeap struct {
	datatypes string
	state     []variable
	start     []string
	width     int // of a pointer
	allocate  func(c *clause) pointer
	isLive    func(p pointer) string
	data      func(p pointer) string
	next      func(p pointer) pointer
	setData   func(p pointer, value string) []assignment
	setNext   func(p, to pointer) []assignment
	free      func(p pointer) []assignment
}

var nodeHeaps = []named[nodeHeap]{{"cells", cellHeap()}, {"offsets", offsetHeap()}, {"maps", mapHeap()}}

// cellHeap is TriCera's: one array of objects of several kinds, in a record with its size.
func cellHeap() nodeHeap {
	read := func(p pointer) string {
		return fmt.Sprintf("(ite (and (< 0 %[1]s) (<= %[1]s (size m))) (select (objects m) %[1]s) nothing)", p[0])
	}
	write := func(p pointer, object string) []assignment {
		return []assignment{{"m", apply("heap", "(size m)", apply("store", "(objects m)", p[0], object))}}
	}
	field := func(name string, p pointer) string { return apply(name, apply("get-node", read(p))) }
	return nodeHeap{
		datatypes: `(declare-datatypes ((Node 0)) (((node (data Int) (next Int)))))
(declare-datatypes ((Object 0)) (((a-number (get-number Int)) (a-node (get-node Node)) (nothing))))
(declare-datatypes ((Heap 0)) (((heap (size Int) (objects (Array Int Object))))))
`,
		state: []variable{{"m", "Heap"}}, start: []string{"(= m (heap 0 ((as const (Array Int Object)) nothing)))"}, width: 1,
		allocate: func(c *clause) pointer {
			c.execute(statement{
				locals: []variable{{"new", "Int"}, {"junk", "Node"}}, guards: []string{"(= new (+ (size m) 1))"},
				assigns: []assignment{{"m", "(heap new (store (objects m) new (a-node junk)))"}},
			})
			return pointer{"new"}
		},
		isLive: func(p pointer) string { return apply("(_ is a-node)", read(p)) },
		data:   func(p pointer) string { return field("data", p) },
		next:   func(p pointer) pointer { return pointer{field("next", p)} },
		setData: func(p pointer, v string) []assignment {
			return write(p, apply("a-node", apply("node", v, field("next", p))))
		},
		setNext: func(p, to pointer) []assignment {
			return write(p, apply("a-node", apply("node", field("data", p), to[0])))
		},
		free: func(p pointer) []assignment { return write(p, "nothing") },
	}
}

// offsetHeap is Ultimate's: a pointer is a base and an offset, and a freed base may be allocated again.
func offsetHeap() nodeHeap {
	const rows = "(Array Int (Array Int Int))"
	read := func(array string, p pointer, offset string) string {
		return apply("select", apply("select", array, p[0]), apply("+", p[1], offset))
	}
	write := func(array string, p pointer, offset, value string) assignment {
		return assignment{array, apply("store", array, p[0], apply("store", apply("select", array, p[0]), apply("+", p[1], offset), value))}
	}
	return nodeHeap{
		state: []variable{{"m", rows}, {"bases", rows}, {"offsets", rows}, {"valid", "(Array Int Int)"}},
		start: []string{"(= (select valid 0) 0)"}, width: 2,
		allocate: func(c *clause) pointer {
			c.execute(statement{
				locals: []variable{{"new", "Int"}}, guards: []string{"(= (select valid new) 0)", "(not (= new 0))"},
				assigns: []assignment{{"valid", "(store valid new 1)"}},
			})
			return pointer{"new", "0"}
		},
		isLive: func(p pointer) string {
			return apply("and", apply("=", apply("select", "valid", p[0]), "1"), apply("=", p[1], "0"))
		},
		data:    func(p pointer) string { return read("m", p, "0") },
		next:    func(p pointer) pointer { return pointer{read("bases", p, "4"), read("offsets", p, "4")} },
		setData: func(p pointer, v string) []assignment { return []assignment{write("m", p, "0", v)} },
		setNext: func(p, to pointer) []assignment {
			return []assignment{write("bases", p, "4", to[0]), write("offsets", p, "4", to[1])}
		},
		free: func(p pointer) []assignment { return []assignment{{"valid", apply("store", "valid", p[0], "0")}} },
	}
}

// mapHeap is SDV's: one map for each field, and addresses from a counter that grows by any amount.
func mapHeap() nodeHeap {
	const plain = "(Array Int Int)"
	write := func(array string, p pointer, value string) []assignment {
		return []assignment{{array, apply("store", array, p[0], value)}}
	}
	return nodeHeap{
		state: []variable{{"m", plain}, {"links", plain}, {"allocated", "(Array Int Bool)"}, {"top", "Int"}},
		start: []string{"(< 0 top)", "(= allocated ((as const (Array Int Bool)) false))"}, width: 1,
		allocate: func(c *clause) pointer {
			c.execute(statement{
				locals: []variable{{"new", "Int"}, {"length", "Int"}}, guards: []string{"(= new top)", "(< 0 length)"},
				assigns: []assignment{{"allocated", "(store allocated new true)"}, {"top", "(+ top length)"}},
			})
			return pointer{"new"}
		},
		isLive:  func(p pointer) string { return apply("select", "allocated", p[0]) },
		data:    func(p pointer) string { return apply("select", "m", p[0]) },
		next:    func(p pointer) pointer { return pointer{apply("select", "links", p[0])} },
		setData: func(p pointer, v string) []assignment { return write("m", p, v) },
		setNext: func(p, to pointer) []assignment { return write("links", p, to[0]) },
		free:    func(p pointer) []assignment { return write("allocated", p, "false") },
	}
}

type listProgram struct {
	*script
	nodeHeap
	vars  []variable
	heads []pointer
}

// Lists writes the program with n lists, at least 2.
func Lists(encoding, twist string, n int) (Case, error) {
	place := slices.Index(ListEncodings(), encoding)
	if place < 0 || !slices.Contains(ListTwists(), twist) || n < 2 {
		return Case{}, fmt.Errorf("no program of %d lists in the encoding %q with the twist %q", n, encoding, twist)
	}
	heap := nodeHeaps[place].value
	p := &listProgram{script: &script{program: &program{memory: memory{datatypes: heap.datatypes}}}, nodeHeap: heap, vars: slices.Clone(heap.state)}
	for i := range n {
		head := pointer{numbered("head", i), numbered("offset", i)}[:heap.width]
		for _, name := range head {
			p.vars = append(p.vars, variable{name, "Int"})
		}
		p.heads = append(p.heads, head)
	}
	first := p.clause(p.vars)
	first.assume(heap.start...)
	for _, name := range slices.Concat(p.heads...) {
		first.assume(apply("=", name, "0"))
	}
	first.head = first.atom("work", p.vars)
	spoils := func(list int, by string) string {
		if list == n-1 && twist == by {
			return by
		}
		return Safe
	}
	for i := range n {
		p.push(i, spoils(i, SharedTail) == SharedTail)
		p.pop("work", i, spoils(i, DoubleFree))
	}
	p.jump("work", "walk0")
	for i := range n {
		p.pop(numbered("walk", i), i, spoils(i, UseAfterFree))
		if i < n-1 {
			p.jump(numbered("walk", i), numbered("walk", i+1), apply("=", p.heads[i][0], "0"))
		}
	}
	result := Case{Sat: twist == Safe}
	if result.Sat {
		result.Blocks = n
	}
	result.Text = p.text(result)
	return result, nil
}

func (p *listProgram) from(place string) *clause {
	c := p.clause(p.vars)
	c.call(c.atom(place, p.vars))
	return c
}

func (p *listProgram) jump(from, to string, conditions ...string) {
	c := p.from(from)
	c.assume(conditions...)
	c.head = c.atom(to, p.vars)
}

// require adds the query that a condition fails at the present point of a clause.
func (p *listProgram) require(c *clause, condition string) {
	query := &clause{vars: slices.Clone(c.vars), body: c.body, conjuncts: append(slices.Clone(c.conjuncts), c.current.of(apply("not", condition)))}
	p.clauses = append(p.clauses, query)
	c.assume(condition)
}

func assigning(targets, values pointer) (assigns []assignment) {
	for i, target := range targets {
		assigns = append(assigns, assignment{target, values[i]})
	}
	return assigns
}

func (p *listProgram) push(list int, sharesTail bool) {
	c, tail := p.from("work"), p.heads[list]
	if sharesTail {
		tail = p.heads[0]
	}
	node := p.allocate(c)
	p.require(c, p.isLive(node))
	c.assign(p.setData(node, numeral(list+1)))
	c.assign(p.setNext(node, tail))
	c.assign(assigning(p.heads[list], node))
	c.head = c.atom("work", p.vars)
}

func (p *listProgram) pop(place string, list int, twist string) {
	c, head := p.from(place), p.heads[list]
	c.assume(apply("not", apply("=", head[0], "0")))
	p.require(c, p.isLive(head))
	p.require(c, apply("=", p.data(head), numeral(list+1)))
	switch twist {
	case DoubleFree:
		c.assign(p.free(head))
	case UseAfterFree:
		c.assign(p.free(head))
		p.require(c, p.isLive(head))
		c.assign(assigning(head, p.next(head)))
	default:
		c.assign(append(p.free(head), assigning(head, p.next(head))...))
	}
	c.head = c.atom(place, p.vars)
}
