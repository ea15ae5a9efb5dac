package closedform

// Closed forms, and their proof. With V(t) for the values and R(t) for Reach, and the facts assumed
// of V(0) and V(t):
//
//	start  V(0) is the state before the loop, and R(0) holds.
//	step   If R(t) and the guard holds of V(t), then R(t+1), and the round leads to V(t+1).
//	guard  If R(n), R(t) and t < n, then the guard holds of V(t), or false is derivable by then.
//
// By the first two, every run of n rounds satisfies R(n) and ends in V(n). By all three, if R(n)
// holds then there is such a run, or the system is unsatisfiable anyway.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

// MaxDepth bounds the writes that a value is followed through within one loop.
const MaxDepth = 2

// A Form describes the runs of a loop, by terms over the state before it, Counter and Havocs.
type Form struct {
	Counter term
	// Havocs are arrays with the arbitrary values of each round.
	Havocs []term
	// Values has the state after Counter rounds.
	Values []term
	// Reach says that Counter rounds can take place, provided that Open holds in each of them.
	Reach term
	Open  []term
	// MayEscape says that a run may end in the loop's Escape before it has had all its rounds.
	MayEscape bool
	// Flags are the arguments whose values are exact only at the right value of a further variable.
	Flags []Flag
	// Paths are over the state before a round, and not that before the loop.
	Paths []Path
	// Counts are the numbers of rounds after which the loop may be over.
	Counts []term
}

// Close returns a closed form that it has proved, or nil.
func (e *Engine) Close(loop *Loop) *Form {
	g := e.newGuesser(loop)
	for depth := 0; g != nil && depth < MaxDepth && (depth == 0 || g.isCircular) && g.improve(); depth++ {
		f := g.form()
		if g.flagsStandAlone(f) && g.provesGuard(f) && g.provesStart(f) && g.provesStep(f) {
			return f
		}
	}
	return nil
}

// Guess returns a closed form without proof, or nil. It follows values through depth writes. The form
// need not cover all runs: for a scalar that has none, Open asks for a run in which it stays as it is.
// At depth 0 it asks that of each array which the loop both reads and writes, too.
func (e *Engine) Guess(loop *Loop, depth int) *Form {
	g := e.newGuesser(loop)
	if g == nil {
		return nil
	}
	g.mayHoldStill, g.arraysHoldStill = true, depth == 0
	for range max(1, depth) {
		if !g.improve() {
			return nil
		}
	}
	f := g.form()
	for _, i := range g.still {
		for _, index := range g.ownReads(i) {
			f.Open = append(f.Open, g.now(f, smtlib.Eq(cells.At(g.next[i], index), cells.At(g.State[i], index)))...)
		}
	}
	for _, flag := range f.Flags {
		f.Open = append(f.Open, flag.Exact)
	}
	return f
}

func (e *Engine) newGuesser(loop *Loop) *guesser {
	r := e.newRound(loop)
	if r == nil {
		return nil
	}
	return &guesser{Engine: e, round: r, values: slices.Clone(loop.State)}
}

func (g *guesser) form() *Form {
	f := &Form{Counter: g.counter, Havocs: g.havocs, Values: slices.Clone(g.values), Paths: g.round.paths, Flags: g.flags}
	g.guessReach(f, g.now(f, g.guard...))
	return f
}

// now returns terms over the state, as they are after f.Counter rounds.
func (g *guesser) now(f *Form, terms ...term) []term {
	return cells.Map(terms, g.Substitute(g.State, f.Values))
}

// hypothesis is what the induction knows after f.Counter rounds.
func (g *guesser) hypothesis(f *Form) []term {
	facts := slices.DeleteFunc(g.now(f, g.Facts...), func(fact term) bool { return g.OccursIn(fact) })
	return slices.Concat(g.Facts, without(facts, g.Facts), []term{f.Reach})
}

// agree returns the goals that the values after some rounds are the wanted ones, cell by cell.
func (g *guesser) agree(f *Form, rounds term, wanted []term) (goals []term) {
	for i, value := range f.Values {
		index := cells.Index(value.Sort())
		if value != g.State[i] || wanted[i] != value {
			goals = append(goals, g.Normal(smtlib.Eq(cells.At(g.at(value, f.Counter, rounds), index), cells.At(wanted[i], index))))
		}
	}
	return append(goals, g.at(f.Reach, f.Counter, rounds))
}

func (g *guesser) provesStart(f *Form) bool {
	return g.Proves("The closed form holds before the first round.", g.Facts, g.agree(f, zero, g.State)...)
}

func (g *guesser) provesStep(f *Form) bool {
	given := with(g.hypothesis(f), g.now(f, g.guard...)...)
	for _, flag := range f.Flags {
		given = append(given, flag.Exact)
	}
	return g.Proves("A round preserves the closed form.", given, g.agree(f, g.plus(f.Counter, 1), g.now(f, g.next...))...)
}

func (g *guesser) provesGuard(f *Form) bool {
	all := smtlib.NewVar("all", smtlib.Int)
	given := with(g.hypothesis(f), g.at(f.Reach, f.Counter, all), smtlib.Lt(f.Counter, all))
	guard := smtlib.And(g.now(f, g.guard...)...)
	if g.Proves("Every round that the closed form allows can take place.", given, guard) {
		return true
	}
	if g.Escape == nil {
		return false
	}
	// A front end may test in one round what it has computed in the round before. Only the first
	// round that cannot take place matters, so that one has.
	escapes, isLater := g.now(f, g.Escape())[0], smtlib.Le(one, f.Counter)
	before := func(t term) term { return g.at(t, f.Counter, g.plus(f.Counter, -1)) }
	escaped := smtlib.And(isLater, before(escapes))
	given = append(given, smtlib.Implies(isLater, before(guard)))
	f.MayEscape = true
	return escapes != smtlib.False &&
		g.Proves("A round that cannot take place violates a query.", given, smtlib.Or(guard, escapes, escaped))
}
