// Package sat is a conflict-driven clause-learning solver that leaves the meaning of literals,
// and the choice of decisions, to a theory.
//
// Level 0 holds what the clauses imply, level 1 all assumptions, and level 2 the literal that a
// query is about, so that successive queries share the work on the assumptions. Clauses may be
// added at any level. That can delay an implication, but never hides a conflict.
package sat

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/status"
)

// A Lit is a variable or its negation.
type Lit int32

// The literals of variable 0.
const (
	True Lit = iota
	False
)

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

// Var returns the number of l's variable.
func (l Lit) Var() int { return int(l >> 1) }

// Negated reports whether l is the negation of its variable.
func (l Lit) Negated() bool { return l&1 != 0 }

// Open is the status of a search that has no result yet.
const Open status.Status = ""

// A Theory follows the search.
type Theory interface {
	// Check learns of newly true literals. It returns true literals that contradict each
	// other, or nil. The literals of a call that fails are taken back or passed again.
	Check(assigned []Lit) (contradictory []Lit)
	// Next returns Open and an unassigned literal to make true, Open and True after it has
	// added clauses, or else Sat or Unknown.
	Next() (Lit, status.Status)
	// Push opens a level, and Pop returns to the state before level+1 was opened.
	Push()
	Pop(level int)
}

const (
	assumptionLevel = 1
	queryLevel      = 2
)

type variable struct {
	level  int32
	seen   bool
	reason []Lit // the clause that implied it
}

type watch struct {
	blocker Lit // if it is true, so is the clause
	clause  int32
}

// A Solver holds clauses and a partial assignment.
type Solver struct {
	// Steps counts the effort spent.
	Steps int64

	theory  Theory
	isTrue  []bool    // by literal
	watches [][]watch // by literal: the clauses that have it in one of their first two places
	vars    []variable
	clauses [][]Lit

	trail               []Lit
	levels              []int // where each level above 0 starts in trail
	propagated, checked int   // prefixes of trail
	lateUnits           []Lit // unit clauses added above level 0

	assumptions     []Lit
	unsat           bool
	assumptionsFail bool
}

// New returns a solver without clauses.
func New(theory Theory) *Solver {
	s := &Solver{theory: theory}
	s.assign(s.NewVar(), nil, 0)
	return s
}

// NewVar returns the positive literal of a new variable.
func (s *Solver) NewVar() Lit {
	s.vars = append(s.vars, variable{})
	s.isTrue = append(s.isTrue, false, false)
	s.watches = append(s.watches, nil, nil)
	return Lit(len(s.isTrue) - 2)
}

// IsTrue reports whether l is assigned and true.
func (s *Solver) IsTrue(l Lit) bool { return s.isTrue[l] }

// IsFalse reports whether l is assigned and false.
func (s *Solver) IsFalse(l Lit) bool { return s.isTrue[l.Not()] }

// Simplify returns True or False if the clauses are known to fix l, and l otherwise.
func (s *Solver) Simplify(l Lit) Lit {
	switch {
	case s.isTrue[l] && s.levelOf(l) == 0:
		return True
	case s.IsFalse(l) && s.levelOf(l) == 0:
		return False
	}
	return l
}

func (s *Solver) level() int { return len(s.levels) }

func (s *Solver) levelOf(l Lit) int { return int(s.vars[l.Var()].level) }

func (s *Solver) assign(l Lit, reason []Lit, level int) {
	s.isTrue[l] = true
	s.vars[l.Var()] = variable{level: int32(level), reason: reason}
	s.trail = append(s.trail, l)
}

// Add adds the disjunction of lits.
func (s *Solver) Add(lits ...Lit) {
	s.Steps += int64(len(lits))
	clause := slices.Clone(lits)
	slices.Sort(clause)
	clause = slices.Compact(clause)
	for i, l := range clause {
		if s.Simplify(l) == True || i > 0 && clause[i-1] == l.Not() {
			return
		}
	}
	s.attach(slices.DeleteFunc(clause, func(l Lit) bool { return s.Simplify(l) == False }))
}

// attach takes a clause that has no literal of level 0.
func (s *Solver) attach(clause []Lit) {
	if len(clause) == 0 {
		s.unsat = true
		return
	}
	for place := range min(2, len(clause)) {
		s.moveBestWatch(clause[place:])
	}
	if s.IsFalse(clause[0]) {
		s.backtrack(s.levelOf(clause[0]) - 1)
		s.Add(clause...)
		return
	}
	if len(clause) == 1 {
		if s.level() > 0 {
			s.lateUnits = append(s.lateUnits, clause[0])
		}
		if !s.isTrue[clause[0]] {
			s.assign(clause[0], nil, 0)
		}
		return
	}
	id := int32(len(s.clauses))
	s.clauses = append(s.clauses, clause)
	s.watches[clause[0]] = append(s.watches[clause[0]], watch{clause[1], id})
	s.watches[clause[1]] = append(s.watches[clause[1]], watch{clause[0], id})
	if s.IsFalse(clause[1]) && !s.isTrue[clause[0]] {
		s.assign(clause[0], clause, s.level())
	}
}

// moveBestWatch brings to the front a literal that is not false, or else one of the last level.
func (s *Solver) moveBestWatch(lits []Lit) {
	for i := 1; i < len(lits) && s.IsFalse(lits[0]); i++ {
		if !s.IsFalse(lits[i]) || s.levelOf(lits[i]) > s.levelOf(lits[0]) {
			lits[0], lits[i] = lits[i], lits[0]
		}
	}
}

func (s *Solver) backtrack(level int) {
	if level >= s.level() {
		return
	}
	start := s.levels[level]
	for _, l := range s.trail[start:] {
		s.isTrue[l] = false
	}
	s.trail, s.levels = s.trail[:start], s.levels[:level]
	s.propagated, s.checked = min(s.propagated, start), min(s.checked, start)
	s.theory.Pop(level)
	s.Steps += int64(len(s.lateUnits) / 8)
	for _, l := range s.lateUnits {
		if !s.isTrue[l] {
			s.assign(l, nil, 0)
		}
	}
	if level == 0 {
		s.lateUnits = s.lateUnits[:0]
	}
}
