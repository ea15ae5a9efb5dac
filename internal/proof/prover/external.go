package prover

// The questions that go to Z3.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// z3Limit is the work that Z3 may spend on one check. Each check that it gives up on quarters
	// the limit, down to minZ3Limit: in hard theories its count runs far slower than the clock.
	z3Limit    = 200_000
	minZ3Limit = 3_000
	// workPerUnknown is charged on top, so that a budget ends after a few such checks.
	workPerUnknown = 50_000
	// workPerRefusal is charged for a formula that is too hard to ask about.
	workPerRefusal = 2_000
	// maxUnknowns is how many checks of one call may fail before its other goals are given up.
	maxUnknowns = 4
)

// checkByZ3 looks for a counter-model to goal.
func (s *Session) checkByZ3(assumptions []*smtlib.Term, goal *smtlib.Term) status.Status {
	if s.prover.ctx.Err() != nil {
		return status.Unknown
	}
	p, formulas := s.prover, slices.Concat(s.facts, assumptions, []*smtlib.Term{goal})
	if isTooHard(formulas) {
		p.work += workPerRefusal
		return status.Unknown
	}
	result := p.z3.Check(p.z3Limit, s.facts, assumptions, []*smtlib.Term{smtlib.Not(goal)})
	if result == status.Unsat && unspecified.MayCoverAnIndexSort(formulas...) {
		return status.Unknown
	}
	if result == status.Unknown && p.z3.Running() {
		p.undecided, p.work, p.z3Limit = true, p.work+workPerUnknown, max(minZ3Limit, p.z3Limit/4)
	}
	return result
}

// proveByZ3 asks about the conjunction of the goals, and drops all that a counter-model refutes.
// Where that leads nowhere, it asks about each half.
func (s *Session) proveByZ3(assumptions, goals []*smtlib.Term) []Verdict {
	verdicts, all := make([]Verdict, len(goals)), make([]int, len(goals))
	for i := range all {
		all[i] = i
	}
	groups := [][]int{all}
	for unknowns := 0; len(groups) > 0 && unknowns < maxUnknowns; {
		group := groups[0]
		groups = groups[1:]
		if len(group) == 0 {
			continue
		}
		terms := make([]*smtlib.Term, len(group))
		for i, place := range group {
			terms[i] = goals[place]
		}
		switch result := s.checkByZ3(assumptions, smtlib.And(terms...)); {
		case result == status.Unsat:
			for _, place := range group {
				verdicts[place] = Proved
			}
		case result == status.Unknown:
			unknowns++
		case len(group) == 1:
			verdicts[group[0]] = Refuted
		default:
			for i, value := range s.prover.z3.Values(terms) {
				if value == smtlib.False {
					verdicts[group[i]] = Refuted
				}
			}
		}
		open := slices.DeleteFunc(group, func(place int) bool { return verdicts[place] != Unknown })
		if len(open) < len(terms) {
			groups = append(groups, open)
		} else if len(open) > 1 {
			groups = append(groups, open[:len(open)/2], open[len(open)/2:])
		}
	}
	return verdicts
}

func (s *Session) counterexampleByZ3(assumptions []*smtlib.Term, goal *smtlib.Term, observed []*smtlib.Term) (Verdict, []*big.Int) {
	switch s.checkByZ3(assumptions, goal) {
	case status.Unsat:
		return Proved, nil
	case status.Unknown:
		return Unknown, nil
	}
	values := make([]*big.Int, len(observed))
	for i, value := range s.prover.z3.Values(observed) {
		if value == nil {
			return Unknown, nil
		}
		values[i] = new(big.Int).Set(value.Number().Num())
	}
	return Refuted, values
}
