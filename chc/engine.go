package chc

// Z3 chooses its engine by the sorts in the clauses. With only bit-vectors, version 4.8.12 takes
// Datalog, which tabulates every value. Clauses that lose their arrays must not end up there.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// hasOnlyBitVectors reports whether s has bit-vectors, and nothing that sends Z3 to Spacer: no
// term of another theory, and no Boolean variable.
func (s *System) hasOnlyBitVectors() bool {
	found, other := false, false
	for i := 0; i < len(s.Clauses) && !other; i++ {
		smtlib.Walk(func(t *smtlib.Term) bool {
			isBitVector := t.Sort().Kind() == smtlib.KindBitVec
			found, other = found || isBitVector, other || !isBitVector && (t.Sort() != smtlib.Bool || t.Op() == smtlib.OpVar)
			return !other
		}, s.Clauses[i].Terms()...)
	}
	return found && !other
}

// withInputsEngine returns s, with a Boolean variable in a query if Z3 would otherwise leave the
// engine that it takes for the input.
func (s *System) withInputsEngine() *System {
	query := slices.IndexFunc(s.Clauses, (*Clause).IsQuery)
	if !s.script.goesToSpacer || query < 0 || !s.hasOnlyBitVectors() {
		return s
	}
	clauses, marked := slices.Clone(s.Clauses), *s.Clauses[query]
	marked.Constraint = smtlib.And(marked.Constraint, smtlib.NewVar("use_spacer", smtlib.Bool))
	clauses[query] = &marked
	return s.With(s.Predicates, clauses)
}
