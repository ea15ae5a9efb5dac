package inline

// The inlined predicates have no cycle among them, so each can be interpreted by its strongest
// postcondition: the disjunction of its clauses' bodies, with the other variables quantified.
//
// Where that keeps a quantifier, the weakest precondition is tried: the conjunction of what its
// users need. It exists if no user, or user of an inlined user, has a second inlined atom. Any
// mixture of the two is a model. In a tree of inlined clauses, a predicate with a precondition
// lies on a path without inlined siblings, so the topmost such predicate implies the head.

import (
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/project"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

type inlinedModeller struct {
	inlined         map[*chc.Predicate]bool
	defining, users map[*chc.Predicate][]*chc.Clause
	model           chc.Model
	preconditions   chc.Model // with no body where there is none without quantifiers
}

func modelWithInlined(system *chc.System, inlined map[*chc.Predicate]bool, model chc.Model) chc.Model {
	system = withoutVacuousClauses(system, inlined)
	m := &inlinedModeller{
		inlined:       inlined,
		defining:      pass.ByHead(system),
		users:         pass.ByBody(system),
		model:         make(chc.Model, len(system.Predicates)),
		preconditions: chc.Model{},
	}
	maps.Copy(m.model, model)
	for _, pred := range system.Predicates {
		m.definition(pred)
	}
	return m.model
}

// withoutVacuousClauses drops the clauses that need an inlined predicate which is false in any
// case. Inlining has dropped them too, and they may close a cycle.
func withoutVacuousClauses(system *chc.System, inlined map[*chc.Predicate]bool) *chc.System {
	assumed := slices.Clone(system.Clauses)
	for _, pred := range system.Predicates {
		if !inlined[pred] {
			assumed = append(assumed, &chc.Clause{Head: chc.Atom{Pred: pred}, Constraint: smtlib.True})
		}
	}
	_, fires := pass.Derivable(system.With(system.Predicates, assumed))
	return system.With(system.Predicates, slices.DeleteFunc(slices.Clone(system.Clauses), func(c *chc.Clause) bool { return !fires[c] }))
}

func (m *inlinedModeller) definition(pred *chc.Predicate) chc.Definition {
	if d, known := m.model[pred]; known || !m.inlined[pred] {
		return d
	}
	d := m.postcondition(pred)
	if d.Body.HasQuantifier() {
		if weakest := m.precondition(pred); weakest.Body != nil {
			d = weakest
		}
	}
	m.model[pred] = d
	return d
}

func (m *inlinedModeller) postcondition(pred *chc.Predicate) chc.Definition {
	params := pass.Params(pred)
	var cases []*smtlib.Term
	for _, c := range m.defining[pred] {
		conjuncts := []*smtlib.Term{c.Constraint}
		for _, atom := range c.Body {
			conjuncts = append(conjuncts, m.definition(atom.Pred).At(atom.Args))
		}
		if formula := smtlib.And(conjuncts...); hasManyQuantifiers(formula) {
			cases = append(cases, plainImage(formula, c.Head.Args, params))
		} else {
			cases = append(cases, project.Image(formula, c.Head.Args, params))
		}
	}
	return chc.Definition{Params: params, Body: smtlib.Or(cases...)}
}

// hasManyQuantifiers tells a formula with the lemmas of a linked heap. To eliminate variables from it is
// slow, and leaves a definition that is harder to check than the clauses which it came from.
func hasManyQuantifiers(formula *smtlib.Term) bool {
	const many = 5
	count := 0
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.IsQuantifier() {
			count++
		}
		return t.HasQuantifier() && count < many
	}, formula)
	return count >= many
}

// plainImage is project.Image without any elimination.
func plainImage(formula *smtlib.Term, terms, params []*smtlib.Term) *smtlib.Term {
	conjuncts := []*smtlib.Term{formula}
	for i, t := range terms {
		conjuncts = append(conjuncts, smtlib.Eq(params[i], t))
	}
	return smtlib.Exists(smtlib.FreeVars(append(slices.Clip(terms), formula)...), smtlib.And(conjuncts...))
}

func (m *inlinedModeller) precondition(pred *chc.Predicate) chc.Definition {
	d, known := m.preconditions[pred]
	if known {
		return d
	}
	m.preconditions[pred] = chc.Definition{}
	params := pass.Params(pred)
	var needs []*smtlib.Term
	for _, c := range m.users[pred] {
		failure := m.failure(c, pred, params)
		if failure == nil || failure.HasQuantifier() {
			return chc.Definition{}
		}
		needs = append(needs, smtlib.Not(failure))
	}
	m.preconditions[pred] = chc.Definition{Params: params, Body: smtlib.And(needs...)}
	return m.preconditions[pred]
}

// failure returns the arguments of pred for which c can be false, or nil if they are not known.
func (m *inlinedModeller) failure(c *chc.Clause, pred *chc.Predicate, params []*smtlib.Term) *smtlib.Term {
	at := slices.IndexFunc(c.Body, func(atom chc.Atom) bool { return atom.Pred == pred })
	conjuncts := []*smtlib.Term{c.Constraint}
	for i, atom := range c.Body {
		if i == at {
			continue
		}
		if m.inlined[atom.Pred] {
			return nil
		}
		conjuncts = append(conjuncts, m.model[atom.Pred].At(atom.Args))
	}
	if !c.IsQuery() {
		head := m.model[c.Head.Pred]
		if m.inlined[c.Head.Pred] {
			head = m.precondition(c.Head.Pred)
		}
		if head.Body == nil {
			return nil
		}
		conjuncts = append(conjuncts, smtlib.Not(head.At(c.Head.Args)))
	}
	return project.Image(smtlib.And(conjuncts...), c.Body[at].Args, params)
}
