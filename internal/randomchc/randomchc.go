// Package randomchc generates small systems of Horn clauses that the oracle can decide, and whose
// verdicts a careless pass would change.
//
// A system encodes a random program over a heap of a few cells. Its pointers usually differ, so
// that the heap splits. Each system adds only a few of the hazards to plain reads and writes,
// since with all of them at once every array would stay whole (Groce et al., "Swarm Testing").
// The queries are chosen last, from the least model, on the very edge of what is reachable.
package randomchc

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/oracle"
)

// Generate returns the system of a seed as SMT-LIB text. It returns oracle.ErrTooLarge for the
// rare seed whose least model is out of reach.
func Generate(seed uint64) (string, error) {
	g := newGenerator(seed)
	g.writeProcedures()
	g.writeMain()
	observers := g.observers()
	pilot, err := chc.Read(fmt.Sprint("seed-", seed), strings.NewReader(g.text(observers)))
	if err != nil {
		return "", err
	}
	solution, err := oracle.Solve(pilot)
	if err != nil {
		return "", err
	}
	g.writeQueries(observers, pilot, solution)
	shuffle(g, g.clauses)
	return g.text(nil), nil
}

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
	hazardCount
)

type generator struct {
	random  *rand.Rand
	enabled [hazardCount]bool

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

func newGenerator(seed uint64) *generator {
	g := &generator{random: rand.New(rand.NewPCG(seed, 0))}
	for range 1 + g.random.IntN(5) {
		g.enabled[g.random.IntN(int(hazardCount))] = true
	}
	g.enabled[calls] = g.enabled[calls] || g.enabled[recursion] || g.chance(20)
	g.enabled[branches] = g.enabled[branches] || g.enabled[looseGuards] || g.chance(15)
	g.enabled[secondHeap] = g.enabled[secondHeap] || (g.enabled[tests] || g.enabled[joins]) && g.chance(70)

	pointer := pick(g, bits2, bits2, bits2, bits1)
	g.indices, g.cell = []sort{pointer}, pick(g, bits1, bits2, bits2, boolean)
	if g.enabled[nesting] {
		g.indices = pick(g, []sort{bits2, bits1}, []sort{bits1, bits1}, []sort{bits1, bits1}, []sort{bits1, bits1, bits1})
		g.cell = pick(g, bits1, boolean)
	}
	if g.enabled[pointersInMemory] {
		g.cell = g.pointer()
	}
	g.heap = g.rowSort(0)

	g.state = []variable{{"m", g.heap}}
	if g.enabled[secondHeap] {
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
	return g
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

// text prints the clauses so far, and a rule for each observer.
func (g *generator) text(observers []*observer) string {
	var text strings.Builder
	text.WriteString("(set-logic HORN)\n")
	if g.enabled[records] {
		fmt.Fprintf(&text, "(declare-datatypes ((Record 0)) (((record (cells %s) (tag %s)))))\n", g.heap.name, g.cell.name)
	}
	predicates, clauses := slices.Clip(g.predicates), slices.Clip(g.clauses)
	for _, o := range observers {
		predicates, clauses = append(predicates, o.predicate), append(clauses, o.rule())
	}
	for _, p := range predicates {
		text.WriteString(p.declaration())
	}
	return text.String() + strings.Join(clauses, "") + "(check-sat)\n"
}
