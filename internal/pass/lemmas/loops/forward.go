package loops

// Candidates from what the program does. Whatever an iteration has found or written holds for every past
// iteration, if nothing has undone it. The lemmas that are left when a loop ends are carried on to the
// next one, where they hold of the cells that it has not reached, and tell what its iterations read:
//
//	on entry      0 ≤ k < n ⇒ a[k] ≥ k
//	the loop      for (i = 0; i < n; i++) a[i] -= i
//	not reached   i ≤ k < n ⇒ a[k] ≥ k
//	past          0 ≤ k < i ⇒ a[k] ≥ 0

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxCarried = 40 // along one path
	maxImages  = 3  // of one path
)

// guessForward adds cubes to a place, given those of the places before it.
func (g *program) guessForward(at *place, known func(*place) []cube) {
	var carried []cube
	for _, entry := range g.entries(at) {
		if entry.from != nil {
			carried = append(carried, g.carry(entry, firstOf(known(entry.from), maxCarried))...)
		}
	}
	for _, c := range carried {
		g.addCube(at, c)
	}
	for _, p := range g.pathsTo(at) {
		facts, _ := g.project(g.image(p).literals, at.isLocal)
		for _, fact := range facts {
			if !g.mentions(fact, at.isLocal) && !slices.Contains(at.facts, fact) {
				g.addCube(at, cube{g.not(fact)})
			}
			// Arrays that are equal on entry stay so in the cells that a loop has not reached.
			if fact.Op() == smtlib.OpEq && fact.Arg(0).Sort().IsArray() {
				carried = append(carried, g.cubesOf(at, []term{g.not(fact)})...)
			}
		}
	}
	l := g.loopAt(at)
	if l == nil {
		return
	}
	for _, c := range carried {
		g.addUntouched(l, c)
	}
	for _, clock := range l.clocks {
		g.addStrides(l, clock)
		g.addPast(l, clock, carried)
	}
}

// addStrides says that each counter is a whole number of steps from where it started.
func (g *program) addStrides(l *loop, c *clock) {
	for i, counter := range c.counters {
		if origin := l.origins[counter]; origin != nil && !linear.IsUnit(c.steps[i]) {
			g.addGuarded(l.head, []term{isOffStride(counter, origin, c.steps[i])})
		}
	}
}

// carry restates cubes over the end of a path. A variable that is lost on the way, as the counter of a
// loop is, gives way to a bound that the path has for it.
func (g *program) carry(p *path, cubes []cube) (carried []cube) {
	if len(cubes) == 0 {
		return nil
	}
	image := g.image(p)
	images := [][]term{image.terms}
	for _, literal := range image.literals {
		if literal.Op() != smtlib.OpLe || literal.HasArray() || len(images) >= maxImages {
			continue
		}
		v, value := g.definition(g.normal(smtlib.Eq(literal.Arg(0), literal.Arg(1))), p.to.isLocal)
		if v != nil && !g.mentions(value, p.to.isLocal) {
			images = append(images, g.substitute(image.terms, []term{v}, []term{value}))
		}
	}
	for _, c := range cubes {
		bound := filter(smtlib.FreeVars(c...), p.from.isLocal)
		isLost := func(v term) bool { return p.to.isLocal(v) && !slices.Contains(bound, v) }
		for _, terms := range images {
			literals := g.substitute(c, p.from.params, terms)
			if g.anyMentions(literals, isLost) {
				continue
			}
			restated, ok := g.project(literals, p.to.isLocal)
			if ok && !slices.ContainsFunc(carried, func(other cube) bool { return slices.Equal(other, restated) }) && g.isFeasible(p.to, restated) {
				carried = append(carried, restated)
			}
		}
	}
	return carried
}

// addUntouched restricts a cube to the cells that the loop has not reached, or never will.
func (g *program) addUntouched(l *loop, c cube) {
	for _, read := range readsIn(c...) {
		address := read.Arg(1)
		for _, a := range l.accesses {
			if !a.isWrite || a.array != rootOf(read) || a.address.Sort() != address.Sort() {
				continue
			}
			if !g.mentions(a.address, l.isChanged) && !g.mentions(a.address, l.head.isLocal) {
				g.addGuarded(l.head, c, smtlib.Distinct(address, a.address))
			}
			for _, clock := range l.clocks {
				stride := g.strideOf(a.address, clock)
				if stride.Sign() == 0 {
					continue
				}
				g.addGuarded(l.head, c, smtlib.Not(precedes(address, a.address, stride)))
				if first := g.atStart(l, a.address); first != nil {
					g.addGuarded(l.head, c, precedes(address, first, stride))
				}
			}
		}
	}
}

func (g *program) addGuarded(at *place, literals []term, guards ...term) {
	if c, ok := g.project(slices.Concat(literals, guards), at.isLocal); ok && !at.hasCube[smtlib.And(c...)] && g.isFeasible(at, c) {
		g.addCube(at, c)
	}
}
