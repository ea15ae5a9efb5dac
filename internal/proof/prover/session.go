package prover

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// builtinLimit is the work that the built-in solver may spend on one goal.
	builtinLimit = 20_000
	// maxGivenUp is how many goals of one call it may fail on before Z3 gets all the rest.
	maxGivenUp = 2
)

// A Session asks many questions under the same facts. Any number may be open at once.
type Session struct {
	prover  *Prover
	facts   []*smtlib.Term
	builtin *smt.Solver
	charged int64 // of the built-in solver's work
}

// Open returns a session that assumes facts. It does no work until the first question.
func (p *Prover) Open(facts ...*smtlib.Term) *Session {
	return &Session{prover: p, facts: slices.Clone(facts)}
}

// Prove tells for each goal whether it follows from the facts and assumptions.
func (s *Session) Prove(assumptions, goals []*smtlib.Term) []Verdict {
	verdicts := make([]Verdict, len(goals))
	if !s.prover.onlyZ3 && s.prover.ctx.Err() == nil {
		s.proveBuiltin(assumptions, goals, verdicts)
	}
	var places []int
	var open []*smtlib.Term
	for i, verdict := range verdicts {
		if verdict == Unknown {
			places, open = append(places, i), append(open, goals[i])
		}
	}
	for i, verdict := range s.proveByZ3(assumptions, open) {
		verdicts[places[i]] = verdict
	}
	return verdicts
}

func (s *Session) proveBuiltin(assumptions, goals []*smtlib.Term, verdicts []Verdict) {
	solver := s.assuming(assumptions)
	defer s.charge()
	givenUp := 0
	for i := 0; i < len(goals) && givenUp < maxGivenUp; i++ {
		if verdicts[i] != Unknown {
			continue
		}
		switch before := solver.Work(); solver.Check(builtinLimit, smtlib.Not(goals[i])) {
		case status.Unsat:
			verdicts[i] = Proved
		case status.Sat:
			verdicts[i] = Refuted
			for j := i + 1; j < len(goals); j++ {
				if verdicts[j] == Unknown && solver.Refutes(goals[j]) {
					verdicts[j] = Refuted
				}
			}
		case status.Unknown:
			if solver.Work()-before >= builtinLimit || s.prover.ctx.Err() != nil {
				givenUp++
			}
		}
	}
}

// Counterexample is Prove for one goal. With Refuted it returns the value that each Int term
// of observed has in the counter-model.
func (s *Session) Counterexample(assumptions []*smtlib.Term, goal *smtlib.Term, observed []*smtlib.Term) (Verdict, []*big.Int) {
	if !s.prover.onlyZ3 {
		solver := s.assuming(assumptions)
		defer s.charge()
		switch solver.Check(builtinLimit, smtlib.Not(goal), observed...) {
		case status.Unsat:
			return Proved, nil
		case status.Sat:
			values := make([]*big.Int, len(observed))
			for i, t := range observed {
				values[i] = solver.Value(t)
			}
			return Refuted, values
		}
	}
	return s.counterexampleByZ3(assumptions, goal, observed)
}

func (s *Session) assuming(assumptions []*smtlib.Term) *smt.Solver {
	if s.builtin == nil {
		s.builtin = smt.New(s.prover.ctx, s.facts)
	}
	s.builtin.Assume(assumptions)
	return s.builtin
}

func (s *Session) charge() {
	s.prover.work += 1 + s.builtin.Work() - s.charged
	s.charged = s.builtin.Work()
}
