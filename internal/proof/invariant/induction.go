package invariant

// Houdini for lemmas that may quantify over cells. No check has a quantifier: the lemma to be shown
// gets a fresh constant for each bound variable, and those that are assumed are used at a few cells
// only. Each proof records these instances, so it is redone only when one of their lemmas is dropped,
// and a certificate can repeat it.

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// An Induction finds the lemmas, among those proposed, that all clauses of a system preserve.
type Induction struct {
	System       *chc.System
	Vocabularies map[*chc.Predicate]*Vocabulary
	// Given returns what is known of the body atoms of a clause already.
	Given func(*chc.Clause) []*smtlib.Term
	// Budget may be replaced between calls.
	Budget *Budget
	// Depth bounds chains of instances, in which one reads the cell that calls for the next.
	Depth int

	source   Source // during Pursue
	order    []*chc.Predicate
	checkers []*checker // by rank
	byClause map[*chc.Clause]*checker
	places   map[*chc.Predicate]*place
	triggers map[*smtlib.Term]*trigger
	bound    map[*smtlib.Sort][]*smtlib.Term
	never    *Lemma // the goal that a clause never applies
	first    int    // no checker before it is waiting
}

// A place has the lemmas of one predicate that have not failed.
type place struct {
	lemmas          []*Lemma
	byBody          map[*smtlib.Term]*Lemma
	defining, using []*checker
	matters         bool // to some query
	position        int  // in the order
}

// NewInduction returns an induction without lemmas.
func NewInduction(system *chc.System, given func(*chc.Clause) []*smtlib.Term, budget *Budget) *Induction {
	in := &Induction{
		System: system, Vocabularies: Vocabularies(system), Given: given, Budget: budget, Depth: 2,
		byClause: map[*chc.Clause]*checker{}, places: map[*chc.Predicate]*place{nil: {}},
		triggers: map[*smtlib.Term]*trigger{}, bound: map[*smtlib.Sort][]*smtlib.Term{}, never: &Lemma{Body: smtlib.False},
	}
	for _, pred := range system.Predicates {
		in.places[pred] = &place{byBody: map[*smtlib.Term]*Lemma{}}
	}
	for _, c := range system.Clauses {
		check := &checker{in: in, clause: c, proofs: map[*Lemma]*Proof{}}
		in.byClause[c] = check
		in.places[c.Head.Pred].defining = append(in.places[c.Head.Pred].defining, check)
		for _, atom := range c.Body {
			in.places[atom.Pred].using = append(in.places[atom.Pred].using, check)
		}
	}
	in.arrange(nil, map[*chc.Predicate]bool{})
	in.rankCheckers()
	return in
}

// arrange puts the clauses of pred after those that it depends on, so that a loop is done with before
// the next one assumes its lemmas. It leaves out what no query depends on.
func (in *Induction) arrange(pred *chc.Predicate, seen map[*chc.Predicate]bool) {
	if seen[pred] {
		return
	}
	seen[pred] = true
	for _, c := range in.places[pred].defining {
		for _, atom := range c.clause.Body {
			in.arrange(atom.Pred, seen)
		}
	}
	in.checkers = append(in.checkers, in.places[pred].defining...)
	in.places[pred].position = len(in.order)
	if pred != nil {
		in.order = append(in.order, pred)
		in.places[pred].matters = true
	}
}

// rankCheckers puts the ways into a loop before its own clauses, and those before the ways out. Most
// wrong candidates fail on entry, and until they have, they would be used in proofs that do not last.
func (in *Induction) rankCheckers() {
	for _, c := range in.checkers {
		head, body := in.places[c.clause.Head.Pred].position, -1
		for _, atom := range c.clause.Body {
			body = max(body, in.places[atom.Pred].position)
		}
		c.rank = 3*min(head, body) + cmp.Compare(head, body)
	}
	slices.SortStableFunc(in.checkers, func(a, b *checker) int { return a.rank - b.rank })
	for i, c := range in.checkers {
		c.rank = i
	}
}

// Predicates returns those that a query depends on, each after its premises unless they depend on it.
func (in *Induction) Predicates() []*chc.Predicate { return in.order }

