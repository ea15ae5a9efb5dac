// Package smt is the built-in solver for quantifier-free formulas over integers, bit-vectors,
// arrays, datatypes and uninterpreted functions. It answers the many easy questions of an
// analysis in microseconds, where a process would take milliseconds.
//
// Clause learning and the simplex method find a candidate model in which every scalar is an
// integer, and every read and function application an unknown of its own. Where the candidate
// breaks a law of arrays or functions, that instance of the law becomes a clause, and the search
// goes on: the lemmas on demand of Brummayer and Biere (2009).
//
// Every clause that it adds is valid, so Unsat does not depend on how candidates are checked.
// An operator that it does not know is an uninterpreted function, and turns Sat into Unknown.
package smt

import (
	"context"
	"math/big"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/internal/proof/smt/simplex"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// The effort of a step of the search is the unit. These are its multiples.
const (
	stepsPerWork = 16
	stepsPerTerm = 12
	stepsPerPoll = 1 << 16
)

// A Solver holds facts, and all that it has learnt about them. It is for one goroutine.
type Solver struct {
	ctx     context.Context
	sat     *sat.Solver
	tableau simplex.Tableau

	nodes      map[*smtlib.Term]*node
	literals   map[*smtlib.Term]sat.Lit
	equalities map[[2]*node]sat.Lit
	meanings   []meaning // by propositional variable
	unknowns   []unknown // by simplex variable
	sums       map[string]simplex.Var
	atoms      map[atomKey]sat.Lit
	quotients  map[string]sum
	learnt     map[string]bool

	facts, assumptions []sat.Lit
	query              sat.Lit
	observed           []*node
	hasModel           bool
	agenda
	candidate

	steps, deadline, nextPoll int64
	key                       []byte
}

// New returns a solver that assumes facts, and gives up once ctx is done.
func New(ctx context.Context, facts []*smtlib.Term) *Solver {
	s := &Solver{
		ctx: ctx, meanings: []meaning{{}},
		nodes: map[*smtlib.Term]*node{}, literals: map[*smtlib.Term]sat.Lit{}, equalities: map[[2]*node]sat.Lit{},
		sums: map[string]simplex.Var{}, atoms: map[atomKey]sat.Lit{}, quotients: map[string]sum{}, learnt: map[string]bool{},
	}
	s.sat = sat.New(theory{s})
	s.facts = s.literalsOf(facts)
	for _, fact := range s.facts {
		s.sat.Add(fact)
	}
	return s
}

// Assume replaces the formulas that later checks assume besides the facts.
func (s *Solver) Assume(formulas []*smtlib.Term) {
	s.sat.Assume(nil)
	s.assumptions = s.literalsOf(formulas)
	s.sat.Assume(s.assumptions)
}

// Check tells whether formula can hold with the facts and assumptions, within limit units of
// work. After Sat, Value knows the observed terms.
func (s *Solver) Check(limit int64, formula *smtlib.Term, observed ...*smtlib.Term) status.Status {
	s.sat.Retract()
	s.query, s.observed = s.literal(formula), s.observed[:0]
	for _, t := range observed {
		s.observed = append(s.observed, s.node(t))
	}
	s.deadline, s.rounds, s.lemmas = s.allSteps()+limit*stepsPerWork, 0, nil
	result := s.sat.Solve(s.query)
	s.hasModel = result == status.Sat
	switch {
	case result == status.Unsat:
		return status.Unsat
	case result == status.Sat && s.exact:
		s.truths = map[int]truth{}
		return status.Sat
	}
	return status.Unknown
}

// Value returns the value of an Int term that the last check observed. It must have been Sat.
func (s *Solver) Value(t *smtlib.Term) *big.Int {
	return new(big.Int).Set(s.valueOf(s.nodes[t]).Rat().Num())
}

// Refutes reports whether formula is plainly false in the model of the last check, which must
// have been Sat.
func (s *Solver) Refutes(formula *smtlib.Term) bool { return s.evaluate(s.literal(formula)) == isFalse }

// Work counts the effort so far, in units of about a microsecond. No clock affects it.
func (s *Solver) Work() int64 { return s.allSteps() / stepsPerWork }

func (s *Solver) allSteps() int64 { return s.steps + s.sat.Steps + s.tableau.Steps }

func (s *Solver) exhausted() bool {
	steps := s.allSteps()
	if steps > s.nextPoll {
		s.nextPoll = steps + stepsPerPoll
		if s.ctx.Err() != nil {
			s.deadline = 0
		}
	}
	return steps > s.deadline
}

// theory is the solver as clause learning sees it.
type theory struct{ *Solver }

func (t theory) Check(assigned []sat.Lit) []sat.Lit {
	for _, l := range assigned {
		if conflict := t.bound(l); conflict != nil {
			return conflict
		}
	}
	return t.tableau.Check(t.exhausted)
}

// bound tells the tableau what a true literal says. Disequalities wait for a candidate.
func (s *Solver) bound(l sat.Lit) []sat.Lit {
	switch m := &s.meanings[l.Var()]; {
	case m.kind == atMost && l.Negated():
		return s.tableau.AtLeast(m.subject, m.limit.Add(rational.One), l)
	case m.kind == atMost:
		return s.tableau.AtMost(m.subject, m.limit, l)
	case m.kind == equalTo && !l.Negated():
		if conflict := s.tableau.AtLeast(m.subject, m.limit, l); conflict != nil {
			return conflict
		}
		return s.tableau.AtMost(m.subject, m.limit, l)
	}
	return nil
}

func (t theory) Next() (sat.Lit, status.Status) {
	if t.exhausted() {
		return sat.True, status.Unknown
	}
	if decision, open := t.justify(); open {
		return decision, sat.Open
	}
	return t.examine()
}
