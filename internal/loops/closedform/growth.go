package closedform

// Sums over the rounds so far.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxSumDepth bounds the nested cases of one sum.
const maxSumDepth = 6

// growth returns what the additions come to in g.counter rounds, or nil.
func (g *guesser) growth(additions []effect) term {
	if len(additions) == 0 {
		return zero
	}
	if !slices.ContainsFunc(additions, func(a effect) bool { return a.value != additions[0].value }) {
		// Only the rounds since the last write count, and each of these adds the same.
		additions = []effect{{value: additions[0].value}}
	}
	return g.total(additions, maxSumDepth)
}

func (g *guesser) total(additions []effect, depth int) term {
	sums := []term{zero}
	for _, a := range additions {
		sum := g.sum(a, depth)
		if sum == nil {
			return nil
		}
		sums = append(sums, sum)
	}
	return g.Normal(smtlib.Add(sums...))
}

// sum adds up a.value over the rounds in which a.conditions hold.
func (g *guesser) sum(a effect, depth int) term {
	if a.value == zero {
		return zero
	}
	if depth == 0 {
		return nil
	}
	if cases := g.casesOfSum(a); cases != nil {
		return g.total(cases, depth-1)
	}
	first, end := zero, g.counter
	var always []term
	for _, condition := range a.conditions {
		b, isBound := g.boundOn(g.counter, condition)
		switch {
		case !occurs.In(g.counter, condition):
			always = append(always, condition)
		case !isBound:
			return nil
		case b.side == atLeast:
			first = g.greatest(first, g.edge(b))
		case b.side == atMost:
			end = g.least(end, g.plus(g.edge(b), 1))
		default:
			always = append(always, g.at(condition, g.counter, g.edge(b)))
			first, end = g.greatest(first, g.edge(b)), g.least(end, g.plus(g.edge(b), 1))
		}
	}
	if first != zero || end != g.counter {
		always = append(always, smtlib.Lt(first, end))
	}
	slope := smtlib.Number(g.Form(a.value).Coefficient(g.counter), smtlib.Int)
	base := g.at(a.value, g.counter, zero)
	if g.Normal(smtlib.Add(base, smtlib.Mul(slope, g.counter))) != a.value {
		return nil
	}
	// The rounds from first to end are count many, and their mean is (first + end - 1) / 2.
	count := g.minus(end, first)
	triangle := smtlib.Div(smtlib.Mul(count, g.plus(smtlib.Add(first, end), -1)), smtlib.Integer(2))
	return smtlib.Ite(smtlib.And(always...), smtlib.Add(smtlib.Mul(base, count), smtlib.Mul(slope, triangle)), zero)
}

// casesOfSum returns simpler sums with the same total, if the amount has an ite or a condition
// leaves out one round.
func (g *guesser) casesOfSum(a effect) []effect {
	for i, condition := range a.conditions {
		if b, ok := g.boundOn(g.counter, condition); ok && b.side == anyBut {
			others := slices.Delete(slices.Clone(a.conditions), i, i+1)
			return []effect{{others, a.value}, {with(others, smtlib.Not(condition)), g.minus(zero, a.value)}}
		}
	}
	for _, m := range g.Form(a.value).Monomials {
		if ite := m.Atom; ite.Op() == smtlib.OpIte && occurs.In(g.counter, ite) {
			times := func(t term) term { return g.Sum(g.Form(t).Scale(m.Coefficient)) }
			return []effect{
				{a.conditions, g.minus(a.value, times(g.minus(ite, ite.Arg(2))))},
				{with(a.conditions, smtlib.Conjuncts(ite.Arg(0))...), times(g.minus(ite.Arg(1), ite.Arg(2)))},
			}
		}
	}
	return nil
}
