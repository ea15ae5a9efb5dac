package loops

// A normal form, so that a candidate which is found in two ways is one term. Negations stand at the
// atoms, sums are sorted, a comparison is a sum against a number, and no read is of a store.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

// An algebra rewrites the formulas of guesses. Nothing that it does needs to be exact.
type algebra struct {
	in        *invariant.Induction
	forms     linear.Cache
	normals   map[term]term
	negations map[term]term
	variables map[term][]term
	ranks     map[term]int
}

func newAlgebra(in *invariant.Induction) *algebra {
	return &algebra{in: in, normals: map[term]term{}, negations: map[term]term{}, variables: map[term][]term{}, ranks: map[term]int{}}
}

func (a *algebra) charge(work int) { a.in.Budget.Charge(int64(work)) }

func (a *algebra) isSpent() bool { return a.in.Budget.Exhausted() }

// rank orders terms by when they were first met.
func (a *algebra) rank(t term) int {
	if _, known := a.ranks[t]; !known {
		a.ranks[t] = len(a.ranks)
	}
	return a.ranks[t]
}

func (a *algebra) varsOf(t term) []term {
	vars, known := a.variables[t]
	if !known {
		vars = smtlib.FreeVars(t)
		a.variables[t] = vars
		a.charge(1 + len(vars)/2)
	}
	return vars
}

func (a *algebra) mentions(t term, is func(term) bool) bool {
	return slices.ContainsFunc(a.varsOf(t), is)
}

func (a *algebra) has(t, variable term) bool { return slices.Contains(a.varsOf(t), variable) }

func among(variables []term) func(term) bool {
	return func(v term) bool { return slices.Contains(variables, v) }
}

func (a *algebra) normalAll(terms []term) []term {
	results := make([]term, len(terms))
	for i, t := range terms {
		results[i] = a.normal(t)
	}
	return results
}

func (a *algebra) normal(t term) term {
	if len(t.Args()) == 0 || t.IsQuantifier() {
		return t
	}
	result, known := a.normals[t]
	if !known {
		a.charge(2 + len(t.Args()))
		result = a.rebuild(t, a.normalAll(t.Args()))
		a.normals[t], a.normals[result] = result, result
	}
	return result
}

// rebuild takes operands that are normal.
func (a *algebra) rebuild(t term, args []term) term {
	switch t.Op() {
	case smtlib.OpNot:
		return a.not(args[0])
	case smtlib.OpAnd:
		return smtlib.And(smtlib.Conjuncts(smtlib.And(args...))...)
	case smtlib.OpOr:
		for i, arg := range args {
			args[i] = a.not(arg)
		}
		failing, ok := a.tidy(args)
		if !ok {
			return smtlib.True
		}
		return a.not(smtlib.And(failing...))
	case smtlib.OpSelect:
		return a.read(args[0], args[1])
	case smtlib.OpEq:
		if args[0].Sort() == smtlib.Bool && args[0].IsLiteral() {
			args[0], args[1] = args[1], args[0]
		}
		switch args[1] {
		case smtlib.True:
			return args[0]
		case smtlib.False:
			return a.not(args[0])
		}
	case smtlib.OpDiv, smtlib.OpMod:
		if exact := a.divide(t.Op(), args[0], args[1]); exact != nil {
			return exact
		}
	}
	t = t.With(args...)
	if r, isRelation := a.relation(t); isRelation {
		return a.literal(r)
	}
	if t.Sort() == smtlib.Int && (t.Op() == smtlib.OpAdd || t.Op() == smtlib.OpMul) {
		return a.sum(a.forms.Of(t))
	}
	return t
}

// divide returns nil unless the divisor is a positive number that divides every coefficient.
func (a *algebra) divide(op smtlib.Op, dividend, divisor term) term {
	if divisor.Op() != smtlib.OpNumber || divisor.Number().Sign() <= 0 {
		return nil
	}
	form := a.forms.Of(dividend)
	quotient := form.Scale(new(big.Rat).Inv(divisor.Number()))
	if !quotient.HasWholeCoefficients() {
		return nil
	}
	whole, rest := new(big.Int).DivMod(form.Constant.Num(), divisor.Number().Num(), new(big.Int))
	if op == smtlib.OpMod {
		return smtlib.Number(new(big.Rat).SetInt(rest), smtlib.Int)
	}
	return a.sum(linear.Form{Monomials: quotient.Monomials, Constant: new(big.Rat).SetInt(whole)})
}

