package loops

// Candidates from the queries. The states in which a query applies are carried backwards along the
// paths. At the head of a loop they are widened to all its iterations, and cut by where their cells lie:
//
//	the loop      for (; i < n; i++) b[i] = a[i] + 1
//	after it      k < n ∧ b[k] ≤ 0
//	done          k < n ∧ b[k] ≤ 0 ∧ k < i
//	to come       k < n ∧ a[k] < 0 ∧ k ≥ i      which the code before the loop must rule out

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxCases = 12 // of one step backwards
	// lateRoom is how many times its share of cubes a place may take, of those that only add a guard.
	// Otherwise the first queries would crowd out the last.
	lateRoom = 3
)

// An obligation is a cube that must not be reached.
type obligation struct {
	at   *place
	cube cube
	// parent is the obligation that this one would lead to.
	parent *obligation
	// doubt counts the steps to it that were guesses.
	doubt int
}

// A reach bounds the search backwards.
type reach struct {
	cubes int // at one place
	laps  int // of one loop
	doubt int
}

type backward struct {
	*program
	reach
	pending [][]*obligation // by doubt
}

// searchBackward adds cubes to the places.
func (g *program) searchBackward(r reach) {
	b := &backward{program: g, reach: r, pending: make([][]*obligation, r.doubt+1)}
	open := g.in.OpenQueries()
	g.queries.clauses = filter(g.queries.clauses, func(c *chc.Clause) bool { return slices.Contains(open, c) })
	b.pending[0] = []*obligation{{at: g.queries}}
	for doubt := range b.pending {
		for ; len(b.pending[doubt]) > 0 && !g.isSpent(); b.pending[doubt] = b.pending[doubt][1:] {
			b.stepBack(b.pending[doubt][0])
		}
	}
}

func (b *backward) stepBack(o *obligation) {
	for _, p := range b.pathsTo(o.at) {
		isLap := p.from == o.at
		if p.from == nil || len(p.from.cubes) >= lateRoom*b.cubes || isLap && o.doubt >= b.doubt {
			continue
		}
		for _, c := range b.cubesOf(p.from, b.before(p, o.cube)) {
			arrival := &obligation{p.from, c, o, o.doubt}
			if isLap {
				arrival.doubt++
			}
			b.arrive(arrival)
		}
	}
}

// cubesOf returns the feasible cases of a conjunction.
func (g *program) cubesOf(at *place, literals []term) (cubes []cube) {
	for _, p := range g.cases(piece{literals: g.withWitnesses(literals)}, at.isLocal, maxCases) {
		if !g.isFeasible(at, p.literals) {
			continue
		}
		if c, ok := g.project(p.literals, at.isLocal); ok {
			cubes = append(cubes, g.shortened(at, c))
		}
	}
	return cubes
}

// minShortened is the number of literals without reads from which a cube is searched for needless ones.
const minShortened = 4

// shortened drops the literals that follow from others, or one cube would come in many forms. Those
// about what a loop changes go first.
func (g *program) shortened(at *place, c cube) cube {
	c = filter(c, func(t term) bool { return !slices.Contains(at.facts, t) })
	guards := filter(c, func(t term) bool { return !t.HasArray() })
	if len(guards) < minShortened {
		return c
	}
	key := smtlib.And(c...)
	if _, known := at.shorter[key]; !known {
		if l := g.loopAt(at); l != nil {
			guards = appendNew(filter(guards, func(t term) bool { return g.mentions(t, l.isChanged) }), guards...)
		}
		facts := filter(at.facts, func(t term) bool { return !t.HasArray() && g.mentions(t, among(g.varsOf(key))) })
		at.shorter[key], _ = g.canonical(append(g.in.Budget.Irredundant(facts, guards), filter(c, term.HasArray)...), at.isLocal)
	}
	return at.shorter[key]
}

// withWitnesses says that two arrays differ by naming a cell in which they do.
func (g *program) withWitnesses(literals []term) []term {
	literals = slices.Clone(literals)
	for i, t := range literals {
		for t.Op() == smtlib.OpNot && t.Arg(0).Op() == smtlib.OpEq && t.Arg(0).Arg(0).Sort().IsArray() {
			x, y := t.Arg(0).Arg(0), t.Arg(0).Arg(1)
			cell := smtlib.NewVar("k", x.Sort().Index())
			t = smtlib.Distinct(smtlib.Select(x, cell), smtlib.Select(y, cell))
		}
		literals[i] = t
	}
	return literals
}

// arrive takes an obligation that a step backwards has led to.
func (b *backward) arrive(o *obligation) {
	l := b.loopAt(o.at)
	if l == nil {
		b.add(o)
		return
	}
	laps := 0
	for earlier, last := o.parent, o; earlier != nil; earlier, last = earlier.parent, earlier {
		if earlier.at != o.at {
			continue
		}
		if !b.isFeasible(o.at, append(slices.Clone(o.cube), b.lemmaFor(earlier.cube))) {
			return
		}
		if last.at != o.at || last == o || last.doubt > earlier.doubt {
			laps++
		}
	}
	if laps > b.laps || o.at.hasCube[smtlib.And(o.cube...)] {
		return
	}
	b.widen(l, o)
}

// add records a cube, and leaves it to be carried further back.
func (b *backward) add(o *obligation) {
	if len(o.at.cubes) < lateRoom*b.cubes && b.addCube(o.at, o.cube) && o.doubt <= b.doubt {
		b.pending[o.doubt] = append(b.pending[o.doubt], o)
	}
}

// widen adds the cubes at the head of a loop that may, together, keep it from reaching o.
func (b *backward) widen(l *loop, o *obligation) {
	add := func(doubt int, cubes ...cube) {
		for _, c := range cubes {
			b.add(&obligation{o.at, c, o.parent, o.doubt + doubt})
		}
	}
	for _, base := range b.bases(l, o.cube) {
		hasRoom := len(o.at.cubes) < b.cubes
		regions := b.regions(l, base, hasRoom)
		isWritten := slices.ContainsFunc(readsIn(base...), func(read term) bool { return l.changed[rootOf(read)] })
		if isWritten && len(regions) > 0 {
			add(1, base)
		} else {
			add(0, base)
		}
		add(0, regions...)
		if hasRoom {
			add(0, b.firstFailures(l, base)...)
		}
	}
	if o.parent.at == o.at {
		add(0, o.cube)
	} else {
		add(1, o.cube)
	}
	if b.doubt > 0 && len(o.at.cubes) < b.cubes {
		add(1, b.phases(l, o.cube)...)
	}
}
