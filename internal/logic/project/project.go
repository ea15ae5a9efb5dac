// Package project eliminates existential variables by cheap, exact rules, and quantifies the
// ones that resist. The rules, in the order in which they are tried:
//
//   - a variable that an equality defines is substituted;
//   - a = store(h, i, v) defines h as store(a, i, e) for some e, given that a[i] = v;
//   - a = store(t, i, v) defines v as a[i];
//   - conjuncts that some value of a variable always satisfies are dropped (package peel);
//   - a few disjunctions and Boolean variables are split into cases.
package project

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxCases bounds the case splits for one formula.
const maxCases = 32

// Image returns a formula over params that says: for some values of their variables, formula
// holds and terms equal params. The params are distinct variables that occur in neither.
func Image(formula *smtlib.Term, terms, params []*smtlib.Term) *smtlib.Term {
	p := &projector{kept: make(map[*smtlib.Term]bool, len(params)), cases: maxCases}
	conjuncts := []*smtlib.Term{formula}
	var from, to []*smtlib.Term
	renamed := map[*smtlib.Term]bool{}
	for i, t := range terms {
		p.kept[params[i]] = true
		if t.Op() == smtlib.OpVar && !renamed[t] {
			renamed[t], from, to = true, append(from, t), append(to, params[i])
		} else {
			conjuncts = append(conjuncts, smtlib.Eq(params[i], t))
		}
	}
	return p.eliminate(smtlib.NewSubstitution(from, to).Apply(smtlib.And(conjuncts...)))
}

type projector struct {
	kept  map[*smtlib.Term]bool
	cases int // how many more may be opened
}

func (p *projector) isLocal(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar && !p.kept[t] }

func (p *projector) locals(terms ...*smtlib.Term) []*smtlib.Term {
	return slices.DeleteFunc(smtlib.FreeVars(terms...), func(v *smtlib.Term) bool { return p.kept[v] })
}

func (p *projector) eliminate(formula *smtlib.Term) *smtlib.Term {
	// Undoing a store adds a variable, so the rounds need a bound of their own.
	for rounds := 16 + 4*len(p.locals(formula)); rounds > 0; rounds-- {
		formula = simplify.Term(smtlib.And(openExistentials(formula)...))
		next := p.substitute(smtlib.Conjuncts(formula))
		if next == nil {
			break
		}
		formula = next
	}
	plan := peel.New(formula, func(v *smtlib.Term) peel.Rank {
		if p.kept[v] {
			return peel.Given
		}
		return peel.Local
	})
	var closed, open []*smtlib.Term
	for _, conjunct := range smtlib.Conjuncts(plan.Assemble(plan.Fixed)) {
		if len(p.locals(conjunct)) == 0 {
			closed = append(closed, conjunct)
		} else {
			open = append(open, conjunct)
		}
	}
	return smtlib.And(append(closed, p.byCases(open))...)
}

// openExistentials returns the conjuncts of formula, with new free variables for existential ones.
func openExistentials(formula *smtlib.Term) []*smtlib.Term {
	var conjuncts []*smtlib.Term
	for _, conjunct := range smtlib.Conjuncts(formula) {
		if conjunct.Op() != smtlib.OpExists {
			conjuncts = append(conjuncts, conjunct)
			continue
		}
		fresh := smtlib.NewSubstitution(conjunct.Bound(), smtlib.FreshCopies(conjunct.Bound()))
		conjuncts = append(conjuncts, openExistentials(fresh.Apply(conjunct.Body()))...)
	}
	return conjuncts
}

// byCases splits only where that removes all quantifiers.
func (p *projector) byCases(conjuncts []*smtlib.Term) *smtlib.Term {
	formula, locals := smtlib.And(conjuncts...), p.locals(conjuncts...)
	cases := p.casesOf(conjuncts, locals)
	p.cases -= len(cases)
	if len(cases) == 0 || p.cases < 0 {
		return smtlib.Exists(locals, formula)
	}
	for i := range cases {
		cases[i] = p.eliminate(cases[i])
		if cases[i].HasQuantifier() {
			return smtlib.Exists(locals, formula)
		}
	}
	return smtlib.Or(cases...)
}

