// Package loops guesses lemmas for loops over arrays. It reads the clauses as a program, finds the loops
// and their counters, and proposes that certain states are never reached. All of it is guesswork: a
// mistake here costs a lemma, and never a verdict.
package loops

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/invariant"
)

// FromQueries proposes what the queries need, as far as they lead to it without a guess.
func FromQueries(in *invariant.Induction) {
	g := newProgram(in)
	if !g.isPromising() {
		return
	}
	g.withinShare(func() { g.searchBackward(reach{cubes: 24, laps: 1}) })
	for _, p := range g.order {
		g.propose(p)
	}
}

// FromLoops proposes what the loops do, whatever the queries are.
func FromLoops(in *invariant.Induction) {
	g := newProgram(in)
	if g.isPromising() {
		g.sweep(func(*place) {})
	}
}

// FromBothEnds proposes both kinds together, since they may need each other, and follows the queries further.
func FromBothEnds(in *invariant.Induction) {
	g := newProgram(in)
	if !g.isPromising() {
		return
	}
	g.withinShare(func() { g.searchBackward(reach{cubes: 48, laps: 2, doubt: 2}) })
	g.sweep(func(*place) {})
}

// WithAnyRange also searches for the ranges in which the facts of those candidates hold.
func WithAnyRange(in *invariant.Induction) {
	searchRanges(in, reach{cubes: 20, laps: 1, doubt: 1}, breadth{cores: 5, pool: 14, guards: 3})
}

// AtLength does all of that within wider limits, and with longer chains of instances.
func AtLength(in *invariant.Induction) {
	in.Depth++
	searchRanges(in, reach{cubes: 100, laps: 3, doubt: 3}, breadth{cores: 12, pool: 20, guards: 4})
}

func searchRanges(in *invariant.Induction, r reach, limit breadth) {
	g := newProgram(in)
	if !g.isPromising() {
		return
	}
	g.withinShare(func() { g.searchBackward(r) })
	g.sweep(func(p *place) { g.proposeGuarded(p, limit) })
}

// withinShare lets a search spend half of the budget, so that its candidates can still be checked.
func (g *program) withinShare(search func()) {
	whole := g.in.Budget
	g.in.Budget = whole.Part((whole.Limit() - whole.Spent()) / 2)
	search()
	g.in.Budget = whole
}

// sweep goes through the places in order, and proves what it can after each outermost loop. So only
// lemmas that hold are carried on.
func (g *program) sweep(more func(*place)) {
	end, solved := 0, -1
	known := func(p *place) (cubes []cube) {
		if p.rank > solved {
			return p.cubes
		}
		for _, l := range g.in.Lemmas(p.pred) {
			if c, isCube := l.Tag.(cube); isCube {
				cubes = append(cubes, c)
			}
		}
		return cubes
	}
	for _, p := range g.order {
		if g.isSpent() {
			return
		}
		g.guessForward(g.open(p), known)
		g.propose(p)
		more(p)
		for _, inner := range p.body {
			end = max(end, inner.rank)
		}
		if p.rank >= end {
			g.in.Solve()
			solved = p.rank
		}
	}
}

func (g *program) propose(at *place) {
	for _, c := range at.cubes {
		g.in.Propose(at.pred, &invariant.Lemma{Body: g.lemmaFor(c), Tag: c})
	}
}

// isPromising reports whether some loop has a counter.
func (g *program) isPromising() bool {
	return slices.ContainsFunc(g.order, func(p *place) bool { return g.loopAt(p) != nil && len(p.loop.clocks) > 0 })
}
