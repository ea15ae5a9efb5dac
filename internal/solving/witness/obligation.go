package witness

// What a check comes down to.

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/instantiate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// An obligation says that premise implies conclusion, under every choice of what is left open.
type obligation struct {
	clause              *chc.Clause
	premise, conclusion *smtlib.Term

	grounding *instantiate.Grounding
	rounds    []*smtlib.Term // nil where a round added nothing
	// exhausted holds the formulas that are known to be satisfiable, and so prove nothing.
	exhausted []*smtlib.Term
	// refutedBy is the command under which Z3 found the violation satisfiable.
	refutedBy string
	// values satisfy the violation, if they are known.
	values map[*smtlib.Term]*smtlib.Term
}

func (o *obligation) violation() *smtlib.Term { return smtlib.And(o.premise, smtlib.Not(o.conclusion)) }

// instances returns the violation without quantifiers after that many rounds of instances. It is
// nil if the violation has none, or if the last round added nothing.
func (o *obligation) instances(ctx context.Context, round int) *smtlib.Term {
	if !o.violation().HasQuantifier() {
		return nil
	}
	if o.grounding == nil {
		o.grounding = instantiate.New(o.premise, o.conclusion)
	}
	for len(o.rounds) < round {
		var formula *smtlib.Term
		if o.grounding.Round(ctx) || len(o.rounds) == 0 {
			formula = o.grounding.Formula()
		}
		o.rounds = append(o.rounds, formula)
	}
	return o.rounds[round-1]
}
