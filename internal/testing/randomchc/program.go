package randomchc

import (
	"fmt"
	"slices"
)

func (g *generator) writeMain() {
	if g.risks(nesting, 30) {
		g.state = append(g.state, variable{"row", g.rowSort(1)})
	}
	g.declareLocations(1 + g.random.IntN(3))
	g.writeEntry(g.locations[0])
	if g.chance(10) {
		g.writeEntry(pick(g, g.locations...))
	}
	for i, to := range g.locations[1:] {
		g.writeEdge(g.locations[i], to)
	}
	for range g.random.IntN(4) {
		from := pick(g, g.locations...)
		g.writeEdge(from, pick(g, from, from, pick(g, g.locations...)))
	}
}

func (g *generator) declareLocations(count int) {
	params := g.state
	if g.enabled[records] {
		params = slices.DeleteFunc(slices.Clone(params), func(v variable) bool { return v.name == "m" || v.name == "x" })
		params = append(params, variable{"h", record})
	}
	if g.enabled[programCounter] {
		counter := bits2
		if g.isUnbounded() {
			counter = integer
		}
		shared := g.declare("Inv", append(slices.Clip(params), variable{"pc", counter}))
		for i := range count + 1 {
			g.locations = append(g.locations, &predicate{shared.name, shared.params, counter.literal(i)})
		}
		return
	}
	for i := range count {
		kept := slices.DeleteFunc(slices.Clone(params), func(variable) bool { return g.risks(havocs, 8) })
		g.locations = append(g.locations, g.declare(fmt.Sprint("L", i), kept))
	}
}

func (g *generator) writeEntry(to *predicate) {
	c := g.newClause(g.state)
	for _, heap := range c.heaps() {
		switch {
		case heap.name == "n" && g.chance(70):
			c.assign(heap, c.value(c.heaps()[0]))
		case g.chance(35) || g.isUnbounded() && g.chance(50):
			c.assign(heap, c.filled(0, g.constant(g.cell)))
		}
	}
	for _, v := range c.named("x", "flag", "y", "z", "i") {
		if g.chance(70) {
			c.assign(v, g.constant(v.sort))
		}
	}
	if valid := c.named("valid"); len(valid) > 0 && g.chance(50) {
		c.assign(valid[0], valid[0].sort.filled(boolean.literal(pick(g, 0, 0, 0, 1))))
	}
	for _, length := range c.named("len") {
		c.assume(apply("<=", number(pick(g, 0, 1, 1, 2)), c.value(length)))
	}
	switch {
	case g.enabled[allocation]:
		for _, p := range c.pointers() {
			c.allocate(p)
		}
	case g.chance(20):
		for i, p := range c.pointers() {
			c.assign(p, p.sort.literal(i*c.constantSpacing()))
		}
	default:
		c.separatePointers()
	}
	for _, pointer := range c.roots() {
		if g.chance(80) {
			c.store(c.heaps()[0], c.within(c.displaced(pointer)), g.constant(g.cell))
		}
	}
	if g.chance(30) {
		c.run(2)
	}
	c.leave(to)
}

// roots returns the pointers, or else the constant addresses that the program uses most.
func (c *clause) roots() []string {
	var roots []string
	for _, p := range c.pointers() {
		roots = append(roots, c.value(p))
	}
	if roots == nil {
		return []string{c.pointer().literal(0), c.pointer().literal(1)}
	}
	return roots
}

func (g *generator) writeEdge(from, to *predicate) {
	c := g.newClause(g.state)
	c.enter(from)
	c.run(3)
	c.leave(to)
}

// A procedure takes its scope by value, and returns its outputs. Its summary calls the inputs
// by their names and "_in".
type procedure struct {
	summary *predicate
	scope   []variable
	outputs []variable
}

const inputSuffix = "_in"

func (g *generator) writeProcedures() {
	if !g.enabled[calls] {
		return
	}
	for i := range pick(g, 1, 1, 2) {
		g.writeProcedure(fmt.Sprint("F", i))
	}
}

func (g *generator) writeProcedure(name string) {
	p := &procedure{}
	var params []variable
	for _, v := range append(g.newClause(g.state).named("m", "n", "p", "q", "valid", "len", "top"), variable{"x", g.cell}) {
		if v.name == "m" || g.chance(map[string]int{"n": 40, "p": 85, "q": 40, "valid": 50, "len": 100, "top": 100, "x": 60}[v.name]) {
			p.scope, params = append(p.scope, v), append(params, variable{v.name + inputSuffix, v.sort})
			if isPointer := v.name == "p" || v.name == "q" || v.name == "len"; !isPointer && g.chance(85) || g.risks(movingPointers, 30) {
				p.outputs = append(p.outputs, v)
			}
		}
	}
	p.summary = g.declare(name, slices.Concat(params, p.outputs))
	var entry *predicate
	if g.chance(25) {
		entry = g.declare(name+"_entry", params)
		g.newClause(params).leave(entry)
	}
	start := func() *clause {
		c := g.newClause(p.scope)
		if entry != nil {
			c.enter(entry)
		}
		for i, v := range p.scope {
			c.current[v.name] = c.value(params[i])
		}
		return c
	}
	exit := p.summary
	if g.chance(30) {
		exit = g.declare(name+"_loop", slices.Concat(params, p.scope))
		for _, to := range []*predicate{exit, p.summary} {
			c := g.newClause(p.scope)
			c.enter(exit)
			if to == exit || g.chance(30) {
				c.run(2)
			}
			c.leave(to)
		}
	}
	for range pick(g, 1, 1, 2) {
		c := start()
		if g.chance(80) {
			c.run(2)
		}
		c.leave(exit)
	}
	g.procedures = append(g.procedures, p)
	if g.risks(recursion, 80) {
		c := start()
		c.simple()
		c.call(p)
		if g.chance(50) {
			c.simple()
		}
		c.leave(exit)
	}
}

// call passes any heap and any pointer of the caller for those of p.
func (c *clause) call(p *procedure) {
	args, targets := map[string]string{}, map[string]variable{}
	for _, v := range p.scope {
		switch targets[v.name] = v; {
		case v.sort == c.heap:
			if c.chance(20) || !slices.Contains(c.scope, v) {
				targets[v.name] = c.someHeap()
			}
			args[v.name+inputSuffix] = c.value(targets[v.name])
		case v.name == "p" || v.name == "q" && c.chance(30):
			args[v.name+inputSuffix] = c.somePointer()
		case v.name == "x":
			args[v.name+inputSuffix] = c.datum()
		default:
			args[v.name+inputSuffix] = c.value(v)
		}
	}
	for _, v := range p.outputs {
		args[v.name] = c.crossed(c.fresh(v.name, v.sort), v.sort)
		if early := ofSort(c.foretold, v.sort); len(early) > 0 && c.chance(70) {
			args[v.name] = early[0].name
			c.foretold = slices.DeleteFunc(c.foretold, func(f variable) bool { return f == early[0] })
		} else if v.name == "x" && c.risks(readsAsGuards, 40) {
			args[v.name] = c.datum()
		}
		if c.chance(90) {
			c.current[targets[v.name].name] = args[v.name]
		}
	}
	ordered := make([]string, len(p.summary.params))
	for i, param := range p.summary.params {
		ordered[i] = args[param.name]
	}
	c.atoms = append(c.atoms, apply(p.summary.name, ordered...))
}
