package closedform

// Guessing one scalar. In each round it either grows by some amount, which may be zero, or is
// overwritten. So after t rounds it has the value of the last write, plus the growth since. The round
// of the last write comes from solving the write's condition for the counter: from k = p + 4*j it is
// (k - p) div 4.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/smtlib"
)

// An effect is what a round does to a scalar under some conditions.
type effect struct {
	conditions []term
	value      term // what is written, or added
}

// maxEffects bounds the cases of one scalar.
const maxEffects = 32

// solve returns the value after g.counter rounds of a scalar that starts as start, and that each
// round takes from self to next. It applies known to all else that mentions the scalar.
func (g *guesser) solve(self, next, start term, known func(term) term) term {
	var writes, additions []effect
	var collect func(t, offset term, conditions []term)
	collect = func(t, offset term, conditions []term) {
		switch inner := g.carrier(t, self); {
		case len(writes)+len(additions) > maxEffects:
		case t == self:
			additions = append(additions, effect{conditions, known(offset)})
		case inner == nil && offset == zero:
			writes = append(writes, effect{conditions, known(t)})
		case inner == nil:
			writes = append(writes, effect{conditions, known(smtlib.Add(t, offset))})
		case inner != t:
			collect(inner, g.Normal(smtlib.Add(offset, g.minus(t, inner))), conditions)
		default:
			condition := known(t.Arg(0))
			collect(t.Arg(1), offset, with(conditions, smtlib.Conjuncts(condition)...))
			collect(t.Arg(2), offset, with(conditions, smtlib.Conjuncts(smtlib.Not(condition))...))
		}
	}
	collect(asChoice(next, self), zero, nil)
	growth := g.growth(additions)
	if growth == nil || len(writes)+len(additions) > maxEffects {
		return nil
	}
	return g.afterWrites(writes, start, growth)
}

// asChoice undoes the simplifier's spelling of ite(c, true, self) as a disjunction, and its dual.
func asChoice(next, self term) term {
	if op := next.Op(); op != smtlib.OpAnd && op != smtlib.OpOr || !slices.Contains(next.Args(), self) {
		return next
	}
	others := next.With(without(next.Args(), []term{self})...)
	if next.Op() == smtlib.OpAnd {
		return smtlib.Ite(others, self, smtlib.False)
	}
	return smtlib.Ite(others, smtlib.True, self)
}

// carrier returns t if it is self or an ite that may hand self on, the summand of t that is one of
// these, or else nil.
func (g *guesser) carrier(t, self term) term {
	g.budget.Charge(1)
	if g.budget.Exhausted() {
		return nil
	}
	if t == self || t.Op() == smtlib.OpIte && (g.carries(t.Arg(2), self) || g.carries(t.Arg(1), self)) {
		return t
	}
	if t.Op() == smtlib.OpAdd && t.Sort() == smtlib.Int {
		for _, summand := range t.Args() {
			if summand.Op() != smtlib.OpAdd && g.carries(summand, self) {
				return summand
			}
		}
	}
	return nil
}

func (g *guesser) carries(t, self term) bool { return g.carrier(t, self) != nil }

// afterWrites chooses the latest of the writes that have taken place.
func (g *guesser) afterWrites(writes []effect, start, growth term) term {
	grown := func(value, since term) term {
		if growth == zero {
			return value
		}
		return smtlib.Add(value, g.minus(growth, g.at(growth, g.counter, since)))
	}
	value := grown(start, zero)
	var rounds, hits []term
	for _, w := range slices.Backward(writes) {
		last := g.lastRound(w.conditions)
		if last == nil && growth == zero {
			return g.asFlag(writes, start)
		}
		if last == nil {
			return nil
		}
		hit := smtlib.And(among(last, g.counter), g.at(smtlib.And(w.conditions...), g.counter, last))
		wins := []term{hit}
		for i, other := range rounds {
			wins = append(wins, smtlib.Not(smtlib.And(smtlib.Lt(last, other), hits[i])))
		}
		rounds, hits = append(rounds, last), append(hits, hit)
		value = smtlib.Ite(smtlib.And(wins...), grown(g.at(w.value, g.counter, last), g.plus(last, 1)), value)
	}
	return g.Normal(value)
}

// lastRound returns the last round so far in which the conditions can hold. It returns nil if that
// depends on the contents of an array, or on a choice.
func (g *guesser) lastRound(conditions []term) term {
	var bounds []bound
	isLinear := true
	for _, condition := range conditions {
		if b, ok := g.boundOn(g.counter, condition); ok {
			bounds = append(bounds, b)
		} else if column := g.column(condition); column != nil {
			return column
		} else if condition.HasArray() && occurs.In(g.counter, condition) {
			isLinear = false
		}
	}
	last := g.plus(g.counter, -1)
	for _, b := range bounds {
		if b.side == exactly || slices.ContainsFunc(bounds, b.pins) {
			return g.edge(b)
		}
		if b.side == atMost {
			last = g.least(last, g.edge(b))
		}
	}
	if !isLinear {
		return nil
	}
	return last
}

// column solves an equation such as k = j + 100*((k - j) div 100), which an inner loop leaves that
// writes down column j of a table. It returns k mod 100, and nil for any other condition.
func (g *guesser) column(condition term) term {
	relation, sort := g.forms.Relation(condition)
	if sort != smtlib.Int || relation.Is != linear.Zero {
		return nil
	}
	for _, m := range relation.Form.Monomials {
		if m.Atom.Op() != smtlib.OpDiv || !m.Atom.Arg(1).IsLiteral() {
			continue
		}
		if dividend := g.Form(m.Atom.Arg(0)); linear.IsUnit(dividend.Coefficient(g.counter)) {
			return g.Normal(smtlib.Mod(g.Sum(dividend.SolveFor(g.counter)), m.Atom.Arg(1)))
		}
	}
	return nil
}
