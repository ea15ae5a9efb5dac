package pass

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Facts are invariants of the predicates of a system, which all its clauses preserve. They stay
// beside the system until the last pass conjoins them. A nil *Facts knows nothing.
//
// A pass that assumes them must pass its model through Strengthen.
type Facts struct {
	Vocabularies map[*chc.Predicate]*invariant.Vocabulary
	Of           map[*chc.Predicate]*invariant.Facts
}

// At returns the facts of the arguments of an atom. It is the one formula false for a predicate
// that has no derivation.
func (f *Facts) At(atom chc.Atom) []*smtlib.Term {
	if f == nil {
		return nil
	}
	return f.Use(atom).Conjuncts()
}

// Use returns the facts of an atom as a premise or conclusion for the invariant engine.
func (f *Facts) Use(atom chc.Atom) invariant.Use {
	return invariant.Use{Facts: f.Of[atom.Pred], Instance: invariant.Instance{Vocabulary: f.Vocabularies[atom.Pred], Args: atom.Args}}
}

// Given returns what the facts say about the body atoms of c.
func (f *Facts) Given(c *chc.Clause) (facts []*smtlib.Term) {
	for _, atom := range c.Body {
		facts = append(facts, f.At(atom)...)
	}
	return facts
}

// Strengthen returns a model in which each predicate also satisfies its facts.
func (f *Facts) Strengthen(model chc.Model) chc.Model {
	stronger := make(chc.Model, len(model))
	for pred, d := range model {
		known := smtlib.And(f.At(chc.Atom{Pred: pred, Args: d.Params})...)
		stronger[pred] = chc.Definition{Params: d.Params, Body: smtlib.And(known, d.Body)}
	}
	return stronger
}
