package cells

// The normal form of a term has the same value, and reads only arrays about which nothing is known.
// Equal sums are one term, and quotients have no summand that divides evenly. So an address that
// goes through a loop and comes back, such as p + 4*((p + 4*i - p) div 4), is p + 4*i again.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Normal returns the normal form of u.
func (t *Table) Normal(u term) term {
	if len(u.Args()) == 0 {
		return u
	}
	if known := t.normal[u]; known != nil {
		return known
	}
	if !t.spend() {
		return u
	}
	var result term
	if u.Op() == smtlib.OpIte && t.Normal(u.Arg(0)).IsLiteral() {
		result = t.Normal(smtlib.Ite(t.Normal(u.Arg(0)), u.Arg(1), u.Arg(2)))
	} else {
		result = t.reduce(u.With(Map(u.Args(), t.Normal)...))
	}
	t.normal[u], t.normal[result] = result, result
	return result
}

// Substitute returns the function that replaces variables, and gives the normal form.
func (t *Table) Substitute(from, to []term) func(term) term {
	substitution := smtlib.NewSubstitution(from, to)
	return func(u term) term { return t.Normal(substitution.Apply(u)) }
}

// reduce takes a term whose operands are normal.
func (t *Table) reduce(u term) term {
	switch op := u.Op(); {
	case op == smtlib.OpSelect:
		return t.read(u.Arg(0), u.Arg(1))
	case op == smtlib.OpIte:
		return choose(u.Arg(0), u.Arg(1), u.Arg(2))
	case op == smtlib.OpAnd:
		return smtlib.And(smtlib.Conjuncts(u)...)
	case (op == smtlib.OpAdd || op == smtlib.OpMul) && u.Sort() == smtlib.Int:
		return t.Sum(t.forms.Of(u))
	case (op == smtlib.OpDiv || op == smtlib.OpMod) && u.Arg(1).Op() == smtlib.OpNumber && u.Arg(1).Number().Sign() > 0:
		return t.divide(u)
	case (op == smtlib.OpEq || op == smtlib.OpLe || op == smtlib.OpLt) && u.Arg(0).Sort() == smtlib.Int:
		return t.compare(u)
	}
	return u
}

// Form returns the linear form of a normal term.
func (t *Table) Form(u term) linear.Form { return t.forms.Of(u) }

// Sum returns the one Int term for all orders of the summands of form.
func (t *Table) Sum(form linear.Form) term { return t.sorted(form).Term(smtlib.Int) }

func (t *Table) sorted(form linear.Form) linear.Form {
	for _, m := range form.Monomials {
		if t.ranks[m.Atom] == 0 {
			t.ranks[m.Atom] = len(t.ranks) + 1
		}
	}
	form.Monomials = slices.Clone(form.Monomials)
	slices.SortFunc(form.Monomials, func(a, b linear.Monomial) int { return t.ranks[a.Atom] - t.ranks[b.Atom] })
	return form
}

// compare cancels what both sides have, and gives each summand the side on which it is positive.
func (t *Table) compare(u term) term {
	difference := t.sorted(t.forms.Of(u.Arg(0)).Minus(t.forms.Of(u.Arg(1))))
	if u.Op() == smtlib.OpEq && !difference.IsConstant() && difference.Monomials[0].Coefficient.Sign() < 0 {
		difference = difference.Negate()
	}
	left := linear.Constant(new(big.Rat))
	for _, m := range difference.Monomials {
		if m.Coefficient.Sign() > 0 {
			left.Monomials = append(left.Monomials, m)
		}
	}
	return u.With(t.Sum(left), t.Sum(left.Minus(difference)))
}

// divide takes the multiples of the divisor out of a div or mod.
func (t *Table) divide(u term) term {
	divisor, dividend := u.Arg(1).Number(), t.forms.Of(u.Arg(0))
	whole := linear.Constant(new(big.Rat).SetInt(new(big.Int).Div(dividend.Constant.Num(), divisor.Num())))
	for _, m := range dividend.Monomials {
		if times := new(big.Rat).Quo(m.Coefficient, divisor); times.IsInt() {
			whole.Monomials = append(whole.Monomials, linear.Monomial{Coefficient: times, Atom: m.Atom})
		}
	}
	rest := dividend.Minus(whole.Scale(divisor))
	switch isMod := u.Op() == smtlib.OpMod; {
	case rest.IsConstant() && isMod:
		return t.Sum(rest)
	case rest.IsConstant():
		return t.Sum(whole)
	case isMod && len(whole.Monomials) == 0:
		return u // A small negative constant says more than its residue: (i - 1) mod 256.
	case isMod:
		return u.With(t.Sum(rest), u.Arg(1))
	}
	return t.Sum(linear.Sum(whole, linear.Atom(u.With(t.Sum(rest), u.Arg(1)))))
}

