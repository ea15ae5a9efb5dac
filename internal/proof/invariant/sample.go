package invariant

import (
	"math/big"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Sample is one state that a step can reach. An invariant holds in it, so it picks the one
// candidate of each kind that is worth trying.
type Sample struct {
	step   *Step
	values map[*smtlib.Term]*big.Int
}

// Sample finds values for the Int terms among terms, which are over the target's vocabulary.
// If no prover finds any, the sample suggests nothing.
func (s *Step) Sample(terms []*smtlib.Term) (sample Sample, infeasible bool) {
	var integers []*smtlib.Term
	for _, t := range terms {
		if t.Sort() == smtlib.Int {
			integers = append(integers, t)
		}
	}
	verdict, values := s.Session.Counterexample(s.Given, smtlib.False, s.Target.ApplyAll(integers))
	sample = Sample{step: s, values: map[*smtlib.Term]*big.Int{smtlib.Integer(0): new(big.Int)}}
	for i, value := range values {
		sample.values[integers[i]] = value
	}
	return sample, verdict == prover.Proved
}

// difference returns a - b as a form and as a value, or a nil value if there is nothing to say.
func (s Sample) difference(a, b *smtlib.Term) (linear.Form, *big.Int) {
	if s.values[a] == nil || s.values[b] == nil {
		return linear.Form{}, nil
	}
	return linear.Of(a).Minus(linear.Of(b)), new(big.Int).Sub(s.values[a], s.values[b])
}

// Value returns the fact that t has its value in the sample.
func (s Sample) Value(t *smtlib.Term) *smtlib.Term {
	if s.values[t] == nil {
		return smtlib.True
	}
	return smtlib.Eq(t, smtlib.Number(new(big.Rat).SetInt(s.values[t]), smtlib.Int))
}

// Order returns a < b, a = b or a > b, whichever holds in the sample.
func (s Sample) Order(a, b *smtlib.Term) *smtlib.Term {
	form, value := s.difference(a, b)
	switch {
	case value == nil:
		return smtlib.True
	case value.Sign() == 0:
		return s.step.Target.fact(form, linear.Zero)
	case value.Sign() > 0:
		form = form.Negate()
	}
	return s.step.Target.fact(form.Shift(1), linear.AtMostZero)
}

// Congruences returns the residue of a - b in the sample, for each of the step's moduli.
func (s Sample) Congruences(a, b *smtlib.Term) []*smtlib.Term {
	form, value := s.difference(a, b)
	if value == nil {
		return nil
	}
	var facts []*smtlib.Term
	for _, modulus := range s.step.Moduli {
		facts = append(facts, s.step.Target.congruence(form.Minus(linear.Constant(new(big.Rat).SetInt(value))), modulus))
	}
	return facts
}