func (a *algebra) read(array, index term) term {
	switch array.Op() {
	case smtlib.OpConstArray:
		return array.Arg(0)
	case smtlib.OpIte:
		return smtlib.Ite(array.Arg(0), a.normal(smtlib.Select(array.Arg(1), index)), a.normal(smtlib.Select(array.Arg(2), index)))
	case smtlib.OpStore:
		return smtlib.Ite(a.normal(smtlib.Eq(index, array.Arg(1))), array.Arg(2), a.normal(smtlib.Select(array.Arg(0), index)))
	}
	return smtlib.Select(array, index)
}

// not negates a formula that is normal.
func (a *algebra) not(t term) term {
	result, known := a.negations[t]
	if known {
		return result
	}
	result = smtlib.Not(t)
	if r, isRelation := a.relation(result); isRelation {
		result = a.literal(r)
	} else if t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpOr {
		args := make([]term, len(t.Args()))
		for i, arg := range t.Args() {
			args[i] = a.not(arg)
		}
		result = smtlib.And(args...)
		if t.Op() == smtlib.OpAnd {
			result = smtlib.Or(args...)
		}
	}
	a.negations[t], a.negations[result], a.normals[result] = result, t, result
	return result
}

func (a *algebra) relation(t term) (r linear.Relation, isRelation bool) {
	r, sort := a.forms.Relation(t)
	return r, sort == smtlib.Int
}

func (a *algebra) sorted(form linear.Form) linear.Form {
	form.Monomials = slices.Clone(form.Monomials)
	for _, m := range form.Monomials {
		a.rank(m.Atom)
	}
	slices.SortFunc(form.Monomials, func(m, n linear.Monomial) int { return cmp.Compare(a.ranks[m.Atom], a.ranks[n.Atom]) })
	return form
}

func (a *algebra) sum(form linear.Form) term { return a.sorted(form).Term(smtlib.Int) }

// literal writes a relation as subject ≤ c, c ≤ subject, subject = c or the negation of that.
func (a *algebra) literal(r linear.Relation) term {
	a.charge(3 + len(r.Form.Monomials))
	if r.Form.IsConstant() {
		sign := r.Form.Constant.Sign()
		return smtlib.Boolean(r.Is == linear.Zero && sign == 0 || r.Is == linear.NonZero && sign != 0 || r.Is == linear.AtMostZero && sign <= 0)
	}
	r.Form = a.sorted(r.Form)
	form, bound := r.Bound(smtlib.Int)
	if !bound.Value.IsInt() {
		return smtlib.Boolean(r.Is == linear.NonZero)
	}
	subject, value := form.Term(smtlib.Int), smtlib.Number(bound.Value, smtlib.Int)
	switch {
	case r.Is == linear.Zero:
		return smtlib.Eq(subject, value)
	case r.Is == linear.NonZero:
		return smtlib.Not(smtlib.Eq(subject, value))
	case bound.IsUpper:
		return smtlib.Le(subject, value)
	}
	return smtlib.Le(value, subject)
}

func (a *algebra) substitute(terms, from, to []term) []term {
	a.charge(len(terms) + len(from)/4)
	return a.normalAll(smtlib.NewSubstitution(from, to).ApplyAll(terms))
}

// replace puts other terms for some subterms, outermost first. It leaves those alone for which with
// returns nil.
func (a *algebra) replace(terms []term, with func(term) term) []term {
	done := map[term]term{}
	var all func([]term) []term
	all = func(terms []term) []term {
		results := make([]term, len(terms))
		for i, t := range terms {
			if done[t] == nil {
				done[t] = with(t)
			}
			if done[t] == nil && len(t.Args()) > 0 && !t.IsQuantifier() {
				done[t] = t.With(all(t.Args())...)
			}
			results[i] = cmp.Or(done[t], t)
		}
		return results
	}
	results := all(terms)
	a.charge(len(done) / 2)
	return a.normalAll(results)
}
