package loops

// What one iteration of a loop does: its cycles, its counters, and the cells that it touches.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const maxCycles = 24

type loop struct {
	head *place
	// cycles are the paths from the head to itself. What an inner loop changes is arbitrary in them.
	cycles []*path
	// accesses are those of the cycles, and of the first iteration of each inner loop.
	accesses []access
	changed  map[term]bool
	clocks   []*clock
	// starts has the value that a changed parameter has on entry, over the parameters that do not change.
	starts map[term]term
	// origins has these, and for two counters that start together, each for the other.
	origins map[term]term
}

// An access is a read or write of a parameter, or of one of its rows.
type access struct {
	array, address term
	isWrite        bool
	// isInner says that it is the first of many, in an inner loop.
	isInner bool
}

// A clock is some counters that each move by a constant, in the same cycles.
type clock struct {
	cycles   []*path
	counters []term
	steps    []*big.Rat
	// others are the other scalars that these cycles change.
	others []term
}

// loopAt returns nil for a place that is not the head of a loop.
func (g *program) loopAt(head *place) *loop {
	if head.loop != nil || len(head.body) == 0 {
		return head.loop
	}
	l := &loop{head: g.open(head), changed: map[term]bool{}}
	head.loop = l
	g.explore(l, &path{from: head, to: head, args: head.params}, new(int))
	for _, cycle := range l.cycles {
		for i, arg := range cycle.args {
			if arg != head.params[i] {
				l.changed[head.params[i]] = true
			}
		}
	}
	g.findClocks(l)
	g.findStarts(l)
	return l
}

func (l *loop) isChanged(v term) bool { return l.changed[v] }

// explore extends a path from the head, through later and later places, until it is back.
func (g *program) explore(l *loop, prefix *path, steps *int) {
	at := prefix.to
	if at != l.head && g.loopAt(at) != nil {
		for _, a := range at.loop.accesses {
			outer := g.substitute([]term{a.array, a.address}, at.params, prefix.args)
			l.accesses = appendNew(l.accesses, access{rootOf(outer[0]), outer[1], a.isWrite, true})
		}
		prefix = &path{prefix.from, at, prefix.literals, slices.Clone(prefix.args)}
		for i, param := range at.params {
			if at.loop.changed[param] {
				prefix.args[i] = smtlib.NewVar("inner", param.Sort())
			}
		}
	}
	for _, next := range at.successors {
		if next != l.head && (next.rank <= at.rank || !slices.Contains(l.head.body, next)) {
			continue
		}
		for _, step := range g.pathsTo(next) {
			if step.from != at || len(l.cycles) >= maxCycles || *steps >= 8*maxCycles {
				continue
			}
			*steps++
			step = g.fresh(step)
			joined := piece{append(g.substitute(step.literals, at.params, prefix.args), prefix.literals...), g.substitute(step.args, at.params, prefix.args)}
			for _, p := range g.cases(joined, l.head.isLocal, 2) {
				g.noteAccesses(l, p)
				if longer := (&path{l.head, next, p.literals, p.terms}); next == l.head {
					l.cycles = append(l.cycles, longer)
				} else {
					g.explore(l, longer, steps)
				}
			}
		}
	}
}

func (g *program) noteAccesses(l *loop, p piece) {
	smtlib.Walk(func(t term) bool {
		if t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore {
			l.accesses = appendNew(l.accesses, access{rootOf(t), t.Arg(1), t.Op() == smtlib.OpStore, false})
		}
		return t.HasArray() && !t.IsQuantifier()
	}, slices.Concat(p.literals, p.terms)...)
}

// stepOf returns the constant by which a cycle moves parameter i, or nil if there is none, or it is 0.
func (g *program) stepOf(cycle *path, i int) *big.Rat {
	param := cycle.from.params[i]
	if param.Sort() != smtlib.Int || cycle.args[i] == param {
		return nil
	}
	if step := g.forms.Of(cycle.args[i]).Minus(linear.Atom(param)); step.IsConstant() {
		return step.Constant
	}
	return nil
}

