package transform

// Strengthening. Facts that hold of every derivation of a predicate may be assumed wherever it
// is used, and a clause that contradicts them may go. They are found by Houdini, from equalities
// (of arrays too), bounds, linear equalities and congruences between arguments.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	strengthenWork        = 400_000
	strengthenWorkPerRule = 200
)

type strengthener struct {
	system       *chc.System
	prover       *prover.Prover
	budget       *invariant.Budget
	vocabularies map[*chc.Predicate]*invariant.Vocabulary
	facts        map[*chc.Predicate]*invariant.Facts
}

func strengthenClauses(ctx context.Context, env *environment, system *chc.System) *step {
	s := &strengthener{
		system: system, prover: env.prover, vocabularies: invariant.Vocabularies(system), facts: map[*chc.Predicate]*invariant.Facts{},
		budget: invariant.NewBudget(ctx, env.prover, strengthenWork+strengthenWorkPerRule*int64(min(len(system.Clauses), 4096))),
	}
	for _, pred := range system.Predicates {
		s.facts[pred] = &invariant.Facts{}
	}
	guesser := newArgumentGuesser(system, s.budget)
	var rules []*invariant.Rule
	for _, clause := range system.Clauses {
		if !clause.IsQuery() {
			rules = append(rules, s.rule(clause, guesser))
		}
	}
	invariant.Solve(rules, guesser.moduli, s.budget)
	s.budget = invariant.NewBudget(ctx, env.prover, s.budget.Limit()/2)
	return s.rewrite()
}

func (s *strengthener) use(atom chc.Atom) invariant.Use {
	return invariant.Use{Facts: s.facts[atom.Pred], Instance: invariant.Instance{Vocabulary: s.vocabularies[atom.Pred], Args: atom.Args}}
}

func (s *strengthener) rule(clause *chc.Clause, guesser *argumentGuesser) *invariant.Rule {
	rule := &invariant.Rule{Formulas: smtlib.Conjuncts(clause.Constraint), Conclusion: s.use(clause.Head)}
	for _, atom := range clause.Body {
		rule.Premises = append(rule.Premises, s.use(atom))
	}
	rule.Guess = func(step *invariant.Step, premises []*smtlib.Term, first bool) ([]*smtlib.Term, bool) {
		return guesser.guess(clause.Head.Pred, step, slices.Concat(premises, rule.Formulas), first)
	}
	return rule
}

func (s *strengthener) premises(clause *chc.Clause) (facts []*smtlib.Term) {
	for _, atom := range clause.Body {
		facts = append(facts, s.use(atom).Conjuncts()...)
	}
	return facts
}

func (s *strengthener) isInfeasible(clause *chc.Clause) bool {
	premises := s.premises(clause)
	return slices.Contains(premises, smtlib.False) || !s.budget.Exhausted() &&
		s.prover.Open(append(premises, clause.Constraint)...).Prove(nil, []*smtlib.Term{smtlib.False})[0] == prover.Proved
}

func (s *strengthener) rewrite() *step {
	infeasible := map[*chc.Clause]bool{}
	check := func(queries bool) (anyFeasible bool) {
		for _, clause := range s.system.Clauses {
			if clause.IsQuery() == queries {
				infeasible[clause] = s.isInfeasible(clause)
				anyFeasible = anyFeasible || !infeasible[clause]
			}
		}
		return anyFeasible
	}
	if check(true) {
		check(false)
		for _, pred := range s.system.Predicates {
			s.dropImplied(s.facts[pred])
		}
	}
	output := &step{origins: map[*chc.Clause]*origin{}, model: s.model}
	var clauses []*chc.Clause
	for _, clause := range s.system.Clauses {
		if facts := smtlib.And(s.premises(clause)...); infeasible[clause] {
			continue
		} else if facts != smtlib.True {
			stronger := *clause
			stronger.Constraint = smtlib.And(clause.Constraint, facts)
			output.origins[&stronger], clause = sameShape(clause), &stronger
		}
		clauses = append(clauses, clause)
	}
	if slices.Equal(clauses, s.system.Clauses) {
		return nil
	}
	output.system = s.system.With(s.system.Predicates, clauses)
	output.certificate = func(script *certificate.Script) { s.certify(script, infeasible) }
	return output
}

// dropImplied leaves an equivalent conjunction, without the facts that earlier ones imply.
// Equalities go first, since they imply the most.
func (s *strengthener) dropImplied(facts *invariant.Facts) {
	isEquality := func(t *smtlib.Term) bool { return t.Op() == smtlib.OpEq }
	isOther := func(t *smtlib.Term) bool { return !isEquality(t) }
	rest := append(slices.DeleteFunc(slices.Clone(facts.Atoms), isOther), slices.DeleteFunc(slices.Clone(facts.Atoms), isEquality)...)
	session := s.prover.Open()
	var kept []*smtlib.Term
	for _, fact := range rest {
		if len(kept) == 0 || s.budget.Exhausted() || session.Prove(kept, []*smtlib.Term{fact})[0] != prover.Proved {
			kept = append(kept, fact)
		}
	}
	facts.Atoms = kept
}

func (s *strengthener) model(output chc.Model) chc.Model {
	model := chc.Model{}
	for _, pred := range s.system.Predicates {
		params := s.vocabularies[pred].Params
		model[pred] = chc.Definition{Params: params, Body: smtlib.And(s.facts[pred].Formula(), output[pred].At(params))}
	}
	return model
}

func (s *strengthener) certify(script *certificate.Script, infeasible map[*chc.Clause]bool) {
	script.Heading("Strengthen: an invariant of each predicate.")
	invariants := map[*chc.Predicate]*smtlib.Func{}
	for _, pred := range s.system.Predicates {
		invariants[pred] = script.Define("invariant."+pred.Name, s.vocabularies[pred].Params, s.facts[pred].Formula())
	}
	for _, clause := range s.system.Clauses {
		if !infeasible[clause] && (clause.IsQuery() || s.facts[clause.Head.Pred].Formula() == smtlib.True) {
			continue
		}
		script.Scope("The clause at "+clause.Pos.String(), func() {
			for _, atom := range clause.Body {
				script.Assume(smtlib.Apply(invariants[atom.Pred], atom.Args...))
			}
			if script.Assume(clause.Constraint); infeasible[clause] {
				script.Check("It never applies.", smtlib.False)
			} else {
				script.Check("It preserves the invariants.", smtlib.Apply(invariants[clause.Head.Pred], clause.Head.Args...))
			}
		})
	}
}
