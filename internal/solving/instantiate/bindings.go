package instantiate

// Choosing values for the variables of a quantifier, one variable after another, so that the
// value of one can help to solve for the next.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/smtlib"
)

// For a quantifier with more than fewVars variables, all combinations of values would be far too
// many. It starts with the most likely value of each, and has few instances.
const (
	fewVars            = 3
	bindingsOfManyVars = 40
	// maxBlindGuesses bounds the values that have nothing but their sort to speak for them.
	maxBlindGuesses = 6
)

// A pool holds the terms from which one round takes its values.
type pool struct {
	*Grounding
	addresses map[*class][]*smtlib.Term
	constants map[*smtlib.Sort][]*smtlib.Term
}

func (g *Grounding) groundTerms() *pool {
	p := &pool{Grounding: g, addresses: map[*class][]*smtlib.Term{}, constants: map[*smtlib.Sort][]*smtlib.Term{}}
	type cell struct {
		class   *class
		address *smtlib.Term
	}
	seen := map[cell]bool{}
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpVar {
			p.constants[t.Sort()] = append(p.constants[t.Sort()], t)
		} else if isAccess(t) {
			g.ages[t.Arg(1)] = cmp.Or(g.ages[t.Arg(1)], g.round)
			if c := (cell{g.classes.of(t.Arg(0)), t.Arg(1)}); !seen[c] {
				seen[c], p.addresses[c.class] = true, append(p.addresses[c.class], c.address)
			}
		}
		return true
	}, g.conjuncts...)
	return p
}

// A binding gives values to some of a quantifier's variables.
type binding struct{ vars, values []*smtlib.Term }

// A candidate is a value for a variable. Its cost says how far-fetched it is: 0 for a constant of
// the goal, 1 for an address of the question, 2 for one that the first instances brought in, and so on.
type candidate struct {
	value *smtlib.Term
	cost  int
}

func costing(cost int, values ...*smtlib.Term) []candidate {
	candidates := make([]candidate, len(values))
	for i, value := range values {
		candidates[i] = candidate{value, cost}
	}
	return candidates
}

// bindings returns at most limit lists of values for the variables of u. The cost of a list is
// bounded by the round, so that a lemma about two cells does not start with all pairs of addresses.
func (p *pool) bindings(u *universal, limit int) (all [][]*smtlib.Term) {
	allowance := p.round
	if len(u.vars) > fewVars {
		limit, allowance = min(limit, bindingsOfManyVars*p.round), p.round-1
	} else if len(p.goalConstants) == 0 {
		allowance += len(u.vars) - 1
	}
	var extend func(binding, int)
	extend = func(b binding, allowance int) {
		if len(b.vars) == len(u.vars) {
			all = append(all, smtlib.NewSubstitution(b.vars, b.values).ApplyAll(u.vars))
			return
		}
		v, candidates := p.nextVariable(u, b)
		slices.SortStableFunc(candidates, func(a, b candidate) int { return a.cost - b.cost })
		tried := map[*smtlib.Term]bool{}
		for _, c := range candidates {
			if len(all) < limit && c.cost <= allowance && !tried[c.value] {
				tried[c.value] = true
				extend(binding{append(slices.Clip(b.vars), v), append(slices.Clip(b.values), c.value)}, allowance-c.cost)
			}
		}
	}
	extend(binding{}, allowance)
	return all
}

