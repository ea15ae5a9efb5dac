package invariant

// Houdini on demand, for a language of lemmas that is too large to propose whole.
//
// The search starts at a query, with no lemma at all. When a check has a counter-model, the source is
// asked for a lemma that rules out the state before the clause. Each lemma that a proof then uses
// must be preserved in turn. Only if the source has nothing against that state is the goal dropped,
// as Houdini would drop it, and the source learns of the state after the clause. So no lemma is
// checked that no query needs.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxPursuedRounds bounds how often one goal is tried again with more instances or lemmas.
const maxPursuedRounds = 120

// A Source makes lemmas when they are needed.
type Source interface {
	// Exclude returns a lemma of pred that is false in the state, or nil.
	Exclude(pred *chc.Predicate, state *State) *Lemma
	// Entries returns the terms that the lemmas of pred may mention, with Bound(0, Int) for a cell.
	// With onlyVital it returns those that every counter-model should have a value for.
	Entries(pred *chc.Predicate, onlyVital bool) []*smtlib.Term
	// Admit is told that a lemma has failed, and in which state if there is one. Exclude must not
	// return that lemma again.
	Admit(failed *Lemma, state *State)
}

// A goal is that a clause preserves a lemma.
type goal struct {
	*checker
	lemma *Lemma
}

// Conclude drops the lemmas that Pursue has made and no query has needed, and then is Solve.
func (in *Induction) Conclude() {
	for _, pred := range in.order {
		in.drop(slices.DeleteFunc(in.Lemmas(pred), func(l *Lemma) bool { return l.isInductive }))
	}
	in.Solve()
}

// Pursue contradicts a query, and then proves the lemmas that this rests on, newest first. It starts over
// whenever one of them fails, which repeats no proof that still stands. Conclude must follow the last call.
func (in *Induction) Pursue(query *chc.Clause, source Source) (proved bool) {
	in.source = source
	defer func() { in.source = nil }()
	for !in.Budget.Exhausted() {
		needed := map[*Lemma]bool{}
		switch in.firstFailure(goal{in.byClause[query], in.never}, needed) {
		case in.never:
			return false
		case nil:
			for l := range needed {
				l.isInductive = true
			}
			return true
		}
	}
	return false
}

// firstFailure drops and returns the first lemma below root that cannot be proved, or returns nil.
func (in *Induction) firstFailure(root goal, needed map[*Lemma]bool) *Lemma {
	for pending := []goal{root}; len(pending) > 0; {
		g := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		in.Budget.Charge(1)
		if !g.proofs[g.lemma].stands() && !g.attempt(needed) {
			return g.lemma
		}
		for _, use := range g.proofs[g.lemma].Uses {
			if l := use.Lemma; !needed[l] && !l.isInductive {
				needed[l] = true
				for _, c := range slices.Backward(in.places[l.pred].defining) {
					pending = append(pending, goal{c, l})
				}
			}
		}
	}
	return nil
}

func (g goal) attempt(needed map[*Lemma]bool) bool {
	g.listUnchanged()
	proof, failure := g.prove(g.lemma)
	if proof != nil {
		g.proofs[g.lemma] = g.withoutIdleLemmas(proof, needed)
		return true
	}
	if g.lemma != g.in.never {
		g.in.source.Admit(g.lemma, failure.stateOf(g.clause.Head, g.lemma))
		g.in.drop([]*Lemma{g.lemma})
	}
	g.session.Settle()
	return false
}

// withoutIdleLemmas spends one check on each lemma that only this proof would need. Many have ruled
// out a mere accident of some counter-model, and each would take several checks to prove.
func (g goal) withoutIdleLemmas(proof *Proof, needed map[*Lemma]bool) *Proof {
	if len(proof.Uses) < 2 {
		return proof
	}
	conclusion := g.instance(g.clause.Head, g.lemma, proof.Cells).Apply(g.lemma.Body)
	uses, tried := proof.Uses, map[*Lemma]bool{}
	// The last instance was the one that completed the proof.
	tried[uses[len(uses)-1].Lemma] = true
	for _, use := range proof.Uses {
		l := use.Lemma
		if needed[l] || l.isInductive || tried[l] {
			continue
		}
		tried[l] = true
		fewer := slices.DeleteFunc(slices.Clone(uses), func(p Premise) bool { return p.Lemma == l })
		formulas := make([]*smtlib.Term, len(fewer))
		for i, p := range fewer {
			formulas[i] = p.Formula
		}
		if proved, _ := g.session.ProveOrShow(formulas, conclusion, nil); proved {
			uses = fewer
		}
	}
	return &Proof{Uses: uses, Cells: proof.Cells}
}

// runWithSource is run during Pursue. A counter-model first has only what the check needs, so that no
// lemma is made about the rest. If the source has nothing against that, it gets a complete one. Or a
// lemma that has failed would come back with an exception about something unknown.
func (s *search) runWithSource() (proved bool) {
	observed := slices.DeleteFunc(slices.Clone(s.observed), func(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar && !t.Sort().IsArray() })
	observed, isComplete := slices.Concat(observed, s.cells, s.entries(true)), false
	for range maxPursuedRounds {
		proved, s.model = s.session.ProveOrShow(s.assumed, s.goal, observed)
		if proved || s.model == nil || s.in.Budget.Exhausted() {
			break
		}
		if added, _ := s.addBroken(); added || s.askSource() {
			continue
		}
		if isComplete {
			return false
		}
		observed, isComplete = append(observed, s.entries(false)...), true
	}
	s.model = nil
	return proved
}

// askSource reports whether the source has ruled out the model, and an instance of that lemma is added.
func (s *search) askSource() bool {
	for _, atom := range s.clause.Body {
		l := s.in.source.Exclude(atom.Pred, &State{Clause: s.clause, view: s.view(atom)})
		if l == nil {
			continue
		}
		s.in.Propose(atom.Pred, l)
		if added, _ := s.addBroken(); added {
			return true
		}
	}
	return false
}

// entries returns what the source may ask about the states before and after the clause, at the
// addresses of the goal and the clause.
func (s *search) entries(onlyVital bool) (terms []*smtlib.Term) {
	k := s.in.Bound(0, smtlib.Int)
	for _, atom := range s.clause.Atoms() {
		at := Instance{Vocabulary: s.in.Vocabularies[atom.Pred], Args: atom.Args, Ghosts: []*smtlib.Term{k}}
		for _, entry := range s.in.source.Entries(atom.Pred, onlyVital) {
			if !slices.Contains(smtlib.FreeVars(entry), k) {
				terms = append(terms, at.Apply(entry))
				continue
			}
			for _, a := range s.addresses {
				at.Cells = []*smtlib.Term{a.term}
				if a.depth == 0 && a.term.Sort() == smtlib.Int {
					terms = append(terms, at.Apply(entry))
				}
			}
		}
	}
	s.addresses = appendAddresses(s.addresses, 1, terms...)
	return terms
}
