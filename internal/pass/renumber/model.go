package renumber

// The way back for a model. A field is the array λi. m[base + stride*i + offset], which SMT-LIB
// cannot write. So each read of it is moved to m, and each comparison is made cell by cell.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A view is what a variable for a field stands for.
type view struct {
	*field
	array *smtlib.Term
}

type viewRemover struct {
	atom  chc.Atom
	views map[*smtlib.Term]view
	done  map[*smtlib.Term]*smtlib.Term
}

func (r *renumberer) model(output chc.Model) chc.Model {
	model := chc.Model{}
	for _, pred := range r.flow.System.Predicates {
		params := pass.Params(pred)
		v := &viewRemover{chc.Atom{Pred: pred, Args: params}, map[*smtlib.Term]view{}, map[*smtlib.Term]*smtlib.Term{}}
		body := r.Definition(output, pred, params, func(p flow.Position, f *field) *smtlib.Term {
			variable := smtlib.NewVar("field", p.Sort())
			v.views[variable] = view{f, params[p.Arg]}
			return variable
		})
		model[pred] = chc.Definition{Params: params, Body: v.bindRest(v.term(body))}
	}
	return model
}

func (v *viewRemover) term(t *smtlib.Term) *smtlib.Term {
	if !t.HasArray() || len(t.Args()) == 0 {
		return t
	}
	if v.done[t] == nil {
		v.done[t] = v.rebuild(t)
	}
	return v.done[t]
}

func (v *viewRemover) rebuild(t *smtlib.Term) *smtlib.Term {
	switch {
	case t.Op() == smtlib.OpSelect && len(v.viewsIn(t.Arg(0))) > 0:
		return v.read(t.Arg(0), t.Arg(1))
	case t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray() && len(v.viewsIn(t)) > 0:
		k := smtlib.NewVar("k", t.Arg(0).Sort().Index())
		return smtlib.Forall([]*smtlib.Term{k}, v.term(smtlib.Eq(smtlib.Select(t.Arg(0), k), smtlib.Select(t.Arg(1), k))))
	}
	args := make([]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		args[i] = v.term(arg)
	}
	return t.With(args...)
}

func (v *viewRemover) read(array, index *smtlib.Term) *smtlib.Term {
	if seen, isView := v.views[array]; isView {
		return smtlib.Select(seen.array, seen.addressOf(v.atom, v.term(index)))
	}
	switch array.Op() {
	case smtlib.OpStore:
		return v.term(smtlib.Ite(smtlib.Eq(index, array.Arg(1)), array.Arg(2), smtlib.Select(array.Arg(0), index)))
	case smtlib.OpIte:
		return v.term(smtlib.Ite(array.Arg(0), smtlib.Select(array.Arg(1), index), smtlib.Select(array.Arg(2), index)))
	}
	return smtlib.Select(v.term(array), v.term(index))
}

func (v *viewRemover) viewsIn(t *smtlib.Term) []*smtlib.Term {
	return slices.DeleteFunc(flow.ArrayVars(t), func(variable *smtlib.Term) bool { return v.views[variable].field == nil })
}

// bindRest defines the fields that body uses in any other way, such as an operand of a function.
func (v *viewRemover) bindRest(body *smtlib.Term) *smtlib.Term {
	rest := v.viewsIn(body)
	for _, variable := range rest {
		k := smtlib.NewVar("k", smtlib.Int)
		body = smtlib.And(smtlib.Forall([]*smtlib.Term{k}, smtlib.Eq(smtlib.Select(variable, k), v.read(variable, k))), body)
	}
	return smtlib.Exists(rest, body)
}