func (t *Table) read(array, index term) term {
	key := [2]term{array, index}
	if t.reads[key] == nil {
		t.reads[key] = t.readOnce(array, index)
	}
	return t.reads[key]
}

func (t *Table) readOnce(array, index term) term {
	cell := smtlib.Select(array, index)
	if !t.spend() {
		return cell
	}
	switch array.Op() {
	case smtlib.OpConstArray:
		return array.Arg(0)
	case smtlib.OpIte:
		return choose(array.Arg(0), t.read(array.Arg(1), index), t.read(array.Arg(2), index))
	case smtlib.OpStore:
		hits := t.Normal(smtlib.Eq(array.Arg(1), index))
		if hits == smtlib.True {
			return array.Arg(2)
		}
		old, written := t.read(array.Arg(0), index), array.Arg(2)
		if written.Sort().IsArray() && hits != smtlib.False {
			written = t.rebased(written, array.Arg(1), index)
		}
		return choose(hits, written, old)
	}
	base, indices := Address(cell)
	if d := t.defined[base.Func()]; d != nil && len(indices) == len(d.Index) {
		return t.expand(d.Cell, t.Substitute(slices.Concat(d.Params, d.Index), slices.Concat(base.Args(), indices)))
	}
	return cell
}

// expand is instance(cell), but does not look into a case that Decide rules out.
func (t *Table) expand(cell term, instance func(term) term) term {
	if t.Decide == nil || cell.Op() != smtlib.OpIte {
		return instance(cell)
	}
	switch condition := t.Decide(instance(cell.Arg(0))); condition {
	case smtlib.True:
		return instance(cell.Arg(1))
	case smtlib.False:
		return t.expand(cell.Arg(2), instance)
	default:
		return choose(condition, instance(cell.Arg(1)), t.expand(cell.Arg(2), instance))
	}
}

// rebased returns row as it is if from equals to: below its stores it reads at to, and not at from. A
// write to one cell of a nested array stores a whole row, and this shows that the other cells stay.
func (t *Table) rebased(row, from, to term) term {
	switch {
	case !t.spend():
	case row.Op() == smtlib.OpSelect && row.Arg(1) == from:
		return t.read(row.Arg(0), to)
	case row.Op() == smtlib.OpStore:
		return row.With(t.rebased(row.Arg(0), from, to), row.Arg(1), row.Arg(2))
	case row.Op() == smtlib.OpIte:
		return choose(row.Arg(0), t.rebased(row.Arg(1), from, to), t.rebased(row.Arg(2), from, to))
	}
	return row
}

// choose is Ite, but keeps a chain of conditional writes a chain, in which the old value occurs once.
func choose(condition, then, otherwise term) term {
	if condition.IsLiteral() || then == otherwise {
		return smtlib.Ite(condition, then, otherwise)
	}
	both := func(a, b term) term { return smtlib.And(smtlib.Conjuncts(smtlib.And(a, b))...) }
	switch thenChooses, otherChooses := then.Op() == smtlib.OpIte, otherwise.Op() == smtlib.OpIte; {
	case thenChooses && otherChooses && then.Arg(0) == otherwise.Arg(0) && then.Arg(2) == otherwise.Arg(2):
		return smtlib.Ite(then.Arg(0), smtlib.Ite(condition, then.Arg(1), otherwise.Arg(1)), then.Arg(2))
	case thenChooses && then.Arg(2) == otherwise:
		return smtlib.Ite(both(condition, then.Arg(0)), then.Arg(1), otherwise)
	case otherChooses && otherwise.Arg(2) == then:
		return smtlib.Ite(both(smtlib.Not(condition), otherwise.Arg(0)), otherwise.Arg(1), then)
	}
	return smtlib.Ite(condition, then, otherwise)
}
