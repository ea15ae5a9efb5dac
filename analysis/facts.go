package analysis

// Footprints and invariants, made fit to read: without the facts that others imply, and over the
// names that the clauses most often give to a predicate's arguments.

import (
	"fmt"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// factDepth is enough for any fact that the analysis guesses.
const factDepth = 8

// A describer turns the result of an analysis into a report. Once its budget is spent, facts are
// shown as they were proved.
type describer struct {
	*lastwrite.Result
	budget *invariant.Budget
	atoms  map[*chc.Predicate][]chc.Atom // heads first
	named  map[*chc.Predicate]invariant.Instance
}

func newDescriber(result *lastwrite.Result, budget *invariant.Budget) *describer {
	d := &describer{result, budget, map[*chc.Predicate][]chc.Atom{}, map[*chc.Predicate]invariant.Instance{}}
	for _, c := range result.Flow.Clauses {
		d.atoms[c.Head.Pred] = append(d.atoms[c.Head.Pred], c.Head)
	}
	for _, c := range result.Flow.Clauses {
		for _, atom := range c.Body {
			d.atoms[atom.Pred] = append(d.atoms[atom.Pred], atom)
		}
	}
	return d
}

// names maps the vocabulary of pred to variables with its own names.
func (d *describer) names(pred *chc.Predicate) invariant.Instance {
	if instance, known := d.named[pred]; known {
		return instance
	}
	instance := invariant.Instance{Vocabulary: d.Vocabularies[pred]}
	taken := map[string]bool{"": true, "cell": true}
	for i, sort := range pred.Sorts {
		name, counts := fmt.Sprintf("arg%d", i+1), map[string]int{}
		for _, atom := range d.atoms[pred] {
			if other := atom.Args[i].Name(); !taken[other] {
				counts[other]++
				if counts[other] > counts[name] {
					name = other
				}
			}
		}
		instance.Args, taken[name] = append(instance.Args, smtlib.NewVar(name, sort)), true
	}
	d.named[pred] = instance
	return instance
}

func conjuncts(facts *invariant.Facts) []*smtlib.Term {
	if facts == nil {
		return nil
	}
	return smtlib.Conjuncts(facts.Formula())
}

// footprints leaves out the arguments that the write never reaches, and those of which nothing is known.
func (d *describer) footprints(p *lastwrite.Partition, write *flow.Write, isRead map[flow.Position]bool) []Footprint {
	found, byText := []Footprint{}, map[string]int{}
	for _, position := range p.Family.Positions {
		formula := p.Footprint(write, position)
		if formula.IsLiteral() {
			continue
		}
		given := conjuncts(d.Contexts[position.Pred])
		if !d.Flow.IsInput(position) {
			given = append(given, conjuncts(d.Support[position.Pred])...)
		}
		if facts := smtlib.Conjuncts(formula); len(facts) > 1 {
			formula = smtlib.And(invariant.Minimal(facts, given, d.budget)...)
		}
		if formula == smtlib.True {
			continue
		}
		formula = d.names(position.Pred).Apply(formula)
		text := formula.String()
		if _, known := byText[text]; !known {
			byText[text], found = len(found), append(found, Footprint{Formula: text, Text: infix(formula, factDepth, disjunction)})
		}
		footprint := &found[byText[text]]
		footprint.Arguments, footprint.AtRead = append(footprint.Arguments, argument(d.Flow, position)), footprint.AtRead || isRead[position]
	}
	return found
}

// readPositions returns the arguments from which some access of a family takes its cells.
func readPositions(family *flow.Family) map[flow.Position]bool {
	isRead := map[flow.Position]bool{}
	for _, access := range family.Accesses {
		for _, v := range flow.ArrayVars(access.Array) {
			if source, produced := access.Clause.Sources[v]; produced {
				isRead[access.Clause.Position(source)] = true
			}
		}
	}
	return isRead
}

func (d *describer) invariants() []Invariant {
	found := []Invariant{}
	for _, pred := range d.Flow.System.Predicates {
		context := invariant.Minimal(conjuncts(d.Contexts[pred]), nil, d.budget)
		facts := invariant.Minimal(conjuncts(d.Support[pred]), context, d.budget)
		if len(context)+len(facts) == 0 {
			continue
		}
		names := d.names(pred)
		inv := Invariant{Predicate: pred.Name, Arguments: spellAll(names.Args, (*smtlib.Term).String)}
		context, facts = names.ApplyAll(context), names.ApplyAll(facts)
		inv.Context, inv.Facts = spellAll(context, (*smtlib.Term).String), spellAll(facts, (*smtlib.Term).String)
		forPeople := func(t *smtlib.Term) string { return infix(t, factDepth, disjunction) }
		inv.ContextText, inv.FactsText = spellAll(context, forPeople), spellAll(facts, forPeople)
		found = append(found, inv)
	}
	return found
}

func spellAll(terms []*smtlib.Term, spell func(*smtlib.Term) string) []string {
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = spell(t)
	}
	return texts
}
