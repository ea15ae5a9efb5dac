package prover

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// ProveOrShow asks the built-in solver alone about one goal. If the goal may fail it returns a
// counter-model, which has values for the observed terms, and is valid until the next question.
// It returns neither a proof nor a model if the solver gives up, or must not be used.
func (s *Session) ProveOrShow(assumptions []*smtlib.Term, goal *smtlib.Term, observed []*smtlib.Term) (proved bool, model *smt.Model) {
	if s.prover.onlyZ3 {
		return false, nil
	}
	solver := s.assuming(assumptions)
	defer s.charge()
	return solver.Check(builtinLimit, smtlib.Not(goal), observed...) == status.Unsat, solver.Model()
}

// Settle charges the work that was done in a model since the last question.
func (s *Session) Settle() {
	if s.builtin != nil {
		s.charge()
	}
}
