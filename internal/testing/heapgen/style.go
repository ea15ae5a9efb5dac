package heapgen

import (
	"maps"
	"slices"
)

var styles = []named[func(*script)]{
	{"large", func(s *script) { s.oneLoop(plain) }},
	{"small", func(s *script) {
		s.stepwise(func(c *clause, location int) atom { return c.atom(numbered("L", location), s.state) })
	}},
	{"guarded", func(s *script) { s.oneLoop(guarded) }},
	{"pc", func(s *script) {
		s.stepwise(func(c *clause, location int) atom {
			return c.atom("Inv", s.state).after(variable{numeral(location), "Int"})
		})
	}},
	{"summary", func(s *script) { s.oneLoop(summary) }},
	{"helper", helper},
	{"recursive", func(s *script) { s.oneLoop(recursive) }},
	{"seahorn", func(s *script) { s.oneLoop(seahorn) }},
}

// oneLoop puts the whole setup in one clause, and lets step encode update number i in each of
// the loop's clauses.
func (s *script) oneLoop(step func(s *script, c *clause, i int)) {
	c := s.clause(s.state)
	c.assume(s.start...)
	for _, statement := range s.setup {
		c.execute(statement)
	}
	c.head = c.atom("L0", s.state)
	for i := range s.loop {
		c = s.clause(s.state)
		c.call(c.atom("L0", s.state))
		step(s, c, i)
		c.head = c.atom("L0", s.state)
	}
	c = s.clause(s.state)
	c.call(c.atom("L0", s.state))
	c.assume(s.bad)
}

// stepwise gives each statement a clause, between two locations.
func (s *script) stepwise(at func(c *clause, location int) atom) {
	from := func(location int) *clause {
		c := s.clause(s.state)
		c.call(at(c, location))
		return c
	}
	c := s.clause(s.state)
	c.assume(s.start...)
	c.head = at(c, 0)
	for i, statement := range s.setup {
		c = from(i)
		c.execute(statement)
		c.head = at(c, i+1)
	}
	for _, u := range s.loop {
		c = from(len(s.setup))
		c.execute(s.inline(u))
		c.head = at(c, len(s.setup))
	}
	from(len(s.setup)).assume(s.bad)
}

func plain(s *script, c *clause, i int) { c.execute(s.inline(s.loop[i])) }

// guarded makes the update a branch, whose definitions and join are implications.
func guarded(s *script, c *clause, i int) {
	before, update := maps.Clone(c.current), s.inline(s.loop[i])
	c.execute(update)
	taken, done := c.fresh(variable{"taken", "Bool"}), c.fresh(variable{"done", "Bool"})
	for j, conjunct := range c.conjuncts {
		c.conjuncts[j] = apply("or", apply("not", taken), conjunct)
	}
	_, outputs := s.frame(update)
	for _, v := range outputs {
		then := c.current.of(v.name)
		joined := c.fresh(v)
		c.conjuncts = append(c.conjuncts,
			apply("or", apply("not", taken), apply("not", done), apply("=", then, joined)),
			apply("or", taken, apply("not", done), apply("=", joined, before.of(v.name))))
	}
	c.conjuncts = append(c.conjuncts, apply("=", done, "true"))
}

// A procedure holds one update. Its summary relates inputs to outputs.
type procedure struct {
	name            string
	body            statement
	inputs, outputs []variable
}

func (s *script) procedure(i int) procedure {
	p := procedure{name: numbered("step", i), body: s.inline(s.loop[i])}
	p.inputs, p.outputs = s.frame(p.body)
	return p
}

// call returns the atom of a call in c, after which the outputs are new variables.
func (p procedure) call(c *clause, name string) atom {
	a := c.atom(name, p.inputs)
	for _, v := range p.outputs {
		a.args = append(a.args, variable{c.fresh(v), v.sort})
	}
	return a
}

// sofar relates the inputs of a clause of the procedure to the current outputs.
func (p procedure) sofar(c *clause, name string) atom {
	return c.atom(name, p.outputs).after(p.inputs...)
}

func summary(s *script, caller *clause, i int) {
	p := s.procedure(i)
	c := s.clause(p.inputs)
	c.execute(p.body)
	c.head = p.sofar(c, p.name)
	caller.call(p.call(caller, p.name))
}

// recursive repeats the update by calling itself.
func recursive(s *script, caller *clause, i int) {
	p := s.procedure(i)
	c := s.clause(p.inputs)
	c.head = p.sofar(c, p.name)
	c = s.clause(p.inputs)
	c.execute(p.body)
	c.call(p.call(c, p.name))
	c.head = p.sofar(c, p.name)
	caller.call(p.call(caller, p.name))
}

// seahorn repeats the update in a loop, between predicates for the entry and the exit. The
// summary starts with three flags: the call is made, an error came in, an error goes out.
func seahorn(s *script, caller *clause, i int) {
	p := s.procedure(i)
	entry, loop, exit := p.name+"@entry", p.name+"@loop", p.name+"@exit"
	flags := func(active, failed string) []variable {
		return []variable{{active, "Bool"}, {failed, "Bool"}, {failed, "Bool"}}
	}
	for _, skipped := range [][]variable{flags("true", "true"), flags("false", "true"), flags("false", "false")} {
		c := s.clause(p.inputs)
		c.head = p.call(c, p.name).after(skipped...)
	}
	c := s.clause(p.inputs)
	c.head = c.atom(entry, p.inputs)
	c = s.clause(p.inputs)
	c.call(c.atom(entry, p.inputs))
	c.head = p.sofar(c, loop)
	from := func(location string) *clause {
		c := s.clause(p.inputs)
		c.call(p.call(c, location))
		return c
	}
	c = from(loop)
	c.execute(p.body)
	c.head = p.sofar(c, loop)
	c = from(loop)
	c.head = p.sofar(c, exit)
	c = from(exit)
	c.head = p.sofar(c, p.name).after(flags("true", "false")...)
	caller.call(p.call(caller, p.name).after(flags("true", "false")...))
}

// helper makes all updates through one summary add(m, address, delta, m').
func helper(s *script) {
	heap, delta := s.state[0], variable{"delta", "Int"}
	var address []variable
	for level, sort := range s.indices {
		address = append(address, variable{numbered("index", level), sort})
	}
	add := procedure{name: "add", inputs: slices.Concat([]variable{heap}, address, []variable{delta}), outputs: []variable{heap}}
	c := s.clause(add.inputs)
	cell := c.current.values(address)
	c.execute(statement{assigns: []assignment{{heap.name, s.write(cell, apply("+", s.read(cell), delta.name))}}})
	c.head = add.sofar(c, add.name)
	s.oneLoop(func(s *script, c *clause, i int) {
		u := s.loop[i]
		c.pick(u.statement)
		for level, index := range u.address {
			c.current[address[level].name] = c.current.of(index)
		}
		c.current[delta.name] = numeral(u.delta)
		c.call(add.call(c, add.name))
		c.assign(u.assigns)
	})
}
