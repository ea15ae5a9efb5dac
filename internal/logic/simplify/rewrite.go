package simplify

// The bottom-up walk, and the rules for equality and ite.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// replacements map terms to what stands for them. A result may hold replaced terms in turn, but
// none leads back to itself.
type replacements map[*smtlib.Term]*smtlib.Term

// A rewriter simplifies terms under facts. Facts are only ever added, so that what it remembers
// stays true.
type rewriter struct {
	facts
	replaced       replacements
	sparesAccesses bool
	rewritten      map[*smtlib.Term]*smtlib.Term
	reduced        map[*smtlib.Term]*smtlib.Term
	// ranks number terms as they are met, which orders them the same way in every run.
	ranks map[*smtlib.Term]int
	// spellings has the first one met of the terms that differ only in the order of operands.
	spellings   map[*smtlib.Term]*smtlib.Term
	equations   map[[2]*smtlib.Term]*smtlib.Term
	comparisons map[*smtlib.Term]*comparison
	forms       linear.Cache
	storesSeen  int
	// underBinders knows no facts and replaces nothing, so it cannot capture a variable.
	underBinders *rewriter
}

func newRewriter(replaced replacements, sparesAccesses bool) *rewriter {
	return &rewriter{replaced: replaced, sparesAccesses: sparesAccesses}
}

// put makes a map when it is first needed: most clauses need few of them.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func (r *rewriter) rewrite(t *smtlib.Term) *smtlib.Term {
	if t.IsLiteral() {
		return t
	}
	if replacement := r.replaced[t]; replacement != nil {
		return r.rewrite(replacement)
	}
	if t.Op() == smtlib.OpVar {
		return r.known(t)
	}
	if result := r.rewritten[t]; result != nil {
		return r.known(result)
	}
	result := t
	if t.IsQuantifier() {
		result = r.known(r.quantifier(t))
	} else {
		if args := rewriteAll(t.Args(), r.rewrite); args != nil {
			result = t.With(args...)
		}
		result = r.reduce(result)
	}
	put(&r.rewritten, t, result)
	return result
}

func (r *rewriter) quantifier(t *smtlib.Term) *smtlib.Term {
	if r.underBinders == nil {
		r.underBinders = newRewriter(nil, r.sparesAccesses)
		r.underBinders.underBinders = r.underBinders
	}
	if r.underBinders != r {
		free := smtlib.FreeVars(t)
		if values := rewriteAll(free, r.rewrite); values != nil {
			t = smtlib.NewSubstitution(free, values).Apply(t)
		}
		return r.underBinders.rewrite(t)
	}
	bound, body := slices.Clone(t.Bound()), r.rewrite(t.Body())
	if !body.HasQuantifier() {
		used := setOf(smtlib.FreeVars(body))
		bound = slices.DeleteFunc(bound, func(v *smtlib.Term) bool { return !used[v] })
	}
	return t.With(append(bound, body)...)
}

func setOf(terms []*smtlib.Term) map[*smtlib.Term]bool {
	set := make(map[*smtlib.Term]bool, len(terms))
	for _, t := range terms {
		set[t] = true
	}
	return set
}

// reduce simplifies a term whose arguments are simple.
func (r *rewriter) reduce(t *smtlib.Term) *smtlib.Term {
	if len(t.Args()) == 0 || t.Op() == smtlib.OpNot {
		return r.known(t)
	}
	result := r.reduced[t]
	if result == nil {
		result = r.applyRules(t)
		put(&r.reduced, t, result)
	}
	return r.known(result)
}

func (r *rewriter) applyRules(t *smtlib.Term) *smtlib.Term {
	switch t.Op() {
	case smtlib.OpAnd:
		return junction(t)
	case smtlib.OpOr:
		return r.factor(junction(t))
	case smtlib.OpIte:
		return r.ite(t)
	case smtlib.OpEq:
		return r.equation(t)
	case smtlib.OpDistinct:
		return distinct(t)
	case smtlib.OpAdd:
		return r.sum(t)
	case smtlib.OpMul:
		return r.product(t)
	case smtlib.OpDiv, smtlib.OpMod:
		return division(t)
	case smtlib.OpLe, smtlib.OpLt:
		return r.compare(t)
	case smtlib.OpSelect:
		return r.read(t)
	case smtlib.OpStore:
		return r.write(t)
	case smtlib.OpApply:
		return r.application(t)
	default:
		return t
	}
}

