package instantiate

// The places in a quantified formula that suggest values for its variables, and solving them.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A trigger is an equation, or an access whose address is to equal that of another.
type trigger struct {
	left, right *smtlib.Term // of an access: its address and its array
	vars        []*smtlib.Term
}

type triggers struct {
	// definitions are equations without which the formula is true anyway.
	definitions []trigger
	accesses    []trigger
	// edges hold at the ends of the formula's ranges: j = n - 1 for j < n.
	edges []trigger
}

func findTriggers(vars []*smtlib.Term, body *smtlib.Term) *triggers {
	found := &triggers{}
	free := append(smtlib.FreeVars(body), vars...)
	// add leaves out what holds the variable of an inner quantifier.
	add := func(list *[]trigger, left, right *smtlib.Term, terms ...*smtlib.Term) {
		used := smtlib.FreeVars(terms...)
		if slices.ContainsFunc(used, func(v *smtlib.Term) bool { return !slices.Contains(free, v) }) {
			return
		}
		used = slices.DeleteFunc(used, func(v *smtlib.Term) bool { return !slices.Contains(vars, v) })
		if len(used) > 0 {
			*list = append(*list, trigger{left, right, used})
		}
	}
	for _, condition := range smtlib.Conjuncts(smtlib.Not(body)) {
		if condition.Op() == smtlib.OpEq {
			add(&found.definitions, condition.Arg(0), condition.Arg(1), condition)
		}
	}
	seen := map[signed]bool{}
	var visit func(*smtlib.Term, bool)
	visit = func(t *smtlib.Term, isWanted bool) {
		if t.IsGround() || seen[signed{t, isWanted}] {
			return
		}
		isFirst := !seen[signed{t, !isWanted}]
		seen[signed{t, isWanted}] = true
		switch op := t.Op(); {
		case isAccess(t) && isFirst:
			add(&found.accesses, t.Arg(1), t.Arg(0), t.Arg(1))
		case op == smtlib.OpEq && isFirst:
			add(&found.edges, t.Arg(0), t.Arg(1), t)
		case op == smtlib.OpLe || op == smtlib.OpLt:
			add(&found.edges, edgeOf(t, isWanted), t.Arg(1), t)
		}
		for i, arg := range t.Args() {
			for _, sign := range signsOf(t, i, isWanted) {
				visit(arg, sign)
			}
		}
	}
	visit(body, true)
	return found
}

func isAccess(t *smtlib.Term) bool { return t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore }

// edgeOf returns what the right side of a comparison equals where that just fails to be as wanted.
func edgeOf(comparison *smtlib.Term, isWanted bool) *smtlib.Term {
	left := comparison.Arg(0)
	switch {
	case left.Sort() != smtlib.Int:
	case comparison.Op() == smtlib.OpLe && isWanted:
		return smtlib.Add(left, smtlib.Integer(-1))
	case comparison.Op() == smtlib.OpLt && !isWanted:
		return smtlib.Add(left, smtlib.Integer(1))
	}
	return left
}

// solve returns a value of v for which left may equal right, or nil if it knows of none.
func solve(v, left, right *smtlib.Term) *smtlib.Term {
	if left.Sort() == smtlib.Int || left.Sort() == smtlib.Real {
		return solveLinear(v, linear.Of(left).Minus(linear.Of(right)), left.Sort())
	}
	if occurs.In(v, right) {
		left, right = right, left
	}
	switch f := left.Func(); {
	case occurs.In(v, right) || !occurs.In(v, left):
	case left == v:
		return right
	case left.Op() == smtlib.OpNot:
		return solve(v, left.Arg(0), smtlib.Not(right))
	case left.Op() == smtlib.OpStore && occurs.In(v, left.Arg(0)):
		return solve(v, left.Arg(0), right)
	case left.Op() == smtlib.OpStore:
		return solve(v, left.Arg(2), smtlib.Select(right, left.Arg(1)))
	case f != nil && f.Kind() == smtlib.FuncConstructor:
		i := slices.IndexFunc(left.Args(), func(field *smtlib.Term) bool { return occurs.In(v, field) })
		return solve(v, left.Arg(i), smtlib.Apply(f.Selectors()[i], right))
	case left.Sort().Kind() == smtlib.KindBitVec && left.Sort() == v.Sort():
		return solveBitVector(v, left, right)
	}
	return nil
}

// solveLinear solves form = 0. Over integers it rounds, where no whole solution may exist.
func solveLinear(v *smtlib.Term, form linear.Form, sort *smtlib.Sort) *smtlib.Term {
	factor := form.Coefficient(v)
	rest := form.Minus(linear.Atom(v).Scale(factor))
	if factor.Sign() == 0 || v.Sort() != sort || occurs.In(v, rest.Term(sort)) {
		return nil
	}
	value := rest.Scale(new(big.Rat).Neg(new(big.Rat).Inv(factor)))
	if value.IsWhole() || sort == smtlib.Real {
		return value.Term(sort)
	}
	divisor := new(big.Rat).Abs(factor)
	return smtlib.Div(value.Scale(divisor).Term(sort), smtlib.Number(divisor, sort))
}

// solveBitVector solves base + factor·v = target, as if nothing wrapped around.
func solveBitVector(v, sum, target *smtlib.Term) *smtlib.Term {
	factor := smtlib.Number(linear.Of(sum).Coefficient(v), v.Sort())
	if factor.Number().Sign() == 0 {
		return nil
	}
	base := smtlib.NewSubstitution([]*smtlib.Term{v}, []*smtlib.Term{smtlib.Number(new(big.Rat), v.Sort())}).Apply(sum)
	if factor == smtlib.Number(big.NewRat(-1, 1), v.Sort()) {
		value, _ := smtlib.Theory("bvsub", nil, base, target) // The sorts fit.
		return value
	}
	value, _ := smtlib.Theory("bvsub", nil, target, base)
	if factor != smtlib.Number(big.NewRat(1, 1), v.Sort()) {
		value, _ = smtlib.Theory("bvudiv", nil, value, factor)
	}
	return value
}
