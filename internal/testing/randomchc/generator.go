package randomchc

import (
	"math/rand/v2"
	"slices"
)

// A hazard is something that a system may do besides plain reads and writes.
type hazard int

const (
	aliasing hazard = iota
	movingPointers
	pointersInMemory
	allocation
	branches
	looseGuards
	havocs
	secondHeap
	separateHeaps // which exchange values, but never become one family
	tests
	joins
	prophecies
	readsAsGuards
	deadConstraints
	calls
	recursion
	nesting
	records
	programCounter
	crossedWires
	independentParts
	finiteHazards // the rest are for integers only
	arithmetic
	opaqueTerms
	structuredCells
	hazardCount
)

// A focus is a kind of program that chance alone seldom yields.
type focus int

const (
	anyProgram focus = iota
	nestedHeaps
	arraysOfStructures
)

type generator struct {
	focus   focus
	random  *rand.Rand
	enabled [hazardCount]bool

	layout  layout
	indices []sort // of the heap; the first is the sort of pointers
	cell    sort
	heap    sort
	// state holds the variables of the main program.
	state      []variable
	locations  []*predicate
	procedures []*procedure

	predicates []*predicate
	clauses    []string
}

func newGenerator(random *rand.Rand, unbounded bool, focus focus) *generator {
	g := &generator{random: random, focus: focus}
	for range 1 + g.random.IntN(5) {
		g.enabled[g.random.IntN(int(finiteHazards))] = true
	}
	g.enabled[calls] = g.enabled[calls] || g.enabled[recursion] || g.chance(20)
	g.enabled[branches] = g.enabled[branches] || g.enabled[looseGuards] || g.chance(15)
	g.enabled[secondHeap] = g.enabled[secondHeap] || (g.enabled[tests] || g.enabled[joins]) && g.chance(70)
	g.enabled[separateHeaps] = g.enabled[separateHeaps] || g.chance(10)
	g.enabled[nesting] = focus == nestedHeaps || focus == anyProgram && g.enabled[nesting]
	if unbounded {
		g.chooseUnboundedSorts()
	} else {
		g.chooseFiniteSorts()
	}
	if g.enabled[pointersInMemory] {
		g.cell = g.pointer()
	}
	g.heap = g.rowSort(0)
	g.chooseState()
	return g
}

func (g *generator) chooseFiniteSorts() {
	pointer := pick(g, bits2, bits2, bits2, bits1)
	g.indices, g.cell = []sort{pointer}, pick(g, bits1, bits2, bits2, boolean)
	if g.enabled[nesting] {
		g.indices = pick(g, []sort{bits2, bits1}, []sort{bits1, bits1}, []sort{bits1, bits1}, []sort{bits1, bits1, bits1})
		g.cell = pick(g, bits1, boolean)
	}
}

func (g *generator) chooseState() {
	g.state = []variable{{"m", g.heap}}
	if g.enabled[secondHeap] || g.enabled[separateHeaps] {
		g.state = append(g.state, variable{"n", g.heap})
	}
	for _, name := range []string{"p", "q", "r"}[:min(pick(g, 0, 2, 2, 2, 2, 3), 1<<g.pointer().bits)] {
		g.state = append(g.state, variable{name, g.pointer()})
	}
	if g.enabled[records] || g.chance(60) {
		g.state = append(g.state, variable{"x", g.cell})
	}
	if g.enabled[branches] && g.chance(50) {
		g.state = append(g.state, variable{"flag", boolean})
	}
	if g.enabled[allocation] || g.enabled[deadConstraints] {
		g.state = append(g.state, variable{"valid", arrayOf(g.pointer(), boolean)})
	}
	if g.enabled[independentParts] {
		g.state = append(g.state, variable{"y", g.pointer()}, variable{"z", g.pointer()})
	}
	g.state = append(g.state, g.integerState()...)
}

func (g *generator) pointer() sort { return g.indices[0] }

// rowSort returns the sort of what depth indices select from the heap.
func (g *generator) rowSort(depth int) sort {
	row := g.cell
	for _, index := range slices.Backward(g.indices[depth:]) {
		row = arrayOf(index, row)
	}
	return row
}

func (g *generator) chance(percent int) bool { return g.random.IntN(100) < percent }

// risks reports whether to make use of h here.
func (g *generator) risks(h hazard, percent int) bool { return g.enabled[h] && g.chance(percent) }

func pick[T any](g *generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

func shuffle[T any](g *generator, list []T) {
	g.random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}
