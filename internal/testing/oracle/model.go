package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Model returns the least model as formulas without quantifiers.
func (s *Solution) Model() chc.Model {
	model := chc.Model{}
	for _, p := range s.system.Predicates {
		params, bits := make([]*smtlib.Term, len(p.Sorts)), make([][]*smtlib.Term, len(p.Sorts))
		for i, sort := range p.Sorts {
			params[i] = smtlib.NewVar(fmt.Sprint("x", i), sort)
			bits[i] = bitTests(params[i])
		}
		formulas := map[bdd]*smtlib.Term{never: smtlib.False, always: smtlib.True}
		var formula func(bdd) *smtlib.Term
		formula = func(f bdd) *smtlib.Term {
			if formulas[f] == nil {
				n := s.nodes[f]
				formulas[f] = smtlib.Ite(bits[n.level.owner().position()][n.level.offset()], formula(n.high), formula(n.low))
			}
			return formulas[f]
		}
		model[p] = chc.Definition{Params: params, Body: formula(s.relations[p])}
	}
	return model
}

// bitTests returns a formula for each bit of t.
func bitTests(t *smtlib.Term) []*smtlib.Term {
	var tests []*smtlib.Term
	switch sort := t.Sort(); sort.Kind() {
	case smtlib.KindBool:
		tests = append(tests, t)
	case smtlib.KindBitVec:
		for bit := range sort.Width() {
			var cases []*smtlib.Term
			for value := range 1 << sort.Width() {
				if value>>bit&1 == 1 {
					cases = append(cases, smtlib.Eq(t, literal(sort, value)))
				}
			}
			tests = append(tests, smtlib.Or(cases...))
		}
	case smtlib.KindArray:
		for index := range 1 << width(sort.Index()) {
			tests = append(tests, bitTests(smtlib.Select(t, literal(sort.Index(), index)))...)
		}
	default:
		for _, field := range fields(sort) {
			tests = append(tests, bitTests(smtlib.Apply(field, t))...)
		}
	}
	return tests
}

// literal returns the value that the lowest bits of an integer spell.
func literal(sort *smtlib.Sort, bits int) *smtlib.Term {
	switch sort.Kind() {
	case smtlib.KindBool:
		return smtlib.Boolean(bits&1 == 1)
	case smtlib.KindBitVec:
		return smtlib.Number(big.NewRat(int64(bits), 1), sort)
	case smtlib.KindArray:
		array := smtlib.ConstArray(sort, literal(sort.Elem(), 0))
		for index := range 1 << width(sort.Index()) {
			array = smtlib.Store(array, literal(sort.Index(), index), literal(sort.Elem(), bits>>(index*width(sort.Elem()))))
		}
		return array
	}
	var args []*smtlib.Term
	for _, field := range fields(sort) {
		args = append(args, literal(field.Result(), bits))
		bits >>= width(field.Result())
	}
	return smtlib.Apply(sort.Constructors()[0], args...)
}

// CheckModel returns an error unless model defines each predicate, and makes all clauses true.
func (s *Solution) CheckModel(model chc.Model) (err error) {
	defer catch(&err)
	s.work = 0
	relations := map[*chc.Predicate]bdd{}
	for _, p := range s.system.Predicates {
		d := model[p]
		fits := func(param *smtlib.Term, sort *smtlib.Sort) bool { return param.Sort() == sort }
		if d.Body == nil || !slices.EqualFunc(d.Params, p.Sorts, fits) {
			return fmt.Errorf("the model has no definition that fits %s", p.Name)
		}
		scope := s.newScope()
		for i, param := range d.Params {
			scope.words[param] = s.variable(parameter(i), param.Sort())
		}
		relations[p] = scope.formula(d.Body)
		if _, open := rarest([]part{{owners: s.support(relations[p])}}, new(big.Int)); open {
			return fmt.Errorf("the definition of %s depends on a free variable", p.Name)
		}
	}
	for _, c := range s.system.Clauses {
		if head := relations[c.Head.Pred]; s.or(head, s.image(c, bodyRelations(c, relations))) != head {
			return fmt.Errorf("the model violates %s", s.describe(c))
		}
	}
	return nil
}
