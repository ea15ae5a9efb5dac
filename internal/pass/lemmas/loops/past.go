package loops

// What one iteration has found and written, said of every iteration so far. The lemma quantifies over the
// iteration, so no address needs inverting.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// past returns the values of the counters in iteration n, and what makes that one of the past.
func (g *program) past(l *loop, c *clock, n term) (counters, isPast []term) {
	var starts []term
	for _, counter := range c.counters {
		if origin := l.origins[counter]; origin != nil && !g.mentions(origin, among(c.counters)) {
			starts = append(starts, origin)
		}
	}
	if len(starts) == len(c.counters) {
		counters = c.after(starts, n)
		return counters, []term{atLeast(n, 0), precedes(counters[0], c.counters[0], c.steps[0])}
	}
	counters, isPast = c.after(c.counters, n), []term{smtlib.Lt(n, smtlib.Integer(0))}
	for i, counter := range c.counters {
		if l.starts[counter] != nil {
			return counters, append(isPast, smtlib.Not(precedes(counters[i], l.starts[counter], c.steps[i])))
		}
	}
	return counters, isPast
}

// A reading says which of the values that an iteration has used are taken to be still there.
type reading struct {
	// scalars takes those that it has computed to be the present ones, as a running minimum may be.
	scalars bool
	// sources keeps the reads of cells that it has not written.
	sources bool
}

// addPast says of every past iteration what each cycle does in it.
func (g *program) addPast(l *loop, clock *clock, carried []cube) {
	n := newCount()
	counters, isPast := g.past(l, clock, n)
	add := func(literals ...term) { g.addGuarded(l.head, literals, isPast...) }
	for _, how := range []reading{{sources: true}, {sources: true, scalars: true}, {}} {
		if how.scalars && len(clock.others) == 0 || !how.sources && len(carried) == 0 {
			continue
		}
		var failures []term
		for _, cycle := range clock.cycles {
			facts := g.factsOf(g.iteration(cycle, clock, counters), clock, carried, how, n)
			isCondition := func(t term) bool {
				return !slices.ContainsFunc(readsIn(t), func(read term) bool { return l.changed[rootOf(read)] })
			}
			conditions := filter(facts, isCondition)
			for _, fact := range facts {
				if !fact.HasArray() || !g.has(fact, n) {
					continue
				}
				for _, part := range g.halves(fact) {
					add(g.not(part))
					if len(clock.cycles) > 1 && !isCondition(fact) {
						add(append(slices.Clone(conditions), g.not(part))...)
					}
				}
			}
			failures = append(failures, g.not(smtlib.And(facts...)))
		}
		if len(failures) > 1 && len(readsIn(failures...)) > 0 {
			add(failures...)
		}
	}
}

// halves returns a fact, and for an equation of integers, its two bounds.
func (g *program) halves(fact term) []term {
	r, isRelation := g.relation(fact)
	if !isRelation || r.Is != linear.Zero {
		return []term{fact}
	}
	return []term{fact, g.literal(linear.Relation{Form: r.Form, Is: linear.AtMostZero}), g.literal(linear.Relation{Form: r.Form.Negate(), Is: linear.AtMostZero})}
}

// factsOf returns what holds after an iteration, over the parameters and n.
func (g *program) factsOf(step *path, clock *clock, carried []cube, how reading, n term) []term {
	at := step.to
	before := slices.Clone(step.literals)
	var written []term
	for i, param := range at.params {
		if how.scalars && slices.Contains(clock.others, param) {
			before = append(before, smtlib.Eq(param, step.args[i]))
		}
		for _, cell := range g.cellsWritten(param, step.args[i]) {
			// The value is named first, since the old content of the cell is forgotten below.
			value := smtlib.NewVar("value", cell.Sort())
			before = append(before, smtlib.Eq(value, g.substitute([]term{cell}, []term{param}, step.args[i:i+1])[0]))
			written = append(written, cell, value)
		}
	}
	before = g.normalAll(before)
	before = append(before, g.instances(at, carried, readsIn(before...))...)
	after := g.forgetReads(before, func(read term) bool { return !how.sources || slices.Contains(written, read) })
	for pair := range slices.Chunk(written, 2) {
		after = append(after, smtlib.Eq(pair[0], pair[1]))
	}
	isLocal := func(v term) bool { return v != n && at.isLocal(v) }
	solved, ok := g.solve(piece{literals: g.withoutLocalArrays(after, isLocal)}, isLocal)
	if !ok {
		return []term{smtlib.False}
	}
	facts, _ := g.eliminateAll(solved.literals, isLocal)
	return facts
}

// cellsWritten returns a read of array for each cell that an update of it writes.
func (g *program) cellsWritten(array, update term) (cells []term) {
	smtlib.Walk(func(t term) bool {
		if t.Op() != smtlib.OpStore || t.Sort() != array.Sort() {
			return t.Op() == smtlib.OpIte && t.Sort() == array.Sort()
		}
		if cell := smtlib.Select(array, t.Arg(1)); cell.Sort().IsArray() {
			cells = appendNew(cells, g.cellsWritten(cell, t.Arg(2))...)
		} else {
			cells = appendNew(cells, cell)
		}
		return true
	}, update)
	return cells
}

// instances returns what the lemmas for cubes say of some reads, if those lie in their ranges.
func (g *program) instances(at *place, cubes []cube, reads []term) (facts []term) {
	for _, c := range cubes {
		bound, contents := filter(smtlib.FreeVars(c...), at.isLocal), filter(c, term.HasArray)
		if len(bound) != 1 || len(contents) != 1 {
			continue
		}
		for _, own := range readsIn(contents...) {
			for _, read := range reads {
				if own.Arg(0) != read.Arg(0) {
					continue
				}
				// The address is renamed, since it may have a bound variable of the same name.
				address := smtlib.NewVar("k", own.Arg(1).Sort())
				if v, value := g.definition(g.normal(smtlib.Eq(own.Arg(1), address)), among(bound)); v != nil {
					cell := g.substitute([]term{value}, []term{address}, read.Args()[1:])
					facts = appendNew(facts, g.not(g.substitute(contents, bound, cell)[0]))
				}
			}
		}
	}
	return facts
}