func (g *program) findClocks(l *loop) {
	for i, param := range l.head.params {
		for _, cycle := range l.cycles {
			step := g.stepOf(cycle, i)
			if step == nil {
				continue
			}
			cycles := filter(l.cycles, func(other *path) bool { return g.stepOf(other, i) != nil && g.stepOf(other, i).Cmp(step) == 0 })
			place := slices.IndexFunc(l.clocks, func(c *clock) bool { return slices.Equal(c.cycles, cycles) })
			if place < 0 {
				place, l.clocks = len(l.clocks), append(l.clocks, &clock{cycles: cycles})
			}
			if c := l.clocks[place]; !slices.Contains(c.counters, param) {
				c.counters, c.steps = append(c.counters, param), append(c.steps, step)
			}
		}
	}
	for _, c := range l.clocks {
		c.findOthers()
	}
}

// clockOf returns the clock of a loop that takes one cycle only.
func (g *program) clockOf(cycle *path) *clock {
	c := &clock{cycles: []*path{cycle}}
	for i, param := range cycle.from.params {
		if step := g.stepOf(cycle, i); step != nil {
			c.counters, c.steps = append(c.counters, param), append(c.steps, step)
		}
	}
	c.findOthers()
	return c
}

func (c *clock) findOthers() {
	for _, cycle := range c.cycles {
		for i, param := range cycle.from.params {
			if cycle.args[i] != param && !param.Sort().IsArray() && !slices.Contains(c.counters, param) {
				c.others = appendNew(c.others, param)
			}
		}
	}
}

// after returns the counters n iterations after they were at from.
func (c *clock) after(from []term, n term) []term {
	values := make([]term, len(from))
	for i, start := range from {
		values[i] = smtlib.Add(start, smtlib.Mul(smtlib.Number(c.steps[i], smtlib.Int), n))
	}
	return values
}

// strideOf returns how far an address moves in an iteration. It is 0 unless the clock alone moves it.
func (g *program) strideOf(address term, c *clock) *big.Rat {
	stride := new(big.Rat)
	if address.Sort() != smtlib.Int || g.mentions(address, among(c.others)) || g.mentions(address, c.cycles[0].from.isLocal) {
		return stride
	}
	for i, counter := range c.counters {
		stride.Add(stride, new(big.Rat).Mul(c.steps[i], g.forms.Of(address).Coefficient(counter)))
	}
	return stride
}

func (g *program) findStarts(l *loop) {
	l.starts, l.origins = map[term]term{}, map[term]term{}
	for _, entry := range g.entries(l.head) {
		for _, literal := range g.image(entry).literals {
			for _, v := range filter(g.varsOf(literal), l.isChanged) {
				_, value := g.definition(literal, among([]term{v}))
				if value == nil || l.starts[v] != nil || g.mentions(value, l.head.isLocal) {
					continue
				}
				if !g.mentions(value, l.isChanged) {
					l.starts[v] = value
				}
				l.origins[v] = value
			}
		}
	}
}

// entries returns the paths into a place that do not close a loop at it.
func (g *program) entries(at *place) []*path {
	return filter(g.pathsTo(at), func(p *path) bool { return !slices.Contains(at.body, p.from) })
}

// image states a path over the parameters of its end. The terms are the parameters of its start.
func (g *program) image(p *path) piece {
	var params []term
	literals := p.literals
	if p.from != nil {
		params, literals = p.from.params, slices.Concat(literals, p.from.facts)
	}
	earlier := smtlib.FreshCopies(params)
	args := g.substitute(p.args, params, earlier)
	image := piece{g.substitute(literals, params, earlier), earlier}
	var equalities []term
	for i, arg := range args {
		// An array that is written is taken to be the same, with the written cells as further facts.
		for ; arg.Op() == smtlib.OpStore; arg = arg.Arg(0) {
			image.literals = append(image.literals, smtlib.Eq(smtlib.Select(p.to.params[i], arg.Arg(1)), arg.Arg(2)))
		}
		equalities = append(equalities, smtlib.Eq(arg, p.to.params[i]))
	}
	image.literals = g.forgetReads(image.literals, func(read term) bool {
		return slices.ContainsFunc(args, func(arg term) bool { return slices.Contains(writtenCells(arg), read) })
	})
	image.literals = append(equalities, image.literals...)
	image, _ = g.solve(image, g.open(p.to).isLocal)
	return image
}

// writtenCells returns a read of the old array for each cell that an update writes.
func writtenCells(update term) (reads []term) {
	for t := update; t.Op() == smtlib.OpStore; t = t.Arg(0) {
		if root := rootOf(update); root.Sort() == update.Sort() {
			reads = append(reads, smtlib.Select(root, t.Arg(1)))
		}
	}
	return reads
}