func (r *rewriter) ite(t *smtlib.Term) *smtlib.Term {
	condition, then, otherwise := t.Arg(0), t.Arg(1), t.Arg(2)
	if condition.Op() == smtlib.OpNot {
		condition, then, otherwise = condition.Arg(0), otherwise, then
	}
	then, otherwise = branch(then, condition, true), branch(otherwise, condition, false)
	switch {
	case then == smtlib.True:
		return r.reduce(smtlib.Or(condition, otherwise))
	case then == smtlib.False:
		return r.reduce(smtlib.And(smtlib.Not(condition), otherwise))
	case otherwise == smtlib.True:
		return r.reduce(smtlib.Or(smtlib.Not(condition), then))
	case otherwise == smtlib.False:
		return r.reduce(smtlib.And(condition, then))
	case !r.sparesAccesses && writeSameCell(then, otherwise):
		return r.reduce(smtlib.Store(then.Arg(0), then.Arg(1), r.reduce(smtlib.Ite(condition, then.Arg(2), otherwise.Arg(2)))))
	}
	return t.With(condition, then, otherwise)
}

// branch returns t where condition is known to have the given value.
func branch(t, condition *smtlib.Term, holds bool) *smtlib.Term {
	switch {
	case t == condition:
		return smtlib.Boolean(holds)
	case t.Op() != smtlib.OpIte || t.Arg(0) != condition:
		return t
	case holds:
		return t.Arg(1)
	}
	return t.Arg(2)
}

// intoBranches applies t's operator to both branches of the ite that is its argument i.
func (r *rewriter) intoBranches(t *smtlib.Term, i int) *smtlib.Term {
	at := func(value *smtlib.Term) *smtlib.Term {
		args := slices.Clone(t.Args())
		args[i] = value
		return r.reduce(t.With(args...))
	}
	choice := t.Arg(i)
	return r.reduce(choice.With(choice.Arg(0), at(choice.Arg(1)), at(choice.Arg(2))))
}

const maxChoiceDepth = 4

// choosesLiteral reports whether t is a literal, or a shallow tree of ites over literals.
func choosesLiteral(t *smtlib.Term, depth int) bool {
	return t.IsLiteral() || t.Op() == smtlib.OpIte && depth > 0 &&
		choosesLiteral(t.Arg(1), depth-1) && choosesLiteral(t.Arg(2), depth-1)
}

// decideByBranches makes a formula of a test such as ite(c, 1, 0) = 0, and is nil for others.
func (r *rewriter) decideByBranches(t *smtlib.Term) *smtlib.Term {
	for i, arg := range t.Args() {
		if arg.Op() == smtlib.OpIte && t.Arg(1-i).IsLiteral() && choosesLiteral(arg, maxChoiceDepth) {
			return r.intoBranches(t, i)
		}
	}
	return nil
}

func (r *rewriter) equation(t *smtlib.Term) *smtlib.Term {
	a, b := t.Arg(0), t.Arg(1)
	var result *smtlib.Term
	switch a.Sort().Kind() {
	case smtlib.KindBool:
		result = equivalence(a, b)
	case smtlib.KindInt, smtlib.KindReal:
		result = r.compare(t)
	case smtlib.KindBitVec:
		if equal, different := r.forms.Compare(a, b); equal || different {
			return smtlib.Boolean(equal)
		}
		result = r.decideByBranches(t)
	case smtlib.KindDatatype:
		result = r.equateConstructed(t)
	default:
		if a.Op() == smtlib.OpConstArray && b.Op() == smtlib.OpConstArray {
			result = r.reduce(smtlib.Eq(a.Arg(0), b.Arg(0)))
		}
	}
	if result != nil && result != t {
		return result
	}
	if mirrored := r.equations[[2]*smtlib.Term{b, a}]; mirrored != nil {
		return mirrored
	}
	put(&r.equations, [2]*smtlib.Term{a, b}, t)
	return t
}

func distinct(t *smtlib.Term) *smtlib.Term {
	switch {
	case t.Arg(0).Sort() == smtlib.Bool || len(setOf(t.Args())) < len(t.Args()):
		return smtlib.False
	case all(t.Args(), (*smtlib.Term).IsLiteral):
		return smtlib.True
	}
	return t
}

func all(terms []*smtlib.Term, holds func(*smtlib.Term) bool) bool {
	return !slices.ContainsFunc(terms, func(t *smtlib.Term) bool { return !holds(t) })
}
