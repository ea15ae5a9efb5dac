package loops

// From a cube at one iteration of a loop to cubes for all of them.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

func newCount() term { return smtlib.NewVar("n", smtlib.Int) }

func atLeast(t term, least int64) term { return smtlib.Le(smtlib.Integer(least), t) }

func (g *program) anyMentions(literals []term, is func(term) bool) bool {
	return slices.ContainsFunc(literals, func(t term) bool { return g.mentions(t, is) })
}

// bases returns cubes that do not depend on how far the loop has come: c at any later iteration, and
// c without what it says of the counters alone, which is the condition for leaving the loop.
func (g *program) bases(l *loop, c cube) (bases []cube) {
	add := func(cubes ...cube) {
		for _, c := range cubes {
			if !slices.ContainsFunc(bases, func(other cube) bool { return slices.Equal(c, other) }) {
				bases = append(bases, c)
			}
		}
	}
	var counters []term
	for _, clock := range l.clocks {
		if !g.anyMentions(c, among(clock.counters)) {
			continue
		}
		counters = append(counters, clock.counters...)
		n := newCount()
		later := g.substitute(slices.Concat(c, l.head.facts), clock.counters, clock.after(clock.counters, n))
		add(g.cubesOf(l.head, append(slices.Clone(later[:len(c)]), atLeast(n, 0)))...)
		if reset := filter(clock.others, func(v term) bool { return g.isInAddress(v, c) }); len(reset) > 0 {
			add(g.cubesOf(l.head, append(g.substitute(later, reset, smtlib.FreshCopies(reset)), atLeast(n, 1)))...)
		}
	}
	// A condition on contents may end the loop as well, as in a search.
	isExit := func(t term) bool {
		isOther := func(v term) bool { return l.head.isLocal(v) || l.changed[v] && !slices.Contains(counters, v) }
		return g.mentions(t, among(counters)) && !g.mentions(t, isOther)
	}
	loose := filter(c, func(t term) bool { return !isExit(t) })
	if len(bases) == 0 || g.anyMentions(loose, l.isChanged) || g.anyMentions(loose, l.head.isLocal) {
		add(loose)
	}
	add(g.beforeExit(l, c)...)
	return bases
}

// beforeExit is for a cube that says more of what the loop changes than that it has ended. It drops the
// condition for the exit, and also puts the counter for its limit: i = n ∧ s ≠ 2n gives s ≠ 2n and s ≠ 2i.
func (g *program) beforeExit(l *loop, c cube) (cubes []cube) {
	if len(l.cycles) == 0 {
		return nil
	}
	guard := g.commonLiterals(l.cycles)
	exit := slices.IndexFunc(c, func(t term) bool {
		return !t.HasArray() && g.mentions(t, l.isChanged) && !g.mentions(t, l.head.isLocal) && !g.isFeasible(l.head, append(slices.Clone(guard), t))
	})
	if exit < 0 {
		return nil
	}
	rest := slices.Delete(slices.Clone(c), exit, exit+1)
	if !g.anyMentions(rest, func(v term) bool { return l.changed[v] && !v.Sort().IsArray() }) {
		return nil
	}
	cubes = []cube{rest}
	if r, isRelation := g.relation(c[exit]); isRelation && !g.anyMentions(rest, l.head.isLocal) {
		isLimit := func(v term) bool { return !l.changed[v] && g.anyMentions(rest, among([]term{v})) }
		if limit, value := g.definition(g.literal(linear.Relation{Form: r.Form, Is: linear.Zero}), isLimit); limit != nil {
			about := filter(rest, func(t term) bool { return g.mentions(t, l.isChanged) })
			cubes = append(cubes, g.cubesOf(l.head, g.substitute(about, []term{limit}, []term{value}))...)
			// That helps only if the counter does not pass its limit, which it may do in the cases that c excludes.
			passed := g.literal(linear.Relation{Form: r.Form.Shift(1), Is: linear.AtMostZero})
			cubes = append(cubes, g.cubesOf(l.head, append(filter(rest, func(t term) bool { return !slices.Contains(about, t) }), passed))...)
		}
	}
	return cubes
}

