package randomchc

import (
	"maps"
	"slices"
)

// run executes up to most statements, and at least one.
func (c *clause) run(most int) {
	for range 1 + c.random.IntN(most) {
		switch {
		case len(c.callable) > 0 && len(c.atoms) < 3 && c.chance(35):
			c.call(pick(c.generator, c.callable...))
		case c.risks(joins, 20) && len(c.locations) > 0 && len(c.atoms) < 3:
			c.join()
		case c.risks(branches, 35):
			c.branch()
		default:
			c.simple()
		}
	}
}

// simple executes a statement that adds no atom.
func (c *clause) simple() {
	heap := c.someHeap()
	switch x := c.named("x"); {
	case len(c.named("y", "z", "i")) > 0 && c.chance(35):
		c.count(pick(c.generator, c.named("y", "z", "i")...))
	case c.focus == nestedHeaps && c.chance(12):
		c.storeAnything(heap)
	case c.risks(havocs, 15):
		c.current[heap.name] = c.fresh("havoc", c.heap)
	case c.risks(havocs, 12):
		c.assign(heap, c.filled(0, c.datum()))
	case c.risks(secondHeap, 15):
		c.assign(heap, c.array())
	case c.risks(secondHeap, 10):
		c.assign(heap, apply("ite", c.condition(), c.array(), c.array()))
	case c.risks(separateHeaps, 30):
		c.store(heap, c.address(), read(c.value(c.someHeap()), c.address()))
	case c.risks(crossedWires, 10):
		c.current[heap.name] = c.foretell(c.heap)
	case c.risks(tests, 15):
		c.assume(c.test())
	case c.risks(nesting, 25):
		c.moveRow(heap)
	case len(c.pointers()) > 0 && (c.risks(movingPointers, 25) || c.risks(pointersInMemory, 15)):
		c.movePointer()
	case len(c.pointers()) > 0 && len(c.named("valid")) > 0 && c.risks(allocation, 20):
		c.reallocate()
	case c.risks(deadConstraints, 25):
		c.constrainDeadValues()
	case c.risks(readsAsGuards, 30) || c.chance(7):
		c.assume(c.condition())
	case len(x) > 0 && c.chance(25):
		c.assign(x[0], c.load())
	case c.chance(35):
		address := c.address()
		c.store(heap, address, c.changed(read(c.value(heap), address)))
	default:
		c.store(heap, c.address(), c.datum())
	}
}

func (c *clause) store(heap variable, address []string, value string) {
	if array := c.value(heap); len(address) > 1 && c.chance(25) {
		row := c.maybeName("row", c.rowSort(1), read(array, address[:1]))
		c.assign(heap, write(array, address[:1], c.maybeName("row", c.rowSort(1), write(row, address[1:], value))))
	} else {
		c.assign(heap, write(array, address, value))
	}
}

// storeAnything fills cells with what the new heap has there, or by mistake in some other cell.
func (c *clause) storeAnything(heap variable) {
	next, array := c.fresh(heap.name, c.heap), c.value(heap)
	for range 1 + c.random.IntN(2) {
		address := c.address()
		source := address
		if c.chance(25) {
			source = c.address()
		}
		array = write(array, address, pick(c.generator, read(next, source), read(next, source), c.datum()))
	}
	c.assume(c.equal(next, array))
	c.current[heap.name] = next
}

func (c *clause) moveRow(heap variable) {
	depth := 1 + c.random.IntN(len(c.indices)-1)
	var row string
	switch {
	case c.chance(15):
		row = c.fresh("row", c.rowSort(depth))
	case c.chance(20):
		row = c.filled(depth, c.datum())
	default:
		row = read(c.value(c.someHeap()), c.address()[:depth])
	}
	if c.chance(30) {
		row = write(row, c.within("")[depth:], c.datum())
	}
	if kept := c.named("row"); len(kept) > 0 && depth == 1 && c.chance(60) {
		previous := c.value(kept[0])
		c.assign(kept[0], row)
		row = previous
	}
	c.assign(heap, write(c.value(heap), c.address()[:depth], row))
}

func (c *clause) movePointer() {
	p, q := pick(c.generator, c.pointers()...), pick(c.generator, c.pointers()...)
	switch {
	case c.chance(25):
		c.current[p.name], c.current[q.name] = c.value(q), c.value(p)
	case c.chance(30):
		c.current[p.name] = c.fresh(p.name, p.sort)
		c.separatePointers()
	default:
		c.assign(p, c.somePointer())
	}
}

func (c *clause) separatePointers() {
	pointers := c.pointers()
	for i, p := range pointers {
		for _, q := range pointers[:i] {
			switch a, b := c.value(q), c.value(p); {
			case c.risks(aliasing, 25):
			case c.layout != singleCells:
				c.assume(c.apart(a, b))
			case c.risks(aliasing, 30):
				c.assume(or(c.condition(), apply("distinct", a, b)))
			case c.chance(5):
				c.assume(c.less(a, b))
			default:
				c.assume(apply("distinct", a, b))
			}
		}
	}
}

