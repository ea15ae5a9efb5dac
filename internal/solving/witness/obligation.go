package witness

// What a check comes down to.

import (
	"context"
	"slices"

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
	// isStuck says that Z3 has given up on some instances in this turn, and so would on more.
	isStuck bool
	// refutedBy is the command under which Z3 found the violation satisfiable.
	refutedBy string
	// values satisfy the violation, if they are known.
	values map[*smtlib.Term]*smtlib.Term
}

// newObligation says that premise implies the head of clause. It leaves out what the head merely
// repeats, which is most of a large model.
func newObligation(clause *chc.Clause, premise *smtlib.Term, model chc.Model) *obligation {
	if clause.IsQuery() {
		return &obligation{clause: clause, premise: premise, conclusion: smtlib.False}
	}
	alias, names := aliasesIn(premise), boundNames{}
	known := map[*smtlib.Term]bool{}
	for _, t := range smtlib.Conjuncts(premise) {
		known[names.uniform(alias(t))] = true
	}
	head := smtlib.Conjuncts(model[clause.Head.Pred].At(clause.Head.Args))
	head = slices.DeleteFunc(head, func(t *smtlib.Term) bool { return known[names.uniform(alias(t))] })
	return &obligation{clause: clause, premise: premise, conclusion: smtlib.And(head...)}
}

// boundNames has a variable for each place in a list of bound variables.
type boundNames map[boundPlace]*smtlib.Term

type boundPlace struct {
	number int
	sort   *smtlib.Sort
}

// uniform returns one term for quantified formulas that differ only in the variables that they bind.
func (n boundNames) uniform(t *smtlib.Term) *smtlib.Term {
	if !t.IsQuantifier() {
		return t
	}
	vars := make([]*smtlib.Term, len(t.Bound()))
	for i, v := range t.Bound() {
		place := boundPlace{i, v.Sort()}
		if n[place] == nil {
			n[place] = smtlib.NewVar("bound", v.Sort())
		}
		vars[i] = n[place]
	}
	return t.With(append(vars, smtlib.NewSubstitution(t.Bound(), vars).Apply(t.Body()))...)
}

func (o *obligation) violation() *smtlib.Term { return smtlib.And(o.premise, smtlib.Not(o.conclusion)) }

// instances returns the violation without quantifiers after that many rounds of instances. It is
// nil if the violation has none, or if the last round added nothing.
func (o *obligation) instances(ctx context.Context, round int) *smtlib.Term {
	if !o.violation().HasQuantifier() {
		return nil
	}
	if o.grounding == nil {
		alias := aliasesIn(o.premise)
		o.grounding = instantiate.New(alias(o.premise), alias(o.conclusion))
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
