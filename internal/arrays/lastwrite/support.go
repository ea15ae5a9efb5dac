package lastwrite

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxOrdered is how many addresses are compared in pairs. Beyond it, order comes from projection.
const maxOrdered = 10

// maxStrided is how many addresses are tried for a residue.
const maxStrided = 128

// A flagMap is an argument that is only written with a few literals, and is read later on.
type flagMap struct {
	param  *smtlib.Term
	values []*smtlib.Term
}

// findSupport finds the facts about addresses.
func (a *analysis) findSupport(budget *invariant.Budget) {
	a.findFlagMaps()
	a.Contexts, a.Support = map[*chc.Predicate]*invariant.Facts{}, map[*chc.Predicate]*invariant.Facts{}
	for _, pred := range a.Flow.System.Predicates {
		a.Support[pred] = &invariant.Facts{}
		if a.Flow.IsSummary(pred) {
			a.Contexts[pred] = &invariant.Facts{}
		}
	}
	var rules []*invariant.Rule
	for _, clause := range a.Flow.Clauses {
		c := a.clauses[clause]
		for stage, i := range c.Order {
			if context := a.Contexts[c.Body[i].Pred]; context != nil {
				formulas := append(smtlib.Conjuncts(c.pure().constraint), c.pure().beforeCall(stage))
				rules = append(rules, a.supportRule(occurrence{c, i}, stage, formulas, context))
			}
		}
		if !c.IsQuery() {
			rules = append(rules, a.supportRule(occurrence{c, flow.Head}, len(c.Order), c.conjuncts, a.Support[c.Head.Pred]))
		}
	}
	invariant.Solve(rules, a.moduli, budget)
}

// Strengthen returns a model in which each predicate also satisfies its support, and each summary
// holds outside its context.
func (r *Result) Strengthen(model chc.Model) chc.Model {
	if r.Support == nil {
		return model
	}
	stronger := make(chc.Model, len(model))
	for pred, d := range model {
		instance := r.instance(chc.Atom{Pred: pred, Args: d.Params})
		body := smtlib.And(instance.Apply(r.Support[pred].Formula()), d.Body)
		if context := r.Contexts[pred]; context != nil {
			body = smtlib.Implies(instance.Apply(context.Formula()), body)
		}
		stronger[pred] = chc.Definition{Params: d.Params, Body: body}
	}
	return stronger
}

func (a *analysis) findFlagMaps() {
	a.flags = map[*chc.Predicate][]flagMap{}
	for _, family := range a.Flow.Families {
		var values []*smtlib.Term
		for _, write := range family.Writes {
			if !slices.Contains(values, write.Term.Arg(2)) && len(values) <= 3 {
				values = append(values, write.Term.Arg(2))
			}
		}
		if !family.IsFlagMap || len(values) == 0 || len(values) > 3 || family.Sort.Elem().IsArray() {
			continue
		}
		demanded := a.Flow.Demanded(family.Accesses)
		for _, p := range family.Positions {
			if demanded[p] {
				a.flags[p.Pred] = append(a.flags[p.Pred], flagMap{a.Vocabularies[p.Pred].Params[p.Arg], values})
			}
		}
	}
}

func (a *analysis) supportRule(at occurrence, stage int, formulas []*smtlib.Term, conclusion *invariant.Facts) *invariant.Rule {
	atom := at.clause.Atom(at.atom)
	return &invariant.Rule{
		Premises:   a.premises(at.clause.Clause, stage),
		Formulas:   formulas,
		Conclusion: invariant.Use{Facts: conclusion, Instance: a.instance(atom)},
		Guess: func(step *invariant.Step, premises []*smtlib.Term, first bool) ([]*smtlib.Term, bool) {
			candidates, infeasible := a.guessSupport(at, step, premises, conclusion.Atoms, first)
			if at.atom != flow.Head {
				candidates = a.withoutOutputs(atom.Pred, candidates)
			}
			return candidates, infeasible
		},
	}
}

