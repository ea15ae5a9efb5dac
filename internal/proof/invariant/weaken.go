package invariant

// What to try when a fact fails. Every chain of weakenings is finite:
//
//	equalities    the affine hull with a counter-model (as in Karr's analysis), bounds, congruences
//	x + c ≤ y     x < y, then x ≤ y and x ≠ y, then x ≤ y + 1
//	distinct      its pairs, or for many terms a part of them

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxPairwise     = 24
	maxHullSize     = 32
	maxHullBits     = 40
	maxBoundedAtoms = 4
	maxBoundedBits  = 7
)

func (s *Step) weaken(failed []*smtlib.Term) []*smtlib.Term {
	var weaker []*smtlib.Term
	var equalities []linear.Form
	var forms linear.Cache
	for _, fact := range failed {
		r, isRelation := parseRelation(&forms, fact)
		switch {
		case fact.Op() == smtlib.OpDistinct:
			weaker = append(weaker, s.weakenDistinct(fact.Args())...)
		case !isRelation || r.Is == linear.NonZero || isCongruence(fact):
		case r.Is == linear.Zero:
			equalities = append(equalities, r.Form)
			weaker = append(weaker, s.weakenEquality(r.Form)...)
		default:
			weaker = append(weaker, s.weakenBound(r.Form)...)
		}
	}
	return append(weaker, s.affineHull(equalities)...)
}

func isCongruence(fact *smtlib.Term) bool {
	return fact.Op() == smtlib.OpEq && fact.Arg(0).Op() == smtlib.OpMod && fact.Arg(1).IsLiteral()
}

func (s *Step) weakenEquality(form linear.Form) []*smtlib.Term {
	// The hull passes through equalities that only describe the counter-models seen so far.
	if len(form.Monomials) > maxBoundedAtoms || coefficientBits(form) > maxBoundedBits {
		return nil
	}
	weaker := []*smtlib.Term{s.Target.fact(form, linear.AtMostZero), s.Target.fact(form.Negate(), linear.AtMostZero)}
	for _, modulus := range s.Moduli {
		weaker = append(weaker, s.Target.congruence(form, modulus))
	}
	return weaker
}

func coefficientBits(form linear.Form) (bits int) {
	for _, m := range form.Monomials {
		bits = max(bits, m.Coefficient.Num().BitLen())
	}
	return bits
}

func (s *Step) weakenBound(form linear.Form) []*smtlib.Term {
	bare := linear.Form{Monomials: form.Monomials, Constant: new(big.Rat)}
	switch {
	case form.Constant.Sign() < 0:
		return nil
	case form.Constant.Sign() == 0:
		return []*smtlib.Term{s.Target.fact(bare.Shift(-1), linear.AtMostZero)}
	case linear.IsUnit(form.Constant):
		return []*smtlib.Term{s.Target.fact(bare, linear.AtMostZero), s.Target.fact(bare, linear.NonZero)}
	}
	return []*smtlib.Term{s.Target.fact(bare.Shift(1), linear.AtMostZero)}
}

func (s *Step) weakenDistinct(terms []*smtlib.Term) []*smtlib.Term {
	if len(terms) > maxPairwise {
		return s.distinctParts(terms)
	}
	var pairs []*smtlib.Term
	var forms linear.Cache
	for i, a := range terms {
		for _, b := range terms[i+1:] {
			if equal, different := forms.Compare(a, b); !equal && !different {
				pairs = append(pairs, smtlib.Distinct(a, b))
			}
		}
	}
	return pairs
}

// distinctParts keeps a greedy set of terms that are plainly distinct, and for a few of the other
// terms, each with as much of that set as it is apart from.
func (s *Step) distinctParts(terms []*smtlib.Term) []*smtlib.Term {
	values := map[*smtlib.Term]*smtlib.Term{}
	mayMeet := func(a *smtlib.Term) func(*smtlib.Term) bool {
		return func(b *smtlib.Term) bool { return !s.Apart(values[a], values[b]) }
	}
	var core, others []*smtlib.Term
	for _, t := range terms {
		values[t] = s.Target.Apply(t)
		if slices.ContainsFunc(core, mayMeet(t)) {
			others = append(others, t)
		} else {
			core = append(core, t)
		}
	}
	parts := []*smtlib.Term{smtlib.Distinct(core...)}
	for _, t := range others[:min(len(others), maxPairwise)] {
		parts = append(parts, smtlib.Distinct(append(slices.DeleteFunc(slices.Clone(core), mayMeet(t)), t)...))
	}
	return parts
}

// affineHull returns a basis of the combinations of the equalities that one counter-model to
// them satisfies. It has one element fewer.
func (s *Step) affineHull(equalities []linear.Form) []*smtlib.Term {
	if len(equalities) < 2 || len(equalities) > maxHullSize {
		return nil
	}
	var observed, goals []*smtlib.Term
	for _, form := range equalities {
		value := s.Target.Apply(form.Term(smtlib.Int))
		observed, goals = append(observed, value), append(goals, smtlib.Eq(value, smtlib.Integer(0)))
	}
	verdict, values := s.Session.Counterexample(s.Given, smtlib.And(goals...), observed)
	pivot := slices.IndexFunc(values, func(v *big.Int) bool { return v.Sign() != 0 })
	if verdict != prover.Refuted || pivot < 0 {
		return nil
	}
	var basis []linear.Form
	for i, form := range equalities {
		if i != pivot {
			basis = append(basis, form.Minus(equalities[pivot].Scale(new(big.Rat).SetFrac(values[i], values[pivot]))))
		}
	}
	var facts []*smtlib.Term
	for _, form := range reduceRows(basis) {
		if coefficientBits(form.Primitive()) <= maxHullBits {
			facts = append(facts, s.Target.fact(form, linear.Zero))
		}
	}
	return facts
}

// reduceRows brings equalities into reduced echelon form, where they are sparse.
func reduceRows(rows []linear.Form) []linear.Form {
	for i := range rows {
		for j := range rows {
			if j != i && !rows[i].IsConstant() {
				rows[j] = rows[j].Eliminate(rows[i].Monomials[0].Atom, rows[i])
			}
		}
	}
	return slices.DeleteFunc(rows, linear.Form.IsConstant)
}
