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
	// workAfterFailure is for the other queries, once one has failed.
	workAfterFailure = 200_000
	// maxStates bounds the states of one predicate that are kept.
	maxStates = 400
	// stepsPerWork converts the steps of the search for a lemma to units of about a microsecond.
	stepsPerWork = 300
)

// A level is a language, and how much of it one lemma may use.
type level struct {
	isRich  bool
	maxCost int
	// One query may take one of that many parts of the budget.
	parts int64
}

var levels = []level{{false, 6, 4}, {false, 9, 3}, {true, 12, 1}}

// IsLinked reports whether some array argument holds its own addresses. It takes one walk over the clauses.
func IsLinked(system *chc.System) bool { return findKinds(system).pointer != nil }

// A Role is what an argument has to do with the linked heap.
type Role uint8

// The roles.
const (
	Unrelated Role = iota
	Data           // an array that is indexed by pointers
	Flags          // such an array, which may tell whether a cell is live
	Links          // such an array, which holds pointers too
)

// Roles returns the role of each argument.
func Roles(system *chc.System) func(pred *chc.Predicate, arg int) Role {
	k := findKinds(system)
	return func(pred *chc.Predicate, arg int) Role {
		if k.pointer == nil || !pred.Sorts[arg].IsArray() || k.of[pred][arg].root().index.root() != k.pointer {
			return Unrelated
		}
		switch cells := k.of[pred][arg].cells(); {
		case cells.content.root() == k.pointer:
			return Links
		case cells.holdsFlags():
			return Flags
		}
		return Data
	}
}

// Prove looks for lemmas that contradict the queries, and leaves them proved in the induction.
func Prove(ctx context.Context, in *invariant.Induction, queries []*chc.Clause) {
	k := findKinds(in.System)
	if k.pointer == nil {
		return
	}
	simulator := simulate.New(ctx, in.System)
	states, reachesQuery := simulator.Sample(maxStates)
	in.Budget.Charge(simulator.Work())
	if reachesQuery {
		return
	}
	sources := make([]*source, len(levels))
	for i, level := range levels {
		sources[i] = &source{in: in, kinds: k, level: level, states: states, learners: map[*chc.Predicate]*learner{}}
	}
	// Each query gets the cheapest level that proves it. After one has failed at all levels the system
	// cannot be proved any more, and the others get the first level, for a little more work.
	whole := in.Budget
	tried, rest := sources, whole
	for _, query := range queries {
		isProved := slices.ContainsFunc(tried, func(s *source) bool {
			in.Budget = rest.Part(min(rest.Limit()-rest.Spent(), whole.Limit()/s.parts))
			return in.Pursue(query, s)
		})
		if !isProved && len(tried) > 1 {
			tried, rest = sources[:1], whole.Part(min(whole.Limit()-whole.Spent(), workAfterFailure))
		}
	}
	in.Budget = whole
	in.Conclude()
}

// A source has the learners of one level.
type source struct {
	in    *invariant.Induction
	kinds *kinds
	level
	states   map[*chc.Predicate][]*simulate.State
	learners map[*chc.Predicate]*learner
}

// A learner has the known states of one predicate.
type learner struct {
	*language
	in *invariant.Induction
	known  []*picture
	// isEverFalse tells of each literal about no cell whether it could be of use.
	isEverFalse []bool
	failed      map[*smtlib.Term]bool
	steps       int64 // not yet charged
}

func (s *source) learnerOf(pred *chc.Predicate) *learner {
	if s.learners[pred] == nil {
		isBound := func(arg int) bool { return s.kinds.bounds[argument{pred, arg}] }
		l := &learner{in: s.in, failed: map[*smtlib.Term]bool{}}
		l.language = newLanguage(s.kinds, s.kinds.of[pred], s.in.Vocabularies[pred].Params, isBound, s.isRich)
		l.isEverFalse = make([]bool, 2*len(l.atoms[0]))
		for _, state := range s.states[pred] {
			l.learn(l.ofRun(state.Values, s.kinds.pointer))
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
		l.in.Budget.Charge(l.steps / stepsPerWork)
		l.steps = 0
	}
	return l.in.Budget.Exhausted()
}

// isLive reports whether a literal about a flag says that it is set: to which value, or for a ghost just
// that it is not 0.
func (l *language) isLive(lit literal) bool {
	at := l.atoms[1][lit/2]
	if l.grounds[at.b.index].number == 0 {
		return lit&1 == 1 && l.fields[at.a.index-1].isGhost
	}
	return lit&1 == 0 && !l.fields[at.a.index-1].isGhost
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
