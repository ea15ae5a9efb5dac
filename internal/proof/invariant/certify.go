package invariant

// The proofs of lemmas in a certificate.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Support returns the lemmas of some instances, and all that their proofs rest on.
func (in *Induction) Support(instances []Premise) (lemmas []*Lemma) {
	isListed := map[*Lemma]bool{}
	for pending := slices.Clone(instances); len(pending) > 0; pending = pending[1:] {
		if l := pending[0].Lemma; !isListed[l] {
			isListed[l], lemmas = true, append(lemmas, l)
			for _, c := range in.places[l.pred].defining {
				pending = append(pending, c.proofs[l].Uses...)
			}
		}
	}
	return lemmas
}

// Certify proves lemmas that include their own support, and that the dropped clauses never apply. It
// defines each lemma as a function of the arguments and of its bound variables. Each obligation lists the
// instances that it needs, so none has a quantifier.
func (in *Induction) Certify(script *certificate.Script, lemmas []*Lemma, dropped map[*chc.Clause]bool) {
	script.Heading("Lemmas: each holds of the arguments of its predicate, for all values of the further parameters.")
	functions := map[*Lemma]*smtlib.Func{}
	lemmasOf := map[*chc.Predicate][]*Lemma{}
	for _, l := range lemmas {
		functions[l] = script.Define("lemma."+l.pred.Name, slices.Concat(in.Vocabularies[l.pred].Params, l.bound), l.Body)
		lemmasOf[l.pred] = append(lemmasOf[l.pred], l)
	}
	for _, c := range in.System.Clauses {
		instances := func(proof *Proof) (formulas []*smtlib.Term) {
			for _, use := range proof.Uses {
				formulas = append(formulas, smtlib.Apply(functions[use.Lemma], slices.Concat(c.Body[use.Atom].Args, use.Cells)...))
			}
			return formulas
		}
		script.Scope("The clause at "+c.Pos.String(), func() {
			script.Assume(append(in.Given(c), c.Constraint)...)
			script.Assume(in.byClause[c].witnesses...)
			if dropped[c] {
				script.Check("It never applies.", smtlib.False, instances(in.Proof(c, nil))...)
				return
			}
			for _, l := range lemmasOf[c.Head.Pred] {
				proof := in.Proof(c, l)
				script.Check("It preserves a lemma.", smtlib.Apply(functions[l], slices.Concat(c.Head.Args, proof.Cells)...), instances(proof)...)
			}
		})
	}
}
