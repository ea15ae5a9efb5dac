package invariant

// Guesses about ranges of cells. A loop that has just written cell = p + i - 1, with 1 ≤ i ≤ n, will
// come back with a greater i. What stays true is each half of the equation, and what is left of the
// bounds once i is eliminated: p ≤ cell ≤ p + n - 1.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxRangeFacts = 48
	maxOrders     = 8
)

// linearFacts sorts facts into equations and bounds, and leaves out all others.
func linearFacts(facts []*smtlib.Term) (equations, bounds []linear.Form) {
	var forms linear.Cache
	for _, fact := range facts {
		switch r, isRelation := parseRelation(&forms, fact); {
		case !isRelation || isCongruence(fact):
		case r.Is == linear.Zero:
			equations = append(equations, r.Form)
		case r.Is == linear.AtMostZero:
			bounds = append(bounds, r.Form)
		}
	}
	return equations, bounds
}

func (s *Step) hasGhost(form linear.Form) bool { return mentions(form, s.Target.Ghosts) }

func mentions(form linear.Form, atoms []*smtlib.Term) bool {
	return slices.ContainsFunc(form.Monomials, func(m linear.Monomial) bool { return slices.Contains(atoms, m.Atom) })
}

// Halves returns the two bounds that follow from each equation on a ghost among facts.
func (s *Step) Halves(facts []*smtlib.Term) (halves []*smtlib.Term) {
	equations, _ := linearFacts(facts)
	for _, equation := range equations {
		if s.hasGhost(equation) {
			halves = append(halves, s.Target.fact(equation, linear.AtMostZero), s.Target.fact(equation.Negate(), linear.AtMostZero))
		}
	}
	return halves
}

// Ranges eliminates each counter between an equation on a ghost and the other facts. Where no
// argument of an equation is among counters, any may be.
func (s *Step) Ranges(facts, counters []*smtlib.Term) (ranges []*smtlib.Term) {
	equations, bounds := linearFacts(facts)
	pins := slices.DeleteFunc(slices.Clone(equations), func(form linear.Form) bool { return !s.hasGhost(form) })
	equations, bounds = slices.DeleteFunc(equations, s.hasGhost), slices.DeleteFunc(bounds, s.hasGhost)
	// A pointer may move in step with the counter that has the bounds.
	for _, pin := range pins {
		for _, counter := range s.counters(pin, counters) {
			for _, equation := range equations {
				if equation.Coefficient(counter).Sign() != 0 && len(pins) < maxRangeFacts {
					pins = append(pins, pin.Eliminate(counter, equation).Primitive())
				}
			}
		}
	}
	for _, pin := range pins {
		ranges = append(ranges, s.weakenEquality(pin)...)
		for _, counter := range s.counters(pin, counters) {
			for _, bound := range bounds {
				if bound.Coefficient(counter).Sign() != 0 {
					ranges = append(ranges, s.Target.fact(bound.Eliminate(counter, pin), linear.AtMostZero))
				}
			}
		}
	}
	return ranges[:min(len(ranges), maxRangeFacts)]
}

func (s *Step) counters(pin linear.Form, counters []*smtlib.Term) []*smtlib.Term {
	var known, all []*smtlib.Term
	for _, m := range pin.Monomials {
		if slices.Contains(s.Target.Ghosts, m.Atom) {
			continue
		}
		all = append(all, m.Atom)
		if slices.Contains(counters, m.Atom) {
			known = append(known, m.Atom)
		}
	}
	if len(known) > 0 {
		return known
	}
	return all
}

// EitherOrder joins p + n ≤ q, which held so far, with q + m ≤ p, which holds in a new step, into
// their disjunction. That is how two buffers stay apart where either may come first.
func (s *Step) EitherOrder(earlier, now []*smtlib.Term) (joined []*smtlib.Term) {
	_, before := linearFacts(earlier)
	_, after := linearFacts(now)
	after = slices.DeleteFunc(after, lacksGap)
	for _, a := range slices.DeleteFunc(before, lacksGap) {
		for _, b := range after {
			if len(joined) < maxOrders && isOpposed(a, b, 1) && isOpposed(a, b, -1) {
				joined = append(joined, smtlib.Or(s.Target.fact(a, linear.AtMostZero), s.Target.fact(b, linear.AtMostZero)))
			}
		}
	}
	return joined
}

// lacksGap reports whether a bound says no more than that two terms are in order.
func lacksGap(bound linear.Form) bool {
	return len(bound.Monomials) < 2 || len(bound.Monomials) == 2 && (bound.Constant.Sign() <= 0 || linear.IsUnit(bound.Constant))
}

// isOpposed reports whether some atom has the given sign in a, and the other in b.
func isOpposed(a, b linear.Form, sign int) bool {
	return slices.ContainsFunc(a.Monomials, func(m linear.Monomial) bool {
		return m.Coefficient.Sign() == sign && b.Coefficient(m.Atom).Sign() == -sign
	})
}

// Strongest returns at most limit of the bounds among facts, and none that another implies by its
// constant alone.
func (s *Step) Strongest(facts []*smtlib.Term, limit int) (kept []*smtlib.Term) {
	_, bounds := linearFacts(facts)
	bounds = tightest(bounds)
	for _, bound := range bounds[:min(len(bounds), limit)] {
		kept = append(kept, s.Target.fact(bound, linear.AtMostZero))
	}
	return kept
}

// tightest keeps one of the bounds that differ only in their constants.
func tightest(bounds []linear.Form) (kept []linear.Form) {
	for _, bound := range bounds {
		isParallel := func(form linear.Form) bool {
			return len(form.Monomials) == len(bound.Monomials) && form.Minus(bound).IsConstant()
		}
		switch i := slices.IndexFunc(kept, isParallel); {
		case i < 0:
			kept = append(kept, bound)
		case kept[i].Constant.Cmp(bound.Constant) < 0:
			kept[i] = bound
		}
	}
	return kept
}

// ghostResolvents eliminates an atom that has too many bounds to combine them all. It keeps to the
// pairs that bound a ghost.
func (p *Restater) ghostResolvents(atom *smtlib.Term, uppers, lowers []linear.Form) (resolvents []linear.Form) {
	if len(p.ghosts) == 0 || len(uppers)+len(lowers) > maxRangeFacts {
		return nil
	}
	lowers = tightest(lowers)
	for _, upper := range tightest(uppers) {
		for _, lower := range lowers {
			if mentions(upper, p.ghosts) != mentions(lower, p.ghosts) && len(resolvents) < maxRangeFacts {
				resolvents = append(resolvents, upper.Eliminate(atom, lower))
				p.work += len(upper.Monomials) + len(lower.Monomials)
			}
		}
	}
	return resolvents
}
