package lemmas

// The lemmas in a model, and their proofs in a certificate.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// model conjoins the needed lemmas, with their quantifiers, to a model of the output.
func (p *proof) model(model chc.Model) chc.Model {
	stronger := p.facts.Strengthen(model)
	for _, l := range p.needed {
		d, isDefined := stronger[l.Predicate()]
		if !isDefined {
			continue
		}
		instance := invariant.Instance{Vocabulary: p.Vocabularies[l.Predicate()], Args: d.Params, Ghosts: l.Bound(), Cells: smtlib.FreshCopies(l.Bound())}
		lemma := smtlib.Forall(instance.Cells, instance.Apply(l.Body))
		stronger[l.Predicate()] = chc.Definition{Params: d.Params, Body: smtlib.And(append(smtlib.Conjuncts(d.Body), lemma)...)}
	}
	return stronger
}

// certify defines each lemma as a function of the arguments and of its bound variables. Each obligation
// lists the instances that it needs, so none has a quantifier.
func (p *proof) certify(script *certificate.Script) {
	script.Heading("Lemmas: each holds of the arguments of its predicate, for all values of the further parameters.")
	functions := map[*invariant.Lemma]*smtlib.Func{}
	neededOf := map[*chc.Predicate][]*invariant.Lemma{}
	for _, l := range p.needed {
		pred := l.Predicate()
		functions[l] = script.Define("lemma."+pred.Name, slices.Concat(p.Vocabularies[pred].Params, l.Bound()), l.Body)
		neededOf[pred] = append(neededOf[pred], l)
	}
	for _, c := range p.System.Clauses {
		instances := func(proof *invariant.Proof) (formulas []*smtlib.Term) {
			for _, use := range proof.Uses {
				formulas = append(formulas, smtlib.Apply(functions[use.Lemma], slices.Concat(c.Body[use.Atom].Args, use.Cells)...))
			}
			return formulas
		}
		script.Scope("The clause at "+c.Pos.String(), func() {
			script.Assume(append(p.Given(c), c.Constraint)...)
			if p.dropped[c] {
				script.Check("It never applies.", smtlib.False, instances(p.Proof(c, nil))...)
				return
			}
			for _, l := range neededOf[c.Head.Pred] {
				proof := p.Proof(c, l)
				script.Check("It preserves a lemma.", smtlib.Apply(functions[l], slices.Concat(c.Head.Args, proof.Cells)...), instances(proof)...)
			}
		})
	}
}
