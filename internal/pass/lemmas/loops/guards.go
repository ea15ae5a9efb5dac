package loops

// The search for the range in which a fact holds. It starts with the fact alone, for all cells. When a
// lemma fails, each guard that would have excluded the counter-model gives a weaker one:
//
//	a[k] > 0      fails at k = i, and becomes      k < i ⇒ a[k] > 0,      and then      0 ≤ k < i ⇒ a[k] > 0
//
// So it ends with the weakest guards, among those of a pool, under which the fact is inductive.

import (
	"math/bits"
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A breadth bounds that search at one place.
type breadth struct{ cores, pool, guards int }

// A core is a cube without its range, and the guards that may restrict it.
type core struct {
	literals cube
	pool     []term
	// isAlive has the sets of guards that have been tried, and tells which have not failed.
	isAlive map[uint64]bool
	tried   []uint64
}

func (g *program) proposeGuarded(at *place, limit breadth) {
	l := g.loopAt(at)
	if l == nil {
		return
	}
	for _, c := range firstOf(g.coresOf(l), limit.cores) {
		c.pool = firstOf(appendNew(g.rangeGuards(l, c.literals), c.pool...), limit.pool)
		g.in.Propose(at.pred, g.guarded(c, 0, limit.guards)...)
	}
}

// coresOf returns what the cubes of a loop say of contents, or else of the scalars that it computes. A
// read of one fixed cell becomes a read of any cell.
func (g *program) coresOf(l *loop) (cores []*core) {
	at := l.head
	for _, c := range at.cubes {
		literals := filter(c, term.HasArray)
		if reads := readsIn(literals...); len(reads) == 1 && !g.anyMentions(literals, at.isLocal) {
			address := reads[0].Arg(1)
			anywhere := smtlib.Select(reads[0].Arg(0), g.in.Bound(0, address.Sort()))
			literals = g.replace(literals, func(t term) term { return map[term]term{reads[0]: anywhere}[t] })
		}
		if len(literals) == 0 {
			literals = firstOf(filter(c, func(t term) bool { return g.mentions(t, l.isComputed) }), 1)
		}
		if len(literals) == 0 {
			continue
		}
		place := slices.IndexFunc(cores, func(other *core) bool { return slices.Equal(other.literals, literals) })
		if place < 0 {
			place, cores = len(cores), append(cores, &core{literals: literals, isAlive: map[uint64]bool{}})
		}
		isForeign := func(v term) bool { return at.isLocal(v) && !slices.Contains(smtlib.FreeVars(literals...), v) }
		cores[place].pool = appendNew(cores[place].pool, filter(c, func(t term) bool {
			return !slices.Contains(literals, t) && !g.mentions(t, isForeign) && (g.mentions(t, at.isLocal) || g.mentions(t, l.isChanged))
		})...)
	}
	return cores
}

// isComputed reports whether the loop changes v, and does not just count with it in every cycle.
func (l *loop) isComputed(v term) bool {
	return l.changed[v] && !slices.ContainsFunc(l.clocks, func(c *clock) bool { return len(c.cycles) == len(l.cycles) && slices.Contains(c.counters, v) })
}

// rangeGuards compares the bound variables of a core with 0, with the counters and addresses of the
// loop, and with the values at which its cycles take over from each other.
func (g *program) rangeGuards(l *loop, literals cube) (guards []term) {
	cells := filter(smtlib.FreeVars(literals...), func(v term) bool { return l.head.isLocal(v) && v.Sort() == smtlib.Int })
	both := func(t term) { guards = appendNew(guards, g.normal(t), g.not(g.normal(t))) }
	var marks []term
	for _, a := range l.accesses {
		isMoving := a.address.Sort() == smtlib.Int && g.mentions(a.address, l.isChanged) && !g.mentions(a.address, l.head.isLocal)
		if isMoving && len(cells) == 1 && g.anyMentions(literals, among([]term{a.array})) {
			marks = firstOf(appendNew(marks, a.address), 2)
		}
	}
	for _, c := range l.clocks {
		marks = appendNew(marks, c.counters...)
	}
	for _, k := range cells {
		guards = appendNew(guards, g.normal(atLeast(k, 0)))
		for _, mark := range marks {
			both(smtlib.Lt(k, mark))
		}
	}
	for _, condition := range g.branchConditions(l) {
		mentioned := filter(g.varsOf(condition), l.isChanged)
		if len(cells) == 0 || g.mentions(condition, l.isComputed) {
			guards = appendNew(guards, condition)
		} else if len(mentioned) == 1 && mentioned[0].Sort() == smtlib.Int {
			guards = appendNew(guards, g.substitute([]term{condition}, mentioned, cells[:1])...)
		}
	}
	return guards
}

// branchConditions returns the conditions on scalars that tell the cycles apart, and the two sides of
// those that are equations.
func (g *program) branchConditions(l *loop) (conditions []term) {
	if len(l.cycles) == 0 {
		return nil
	}
	common := g.commonLiterals(l.cycles)
	for _, cycle := range l.cycles {
		for _, t := range cycle.literals {
			if t.HasArray() || g.mentions(t, l.head.isLocal) || slices.Contains(common, t) {
				continue
			}
			conditions = appendNew(conditions, t)
			for _, half := range g.halves(t)[1:] {
				conditions = appendNew(conditions, g.not(half))
			}
		}
	}
	return conditions
}

// guarded returns the lemma for a core and a set of its guards, unless it has been tried, or follows
// from one that has not failed.
func (g *program) guarded(c *core, set uint64, most int) []*invariant.Lemma {
	g.charge(1 + len(c.tried)/32)
	_, isTried := c.isAlive[set]
	if isTried || slices.ContainsFunc(c.tried, func(other uint64) bool { return other&^set == 0 && c.isAlive[other] }) {
		return nil
	}
	var guards []term
	for i, guard := range c.pool {
		if set>>i&1 != 0 {
			guards = append(guards, guard)
		}
	}
	guards, ok := g.tidy(guards)
	c.isAlive[set], c.tried = ok, append(c.tried, set)
	if !ok {
		return nil
	}
	whole := slices.Concat(cube(guards), c.literals)
	return []*invariant.Lemma{{Body: g.lemmaFor(whole), Tag: whole, Weaken: func(state *invariant.State) (weaker []*invariant.Lemma) {
		c.isAlive[set] = false
		if bits.OnesCount64(set) >= most {
			return nil
		}
		for i, guard := range c.pool {
			if state.Refutes(guard) {
				weaker = append(weaker, g.guarded(c, set|1<<i, most)...)
			}
		}
		return weaker
	}}}
}
