package heaps

// The cheapest lemma that is false in a counter-model and true in all known states.
//
// Fix no, one or two cells of the counter-model, and list the literals that are true there. A subset of
// them gives a lemma unless some cells of a known state, a witness, make it true as well. So the
// subset must have, for each witness, one of the literals that the witness breaks: it is a hitting set.
// Witnesses are found as they are needed, and the search deepens by cost over all choices of cells.

import (
	"math/bits"
	"slices"
)

// A fact is a literal about the cells in the set cells: none, 1, 2, or both as 3.
type fact struct {
	literal literal
	cells   uint8
	cost    uint8
}

func (f fact) arity() int { return bits.OnesCount8(f.cells) }

func (l *language) atomOf(f fact) atom { return l.atoms[f.arity()][f.literal/2] }

// maxFacts bounds the literals of one choice of cells. The cheapest are kept.
const maxFacts = 512

type factSet [maxFacts / 64]uint64

func (s *factSet) add(i int)      { s[i/64] |= 1 << (i % 64) }
func (s *factSet) has(i int) bool { return s[i/64]&(1<<(i%64)) != 0 }

// A cube is a choice of cells.
type cube struct {
	*learner
	cells int
	// facts are sorted by cost.
	facts []fact
	words int
	// given are flags that are assumed at no cost. What holds of dead cells too is seldom inductive.
	given []fact
	// broken has the facts that each witness breaks. The first entry makes a lemma speak of all its cells.
	broken []*factSet
	chosen []fact
}

// witness returns cells of a known state at which all facts hold. It moves that state to the front,
// since it is likely to serve again.
func (l *learner) witness(facts []fact, cells int) (p *picture, first, second int) {
	for i, p := range l.known {
		if first, second, found := l.satisfy(p, facts, cells); found {
			l.known[i], l.known[i/2] = l.known[i/2], p
			return p, first, second
		}
	}
	return nil, 0, 0
}

func (l *learner) satisfy(p *picture, facts []fact, cells int) (first, second int, found bool) {
	all := cellSet(1)<<len(p.cells) - 1
	sets := [3]cellSet{1: all, 2: all}
	for _, f := range facts {
		l.steps++
		switch f.cells {
		case 0:
			if !p.isTrue[f.literal] {
				return 0, 0, false
			}
		case 1, 2:
			sets[f.cells] &= p.where[f.literal]
			if sets[f.cells] == 0 {
				return 0, 0, false
			}
		}
	}
	if cells < 2 {
		return bits.TrailingZeros64(sets[1]), 0, cells == 0 || all != 0
	}
	for firsts := sets[1]; firsts != 0; firsts &= firsts - 1 {
	pairs:
		for seconds := sets[2]; seconds != 0; seconds &= seconds - 1 {
			first, second = bits.TrailingZeros64(firsts), bits.TrailingZeros64(seconds)
			for _, f := range facts {
				l.steps++
				if f.cells == 3 && !l.holdsOfPair(p, f.literal, first, second) {
					continue pairs
				}
			}
			return first, second, true
		}
	}
	return 0, 0, false
}

func (l *learner) holds(p *picture, f fact, first, second int) bool {
	switch f.cells {
	case 0:
		return p.isTrue[f.literal]
	case 1:
		return p.where[f.literal]>>first&1 != 0
	case 2:
		return p.where[f.literal]>>second&1 != 0
	}
	return l.holdsOfPair(p, f.literal, first, second)
}

// A menu has all facts about a number of cells: those that may be given, and the others by cost.
type menu struct{ flags, facts []fact }

func (l *learner) menuFor(cells int) *menu {
	if l.menus[cells] != nil {
		return l.menus[cells]
	}
	m := &menu{}
	for about := range uint8(1 << cells) {
		atoms := l.atoms[bits.OnesCount8(about)]
		for i := range 2 * len(atoms) {
			f := fact{literal(i), about, uint8(atoms[i/2].cost)}
			if about == 0 && cells > 0 && !l.isGuard(atoms[i/2]) {
				// Otherwise a lemma that has failed comes back as "... or x = y" for every x and y.
				f.cost += plainCost
			}
			if i&1 == 0 && about != 0 && l.picksOneOfMany(atoms[i/2]) {
				// Otherwise there would be a lemma for each pair of values, and none that says "the same".
				f.cost += plainCost
			}
			if atoms[i/2].isFlag && l.isLive(f.literal) {
				m.flags = append(m.flags, f)
			} else {
				m.facts = append(m.facts, f)
			}
		}
	}
	slices.SortStableFunc(m.facts, func(a, b fact) int { return int(a.cost) - int(b.cost) })
	l.menus[cells] = m
	return m
}

// newCube returns nil if no lemma over these cells rules out the counter-model.
func (l *learner) newCube(p *picture, cells, first, second int) *cube {
	m := l.menuFor(cells)
	c := &cube{learner: l, cells: cells, facts: make([]fact, 0, min(len(m.facts)/2, maxFacts))}
	for _, f := range m.flags {
		if l.holds(p, f, first, second) {
			c.given = append(c.given, f)
		}
	}
	for _, f := range m.facts {
		if len(c.facts) == maxFacts {
			break
		}
		if (f.cells != 0 || l.isEverFalse[f.literal]) && l.holds(p, f, first, second) {
			c.facts = append(c.facts, f)
		}
	}
	l.steps += int64(len(m.flags) + len(m.facts))
	c.words, c.chosen = (len(c.facts)+63)/64, slices.Clone(c.given)
	if same, _, _ := l.witness(slices.Concat(c.given, c.facts), cells); same != nil {
		return nil
	}
	if cells > 0 {
		links := new(factSet)
		for i, f := range c.facts {
			if cells == 1 && f.cells == 1 || f.cells == 3 && l.links(f.literal) {
				links.add(i)
			}
		}
		c.broken = append(c.broken, links)
	}
	return c
}

// isGuard reports whether an atom about no cell tests an argument for null, or for a state of the program.
func (l *learner) isGuard(at atom) bool {
	a, b := l.grounds[at.a.index], l.grounds[at.b.index]
	return a.field < 0 && b.field < 0 && (a.kind != l.pointer || b.arg < 0 && b.number == 0)
}

// picksOneOfMany reports whether an atom equates the data of a cell with a number other than 0, and
// there are other such numbers.
func (l *learner) picksOneOfMany(at atom) bool {
	if at.b.cell != 0 || at.isOrder {
		return false
	}
	g := l.grounds[at.b.index]
	return g.arg < 0 && g.field < 0 && g.number != 0 && g.kind != l.pointer && len(include([]int64{0}, g.kind.constants...)) > 2
}

// links reports whether a literal about two cells says more than that two of their entries differ.
func (l *learner) links(lit literal) bool {
	at := l.atoms[2][lit/2]
	return lit&1 == 0 || at.isOrder || at.a.index == 0 && at.b.index == 0 && at.offset == 0
}