// nextVariable picks the unbound variable of which most is known, and returns its candidates.
func (p *pool) nextVariable(u *universal, b binding) (*smtlib.Term, []candidate) {
	unbound := slices.DeleteFunc(slices.Clone(u.vars), func(v *smtlib.Term) bool { return slices.Contains(b.vars, v) })
	for _, v := range unbound {
		if values := b.solutions(v, u.triggers.definitions); len(values) > 0 {
			return v, costing(0, values[0])
		}
	}
	// A variable that a definition will give a value to waits for the others.
	slices.SortStableFunc(unbound, func(v, w *smtlib.Term) int { return u.timesDefined(v) - u.timesDefined(w) })
	if len(u.vars) <= fewVars {
		for _, v := range unbound {
			if accessed := p.atAddresses(v, u, b); len(accessed) > 0 {
				return v, slices.Concat(costing(0, ofSort(v.Sort(), p.goalConstants)...), accessed, costing(2, b.solutions(v, u.triggers.edges)...))
			}
		}
	}
	v := unbound[0]
	guesses := slices.Concat(
		costing(1, slices.Concat(p.twins[roleOf(v, u.vars)], p.namesakes(v), b.solutions(v, u.triggers.edges))...),
		p.atAddresses(v, u, b),
		costing(1, slices.Concat(ofSort(v.Sort(), p.goalConstants), p.blindGuesses(v))...))
	guesses[0].cost = 0
	return v, guesses
}

func (u *universal) timesDefined(v *smtlib.Term) (count int) {
	for _, t := range u.triggers.definitions {
		if t.left == v || t.right == v {
			count++
		}
	}
	return count
}

// lacksOnly reports whether v is the one variable of t that has no value yet.
func (b binding) lacksOnly(v *smtlib.Term, t trigger) bool {
	return slices.Contains(t.vars, v) && !slices.ContainsFunc(t.vars, func(w *smtlib.Term) bool { return w != v && !slices.Contains(b.vars, w) })
}

func (b binding) apply(t *smtlib.Term) *smtlib.Term {
	return smtlib.NewSubstitution(b.vars, b.values).Apply(t)
}

func (b binding) solutions(v *smtlib.Term, equations []trigger) (values []*smtlib.Term) {
	for _, t := range equations {
		if !b.lacksOnly(v, t) {
			continue
		}
		if value := solve(v, b.apply(t.left), b.apply(t.right)); value != nil {
			values = append(values, value)
		}
	}
	return values
}

// atAddresses returns the values of v for which an access of u meets an access of the formula.
func (p *pool) atAddresses(v *smtlib.Term, u *universal, b binding) (found []candidate) {
	for _, t := range u.triggers.accesses {
		if !b.lacksOnly(v, t) {
			continue
		}
		pattern, class := b.apply(t.left), p.classes.of(b.apply(t.right))
		for _, address := range p.addresses[class] {
			if pattern == v {
				found = append(found, candidate{address, p.ages[address]})
			} else if value := solve(v, pattern, address); value != nil {
				found = append(found, candidate{value, p.ages[address]})
			}
		}
	}
	return found
}

// namesakes returns the constants that are named like v. A definition often quantifies the very
// variables of a clause, and what exists after a step is often what existed before it.
func (p *pool) namesakes(v *smtlib.Term) (found []*smtlib.Term) {
	for _, constant := range p.constants[v.Sort()] {
		if constant.Name() == v.Name() {
			found = append(found, constant)
		}
	}
	// A printer tells variables of one name apart by a number after an underscore.
	if stem, hasNumber := strings.CutSuffix(strings.TrimRight(v.Name(), "0123456789"), "_"); hasNumber {
		for _, constant := range p.constants[v.Sort()] {
			if constant.Name() == stem {
				found = append(found, constant)
			}
		}
	}
	return found
}

// blindGuesses returns at least one term of the sort of v.
func (p *pool) blindGuesses(v *smtlib.Term) []*smtlib.Term {
	if v.Sort() == smtlib.Bool {
		return []*smtlib.Term{smtlib.True, smtlib.False}
	}
	if len(p.constants[v.Sort()]) == 0 {
		p.constants[v.Sort()] = smtlib.FreshCopies([]*smtlib.Term{v})
	}
	constants := p.constants[v.Sort()]
	return constants[:min(len(constants), maxBlindGuesses*p.round)]
}

func ofSort(sort *smtlib.Sort, terms []*smtlib.Term) []*smtlib.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t *smtlib.Term) bool { return t.Sort() != sort })
}
