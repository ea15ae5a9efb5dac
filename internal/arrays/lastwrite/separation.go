package lastwrite

// The support alone, for a pass that only asks whether the addresses of two rows differ.
//
// The answer is used to rewrite the nested arrays of a clause, so it must not rest on them. It
// assumes the support before the first call, and the conjuncts that have no nested array.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Separation proves that addresses differ. It does no work until it is first asked.
type Separation struct {
	*analysis
	asked map[*flow.Clause]*separatedClause
}

type separatedClause struct {
	given, proved []*smtlib.Term
	session       *prover.Session
	answers       map[*smtlib.Term]bool
}

// NewSeparation returns a separation for the nested arrays of f, with a limit on its work.
func NewSeparation(ctx context.Context, f *flow.Flow, p *prover.Prover, limit int64) *Separation {
	return &Separation{analysis: newAnalysis(ctx, f, p, limit), asked: map[*flow.Clause]*separatedClause{}}
}

func hasNestedArray(t *smtlib.Term) (found bool) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		found = found || flow.IsNested(t.Sort())
		return !found && t.HasArray()
	}, t)
	return found
}

// Apart reports whether a and b are proved to differ whenever the clause applies.
func (s *Separation) Apart(clause *flow.Clause, a, b *smtlib.Term) bool {
	if s.Support == nil {
		s.studyAddresses(slices.DeleteFunc(slices.Clone(s.Flow.Families), func(f *flow.Family) bool { return !flow.IsNested(f.Sort) }))
	}
	facts, c := s.clauses[clause], s.asked[clause]
	if c == nil {
		given := append(facts.invariantsAt(facts.firstCall()), slices.DeleteFunc(slices.Clone(facts.conjuncts), hasNestedArray)...)
		c = &separatedClause{given: given, session: s.prover.Open(given...), answers: map[*smtlib.Term]bool{}}
		s.asked[clause] = c
	}
	goal := smtlib.Distinct(a, b)
	isApart, known := c.answers[goal]
	if !known {
		isApart = facts.apartness().Apart(a, b) || !s.budget.Exhausted() && c.session.Prove(nil, []*smtlib.Term{goal})[0] == prover.Proved
		c.answers[goal] = isApart
		if isApart {
			c.proved = append(c.proved, goal)
		}
	}
	return isApart
}

// HasProved reports whether Apart has ever said yes.
func (s *Separation) HasProved() bool {
	return slices.ContainsFunc(s.Flow.Clauses, func(c *flow.Clause) bool { return s.asked[c] != nil && len(s.asked[c].proved) > 0 })
}

// Certify writes the obligations for the support, and for each answer that rests on it.
func (s *Separation) Certify(script *certificate.Script) {
	s.Result.Certify(script)
	for _, clause := range s.Flow.Clauses {
		if c := s.asked[clause]; c != nil {
			script.Scope("Rows: the clause at "+clause.Pos.String(), func() {
				script.Check("The addresses of its rows differ.", smtlib.And(c.proved...), c.given...)
			})
		}
	}
}
