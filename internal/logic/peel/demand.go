package peel

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A role is what a piece asks of a variable, in terms of the other variables.
type role uint8

const (
	blocked role = iota // nothing that is understood
	equal
	atLeast
	atMost
	atLeastConstant
	atMostConstant
	differs
	isTrue
	isFalse
	roleCount
)

// A demand is a condition on one value that suffices to satisfy a piece. The value is that of a
// variable, or that of all the cells of an array variable.
type demand struct {
	role     role
	sort     *smtlib.Sort
	bound    Range // of a constant bound
	excluded int   // how many values it must differ from
}

type demands map[*smtlib.Term]demand

func (p *peeler) ofConjunct(conjunct *smtlib.Term) demands {
	found := demands{}
	for _, disjunct := range smtlib.Disjuncts(conjunct) {
		p.ofLiteral(disjunct, func(v *smtlib.Term, d demand) {
			if found[v].role <= equal {
				found[v] = d
			}
		})
	}
	return found
}

// ofDistinct covers the variables that occur in one member only.
func (p *peeler) ofDistinct(distinct *smtlib.Term) demands {
	found, members := demands{}, distinct.Args()
	occurrences := p.occurrences(members)
	for _, member := range members {
		p.summands(p.forms.Of(member), func(v *smtlib.Term, m linear.Monomial) {
			if occurrences[v] == 1 && isInjective(m) {
				found[v] = demand{role: differs, sort: member.Sort(), excluded: len(members) - 1}
			}
		})
	}
	return found
}

func (p *peeler) ofLiteral(literal *smtlib.Term, yield func(*smtlib.Term, demand)) {
	atom, positive := literal, literal.Op() != smtlib.OpNot
	if !positive {
		atom = literal.Arg(0)
	}
	switch atom.Op() {
	case smtlib.OpVar, smtlib.OpSelect:
		p.summands(linear.Atom(atom), func(v *smtlib.Term, _ linear.Monomial) {
			if positive {
				yield(v, demand{role: isTrue, sort: smtlib.Bool})
			} else {
				yield(v, demand{role: isFalse, sort: smtlib.Bool})
			}
		})
	case smtlib.OpEq:
		p.summands(p.forms.Of(atom.Arg(0)).Minus(p.forms.Of(atom.Arg(1))), func(v *smtlib.Term, m linear.Monomial) {
			if sort := m.Atom.Sort(); positive && (sort == smtlib.Real || linear.IsUnit(m.Coefficient)) {
				yield(v, demand{role: equal, sort: sort})
			} else if !positive && isInjective(m) {
				yield(v, demand{role: differs, sort: sort, excluded: 1})
			}
		})
	case smtlib.OpLe, smtlib.OpLt:
		r, sort := p.forms.Relation(literal)
		p.summands(r.Form, func(v *smtlib.Term, m linear.Monomial) {
			d := demand{role: atLeast, sort: m.Atom.Sort()}
			if m.Coefficient.Sign() > 0 {
				d.role = atMost
			}
			if len(r.Form.Monomials) == 1 {
				d.role += atLeastConstant - atLeast
				d.bound = rangeOf(r, sort)
			}
			yield(v, d)
		})
	}
}

// summands yields each monomial that is a variable, or a cell of one, which occurs nowhere else
// in form.
func (p *peeler) summands(form linear.Form, yield func(*smtlib.Term, linear.Monomial)) {
	bases := make([]*smtlib.Term, len(form.Monomials))
	var parts []*smtlib.Term
	for i, m := range form.Monomials {
		base := m.Atom
		for ; base.Op() == smtlib.OpSelect; base = base.Arg(0) {
			parts = append(parts, base.Arg(1))
		}
		bases[i], parts = base, append(parts, base)
	}
	if !slices.ContainsFunc(bases, func(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar }) {
		return
	}
	occurrences := p.occurrences(parts)
	for i, base := range bases {
		if occurrences[base] == 1 {
			yield(base, form.Monomials[i])
		}
	}
}

// occurrences counts, for each variable, the terms that it occurs in.
func (p *peeler) occurrences(terms []*smtlib.Term) map[*smtlib.Term]int {
	counts := map[*smtlib.Term]int{}
	for _, t := range terms {
		for _, v := range p.variables(t) {
			counts[v]++
		}
	}
	return counts
}

func isInjective(m linear.Monomial) bool {
	return m.Atom.Sort().Kind() != smtlib.KindBitVec || linear.IsUnit(m.Coefficient)
}
