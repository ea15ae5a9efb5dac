package witness

// Small random changes to witnesses, most of which bring in quantifiers over arrays.

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type mutator struct {
	*rand.Rand
	seed uint64
}

func (m *mutator) model(system *chc.System, least chc.Model) chc.Model {
	model, p := maps.Clone(least), system.Predicates[m.IntN(len(system.Predicates))]
	model[p] = chc.Definition{Params: model[p].Params, Body: m.formula(model[p].Body, model[p].Params)}
	return model
}

// derivation changes a value of one step, or puts quantifiers into its constraint.
func (m *mutator) derivation(root *chc.Derivation) *chc.Derivation {
	all, copies := steps(root), map[*chc.Derivation]*chc.Derivation{}
	for _, d := range all {
		copies[d] = &chc.Derivation{Clause: d.Clause, Values: maps.Clone(d.Values)}
		for _, premise := range d.Premises {
			copies[d].Premises = append(copies[d].Premises, copies[premise])
		}
	}
	d := copies[all[m.IntN(len(all))]]
	if vars := d.Clause.Vars(); len(vars) > 0 && m.IntN(2) == 0 {
		v := vars[m.IntN(len(vars))]
		d.Values[v] = m.term(v.Sort(), nil, 2)
	} else {
		changed := *d.Clause
		changed.Constraint = m.formula(changed.Constraint, vars)
		d.Clause = &changed
	}
	return copies[root]
}

// formula returns one that is equivalent to f, weaker or stronger, and mostly has quantifiers.
func (m *mutator) formula(f *smtlib.Term, vars []*smtlib.Term) *smtlib.Term {
	if len(vars) == 0 {
		return smtlib.Not(f)
	}
	i := m.IntN(len(vars))
	v, bound := vars[i:i+1], smtlib.FreshCopies(vars[i:i+1])
	renamed, scope := smtlib.NewSubstitution(v, bound).Apply(f), append(slices.Clone(vars), bound[0], bound[0])
	related := smtlib.Eq(v[0], m.term(v[0].Sort(), append(slices.Delete(slices.Clone(vars), i, i+1), bound[0]), 2))
	noise := smtlib.Eq(m.term(v[0].Sort(), scope, 2), m.term(v[0].Sort(), scope, 2))
	return []*smtlib.Term{
		smtlib.Exists(bound, smtlib.And(smtlib.Eq(v[0], bound[0]), renamed)),
		smtlib.Forall(bound, smtlib.Implies(smtlib.Eq(v[0], bound[0]), renamed)),
		smtlib.Exists(bound, smtlib.And(related, renamed)),
		smtlib.Forall(bound, smtlib.Implies(related, renamed)),
		smtlib.Or(f, smtlib.Exists(bound, smtlib.Not(noise))),
		smtlib.And(f, smtlib.Exists(bound, related)),
		smtlib.Eq(f, smtlib.Forall(bound, noise)),
		smtlib.And(f, smtlib.Or(smtlib.Exists(bound, related), smtlib.Exists(bound, smtlib.Not(noise)))),
	}[m.IntN(8)]
}

func (m *mutator) term(sort *smtlib.Sort, vars []*smtlib.Term, depth int) *smtlib.Term {
	fitting := slices.DeleteFunc(slices.Clone(vars), func(v *smtlib.Term) bool { return v.Sort() != sort })
	switch {
	case sort.IsArray() && depth > 0:
		return smtlib.Store(m.term(sort, vars, m.IntN(depth)), m.term(sort.Index(), vars, 0), m.term(sort.Elem(), vars, 0))
	case len(fitting) > 0 && m.IntN(5) > 0:
		return fitting[m.IntN(len(fitting))]
	case sort.IsArray():
		return smtlib.ConstArray(sort, m.term(sort.Elem(), vars, 0))
	case sort == smtlib.Bool:
		return smtlib.Boolean(m.IntN(2) == 0)
	case sort.Kind() == smtlib.KindBitVec:
		return smtlib.Number(big.NewRat(m.Int64N(8), 1), sort)
	}
	var fields []*smtlib.Term
	for _, field := range sort.Constructors()[0].Params() {
		fields = append(fields, m.term(field, vars, depth))
	}
	return smtlib.Apply(sort.Constructors()[0], fields...)
}
