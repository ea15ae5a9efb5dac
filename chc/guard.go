package chc

// Testers beside selectors.
//
// Spacer answers unknown if a clause applies a selector without a tester for its constructor. Often
// the tester is implied. If all clauses build the argument of has with num, then has(c) implies
// is-num(c), and a clause with has(c) and val(c) may say so. That holds of every derivation, so
// the verdict stays.
//
// The constructors of each argument are a least fixed point. A clause tells those of a term by its
// atoms, by its testers, and by its equations.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A constructorSet has a bit for each constructor of a sort that a value may have.
type constructorSet uint64

const anyConstructor = ^constructorSet(0)

// hasVariants reports whether sort has several constructors, and few enough for a constructorSet.
func hasVariants(sort *smtlib.Sort) bool {
	count := len(sort.Constructors())
	return count > 1 && count <= 64
}

func only(constructor *smtlib.Func) constructorSet {
	return 1 << slices.Index(constructor.Result().Constructors(), constructor)
}

func applies(t *smtlib.Term, kind smtlib.FuncKind) bool {
	return t.Func() != nil && t.Func().Kind() == kind
}

// withGuardedSelectors returns s with the implied testers in the clauses that use their selectors,
// and the constructors of the arguments if any tester rests on them.
func (s *System) withGuardedSelectors() (*System, argumentConstructors) {
	if !slices.ContainsFunc(s.Predicates, func(p *Predicate) bool { return slices.ContainsFunc(p.Sorts, hasVariants) }) {
		return s, nil
	}
	arguments := s.argumentConstructors()
	clauses := slices.Clone(s.Clauses)
	for i, c := range clauses {
		if testers := missingTesters(c, constructorsIn(c, arguments)); len(testers) > 0 {
			guarded := *c
			guarded.Constraint = smtlib.And(slices.Concat(testers, conjuncts(c.Constraint))...)
			clauses[i] = &guarded
		}
	}
	if slices.Equal(clauses, s.Clauses) {
		return s, nil
	}
	return s.With(s.Predicates, clauses), arguments
}

type argument struct {
	predicate *Predicate
	index     int
}

type argumentConstructors map[argument]constructorSet

// restrict turns a model of the clauses with testers into one of the clauses without.
func (a argumentConstructors) restrict(model Model) {
	for p, definition := range model {
		facts := []*smtlib.Term{definition.Body}
		for i, param := range definition.Params {
			for _, constructor := range param.Sort().Constructors() {
				if hasVariants(param.Sort()) && a[argument{p, i}]&only(constructor) == 0 {
					facts = append(facts, smtlib.Not(smtlib.Apply(constructor.Tester(), param)))
				}
			}
		}
		model[p] = Definition{Params: definition.Params, Body: smtlib.And(facts...)}
	}
}

func (s *System) argumentConstructors() argumentConstructors {
	users := map[*Predicate][]*Clause{}
	isPending := map[*Clause]bool{}
	for _, c := range s.Clauses {
		isPending[c] = true
		for _, atom := range c.Body {
			users[atom.Pred] = append(users[atom.Pred], c)
		}
	}
	arguments := argumentConstructors{}
	for pending := slices.Clone(s.Clauses); len(pending) > 0; pending = pending[1:] {
		c := pending[0]
		isPending[c] = false
		if c.IsQuery() || !slices.ContainsFunc(c.Head.Pred.Sorts, hasVariants) {
			continue
		}
		known, hasGrown := constructorsIn(c, arguments), false
		for i, arg := range c.Head.Args {
			if place := (argument{c.Head.Pred, i}); hasVariants(arg.Sort()) && known.of(arg)&^arguments[place] != 0 {
				arguments[place] |= known.of(arg)
				hasGrown = true
			}
		}
		for _, user := range users[c.Head.Pred] {
			if hasGrown && !isPending[user] {
				pending, isPending[user] = append(pending, user), true
			}
		}
	}
	return arguments
}

// knownConstructors is what one clause says about its terms.
type knownConstructors map[*smtlib.Term]constructorSet

func (k knownConstructors) of(t *smtlib.Term) constructorSet {
	set, isKnown := k[t]
	switch {
	case isKnown:
		return set
	case applies(t, smtlib.FuncConstructor):
		set = only(t.Func())
	case t.Op() == smtlib.OpIte:
		set = k.of(t.Arg(1)) | k.of(t.Arg(2))
	default:
		set = anyConstructor >> (64 - len(t.Sort().Constructors()))
	}
	k[t] = set
	return set
}

func (k knownConstructors) restrict(t *smtlib.Term, set constructorSet) { k[t] = k.of(t) & set }

func constructorsIn(c *Clause, arguments argumentConstructors) knownConstructors {
	known := knownConstructors{}
	for _, atom := range c.Body {
		for i, arg := range atom.Args {
			if hasVariants(arg.Sort()) {
				known.restrict(arg, arguments[argument{atom.Pred, i}])
			}
		}
	}
	isTester := func(t *smtlib.Term) bool { return applies(t, smtlib.FuncTester) && hasVariants(t.Arg(0).Sort()) }
	var equations []*smtlib.Term
	for _, t := range smtlib.Conjuncts(c.Constraint) {
		switch negated := smtlib.Not(t); {
		case isTester(t):
			known.restrict(t.Arg(0), only(t.Func().Constructor()))
		case isTester(negated):
			known.restrict(negated.Arg(0), ^only(negated.Func().Constructor()))
		case t.Op() == smtlib.OpEq && hasVariants(t.Arg(0).Sort()):
			equations = append(equations, t)
		}
	}
	for range 2 { // A chain of equations may be written in either direction.
		for _, t := range equations {
			known.restrict(t.Arg(0), known.of(t.Arg(1)))
			known.restrict(t.Arg(1), known.of(t.Arg(0)))
		}
		slices.Reverse(equations)
	}
	return known
}

func missingTesters(c *Clause, known knownConstructors) (testers []*smtlib.Term) {
	isStated := map[*smtlib.Term]bool{}
	for _, t := range smtlib.Conjuncts(c.Constraint) {
		isStated[t] = true
	}
	smtlib.Walk(func(t *smtlib.Term) bool {
		if applies(t, smtlib.FuncSelector) && hasVariants(t.Arg(0).Sort()) {
			constructor := t.Func().Constructor()
			tester := smtlib.Apply(constructor.Tester(), t.Arg(0))
			if known.of(t.Arg(0))&^only(constructor) == 0 && !isStated[tester] {
				testers, isStated[tester] = append(testers, tester), true
			}
		}
		return !t.IsQuantifier() // A tester of a bound variable cannot stand outside.
	}, c.Terms()...)
	return testers
}
