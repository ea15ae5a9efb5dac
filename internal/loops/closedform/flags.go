package closedform

// Flags: scalars that a loop sets to a constant when it meets certain contents, as in
// "if a[i] < 0 then found := 1". No term gives the round in which that first happens, so a new
// variable names it. The form is exact if that variable has the right value. With a wrong one it may
// show the flag as it was before the loop, although it has been set.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A Flag is an argument whose value in a Form depends on Round.
type Flag struct {
	Place int
	// Set is the value that the loop gives it.
	Set term
	// Round is right if it is the first that sets the flag. Then Exact holds in every round.
	Round, Exact term
}

// asFlag returns the value of a scalar with the given writes, or nil if it is no flag.
func (g *guesser) asFlag(writes []effect, start term) term {
	place, set := slices.Index(g.State, start), g.Normal(writes[0].value)
	var cases []term
	for _, w := range writes {
		cases = append(cases, smtlib.And(w.conditions...))
	}
	if place < 0 || !set.IsLiteral() || slices.ContainsFunc(writes, func(w effect) bool { return g.Normal(w.value) != set }) {
		return nil
	}
	isSet, round := smtlib.Or(cases...), smtlib.NewVar("first", smtlib.Int)
	wasSet := func(rounds term) term { return smtlib.And(among(round, rounds), g.at(isSet, g.counter, round)) }
	g.flags = append(g.flags, Flag{place, set, round, g.Normal(smtlib.Implies(isSet, wasSet(g.plus(g.counter, 1))))})
	return g.Normal(smtlib.Ite(wasSet(g.counter), set, start))
}

// flagsStandAlone reports whether nothing depends on the round of a flag but its own value. Only then
// is there a right value for it, and does a wrong one leave the rest of the form as it is.
func (g *guesser) flagsStandAlone(f *Form) bool {
	guard := smtlib.And(g.now(f, g.guard...)...)
	for _, flag := range f.Flags {
		others := append(slices.Delete(slices.Clone(f.Values), flag.Place, flag.Place+1), guard)
		if slices.Contains(smtlib.FreeVars(others...), flag.Round) {
			return false
		}
	}
	// A second guess could have a flag's condition read the flag of the first.
	return len(f.Flags) == 0 || g.guesses == 1
}
