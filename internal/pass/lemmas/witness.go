package lemmas

// The lemmas in a model, and their proofs in a certificate.

import (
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

func (p *proof) certify(script *certificate.Script) { p.Certify(script, p.needed, p.dropped) }
