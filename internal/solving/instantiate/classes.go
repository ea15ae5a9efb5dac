package instantiate

// Which arrays may share cells, by unification as in Steensgaard's analysis of pointers. A lemma
// about one array is instantiated only at the addresses of its class.

import "github.com/chcsplit/chcsplit/smtlib"

// A class holds arrays or values of a datatype. Its parts are the classes of their fields, by
// selector, and of their cells, under nil.
type class struct {
	mergedInto *class
	parts      map[*smtlib.Func]*class
}

type classes map[*smtlib.Term]*class

func isCompound(t *smtlib.Term) bool {
	return t.Sort().IsArray() || t.Sort().Kind() == smtlib.KindDatatype
}

// learn merges the classes of what formula compares.
func (c classes) learn(formula *smtlib.Term) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		if (t.Op() == smtlib.OpEq || t.Op() == smtlib.OpDistinct) && isCompound(t.Arg(0)) {
			for _, other := range t.Args()[1:] {
				c.of(t.Arg(0)).merge(c.of(other))
			}
		} else if isCompound(t) {
			c.of(t)
		}
		return true
	}, formula)
}

func (c classes) of(t *smtlib.Term) *class {
	if c[t] == nil {
		c[t] = c.compute(t)
	}
	return c[t].root()
}

func (c classes) compute(t *smtlib.Term) *class {
	switch f := t.Func(); {
	case t.Op() == smtlib.OpSelect, f != nil && f.Kind() == smtlib.FuncSelector:
		return c.of(t.Arg(0)).part(f)
	case t.Op() == smtlib.OpIte:
		c.of(t.Arg(1)).merge(c.of(t.Arg(2)))
		return c.of(t.Arg(1))
	case t.Op() == smtlib.OpStore:
		return c.holding(c.of(t.Arg(0)), nil, t.Arg(2))
	case t.Op() == smtlib.OpConstArray:
		return c.holding(&class{}, nil, t.Arg(0))
	case f != nil && f.Kind() == smtlib.FuncConstructor:
		whole := &class{}
		for i, selector := range f.Selectors() {
			c.holding(whole, selector, t.Arg(i))
		}
		return whole
	}
	return &class{}
}

// holding returns whole, after it has put value into one of its parts.
func (c classes) holding(whole *class, selector *smtlib.Func, value *smtlib.Term) *class {
	if isCompound(value) {
		whole.part(selector).merge(c.of(value))
	}
	return whole
}

func (c *class) root() *class {
	for c.mergedInto != nil {
		if above := c.mergedInto.mergedInto; above != nil {
			c.mergedInto = above
		}
		c = c.mergedInto
	}
	return c
}

func (c *class) part(selector *smtlib.Func) *class {
	c = c.root()
	if c.parts == nil {
		c.parts = map[*smtlib.Func]*class{}
	}
	if c.parts[selector] == nil {
		c.parts[selector] = &class{}
	}
	return c.parts[selector].root()
}

func (c *class) merge(other *class) {
	c, other = c.root(), other.root()
	if c == other {
		return
	}
	other.mergedInto = c
	for selector, part := range other.parts {
		c.part(selector).merge(part)
	}
}