func (p *projector) casesOf(conjuncts, locals []*smtlib.Term) []*smtlib.Term {
	for _, v := range locals {
		if formula := smtlib.And(conjuncts...); v.Sort() == smtlib.Bool {
			return []*smtlib.Term{smtlib.And(v, formula), smtlib.And(smtlib.Not(v), formula)}
		}
	}
	for i, conjunct := range conjuncts {
		if cases := smtlib.Disjuncts(conjunct); len(cases) > 1 {
			rest := smtlib.And(slices.Concat(conjuncts[:i], conjuncts[i+1:])...)
			for j := range cases {
				cases[j] = smtlib.And(cases[j], rest)
			}
			return cases
		}
	}
	return nil
}

// substitute applies a set of definitions that do not depend on each other. It returns nil if
// there is none.
func (p *projector) substitute(conjuncts []*smtlib.Term) *smtlib.Term {
	for _, solve := range []func(*smtlib.Term) definition{p.solveEquality, p.undoStore, p.readBack} {
		var from, to []*smtlib.Term
		defined, used := map[*smtlib.Term]bool{}, map[*smtlib.Term]bool{}
		for i, conjunct := range conjuncts {
			d := solve(conjunct)
			if d.variable == nil || defined[d.variable] || used[d.variable] {
				continue
			}
			vars := smtlib.FreeVars(d.value)
			if slices.ContainsFunc(vars, func(v *smtlib.Term) bool { return defined[v] }) {
				continue
			}
			for _, v := range vars {
				used[v] = true
			}
			defined[d.variable], conjuncts[i] = true, d.condition
			from, to = append(from, d.variable), append(to, d.value)
		}
		if len(from) > 0 {
			return smtlib.NewSubstitution(from, to).Apply(smtlib.And(conjuncts...))
		}
	}
	return nil
}

// A definition says that a conjunct amounts to variable = value and condition.
type definition struct{ variable, value, condition *smtlib.Term }

func (p *projector) solveEquality(conjunct *smtlib.Term) (d definition) {
	simplify.Solve(conjunct, func(v *smtlib.Term, value func() *smtlib.Term) bool {
		if p.isLocal(v) && !occurs.In(v, value()) {
			d = definition{v, value(), smtlib.True}
		}
		return d.variable != nil
	})
	return d
}

// undoStore solves a = store(...store(h, i, v)..., j, w) for h, which can differ from a only at
// the indices.
func (p *projector) undoStore(conjunct *smtlib.Term) definition {
	if conjunct.Op() != smtlib.OpEq {
		return definition{}
	}
	for side, stores := range conjunct.Args() {
		array, base := conjunct.Arg(1-side), stores
		var indices []*smtlib.Term
		for ; base.Op() == smtlib.OpStore; base = base.Arg(0) {
			indices = append(indices, base.Arg(1))
		}
		if len(indices) == 0 || !p.isLocal(base) || occurs.In(base, append(indices, array)...) {
			continue
		}
		value := array
		var written []*smtlib.Term
		for _, index := range indices {
			value = smtlib.Store(value, index, smtlib.NewVar("old", array.Sort().Elem()))
			written = append(written, smtlib.Eq(smtlib.Select(array, index), readStores(stores, index)))
		}
		return definition{base, value, smtlib.And(written...)}
	}
	return definition{}
}

// readBack solves a = store(...store(t, i, v)..., j, w) for v, where no later write can be to i.
func (p *projector) readBack(conjunct *smtlib.Term) definition {
	if conjunct.Op() != smtlib.OpEq {
		return definition{}
	}
	for side, stores := range conjunct.Args() {
		array := conjunct.Arg(1 - side)
		for write := stores; write.Op() == smtlib.OpStore; write = write.Arg(0) {
			index, v := write.Arg(1), write.Arg(2)
			if p.isLocal(v) && !occurs.In(v, array, index) && simplify.Term(smtlib.Select(stores, index)) == v {
				return definition{v, smtlib.Select(array, index), conjunct}
			}
		}
	}
	return definition{}
}

// readStores returns the value at an index that the chain of stores writes, without its base.
func readStores(stores, index *smtlib.Term) *smtlib.Term {
	if stores.Arg(1) == index {
		return stores.Arg(2)
	}
	return smtlib.Ite(smtlib.Eq(stores.Arg(1), index), stores.Arg(2), readStores(stores.Arg(0), index))
}
