package randomchc

import "slices"

func (g *generator) constant(s sort) string { return s.literal(g.random.IntN(1 << s.bits)) }

func (g *generator) plus(term string, offset int) string {
	if g.isUnbounded() {
		return pick(g, apply("+", term, number(offset)), apply("+", number(offset), term), apply("-", term, number(-offset)))
	}
	return apply("bvadd", term, g.pointer().literal(offset%(1<<g.pointer().bits)))
}

func (g *generator) less(a, b string) string {
	if g.isUnbounded() {
		return pick(g, apply("<", a, b), apply(">", b, a), not(apply("<=", b, a)))
	}
	return apply("bvult", a, b)
}

// someHeap prefers the first heap.
func (c *clause) someHeap() variable { return pick(c.generator, append(c.heaps(), c.heaps()[0])...) }

// plainPointer returns a pointer variable, or a constant where there is none.
func (c *clause) plainPointer() string {
	pointers := c.pointers()
	if len(pointers) == 0 || c.chance(3) {
		return c.pointer().literal(min(c.random.IntN(3), c.random.IntN(1<<c.pointer().bits)))
	}
	return c.value(pick(c.generator, pointers...))
}

func (c *clause) somePointer() string {
	switch {
	case c.risks(pointersInMemory, 30):
		return c.maybeName("loaded", c.pointer(), read(c.value(c.someHeap()), c.within(c.plainPointer())))
	case c.risks(prophecies, 20):
		return c.foretell(c.pointer())
	case c.risks(aliasing, 8):
		return c.fresh("any", c.pointer())
	case c.risks(aliasing, 8):
		return apply("ite", c.condition(), c.plainPointer(), c.plainPointer())
	case c.risks(movingPointers, 15):
		return c.plus(c.plainPointer(), 1)
	case c.risks(readsAsGuards, 10):
		return apply("ite", c.equal(c.load(), c.constant(c.cell)), c.plainPointer(), c.plainPointer())
	}
	return c.plainPointer()
}

// within extends a pointer to the address of a cell.
func (c *clause) within(pointer string) []string {
	address := []string{pointer}
	for _, index := range c.indices[1:] {
		switch {
		case c.chance(10):
			address = append(address, c.fresh("offset", index))
		case c.chance(15) && index == c.pointer():
			address = append(address, c.plainPointer())
		default:
			address = append(address, index.literal(pick(c.generator, 0, 0, 1)))
		}
	}
	return address
}

func (c *clause) address() []string { return c.within(c.displaced(c.somePointer())) }

func read(array string, address []string) string {
	for _, index := range address {
		array = apply("select", array, index)
	}
	return array
}

func write(array string, address []string, value string) string {
	for depth, index := range slices.Backward(address) {
		value = apply("store", read(array, address[:depth]), index, value)
	}
	return value
}

func (c *clause) load() string { return read(c.value(c.someHeap()), c.address()) }

// changed returns a function of a cell's value. Those that lose information keep some values
// out of reach, where a query can wait for them.
func (c *clause) changed(value string) string {
	switch c.cell {
	case boolean:
		return pick(c.generator, not(value), value)
	case integer:
		return pick(c.generator, c.plus(value, 1), c.plus(value, -1), apply("*", "2", value), apply("-", "2", value))
	case pair:
		return changedPair(value)
	case variant:
		updated := apply("just", changedPair(apply("content", value)))
		return pick(c.generator, updated, apply("ite", apply("is-just", value), updated, value))
	}
	return apply(pick(c.generator, "bvxor", "bvand", "bvor", "bvadd"), value, c.constant(c.cell))
}

// datum returns something to store.
func (c *clause) datum() string {
	switch x := c.named("x"); {
	case c.risks(pointersInMemory, 30):
		return c.plainPointer()
	case c.risks(prophecies, 15):
		return c.foretell(c.cell)
	case c.cell == integer && c.risks(arithmetic, 25):
		return c.sum(c.scalar())
	case len(x) > 0 && c.chance(20):
		return c.value(x[0])
	case c.chance(15):
		return c.load()
	}
	return c.constant(c.cell)
}

func (c *clause) condition() string {
	var condition string
	switch flag := c.named("flag"); {
	case c.risks(arithmetic, 50):
		condition = c.comparison(c.scalar())
	case c.risks(tests, 25):
		condition = c.test()
	case c.risks(readsAsGuards, 60) || c.chance(10):
		condition = c.equal(c.load(), c.datum())
	case c.risks(prophecies, 30):
		condition = c.equal(c.foretell(c.cell), c.constant(c.cell))
	case len(flag) > 0 && c.chance(60):
		condition = c.value(flag[0])
	case c.risks(aliasing, 50):
		condition = c.equal(c.plainPointer(), c.plainPointer())
	case c.chance(40):
		condition = c.equal(c.datum(), c.constant(c.cell))
	default:
		condition = c.fresh("choice", boolean)
	}
	if c.chance(35) {
		return not(condition)
	}
	return condition
}

// array returns a heap that is likely to be close to one of the program's.
func (c *clause) array() string {
	heap := c.value(pick(c.generator, c.heaps()...))
	switch earlier := ofSort(c.vars, c.heap); {
	case c.chance(20):
		return write(heap, c.within(c.plainPointer()), c.constant(c.cell))
	case c.chance(10):
		return c.filled(0, c.constant(c.cell))
	case len(earlier) > 0 && c.chance(25):
		return pick(c.generator, earlier...).name
	}
	return heap
}

// filled returns a row at depth with value in each cell.
func (c *clause) filled(depth int, value string) string {
	for level := len(c.indices) - 1; level >= depth; level-- {
		value = c.rowSort(level).filled(value)
	}
	return value
}

// test returns a formula that observes whole arrays.
func (c *clause) test() string {
	a, b := c.value(pick(c.generator, c.heaps()...)), c.array()
	for tries := 0; a == b && tries < 3; tries++ {
		b = c.array()
	}
	switch {
	case c.chance(20):
		address := c.within("k")
		body := or(c.equal("k", c.plainPointer()), c.equal(read(a, address), pick(c.generator, read(b, address), c.constant(c.cell))))
		quantifier := pick(c.generator, "forall", "exists")
		if quantifier == "exists" {
			body = not(body)
		}
		return apply(quantifier, "("+apply("k", c.pointer().name)+")", body)
	case c.heap.bits <= 4 && c.chance(25):
		table := arrayOf(c.heap, boolean)
		return read(write(table.filled("false"), []string{a}, "true"), []string{b})
	case len(c.indices) > 1 && c.chance(50):
		return c.equal(apply("select", a, c.plainPointer()), apply("select", b, c.plainPointer()))
	case c.chance(10):
		return apply("distinct", a, b, c.array())
	}
	return c.equal(a, b)
}

// foretell returns a variable that gets its value only later in the clause, so that an early
// access depends on a later read or call.
func (c *clause) foretell(s sort) string {
	v := variable{c.fresh("later", s), s}
	c.foretold = append(c.foretold, v)
	return v.name
}

// fulfil ties the foretold variables to the current state.
func (c *clause) fulfil() {
	foretold := c.foretold
	c.foretold = nil
	for _, v := range foretold {
		value := read(c.value(c.someHeap()), c.within(c.plainPointer()))
		if x := c.named("x"); len(x) > 0 && c.chance(40) {
			value = c.value(x[0])
		}
		switch v.sort {
		case c.heap:
			value = c.value(c.someHeap())
		case c.cell:
		default:
			value = apply("ite", c.equal(value, c.constant(c.cell)), c.plainPointer(), c.plainPointer())
		}
		c.assume(c.equal(v.name, value))
	}
}
