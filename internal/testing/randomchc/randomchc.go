// Package randomchc generates small systems of Horn clauses whose verdicts a careless
// pass would change.
//
// A system encodes a random program over a heap of a few cells. Its pointers usually differ, so
// that the heap splits. Each system adds only a few of the hazards to plain reads and writes,
// since with all of them at once every array would stay whole (Groce et al., "Swarm Testing").
// The queries are chosen last, from the least model, on the very edge of what is reachable.
package randomchc

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/oracle"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

// Finite returns the system of a seed as SMT-LIB text, over sorts that the oracle can decide.
func Finite(seed uint64) (string, error) { return finite(seed, anyProgram) }

// Nested is Finite for a heap of rows, which is also written by equations that read their own result.
func Nested(seed uint64) (string, error) { return finite(seed, nestedHeaps) }

func finite(seed uint64, focus focus) (string, error) {
	// A few programs would take most of the oracle's time, so only some seeds may have one.
	maxWork := 10_000
	if seed%16 == 0 {
		maxWork = 100_000
	}
	return generate(seed, false, focus, func(pilot *chc.System) (relation, error) {
		solution, err := oracle.Solve(pilot)
		if errors.Is(err, oracle.ErrTooLarge) || err == nil && solution.Work() > maxWork {
			return nil, errTooHard
		}
		return solution.Holds, err
	})
}

// Height bounds the derivations from which the queries of Unbounded are chosen, queries included.
const Height = 7

// Unbounded returns the system of a seed over integers, with address arithmetic and datatypes.
func Unbounded(seed uint64, solver *unroll.Solver) (string, error) {
	return unbounded(seed, anyProgram, solver)
}

// Structures is Unbounded for a heap whose addresses have a common base and stride, or nearly so.
func Structures(seed uint64, solver *unroll.Solver) (string, error) {
	return unbounded(seed, arraysOfStructures, solver)
}

func unbounded(seed uint64, focus focus, solver *unroll.Solver) (string, error) {
	return generate(seed, true, focus, func(pilot *chc.System) (_ relation, err error) {
		facts := map[*chc.Predicate][][]int{}
		for _, p := range pilot.Predicates {
			if !strings.HasSuffix(p.Name, observerSuffix) {
				continue
			}
			if facts[p], err = solver.Facts(pilot, p, Height-1); errors.Is(err, unroll.ErrUndecided) {
				return nil, errTooHard
			} else if err != nil {
				return nil, err
			}
		}
		return func(p *chc.Predicate, tuple []int) bool {
			return slices.ContainsFunc(facts[p], func(fact []int) bool { return slices.Equal(fact, tuple) })
		}, nil
	})
}

// A relation tells which tuples of a predicate are derivable.
type relation func(p *chc.Predicate, tuple []int) bool

var errTooHard = errors.New("no program of this seed is easy enough to solve")

const maxAttempts = 20

// generate solves a pilot, which is the program with its observers, and then adds the queries.
func generate(seed uint64, unbounded bool, focus focus, solve func(pilot *chc.System) (relation, error)) (string, error) {
	for attempt := range uint64(maxAttempts) {
		g := newGenerator(rand.New(rand.NewPCG(seed, attempt)), unbounded, focus)
		g.writeProcedures()
		g.writeMain()
		observers := g.observers()
		pilot, err := chc.Read("pilot", strings.NewReader(g.text(observers)))
		if err != nil {
			return "", err
		}
		derivable, err := solve(pilot)
		if errors.Is(err, errTooHard) {
			continue
		} else if err != nil {
			return "", err
		}
		g.writeQueries(observers, pilot, derivable)
		shuffle(g, g.clauses)
		return g.text(nil), nil
	}
	return "", errTooHard
}

// text prints the clauses so far, and a rule for each observer.
func (g *generator) text(observers []*observer) string {
	var text strings.Builder
	text.WriteString("(set-logic HORN)\n")
	if g.cell == pair || g.cell == variant {
		text.WriteString(cellDatatypes)
	}
	if g.enabled[opaqueTerms] {
		text.WriteString("(declare-fun unknown (Int) Int)\n")
	}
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
