// Package heaps is the source of lemmas about linked structures.
//
// Memory safety of lists and trees mostly needs no reachability. Lemmas over one or two cells suffice:
// every link leads to a live cell or is null, no two links lead to one cell, none leads to the head.
// In all their variations these are far too many to try. So the invariant engine works backwards from
// the queries, and for each counter-model this package makes the cheapest lemma that rules it out
// and holds in all states of some random runs. A guess that is wrong costs time and nothing else.
package heaps

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// The runs may spend runWorkPerClause, up to maxRunWork.
	runWorkPerClause = 1_000
	maxRunWork       = 150_000
	// maxStates bounds the states of one predicate that are kept.
	maxStates = 400
	// stepsPerWork converts the steps of the search for a lemma to units of about a microsecond.
	stepsPerWork = 300
)

// A level is a language, and how much of it one lemma may use.
type level struct {
	isRich  bool
	maxCost int
}

var levels = []level{{false, 9}, {true, 12}}

// IsLinked reports whether some array argument holds its own addresses. It takes one walk over the clauses.
func IsLinked(system *chc.System) bool { return findKinds(system).pointer != nil }

// Prove looks for lemmas that contradict the queries, and leaves them proved in the induction.
func Prove(ctx context.Context, in *invariant.Induction, queries []*chc.Clause) {
	k := findKinds(in.System)
	if k.pointer == nil {
		return
	}
	states, isSafe := sample(ctx, in)
	if !isSafe {
		return
	}
	for i, level := range levels {
		if len(queries) > 0 && !in.Budget.Exhausted() {
			s := &source{in: in, kinds: k, level: level, states: states, learners: map[*chc.Predicate]*learner{}}
			queries = in.Pursue(queries, s, i < len(levels)-1)
		}
	}
}

// sample keeps the first states of each predicate, which are small, and an even share of the later ones.
func sample(ctx context.Context, in *invariant.Induction) (states map[*chc.Predicate][][]simulate.Value, isSafe bool) {
	states, counts := map[*chc.Predicate][][]simulate.Value{}, map[*chc.Predicate]int{}
	simulator := simulate.New(ctx, in.System)
	simulator.Visit = func(state *simulate.State) {
		pred := state.Clause.Head.Pred
		counts[pred]++
		if len(states[pred]) < maxStates {
			states[pred] = append(states[pred], state.Values)
		} else if place := int(uint32(counts[pred])*2654435761>>8) % counts[pred]; place < maxStates && place >= maxStates/4 {
			states[pred][place] = state.Values
		}
	}
	found := simulator.Search(min(maxRunWork, runWorkPerClause*int64(len(in.System.Clauses))))
	in.Budget.Charge(simulator.Work())
	return states, found == nil
}

// A source has the learners of one level.
type source struct {
	in    *invariant.Induction
	kinds *kinds
	level
	states   map[*chc.Predicate][][]simulate.Value
	learners map[*chc.Predicate]*learner
}

// A learner has the known states of one predicate.
type learner struct {
	*language
	budget *invariant.Budget
	known  []*picture
	// isEverFalse tells of each literal about no cell whether it could be of use.
	isEverFalse []bool
	failed      map[*smtlib.Term]bool
	steps       int64 // not yet charged
}

func (s *source) learnerOf(pred *chc.Predicate) *learner {
	if s.learners[pred] == nil {
		isBound := func(arg int) bool { return s.kinds.bounds[argument{pred, arg}] }
		l := &learner{budget: s.in.Budget, failed: map[*smtlib.Term]bool{}}
		l.language = newLanguage(s.kinds, s.kinds.of[pred], s.in.Vocabularies[pred].Params, isBound, s.isRich)
		l.isEverFalse = make([]bool, 2*len(l.atoms[0]))
		for _, values := range s.states[pred] {
			if !l.isSpent() {
				l.learn(l.ofRun(values, s.kinds.pointer))
			}
		}
		s.learners[pred] = l
	}
	return s.learners[pred]
}

func (l *learner) learn(p *picture) {
	l.known = append(l.known, p)
	for i, isTrue := range p.isTrue {
		l.isEverFalse[i] = l.isEverFalse[i] || !isTrue
	}
	l.steps += int64(2 * (len(p.isTrue) + len(p.where)*len(p.cells)/2 + 40*len(p.cells)))
}

func (l *learner) isSpent() bool {
	if l.steps >= 64*stepsPerWork {
		l.budget.Charge(l.steps / stepsPerWork)
		l.steps = 0
		return l.budget.Exhausted()
	}
	return false
}

// isLive reports whether a literal about a flag says that it is set.
func (l *language) isLive(lit literal) bool {
	at := l.atoms[1][lit/2]
	return (l.grounds[at.b.index].number != 0) == (lit&1 == 0) && (lit&1 == 0 || len(l.fields[at.a.index-1].kind.constants) <= 2)
}

// Exclude returns the cheapest lemma that is false in the state.
func (s *source) Exclude(pred *chc.Predicate, state *invariant.State) *invariant.Lemma {
	l := s.learnerOf(pred)
	cells := []*smtlib.Term{s.in.Bound(0, smtlib.Int), s.in.Bound(1, smtlib.Int)}
	facts, found := l.separate(l.ofModel(state, cells[0]), s.maxCost)
	if !found {
		return nil
	}
	slices.SortFunc(facts, func(a, b fact) int { return cmp.Or(cmp.Compare(a.cells, b.cells), cmp.Compare(a.literal, b.literal)) })
	var disjuncts []*smtlib.Term
	for _, f := range facts {
		own := cells
		if f.cells == 2 {
			own = cells[1:]
		}
		formula := l.formula(l.atoms[bits.OnesCount8(f.cells)][f.literal/2], own...)
		if f.literal&1 == 0 {
			formula = smtlib.Not(formula)
		}
		disjuncts = append(disjuncts, formula)
	}
	if body := smtlib.Or(disjuncts...); !l.failed[body] {
		return &invariant.Lemma{Body: body}
	}
	return nil
}

// Entries returns the ground values of the language, and the fields of a cell. The flags are vital: a lemma
// that is made without them is claimed of dead cells too.
func (s *source) Entries(pred *chc.Predicate, onlyVital bool) (entries []*smtlib.Term) {
	l := s.learnerOf(pred)
	for _, g := range l.grounds {
		if !onlyVital && (g.arg >= 0 || g.field >= 0) {
			entries = append(entries, l.groundTerm(g))
		}
	}
	for _, f := range l.fields {
		if f.isFlag || !onlyVital {
			entries = append(entries, f.of(l.params, s.in.Bound(0, smtlib.Int)))
		}
	}
	return entries
}

// Admit takes the state for one that can be reached, as no lemma of this level tells otherwise.
func (s *source) Admit(failed *invariant.Lemma, state *invariant.State) {
	l := s.learnerOf(failed.Predicate())
	l.failed[failed.Body] = true
	if state != nil {
		l.learn(l.ofModel(state, s.in.Bound(0, smtlib.Int)))
	}
}
