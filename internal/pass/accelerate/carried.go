package accelerate

// Invariants that take no prover: conditions that a clause states of some variables, which every
// later clause hands on unchanged. The order of the buffers that a program has allocated is one.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// carried has an invariant for each predicate that has a derivation.
type carried map[*chc.Predicate]chc.Definition

func (known carried) at(atom chc.Atom) []term {
	d, isReached := known[atom.Pred]
	if !isReached {
		return nil
	}
	return smtlib.Conjuncts(d.At(atom.Args))
}

// carry returns nil if the budget runs out.
func (a *accelerator) carry(system *chc.System) carried {
	known, users := carried{}, pass.ByBody(system)
	isUnreached := func(atom chc.Atom) bool { return known[atom.Pred].Body == nil }
	for pending := slices.Clone(system.Clauses); len(pending) > 0; pending = pending[1:] {
		c := pending[0]
		if c.IsQuery() || slices.ContainsFunc(c.Body, isUnreached) {
			continue
		}
		a.budget.Charge(int64(len(c.Head.Args)))
		if a.budget.Exhausted() {
			return nil
		}
		old := known[c.Head.Pred]
		d := chc.Definition{Params: old.Params}
		if old.Body == nil {
			d.Params = pass.Params(c.Head.Pred)
		}
		facts := known.established(c, d.Params)
		if old.Body != nil {
			facts = slices.DeleteFunc(smtlib.Conjuncts(old.Body), func(fact term) bool { return !slices.Contains(facts, fact) })
		}
		d.Body = smtlib.And(facts...)
		if d.Body != old.Body {
			known[c.Head.Pred], pending = d, append(pending, users[c.Head.Pred]...)
		}
	}
	return known
}

func (known carried) premises(c *chc.Clause) []term {
	premises := smtlib.Conjuncts(c.Constraint)
	for _, atom := range c.Body {
		premises = append(premises, known.at(atom)...)
	}
	return premises
}

// established returns what c says in so many words about the arguments of its head.
func (known carried) established(c *chc.Clause, params []term) (facts []term) {
	var from, to []term
	isArgument := map[term]bool{}
	for i, arg := range c.Head.Args {
		switch {
		case arg.IsLiteral():
			facts = append(facts, closedform.Is(params[i], arg))
		case arg.Op() == smtlib.OpVar && !isArgument[arg]:
			isArgument[arg], from, to = true, append(from, arg), append(to, params[i])
		}
	}
	rename := smtlib.NewSubstitution(from, to)
	for _, premise := range plain(known.premises(c)) {
		if !premise.HasQuantifier() && !premise.IsGround() && !slices.ContainsFunc(smtlib.FreeVars(premise), func(v term) bool { return !isArgument[v] }) {
			facts = append(facts, rename.Apply(premise))
		}
	}
	return smtlib.Conjuncts(smtlib.And(facts...))
}

// proofs restates for the certificate why the invariants are inductive.
func (known carried) proofs(system *chc.System) (proofs []closedform.Proof) {
	for _, c := range system.Clauses {
		if !slices.ContainsFunc(c.Atoms(), func(atom chc.Atom) bool { return known[atom.Pred].Body == nil }) {
			proofs = append(proofs, closedform.Proof{
				Claim: "The clause hands on what is known of its variables.",
				Given: known.premises(c), Goals: []term{smtlib.And(known.at(c.Head)...)},
			})
		}
	}
	return proofs
}

// strengthen returns a model in which each predicate satisfies its invariant, or is false.
func (known carried) strengthen(model chc.Model) chc.Model {
	for pred, d := range model {
		invariant := smtlib.Boolean(known == nil)
		if known[pred].Body != nil {
			invariant = known[pred].At(d.Params)
		}
		model[pred] = chc.Definition{Params: d.Params, Body: smtlib.And(invariant, d.Body)}
	}
	return model
}
