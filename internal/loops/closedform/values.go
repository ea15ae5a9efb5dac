package closedform

// Guessing the value of each variable after t rounds.
//
// A cell of an array is treated as a scalar, with its index as a parameter (scalar.go).
//
// Variables are taken in the order of their dependencies. Where they depend on each other, or on
// themselves, the first guess takes what is read to be as it was before the loop. Each further
// guess reads from the one before, and so follows a value through one more write.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

type guesser struct {
	*Engine
	*round
	values []term
	// isCircular says that a value was used before it was guessed.
	isCircular bool
	// guesses counts the calls of improve that have finished.
	guesses int
	flags   []Flag
	// If mayHoldStill is set, a scalar without a closed form is taken not to change, and put in still.
	// So is an array that depends on itself, if arraysHoldStill is set.
	mayHoldStill, arraysHoldStill bool
	still                         []int
}

// improve guesses every variable once more. It returns false if one has no closed form.
func (g *guesser) improve() bool {
	const entered, finished = 1, 2
	g.flags, g.still = nil, nil
	progress := make([]int, len(g.State))
	var visit func(i int) bool
	visit = func(i int) bool {
		if progress[i] != 0 || g.next[i] == g.State[i] {
			g.isCircular = g.isCircular || progress[i] == entered
			return true
		}
		progress[i] = entered
		for _, v := range smtlib.FreeVars(g.next[i]) {
			if other := slices.Index(g.State, v); other >= 0 && other != i && !visit(other) {
				return false
			}
		}
		progress[i], g.values[i] = finished, g.guessVariable(i)
		return g.values[i] != nil
	}
	for i := range g.State {
		if !visit(i) {
			return false
		}
	}
	g.guesses++
	return true
}

func (g *guesser) guessVariable(i int) term {
	v := g.State[i]
	if g.arraysHoldStill && v.Sort().IsArray() && len(g.ownReads(i)) > 0 {
		g.still = append(g.still, i)
		return v
	}
	current, others := smtlib.NewVar(v.Name(), v.Sort()), slices.Clone(g.values)
	others[i] = current
	next := g.Substitute(g.State, others)(g.next[i])
	index := cells.Index(v.Sort())
	earlier := func(t term) term {
		g.isCircular = g.isCircular || occurs.In(current, t)
		return g.at(t, current, g.values[i])
	}
	cell := g.Normal(cells.At(next, index))
	carried := cells.Replace(g.carriedCells(v, current, next, earlier))
	value := g.solve(cells.At(current, index), cell, cells.At(v, index), func(t term) term { return earlier(carried(t)) })
	if value == nil && len(index) == 0 && g.mayHoldStill {
		g.still = append(g.still, i)
		return v
	}
	if value == nil || len(index) == 0 {
		return value
	}
	return g.Define(v.Sort(), index, value)
}

// ownReads returns the addresses at which the next value of variable i reads the variable. A scalar
// has one, which is empty.
func (g *guesser) ownReads(i int) (addresses [][]term) {
	if !g.State[i].Sort().IsArray() {
		return [][]term{nil}
	}
	smtlib.Walk(func(t term) bool {
		if array, index := cells.Address(t); array == g.State[i] && !t.Sort().IsArray() {
			addresses = append(addresses, index)
		}
		return t.HasArray()
	}, g.next[i])
	return addresses
}

// carriedCells finds the reads that take up what the round before has written, as a[i-1] does in
// a[i] = a[i-1] + 2. Such a read is a scalar in disguise, and is solved as one.
func (g *guesser) carriedCells(array, current, next term, earlier func(term) term) map[term]term {
	values := map[term]term{}
	smtlib.Walk(func(read term) bool {
		base, index := cells.Address(read)
		if base != current || len(index) == 0 || read.Sort().IsArray() || slices.ContainsFunc(index, func(k term) bool { return occurs.In(current, k) }) {
			return read.HasArray()
		}
		inRound := func(round term) []term {
			return cells.Map(index, func(k term) term { return g.at(k, g.counter, round) })
		}
		nextIndex := inRound(g.plus(g.counter, 1))
		following := g.Normal(cells.At(next, nextIndex))
		// Two buffers that lie apart look as if they might overlap. The first guess is that they do not.
		unwritten := cells.At(current, nextIndex)
		mayMiss := unwritten != read && g.carries(following, unwritten)
		if !g.carries(following, read) || mayMiss && g.guesses == 0 {
			return false
		}
		if value := g.solve(read, following, cells.At(array, inRound(zero)), earlier); value != nil {
			values[read] = value
		}
		return false
	}, next)
	return values
}