// Bound returns variable number i of a sort. Lemmas that share their bound variables share
// counter-models too.
func (in *Induction) Bound(i int, sort *smtlib.Sort) *smtlib.Term {
	for len(in.bound[sort]) <= i {
		in.bound[sort] = append(in.bound[sort], smtlib.NewVar("k"+strconv.Itoa(len(in.bound[sort])+1), sort))
	}
	return in.bound[sort][i]
}

// Lemmas returns those of pred that have not failed. After Solve they are proved.
func (in *Induction) Lemmas(pred *chc.Predicate) []*Lemma {
	return slices.Clone(in.places[pred].lemmas)
}

// Propose adds candidates for pred, but for those that it has already. One that has failed may be
// proposed again, for the same predicate.
func (in *Induction) Propose(pred *chc.Predicate, lemmas ...*Lemma) {
	p := in.places[pred]
	for _, l := range lemmas {
		if !p.matters || l.Body == smtlib.True || l.Body.HasQuantifier() || p.byBody[l.Body] != nil || l.pred != nil && l.pred != pred {
			continue
		}
		if !in.analyze(l, in.Vocabularies[pred]) {
			continue
		}
		l.pred, l.alive = pred, true
		p.lemmas, p.byBody[l.Body] = append(p.lemmas, l), l
		in.wake(p.defining)
	}
}

func (in *Induction) wake(checkers []*checker) {
	for _, c := range checkers {
		if pred := c.clause.Head.Pred; pred != nil && in.places[pred].matters {
			c.waiting, in.first = true, min(in.first, c.rank)
		}
	}
}

func (in *Induction) drop(lemmas []*Lemma) {
	if len(lemmas) == 0 {
		return
	}
	p := in.places[lemmas[0].pred]
	for _, l := range lemmas {
		l.alive = false
		delete(p.byBody, l.Body)
	}
	p.lemmas = slices.DeleteFunc(p.lemmas, func(l *Lemma) bool { return !l.alive })
	in.wake(p.using)
}

// Solve drops lemmas until all clauses preserve the rest. Once the budget is spent it drops every
// lemma that lacks a proof, which spares those of earlier calls, and returns false.
func (in *Induction) Solve() (complete bool) {
	for in.first < len(in.checkers) {
		c := in.checkers[in.first]
		if !c.waiting {
			in.first++
			continue
		}
		c.waiting = false
		c.establish()
	}
	return !in.Budget.Exhausted()
}

// Contradicts reports whether the lemmas show that a clause never applies. It must follow Solve.
func (in *Induction) Contradicts(c *chc.Clause) bool {
	check := in.byClause[c]
	if !check.proofs[in.never].stands() && !in.Budget.Exhausted() {
		check.proofs[in.never], _ = check.prove(in.never)
	}
	return check.proofs[in.never].stands()
}

// OpenQueries returns the queries that the lemmas do not contradict. It must follow Solve.
func (in *Induction) OpenQueries() (open []*chc.Clause) {
	for _, c := range in.places[nil].defining {
		if !in.Contradicts(c.clause) {
			open = append(open, c.clause)
		}
	}
	return open
}

// Explain returns a state of the first body atom of a query in which the lemmas hold, as far as they
// were instantiated, and the query applies. It is nil if none is found.
func (in *Induction) Explain(query *chc.Clause) *State {
	if len(query.Body) == 0 {
		return nil
	}
	_, failure := in.byClause[query].prove(in.never)
	return failure.stateOf(query.Body[0], in.never)
}

// Proof returns why a clause preserves a lemma of its head, or with a nil lemma, why it never applies.
// It is nil if that has not been proved.
func (in *Induction) Proof(c *chc.Clause, l *Lemma) *Proof {
	if l == nil {
		l = in.never
	}
	if proof := in.byClause[c].proofs[l]; proof.stands() {
		return proof
	}
	return nil
}

// A Proof says that the constraint of a clause, what is given, and some instances of lemmas of its body
// imply one instance of a lemma of its head.
type Proof struct {
	Uses []Premise
	// Cells has a new variable for each bound variable of the conclusion.
	Cells []*smtlib.Term
}

// A Premise is a lemma of one body atom, with Cells for its bound variables.
type Premise struct {
	Atom  int
	Lemma *Lemma
	Cells []*smtlib.Term
	// Formula is the instance.
	Formula *smtlib.Term
}

func (p *Proof) stands() bool {
	return p != nil && !slices.ContainsFunc(p.Uses, func(use Premise) bool { return !use.Lemma.alive })
}
