package randomchc

// What only programs over integers have: objects of several cells, arithmetic and datatypes.

import "fmt"

// A layout says which cells belong to a pointer.
type layout int

const (
	singleCells layout = iota
	fields             // p and p + 1
	regions            // from p up to p + len
	strides            // p + stride*k, for any k
	structures         // len + stride*p + field
)

const stride = 3

const cellDatatypes = `(declare-datatypes ((Pair 0)) (((pair (count Int) (mark Bool)))))
(declare-datatypes ((Variant 0)) (((nothing) (just (content Pair)))))
`

func number(value int) string {
	if value < 0 {
		return fmt.Sprintf("(- %d)", -value)
	}
	return fmt.Sprint(value)
}

func (g *generator) isUnbounded() bool { return g.pointer() == integer }

func (g *generator) chooseUnboundedSorts() {
	g.enabled[arithmetic], g.enabled[opaqueTerms], g.enabled[structuredCells] = g.chance(40), g.chance(10), g.chance(20)
	g.enabled[arithmetic] = g.enabled[arithmetic] || g.enabled[opaqueTerms]
	g.enabled[aliasing] = g.enabled[aliasing] || g.chance(30)
	g.layout = pick(g, singleCells, fields, fields, regions, regions, strides)
	if g.focus == arraysOfStructures {
		g.layout = structures
	}
	g.indices, g.cell = []sort{integer}, pick(g, integer, integer, integer, boolean)
	if g.enabled[nesting] {
		g.indices = append(g.indices, integer)
	}
	if g.enabled[structuredCells] {
		g.cell = pick(g, pair, variant)
	}
}

func (g *generator) integerState() (state []variable) {
	if g.layout == regions || g.layout == structures {
		state = append(state, variable{"len", integer})
	}
	if g.layout >= regions && g.chance(50) || g.enabled[arithmetic] {
		state = append(state, variable{"i", integer})
	}
	if g.enabled[allocation] && (g.layout == fields || g.layout == regions) {
		state = append(state, variable{"top", integer})
	}
	return state
}

// slip returns what a careless program is off by.
func (c *clause) slip() int {
	if c.risks(aliasing, 25) {
		return pick(c.generator, 1, -1)
	}
	return 0
}

// constantSpacing returns the distance between pointers that are constants.
func (c *clause) constantSpacing() int {
	if c.layout == fields || c.layout == regions {
		return 2 + c.slip()
	}
	return 1
}

// end returns the first address after the object at pointer.
func (c *clause) end(pointer string) string {
	if c.layout == regions {
		return apply("+", pointer, c.value(variable{"len", integer}), number(c.slip()))
	}
	return c.plus(pointer, 2+c.slip())
}

// apart says that the objects at two pointers do not overlap.
func (c *clause) apart(a, b string) string {
	switch {
	case c.layout == strides && c.chance(50):
		return c.equal(apply("mod", apply("-", b, a), number(stride+c.slip())), "1")
	case c.layout == strides:
		return c.equal(b, apply("+", a, "1", apply("*", number(stride+c.slip()), c.fresh("k", integer))))
	case c.chance(15):
		return or(apply("<=", c.end(a), b), apply("<=", c.end(b), a))
	}
	return apply("<=", c.end(a), b)
}

func (c *clause) bump(p, top variable) {
	c.assign(p, c.value(top))
	c.assign(top, c.end(c.value(top)))
}

// displaced returns the address of some cell of the object at pointer.
func (c *clause) displaced(pointer string) string {
	switch {
	case c.layout == structures:
		base, field := c.value(variable{"len", integer}), number(pick(c.generator, 0, 0, 1, -1, stride))
		return apply("+", base, apply("*", number(stride), pointer), field)
	case c.layout == singleCells || c.chance(30):
		return pointer
	case c.layout == fields:
		return c.plus(pointer, 1+c.slip())
	}
	offset := c.fresh("offset", integer)
	if i := c.named("i"); len(i) > 0 && c.chance(60) {
		offset = c.value(i[0])
	}
	if c.layout == strides {
		return apply("+", pointer, apply("*", number(stride+c.slip()), offset))
	}
	c.assume(apply("<=", number(c.slip()), offset))
	c.assume(c.less(apply("+", pointer, offset), c.end(pointer)))
	return c.maybeName("address", integer, apply("+", pointer, offset))
}

func (c *clause) scalar() string {
	if scalars := ofSort(c.scope, integer); len(scalars) > 0 {
		return c.value(pick(c.generator, scalars...))
	}
	return c.fresh("any", integer)
}

// sum returns a term over x and perhaps another scalar.
func (c *clause) sum(x string) string {
	factor := number(pick(c.generator, 2, 2, 3, -1, -2))
	switch {
	case c.risks(opaqueTerms, 30):
		return pick(c.generator, apply("unknown", x), apply("unknown", "0"), apply("div", x, "0"), apply("mod", x, "0"), apply("abs", x))
	case c.chance(30):
		return apply(pick(c.generator, "+", "-"), c.sum(x), c.scalar())
	case c.chance(25):
		return apply("*", factor, c.sum(x))
	case c.chance(20):
		return apply(pick(c.generator, "div", "mod"), c.sum(x), factor)
	case c.chance(30):
		return c.plus(x, c.random.IntN(5)-2)
	}
	return x
}

func (c *clause) comparison(x string) string {
	other := number(c.random.IntN(6) - 2)
	if c.chance(50) {
		other = c.sum(c.scalar())
	}
	return apply(pick(c.generator, "<", "<=", "=", ">=", ">", "distinct"), c.sum(x), other)
}

func changedPair(value string) string {
	return apply("pair", apply("+", apply("count", value), "1"), apply("mark", value))
}

// coarsened returns a term with few values that depends on the given one.
func (c *clause) coarsened(s sort, term string) (sort, string) {
	switch s {
	case integer:
		term = c.maybeName("value", s, term)
		return integer, apply("ite", apply("<=", "0", term, "2"), term, "3")
	case pair:
		term = c.maybeName("value", s, term)
		return c.coarsened(integer, apply("+", apply("*", "2", apply("count", term)), apply("ite", apply("mark", term), "1", "0")))
	case variant:
		term = c.maybeName("value", s, term)
		return c.coarsened(pair, apply("ite", apply("is-just", term), apply("content", term), pair.literal(3)))
	}
	return s, term
}