func (a *analysis) guessSupport(at occurrence, step *invariant.Step, premises, earlier []*smtlib.Term, first bool) (candidates []*smtlib.Term, infeasible bool) {
	pred := at.clause.Atom(at.atom).Pred
	addresses, cells := a.addressesAt(pred, at.atom != flow.Head)
	if len(addresses) == 0 {
		return nil, false
	}
	if first && (len(addresses) <= maxOrdered || len(addresses) <= maxStrided && len(a.moduli) > 0) {
		sample, infeasible := step.Sample(addresses)
		if infeasible {
			return nil, true
		}
		for i, x := range addresses {
			candidates = append(candidates, sample.Congruences(x, smtlib.Integer(0))...)
			if len(addresses) > maxOrdered {
				continue
			}
			for _, y := range addresses[:i] {
				candidates = append(candidates, sample.Order(x, y))
			}
		}
	}
	if first {
		candidates = slices.Concat(candidates, distinctBySort(addresses), a.flagFacts(pred, addresses), a.limits[pred])
		if at.atom == flow.Head {
			candidates = append(candidates, a.unchangedCells(pred, cells)...)
		}
	}
	hints := at.clause.hints(premises)
	restater := a.newRestater(pred, step.Target, cells, hints)
	found := restater.Consequences()
	if len(addresses) <= maxStrided {
		found = slices.Concat(found, wordFacts(step.Target, restater, hints, found), step.EitherOrder(earlier, found))
	}
	candidates = append(candidates, aboutAddresses(found, addresses, cells, step.Target.Vocabulary)...)
	a.budget.Charge(restater.Work())
	return candidates, false
}

func distinctBySort(addresses []*smtlib.Term) (facts []*smtlib.Term) {
	for len(addresses) > 0 {
		sort := addresses[0].Sort()
		group := slices.DeleteFunc(slices.Clone(addresses), func(t *smtlib.Term) bool { return t.Sort() != sort })
		if slices.ContainsFunc(group, func(t *smtlib.Term) bool { return !t.IsLiteral() }) {
			facts = append(facts, smtlib.Distinct(group...))
		}
		addresses = slices.DeleteFunc(slices.Clone(addresses), func(t *smtlib.Term) bool { return t.Sort() == sort })
	}
	return facts
}

// flagFacts guesses that each address is flagged, as an allocated one is.
func (a *analysis) flagFacts(pred *chc.Predicate, addresses []*smtlib.Term) (facts []*smtlib.Term) {
	for _, flags := range a.flags[pred] {
		for _, address := range addresses {
			for _, value := range flags.values {
				if address.Sort() == flags.param.Sort().Index() {
					facts = append(facts, invariant.HasValue(smtlib.Select(flags.param, address), value))
				}
			}
		}
	}
	return facts
}

// unchangedCells guesses that a summary leaves the pointers in memory, and their flags, alone.
func (a *analysis) unchangedCells(pred *chc.Predicate, cells []*smtlib.Term) (facts []*smtlib.Term) {
	vocabulary := a.Vocabularies[pred]
	for _, input := range a.Flow.Inputs(pred) {
		family := a.Flow.FamilyAt(flow.Position{Pred: pred, Arg: input})
		for arg, output := range vocabulary.Params {
			p := flow.Position{Pred: pred, Arg: arg}
			if a.Flow.FamilyAt(p) != family || a.Flow.IsInput(p) || output.Sort() != pred.Sorts[input] {
				continue
			}
			before := smtlib.NewSubstitution([]*smtlib.Term{output}, vocabulary.Params[input:input+1])
			for _, cell := range cells {
				facts = append(facts, smtlib.Eq(cell, before.Apply(cell)))
			}
			if family.IsFlagMap {
				facts = append(facts, smtlib.Eq(output, vocabulary.Params[input]))
			}
		}
	}
	return facts
}

// readsOnly reports whether every use of an array in t is one of cells.
func readsOnly(t *smtlib.Term, cells []*smtlib.Term) bool {
	return !t.HasArray() || slices.Contains(cells, t) ||
		!t.Sort().IsArray() && !slices.ContainsFunc(t.Args(), func(arg *smtlib.Term) bool { return !readsOnly(arg, cells) })
}

// aboutAddresses keeps the facts that shared parameters connect to an address.
func aboutAddresses(facts, addresses, cells []*smtlib.Term, vocabulary *invariant.Vocabulary) []*smtlib.Term {
	facts = slices.DeleteFunc(facts, func(t *smtlib.Term) bool { return t.IsGround() || !readsOnly(t, cells) })
	anchor := len(vocabulary.Params)
	sets := unionfind.New(anchor + 1)
	for _, param := range vocabulary.Support(addresses...) {
		sets.Union(anchor, param)
	}
	for _, fact := range facts {
		params := vocabulary.Support(fact)
		for _, param := range params {
			sets.Union(params[0], param)
		}
	}
	return slices.DeleteFunc(facts, func(t *smtlib.Term) bool { return sets.Find(vocabulary.Support(t)[0]) != sets.Find(anchor) })
}
