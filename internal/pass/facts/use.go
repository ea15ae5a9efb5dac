package facts

// Using the facts. With ¬e and x = y proved of P(e, x, y), the clause
//
//	P(e, x, y) ∧ (e ∨ z = x + y) → Q(z)      becomes      P(x) → Q(2x).

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// values has, for each argument of a predicate that the facts determine, a literal or an argument
// that they do not determine. It is nil at the other positions.
type values []*smtlib.Term

func determinedValues(v *invariant.Vocabulary, facts *invariant.Facts) values {
	found := make(values, len(v.Params))
	position := func(t *smtlib.Term) int { return slices.Index(v.Params, t) }
	resolve := func(t *smtlib.Term) *smtlib.Term {
		for !t.IsLiteral() && found[position(t)] != nil {
			t = found[position(t)]
		}
		return t
	}
	for _, fact := range facts.Atoms {
		a, b := sides(fact)
		if a == nil {
			continue
		}
		// The later argument gives way, and a literal comes before all of them.
		a, b = resolve(a), resolve(b)
		if position(a) < position(b) {
			a, b = b, a
		}
		if a != b && !a.IsLiteral() {
			found[position(a)] = b
		}
	}
	for i, value := range found {
		if value != nil {
			found[i] = resolve(value)
		}
	}
	return found
}

// sides reads a fact as an equality between arguments or literals. It returns nils for any other.
func sides(fact *smtlib.Term) (a, b *smtlib.Term) {
	isPlain := func(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar || t.IsLiteral() }
	switch {
	case fact.Op() == smtlib.OpVar:
		return fact, smtlib.True
	case fact.Op() == smtlib.OpNot && fact.Arg(0).Op() == smtlib.OpVar:
		return fact.Arg(0), smtlib.False
	case fact.Op() == smtlib.OpEq && isPlain(fact.Arg(0)) && isPlain(fact.Arg(1)):
		return fact.Arg(0), fact.Arg(1)
	}
	return nil, nil
}

// use returns the step that drops the infeasible clauses and the determined arguments. Its model
// still lacks the facts. It is nil if the facts say nothing, or ctx ends.
func (p *proof) use(ctx context.Context) *pass.Step {
	determined := map[*chc.Predicate]values{}
	rest := &pass.Facts{Vocabularies: map[*chc.Predicate]*invariant.Vocabulary{}, Of: map[*chc.Predicate]*invariant.Facts{}}
	trimmed, knowsAny := trim.New(), false
	for _, pred := range p.system.Predicates {
		determined[pred] = determinedValues(p.Vocabularies[pred], p.Of[pred])
		trimmed.KeepUnless(pred, func(i int) bool { return determined[pred][i] != nil })
		narrow := trimmed.Trimmed[pred]
		rest.Vocabularies[narrow.Pred] = invariant.NewVocabulary(trim.At(p.Vocabularies[pred].Params, narrow.Kept))
		rest.Of[narrow.Pred] = p.remainingFacts(pred, determined[pred])
		knowsAny = knowsAny || p.Of[pred].Formula() != smtlib.True
	}
	for _, c := range p.system.Clauses {
		if ctx.Err() != nil {
			return nil
		}
		if p.infeasible[c] {
			continue
		}
		restated := trimmed.Project(c, smtlib.And(append(p.equalities(c, determined), c.Constraint)...))
		if restated != c {
			restated = simplify.AroundAccesses(restated)
		}
		if restated != nil {
			trimmed.Emit(restated, c)
		}
	}
	step := trimmed.Step(p.system)
	switch {
	case step != nil:
		step.Facts = rest
	case knowsAny:
		step = &pass.Step{System: p.system, Facts: rest}
	}
	return step
}

// equalities returns what the determined arguments of the body equal. It adds the values of the
// head's flags, which follow from the clause, because they often decide its disjunctions.
func (p *proof) equalities(c *chc.Clause, determined map[*chc.Predicate]values) (equalities []*smtlib.Term) {
	for number, atom := range c.Atoms() {
		for i, value := range determined[atom.Pred] {
			arg := atom.Args[i]
			if value != nil && (number < len(c.Body) || value.IsLiteral() && arg.Op() == smtlib.OpVar && arg.Sort() == smtlib.Bool) {
				equalities = append(equalities, invariant.HasValue(arg, p.Use(atom).Apply(value)))
			}
		}
	}
	return equalities
}

// remainingFacts restates the facts of pred over the arguments that stay.
func (p *proof) remainingFacts(pred *chc.Predicate, determined values) *invariant.Facts {
	instance := invariant.Instance{Vocabulary: p.Vocabularies[pred], Args: slices.Clone(p.Vocabularies[pred].Params)}
	for i, value := range determined {
		if value != nil {
			instance.Args[i] = value
		}
	}
	remaining := &invariant.Facts{Reached: p.Of[pred].Reached}
	for _, fact := range p.Of[pred].Atoms {
		if restated := instance.Apply(fact); restated != fact {
			fact = simplify.Term(restated)
		}
		if fact != smtlib.True && !slices.Contains(remaining.Atoms, fact) {
			remaining.Atoms = append(remaining.Atoms, fact)
		}
	}
	return remaining
}
