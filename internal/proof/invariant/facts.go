// Package invariant finds inductive conjunctions of guessed facts, after Flanagan and Leino's
// Houdini: assume all candidates, drop those that some step does not preserve, and repeat.
//
// Candidates are guessed when a step first reaches a place, and one that fails may be replaced
// by weaker ones. Guesses need not be right, or even sensible. Soundness rests on one thing
// only: in the end, every step has been proved to establish every fact that is left.
package invariant

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxGuesses bounds how often a place asks for candidates: when first reached, and then when a
// step breaks some.
const maxGuesses = 3

// Facts is a conjunction of atoms, or false until a step reaches it.
type Facts struct {
	Reached bool
	Atoms   []*smtlib.Term
	// Undecided says that an atom was dropped only because no prover could decide it.
	Undecided bool
	// NeverWeakened says that an atom which fails is just dropped, with nothing tried in its place.
	NeverWeakened bool
	tried         map[*smtlib.Term]bool
	guesses       int
}

// Formula returns the facts as one term.
func (f *Facts) Formula() *smtlib.Term {
	if f == nil || !f.Reached {
		return smtlib.False
	}
	return smtlib.And(f.Atoms...)
}

// A Step is one way to reach some Facts: under the session's facts and Given, they must hold of
// the Target.
type Step struct {
	Session *prover.Session
	Given   []*smtlib.Term
	Target  Instance
	// Obvious recognises some goals that follow, without a prover.
	Obvious func(goal *smtlib.Term) bool
	// Apart recognises some terms that differ, without a prover.
	Apart func(a, b *smtlib.Term) bool
	// Guess returns candidates over the target's vocabulary. On the first visit it may instead
	// report that the step is proved infeasible.
	Guess func(first bool) (candidates []*smtlib.Term, infeasible bool)
	// Moduli are the strides by which addresses or counters advance.
	Moduli []int64
}

// A Change tells which steps must be checked again.
type Change struct {
	Weakened bool // those that assume the facts
	Grew     bool // those that establish them
}

// Refine weakens the facts until the step establishes them.
func (f *Facts) Refine(s *Step) (change Change) {
	mayGuess := f.Reached
	if !f.Reached {
		candidates, infeasible := s.Guess(true)
		if infeasible {
			return change
		}
		f.Reached, f.guesses, change.Weakened = true, 1, true
		f.Atoms = f.untried(s.Target.statable(candidates))
	}
	pending := f.Atoms
	var kept []*smtlib.Term
	for len(pending) > 0 {
		proved, failed := f.check(s, pending)
		kept = append(kept, proved...)
		if len(failed) == 0 {
			break
		}
		change.Weakened = true
		if f.NeverWeakened {
			break
		}
		candidates := s.weaken(failed)
		if mayGuess && f.guesses < maxGuesses {
			more, _ := s.Guess(false)
			candidates, mayGuess = append(candidates, more...), false
			f.guesses++
		}
		pending = f.untried(s.Target.statable(candidates))
		change.Grew = change.Grew || len(pending) > 0
	}
	f.Atoms = kept
	return change
}

func (f *Facts) untried(candidates []*smtlib.Term) []*smtlib.Term {
	if f.tried == nil {
		f.tried = make(map[*smtlib.Term]bool, len(candidates))
	}
	return slices.DeleteFunc(candidates, func(t *smtlib.Term) bool {
		repeated := f.tried[t] || t.IsLiteral()
		f.tried[t] = true
		return repeated
	})
}

func (f *Facts) check(s *Step, atoms []*smtlib.Term) (proved, failed []*smtlib.Term) {
	var open, goals []*smtlib.Term
	for _, atom := range atoms {
		if goal := s.Target.Apply(atom); goal == smtlib.True || s.Obvious(goal) {
			proved = append(proved, atom)
		} else {
			open, goals = append(open, atom), append(goals, goal)
		}
	}
	if len(goals) == 0 {
		return proved, nil
	}
	for i, verdict := range s.Session.Prove(s.Given, goals) {
		if verdict == prover.Proved {
			proved = append(proved, open[i])
		} else {
			failed, f.Undecided = append(failed, open[i]), f.Undecided || verdict == prover.Unknown
		}
	}
	return proved, failed
}
