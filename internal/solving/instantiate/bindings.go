package instantiate

// Choosing values for the variables of a quantifier, one variable after another, so that the
// value of one can help to solve for the next.

import (
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/smtlib"
)

// For a quantifier with more than fewVars variables, all combinations of values would be far too
// many. In round n, at most n-1 of its variables get another value than their most likely one.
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

// bindings returns at most limit lists of values for the variables of u.
func (p *pool) bindings(u *universal, limit int) (all [][]*smtlib.Term) {
	departures := len(u.vars)
	if len(u.vars) > fewVars {
		limit, departures = min(limit, bindingsOfManyVars*p.round), p.round-1
	}
	var extend func(binding, int)
	extend = func(b binding, departures int) {
		if len(b.vars) == len(u.vars) {
			all = append(all, smtlib.NewSubstitution(b.vars, b.values).ApplyAll(u.vars))
			return
		}
		v, values := p.nextVariable(u, b)
		for i, value := range values {
			if left := departures - min(i, 1); len(all) < limit && left >= 0 {
				extend(binding{append(slices.Clip(b.vars), v), append(slices.Clip(b.values), value)}, left)
			}
		}
	}
	extend(binding{}, departures)
	return all
}

// nextVariable picks the unbound variable of which most is known, and returns one or more values.
func (p *pool) nextVariable(u *universal, b binding) (*smtlib.Term, []*smtlib.Term) {
	unbound := slices.DeleteFunc(slices.Clone(u.vars), func(v *smtlib.Term) bool { return slices.Contains(b.vars, v) })
	for _, v := range unbound {
		if values := b.solutions(v, u.triggers.definitions); len(values) > 0 {
			return v, values[:1]
		}
	}
	// A variable that a definition will give a value to waits for the others.
	slices.SortStableFunc(unbound, func(v, w *smtlib.Term) int { return u.timesDefined(v) - u.timesDefined(w) })
	if len(u.vars) <= fewVars {
		for _, v := range unbound {
			if values := p.atAddresses(v, u, b); len(values) > 0 {
				values = append(values, ofSort(v.Sort(), p.goalConstants)...)
				if p.round > 1 {
					values = append(values, b.solutions(v, u.triggers.edges)...)
				}
				return v, distinct(values)
			}
		}
	}
	v := unbound[0]
	values := slices.Concat(p.twins[roleOf(v, u.vars)], p.namesakes(v), b.solutions(v, u.triggers.edges), p.atAddresses(v, u, b), ofSort(v.Sort(), p.goalConstants))
	return v, distinct(append(values, p.blindGuesses(v)...))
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
func (p *pool) atAddresses(v *smtlib.Term, u *universal, b binding) (values []*smtlib.Term) {
	for _, t := range u.triggers.accesses {
		if !b.lacksOnly(v, t) {
			continue
		}
		pattern := b.apply(t.left)
		for _, address := range p.addresses[p.classes.of(b.apply(t.right))] {
			if pattern == v {
				values = append(values, address)
			} else if value := solve(v, pattern, address); value != nil {
				values = append(values, value)
			}
		}
	}
	return values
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

func distinct(terms []*smtlib.Term) []*smtlib.Term {
	seen := map[*smtlib.Term]bool{}
	return slices.DeleteFunc(terms, func(t *smtlib.Term) bool {
		isRepeated := seen[t]
		seen[t] = true
		return isRepeated
	})
}
