package record

// Formulas over leaves, restated over whole values.
//
// No term denotes the array of one field of an array of records. A variable, its view, stands for
// it until every use has been turned into reads.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type view struct {
	array *smtlib.Term
	leaf  int
}

type restorer struct {
	layout  *Layout
	views   map[*smtlib.Term]view
	viewsOf map[*smtlib.Term][]*smtlib.Term
	// virtual has the views, and the arrays that are built from them.
	virtual map[*smtlib.Term]bool
	done    map[*smtlib.Term]*smtlib.Term
}

// Restore turns a definition over the leaves of sorts into one over values of these sorts.
func (l *Layout) Restore(flat chc.Definition, sorts []*smtlib.Sort) chc.Definition {
	r := &restorer{l, map[*smtlib.Term]view{}, map[*smtlib.Term][]*smtlib.Term{}, map[*smtlib.Term]bool{}, map[*smtlib.Term]*smtlib.Term{}}
	var params, leaves []*smtlib.Term
	for _, sort := range sorts {
		param := smtlib.NewVar("x", sort)
		params, leaves = append(params, param), append(leaves, l.unpack(param, r.view)...)
	}
	body := flat.At(leaves)
	if len(r.views) == 0 {
		return chc.Definition{Params: params, Body: body}
	}
	isView := func(t *smtlib.Term) bool { return r.views[t].array != nil }
	if restored := r.restate(body); !slices.ContainsFunc(smtlib.FreeVars(restored), isView) {
		return chc.Definition{Params: params, Body: restored}
	}
	// A view is used whole, as an index for one. Quantify the views, and say what they hold.
	views, conjuncts := slices.DeleteFunc(leaves, func(t *smtlib.Term) bool { return !isView(t) }), []*smtlib.Term{body}
	for _, v := range views {
		twin := smtlib.NewVar(v.Name(), v.Sort())
		conjuncts = append(conjuncts, smtlib.NewSubstitution([]*smtlib.Term{twin}, []*smtlib.Term{v}).Apply(r.equate(twin, v)))
	}
	return chc.Definition{Params: params, Body: smtlib.Exists(views, smtlib.And(conjuncts...))}
}

func (r *restorer) view(array *smtlib.Term) []*smtlib.Term {
	if r.viewsOf[array] == nil {
		r.viewsOf[array] = r.layout.variables("view", array.Sort())
		for i, v := range r.viewsOf[array] {
			r.views[v], r.virtual[v] = view{array, i}, true
		}
	}
	return r.viewsOf[array]
}

func (r *restorer) restate(t *smtlib.Term) *smtlib.Term {
	if r.done[t] != nil {
		return r.done[t]
	}
	args, isVirtual := make([]*smtlib.Term, len(t.Args())), false
	for i, arg := range t.Args() {
		args[i] = r.restate(arg)
		isVirtual = isVirtual || r.virtual[args[i]]
	}
	result := t.With(args...)
	switch op := t.Op(); {
	case op == smtlib.OpEq && !isVirtual:
		result = r.layout.asTest(result)
	case !isVirtual:
	case op == smtlib.OpSelect:
		result = r.read(args[0], args[1])
	case op == smtlib.OpEq:
		result = r.equate(args[0], args[1])
	case op == smtlib.OpStore || op == smtlib.OpIte || op == smtlib.OpConstArray:
		r.virtual[result] = true
	}
	r.done[t] = result
	return result
}

func (r *restorer) read(array, index *smtlib.Term) *smtlib.Term {
	cell := smtlib.Select(array, index)
	if !r.virtual[array] {
		return cell
	}
	if r.done[cell] == nil {
		r.done[cell] = r.readVirtual(array, index)
	}
	return r.done[cell]
}

func (r *restorer) readVirtual(array, index *smtlib.Term) *smtlib.Term {
	var condition, then, otherwise *smtlib.Term
	switch array.Op() {
	case smtlib.OpVar:
		return r.layout.unpack(smtlib.Select(r.views[array].array, index), r.view)[r.views[array].leaf]
	case smtlib.OpConstArray:
		return array.Arg(0)
	case smtlib.OpStore:
		condition, then, otherwise = r.equate(index, array.Arg(1)), array.Arg(2), r.read(array.Arg(0), index)
	default:
		condition, then, otherwise = array.Arg(0), r.read(array.Arg(1), index), r.read(array.Arg(2), index)
	}
	choice := smtlib.Ite(condition, then, otherwise)
	r.virtual[choice] = r.virtual[choice] || choice.Op() == smtlib.OpIte && (r.virtual[then] || r.virtual[otherwise])
	return choice
}

func (r *restorer) equate(a, b *smtlib.Term) *smtlib.Term {
	if !r.virtual[a] && !r.virtual[b] {
		return smtlib.Eq(a, b)
	}
	index := smtlib.NewVar("i", a.Sort().Index())
	return smtlib.Forall([]*smtlib.Term{index}, r.equate(r.read(a, index), r.read(b, index)))
}
