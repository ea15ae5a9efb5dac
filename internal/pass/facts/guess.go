package facts

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxGuessedPairs  = 300 // for one predicate
	maxGuessedModuli = 2
	// maxCheapArity bounds the predicates of which the cheap search looks at more than the flags.
	maxCheapArity = 64
)

// A guessFunc returns the candidates for the head of a step, as invariant.Step.Guess does. The hints
// are formulas that hold in the step.
type guessFunc func(pred *chc.Predicate, step *invariant.Step, hints []*smtlib.Term, first bool) (candidates []*smtlib.Term, infeasible bool)

// A guesser proposes facts about the arguments of predicates. It pairs only arguments
// that the clauses relate: through copies, arithmetic or comparisons, however indirectly.
type guesser struct {
	budget  *invariant.Budget
	related unionfind.Sets
	first   map[*chc.Predicate]int // the element of argument 0
	moduli  []int64
}

func newGuesser(system *chc.System, budget *invariant.Budget) *guesser {
	g := &guesser{budget: budget, first: map[*chc.Predicate]int{}}
	for _, pred := range system.Predicates {
		for i := range pred.Sorts {
			g.first[pred] = g.related.Add() - i
		}
	}
	for _, clause := range system.Clauses {
		elements := map[*smtlib.Term]int{}
		g.relate(clause.Constraint, elements)
		for _, atom := range clause.Atoms() {
			for i, arg := range atom.Args {
				g.related.Union(g.first[atom.Pred]+i, g.relate(arg, elements))
			}
		}
	}
	return g
}

// relate joins the operands of t that have one sort, and t if it has that sort too. Equal
// literals are one term, and so relate the arguments that start from the same value.
func (g *guesser) relate(t *smtlib.Term, elements map[*smtlib.Term]int) int {
	if element, known := elements[t]; known {
		return element
	}
	elements[t] = g.related.Add()
	if t.Op() == smtlib.OpMod && t.Arg(1).Op() == smtlib.OpNumber {
		g.addModulus(t.Arg(1).Number().Num())
	}
	for _, arg := range t.Args() {
		element := g.relate(arg, elements)
		switch {
		case arg.Sort() == smtlib.Bool || arg.IsLiteral() && t.Op() != smtlib.OpEq:
		case arg.Sort() == t.Sort():
			g.related.Union(element, elements[t])
		case t.Sort() == smtlib.Bool && arg.Sort() == t.Arg(0).Sort() && !t.Arg(0).IsLiteral():
			g.related.Union(element, elements[t.Arg(0)])
		}
	}
	return elements[t]
}

func (g *guesser) addModulus(m *big.Int) {
	if m.Sign() > 0 && m.BitLen() > 1 && m.BitLen() <= 5 && len(g.moduli) < maxGuessedModuli && !slices.Contains(g.moduli, m.Int64()) {
		g.moduli = append(g.moduli, m.Int64())
	}
}

func (g *guesser) linearCandidates(pred *chc.Predicate, step *invariant.Step, hints []*smtlib.Term, first bool) (candidates []*smtlib.Term, infeasible bool) {
	params := step.Target.Params
	var sample invariant.Sample
	if first {
		sample, infeasible = step.Sample(params)
		if infeasible {
			return nil, true
		}
	}
	restater := invariant.NewRestater(step.Target, nil, hints)
	candidates = restater.Consequences()
	g.budget.Charge(restater.Work())
	if !first {
		return candidates, false
	}
	for _, x := range params {
		switch x.Sort() {
		case smtlib.Bool:
			candidates = append(candidates, x, smtlib.Not(x))
		case smtlib.Int:
			candidates = append(append(candidates, sample.Order(x, smtlib.Integer(0))), sample.Congruences(x, smtlib.Integer(0))...)
		}
	}
	return append(candidates, g.comparisons(pred, params, sample)...), false
}

// comparisons relates pairs of arguments: integers as the sample does, and others by equality.
func (g *guesser) comparisons(pred *chc.Predicate, params []*smtlib.Term, sample invariant.Sample) (candidates []*smtlib.Term) {
	earlier := map[int][]*smtlib.Term{}
	for i, x := range params {
		class := g.related.Find(g.first[pred] + i)
		for _, y := range earlier[class][:min(len(earlier[class]), maxGuessedPairs-len(candidates))] {
			if x.Sort() == smtlib.Int && y.Sort() == smtlib.Int {
				candidates = append(candidates, sample.Order(y, x))
			} else if x.Sort() == y.Sort() && x.Sort() != smtlib.Bool {
				candidates = append(candidates, smtlib.Eq(y, x))
			}
		}
		earlier[class] = append(earlier[class], x)
	}
	return candidates
}

func hasCheapCandidate(system *chc.System) bool {
	return slices.ContainsFunc(system.Predicates, func(p *chc.Predicate) bool {
		return len(p.Sorts) <= maxCheapArity || slices.Contains(p.Sorts, smtlib.Bool)
	})
}

// cheapCandidates proposes that arguments are constant, or equal to each other.
func (g *guesser) cheapCandidates(pred *chc.Predicate, step *invariant.Step, _ []*smtlib.Term, _ bool) (candidates []*smtlib.Term, infeasible bool) {
	params := step.Target.Params
	if len(params) > maxCheapArity {
		params = slices.DeleteFunc(slices.Clone(params), func(x *smtlib.Term) bool { return x.Sort() != smtlib.Bool })
	}
	sample, infeasible := step.Sample(params)
	if infeasible {
		return nil, true
	}
	if len(params) == len(pred.Sorts) {
		candidates = slices.DeleteFunc(g.comparisons(pred, params, sample), func(t *smtlib.Term) bool { return t.Op() != smtlib.OpEq })
	}
	for _, x := range params {
		if x.Sort() == smtlib.Bool {
			candidates = append(candidates, x, smtlib.Not(x))
		} else {
			candidates = append(candidates, sample.Value(x))
		}
	}
	return candidates, false
}
