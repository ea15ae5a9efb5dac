package sat

// The search propagates with two watched literals, and learns the clause at the first unique
// implication point. Each learnt clause is a resolvent of clauses and theory conflicts, so it
// holds under any assumptions.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/status"
)

// Assume replaces the assumptions of later searches. It keeps lits.
func (s *Solver) Assume(lits []Lit) {
	s.backtrack(0)
	s.assumptions, s.assumptionsFail = lits, false
}

// Retract takes back all decisions but the assumptions.
func (s *Solver) Retract() { s.backtrack(assumptionLevel) }

// Solve looks for an assignment in which the assumptions and query are true. After Sat the
// assignment stands until the solver is changed.
func (s *Solver) Solve(query Lit) status.Status {
	s.Retract()
	for !s.unsat && !s.assumptionsFail {
		if conflict := s.findConflict(); conflict != nil {
			s.resolve(conflict)
			continue
		}
		switch {
		case s.level() < assumptionLevel:
			s.assumptionsFail = !s.decide(s.assumptions...)
		case s.level() < queryLevel:
			if !s.decide(query) {
				return status.Unsat
			}
		default:
			decision, result := s.theory.Next()
			if result != Open {
				return result
			}
			if decision != True {
				s.decide(decision)
			}
		}
	}
	return status.Unsat
}

// decide opens a level with lits, and reports whether none of them was false.
func (s *Solver) decide(lits ...Lit) bool {
	s.levels = append(s.levels, len(s.trail))
	s.theory.Push()
	for _, l := range lits {
		if s.IsFalse(l) {
			return false
		}
		if !s.isTrue[l] {
			s.assign(l, nil, s.level())
		}
	}
	return true
}

// findConflict returns a clause that is valid and all false, or nil.
func (s *Solver) findConflict() []Lit {
	for s.propagated < len(s.trail) {
		if conflict := s.propagate(s.trail[s.propagated].Not()); conflict != nil {
			return conflict
		}
		s.propagated++
	}
	contradictory := s.theory.Check(s.trail[s.checked:])
	if contradictory == nil {
		s.checked = len(s.trail)
		return nil
	}
	conflict := make([]Lit, len(contradictory))
	for i, l := range contradictory {
		conflict[i] = l.Not()
	}
	return conflict
}

func (s *Solver) propagate(falsified Lit) (conflict []Lit) {
	watches := s.watches[falsified]
	s.Steps += int64(1 + len(watches)/2)
	kept := watches[:0]
	for _, w := range watches {
		if conflict != nil || s.isTrue[w.blocker] {
			kept = append(kept, w)
			continue
		}
		clause := s.clauses[w.clause]
		if clause[0] == falsified {
			clause[0], clause[1] = clause[1], clause[0]
		}
		w.blocker = clause[0]
		if !s.isTrue[clause[0]] && s.replaceWatch(clause) {
			s.watches[clause[1]] = append(s.watches[clause[1]], w)
			continue
		}
		kept = append(kept, w)
		if s.IsFalse(clause[0]) {
			conflict = clause
		} else if !s.isTrue[clause[0]] {
			s.assign(clause[0], clause, s.level())
		}
	}
	s.watches[falsified] = kept
	return conflict
}

func (s *Solver) replaceWatch(clause []Lit) bool {
	for i := 2; i < len(clause); i++ {
		if !s.IsFalse(clause[i]) {
			clause[1], clause[i] = clause[i], clause[1]
			return true
		}
	}
	return false
}

func (s *Solver) highestLevel(lits []Lit) int {
	level := 0
	for _, l := range lits {
		level = max(level, s.levelOf(l))
	}
	return level
}

func (s *Solver) resolve(conflict []Lit) {
	switch level := s.highestLevel(conflict); level {
	case 0:
		s.unsat = true
	case assumptionLevel:
		s.assumptionsFail = true
	default:
		learnt := s.analyze(conflict, level)
		s.backtrack(max(assumptionLevel, s.highestLevel(learnt[1:])))
		s.Add(learnt...)
	}
}

// analyze resolves conflict until one literal of level is left, which it puts first.
func (s *Solver) analyze(conflict []Lit, level int) []Lit {
	learnt := []Lit{False}
	pending, resolved := 0, True
	for place := len(s.trail) - 1; ; {
		s.Steps += int64(len(conflict))
		for _, l := range conflict {
			v := &s.vars[l.Var()]
			if l == resolved || v.seen || v.level == 0 {
				continue
			}
			v.seen = true
			if int(v.level) == level {
				pending++
			} else {
				learnt = append(learnt, l)
			}
		}
		for !s.vars[s.trail[place].Var()].seen || s.levelOf(s.trail[place]) != level {
			place--
		}
		resolved = s.trail[place]
		s.vars[resolved.Var()].seen = false
		pending--
		if pending == 0 {
			break
		}
		conflict = s.vars[resolved.Var()].reason
	}
	shorter := slices.DeleteFunc(slices.Clone(learnt), s.isRedundant)
	for _, l := range learnt {
		s.vars[l.Var()].seen = false
	}
	shorter[0] = resolved.Not()
	return shorter
}

// isRedundant reports whether the other literals of the clause being learnt imply l's value.
func (s *Solver) isRedundant(l Lit) bool {
	reason := s.vars[l.Var()].reason
	return reason != nil && !slices.ContainsFunc(reason, func(other Lit) bool {
		return !s.vars[other.Var()].seen && s.levelOf(other) > 0
	})
}