// count changes a scalar in a way that depends on little else.
func (c *clause) count(v variable) {
	if c.chance(50) {
		c.assume(c.less(c.value(v), pick(c.generator, c.constant(v.sort), c.value(pick(c.generator, c.named("y", "z", "i", "len")...)))))
	}
	c.assign(v, pick(c.generator, c.plus(c.value(v), 1), c.plus(c.value(v), 2), c.constant(v.sort)))
}

func (c *clause) allocate(p variable) {
	if top := c.named("top"); len(top) > 0 {
		c.bump(p, top[0])
		return
	}
	valid := c.named("valid")[0]
	c.current[p.name] = c.fresh(p.name, p.sort)
	c.assume(not(apply("select", c.value(valid), c.value(p))))
	c.assign(valid, apply("store", c.value(valid), c.value(p), "true"))
}

func (c *clause) reallocate() {
	if valid := c.named("valid")[0]; c.chance(50) {
		c.assign(valid, apply("store", c.value(valid), c.plainPointer(), "false"))
	}
	c.allocate(pick(c.generator, c.pointers()...))
}

// constrainDeadValues adds a constraint that nothing depends on, but which may be unsatisfiable.
func (c *clause) constrainDeadValues() {
	dead, other := c.fresh("dead", c.pointer()), c.plainPointer()
	switch valid := c.named("valid"); {
	case len(valid) > 0 && c.chance(40):
		c.assume(not(apply("select", c.value(valid[0]), dead)))
		if c.chance(50) {
			c.assign(valid[0], apply("store", c.value(valid[0]), dead, "true"))
		}
	case c.chance(25):
		c.assume(c.less(dead, other))
	case c.chance(25):
		c.assume(apply("distinct", dead, other, c.plainPointer()))
	case c.isUnbounded() && c.chance(60):
		for range 1 + c.random.IntN(3) {
			c.assume(c.comparison(dead))
		}
	case !c.isUnbounded() && c.chance(25):
		c.assume(c.equal(apply(pick(c.generator, "bvadd", "bvand", "bvmul"), dead, pick(c.generator, dead, other)), c.plainPointer()))
	case c.chance(50):
		c.assume(c.equal(read(c.value(c.someHeap()), c.within(dead)), c.datum()))
	default:
		array := c.fresh("dead", c.heap)
		c.assume(c.equal(read(array, c.within(other)), c.datum()))
		c.assume(c.equal(read(array, c.within(c.plainPointer())), c.datum()))
	}
}

// An arm is one side of a branch: what it assumes and the values that it leaves.
type arm struct {
	guard     string
	conjuncts []string
	current   map[string]string
}

func (c *clause) arm(guard string, statements int) arm {
	outer, before := c.conjuncts, maps.Clone(c.current)
	c.conjuncts = nil
	for range statements {
		if c.chance(10) {
			c.branch()
		} else {
			c.simple()
		}
	}
	a := arm{guard, c.conjuncts, c.current}
	c.conjuncts, c.current = outer, before
	return a
}

// branch executes an if statement, in one of the ways that front ends encode it. With loose
// guards both arms may be taken, which compares them, or neither, which is a havoc.
func (c *clause) branch() {
	for _, v := range c.scope {
		c.value(v)
	}
	then := c.maybeName("taken", boolean, c.condition())
	otherwise := not(then)
	if c.risks(looseGuards, 60) {
		otherwise = pick(c.generator, c.condition(), c.condition(), "false")
	}
	otherwise = c.maybeName("taken", boolean, otherwise)
	arms := []arm{c.arm(then, 1+c.random.IntN(2)), c.arm(otherwise, c.random.IntN(2))}
	for _, v := range c.scope {
		a, b := arms[0].current[v.name], arms[1].current[v.name]
		switch {
		case a == b:
			c.current[v.name] = a
		case c.chance(30):
			c.assign(v, apply("ite", then, a, b))
		default:
			c.current[v.name] = c.fresh(v.name, v.sort)
			arms[0].conjuncts = append(arms[0].conjuncts, c.equal(c.current[v.name], a))
			arms[1].conjuncts = append(arms[1].conjuncts, c.equal(c.current[v.name], b))
		}
	}
	switch {
	case c.chance(20):
		c.assume(or(and(append(arms[0].conjuncts, then)...), and(append(arms[1].conjuncts, otherwise)...)))
	case c.chance(15):
		c.assume(apply("ite", then, and(arms[0].conjuncts...), and(arms[1].conjuncts...)))
	default:
		for _, a := range arms {
			for _, conjunct := range a.conjuncts {
				c.assume(pick(c.generator, apply("=>", a.guard, conjunct), or(conjunct, not(a.guard))))
			}
		}
	}
}

// join adds an atom of a location, some of whose arguments are values that the clause has already.
func (c *clause) join() {
	p := pick(c.generator, c.locations...)
	args := make([]string, len(p.params))
	for i, param := range p.params {
		switch {
		case param.name == "pc":
			args[i] = p.counter
		case param.sort == c.heap && c.chance(50):
			args[i] = c.array()
		case slices.Contains(c.pointers(), param) && c.chance(85):
			args[i] = c.value(param)
		default:
			args[i] = c.fresh(param.name, param.sort)
			if c.chance(50) {
				c.current[param.name] = args[i]
			}
		}
	}
	c.atoms = append(c.atoms, apply(p.name, args...))
}
