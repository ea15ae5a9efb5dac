package heaps

// What the invariant engine asks of this package, and the states that are known of each predicate.

import (
	"cmp"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A search is what all sources share.
type search struct {
	in         *invariant.Induction
	kinds      *kinds
	states     map[*chc.Predicate][]*simulate.State
	neighbours map[*chc.Predicate][]neighbour
	sources    map[sourceKey]*source
}

// A source has the learners of one language.
type source struct {
	*search
	sourceKey
	learners map[*chc.Predicate]*learner
}

type sourceKey struct {
	level
	// ghost is the one kind of array, of those that only queries read, which the language has. It may be nil.
	ghost *kind
}

func (s *search) sourceFor(query *chc.Clause, l level) *source {
	key := sourceKey{level: l}
	used := smtlib.FreeVars(query.Constraint)
	for _, atom := range query.Body {
		for i, arg := range atom.Args {
			if cells := s.kinds.of[atom.Pred][i].root(); arg.Sort().IsArray() && cells.cells().isLabel() && slices.Contains(used, arg) {
				key.ghost = cells.cells()
			}
		}
	}
	if s.sources[key] == nil {
		s.sources[key] = &source{search: s, sourceKey: key, learners: map[*chc.Predicate]*learner{}}
	}
	return s.sources[key]
}

// A learner has the known states of one predicate.
type learner struct {
	*language
	in    *invariant.Induction
	known []*picture
	// isEverFalse tells of each literal about no cell whether it could be of use.
	isEverFalse []bool
	failed      map[*smtlib.Term]bool
	// borrowed has the lemmas of the neighbours in this language, or nil for those that are of no use.
	borrowed map[*recipe]*recipe
	menus    [3]*menu     // by the number of cells
	lists    [][]*factSet // for stillOpen
	steps    int64        // not yet charged
}

func (s *source) learnerOf(pred *chc.Predicate) *learner {
	if s.learners[pred] == nil {
		l := &learner{in: s.in, failed: map[*smtlib.Term]bool{}, borrowed: map[*recipe]*recipe{}}
		l.language = s.newLanguage(pred)
		l.isEverFalse = make([]bool, 2*len(l.atoms[0]))
		for _, state := range s.states[pred] {
			l.learn(l.ofRun(state.Values))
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
	p := l.ofModel(state, s.in.Bound(0, smtlib.Int))
	facts, found := s.borrow(pred, p)
	if !found {
		facts, found = l.separate(p, s.maxCost)
	}
	if body := s.body(l, facts); found && !l.failed[body] {
		return &invariant.Lemma{Body: body, Tag: &recipe{l.language, facts}}
	}
	return nil
}

// body says that the facts are not all true.
func (s *source) body(l *learner, facts []fact) *smtlib.Term {
	cells := []*smtlib.Term{s.in.Bound(0, smtlib.Int), s.in.Bound(1, smtlib.Int)}
	slices.SortFunc(facts, func(a, b fact) int { return cmp.Or(cmp.Compare(a.cells, b.cells), cmp.Compare(a.literal, b.literal)) })
	var disjuncts []*smtlib.Term
	for _, f := range facts {
		own := cells
		if f.cells == 2 {
			own = cells[1:]
		}
		formula := l.formula(l.atomOf(f), own...)
		if f.literal&1 == 0 {
			formula = smtlib.Not(formula)
		}
		disjuncts = append(disjuncts, formula)
	}
	return smtlib.Or(disjuncts...)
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