func (g *program) isInAddress(v term, c cube) bool {
	return slices.ContainsFunc(readsIn(c...), func(read term) bool { return g.has(read.Arg(1), v) })
}

// iteration returns a cycle as it runs when the counters have the given values. The other scalars that
// change are arbitrary then.
func (g *program) iteration(cycle *path, c *clock, counters []term) *path {
	cycle = g.fresh(cycle)
	from, to := slices.Concat(c.counters, c.others), slices.Concat(counters, smtlib.FreshCopies(c.others))
	return &path{cycle.from, cycle.to, g.substitute(slices.Concat(cycle.literals, g.factsAbout(cycle.from, c.others)), from, to), g.substitute(cycle.args, from, to)}
}

func (g *program) factsAbout(at *place, variables []term) []term {
	return filter(at.facts, func(t term) bool { return g.mentions(t, among(variables)) })
}

// firstFailures is for a cube about scalars that the loop computes. It returns the cubes in which some
// iteration to come takes them into it. For the cube s < 0 and the step s += a[i] that is a[k] < 0 ∧ k ≥ i.
func (g *program) firstFailures(l *loop, c cube) (cubes []cube) {
	for _, clock := range l.clocks {
		for _, literal := range firstOf(filter(c, func(t term) bool { return g.mentions(t, among(clock.others)) && !t.HasArray() }), 2) {
			for _, cycle := range clock.cycles {
				if !slices.ContainsFunc(slices.Concat(cycle.literals, cycle.args), term.HasArray) {
					continue
				}
				entering := *cycle
				entering.literals = append(slices.Clone(cycle.literals), g.not(literal))
				n := newCount()
				step := g.iteration(&entering, clock, clock.after(clock.counters, n))
				found := g.cubesOf(l.head, append(g.before(step, c), atLeast(n, 0)))
				cubes = append(cubes, filter(found, func(c cube) bool { return g.anyMentions(c, l.head.isLocal) })...)
			}
		}
	}
	return cubes
}

// phases returns the cubes from which one cycle, taken again and again, leads into c. That finds the
// facts of a loop that does one thing up to some iteration, and another from then on.
func (g *program) phases(l *loop, c cube) (cubes []cube) {
	if len(l.cycles) < 2 {
		return nil
	}
	for _, cycle := range l.cycles {
		clock := g.clockOf(cycle)
		if len(clock.counters) == 0 || g.anyMentions(c, among(clock.others)) {
			continue
		}
		for _, guard := range g.convexGuards(cycle, clock) {
			n := newCount()
			last := g.substitute(guard, clock.counters, clock.after(clock.counters, plus(n, -1)))
			later := g.substitute(c, clock.counters, clock.after(clock.counters, n))
			cubes = append(cubes, g.cubesOf(l.head, slices.Concat(guard, last, later, []term{atLeast(n, 1)}))...)
		}
	}
	return cubes
}

// convexGuards returns what a cycle asks of the scalars, once for each side of a value that a counter
// must not have.
func (g *program) convexGuards(cycle *path, c *clock) [][]term {
	guard := filter(cycle.literals, func(t term) bool {
		return !t.HasArray() && !g.mentions(t, cycle.from.isLocal) && !g.mentions(t, among(c.others))
	})
	for i, literal := range guard {
		if r, isRelation := g.relation(literal); isRelation && r.Is == linear.NonZero && g.mentions(literal, among(c.counters)) {
			side := func(form linear.Form) []term {
				return slices.Replace(slices.Clone(guard), i, i+1, g.literal(linear.Relation{Form: form.Shift(1), Is: linear.AtMostZero}))
			}
			return [][]term{side(r.Form), side(r.Form.Negate())}
		}
	}
	return [][]term{guard}
}
