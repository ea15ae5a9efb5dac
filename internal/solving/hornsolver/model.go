package hornsolver

// Reading a solver's model.

import (
	"errors"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Model reads the model in what a solver printed with sat. Solvers leave out predicates that they
// have dropped or inlined.
func (p *Problem) Model(text string) (chc.Model, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.isReversed() {
		return p.certificate(text)
	}
	// Under -model, Z3 prints the model once for the flag and once for the command.
	if first, err := smtlib.NewParser(text).Next(); err == nil && first.IsList() && (first.Head() == "" || first.Head() == "model") {
		text = first.String()
	}
	const name = "the solver's model"
	if p.names == nil {
		return chc.ReadModel(name, strings.NewReader(text), p.system)
	}
	return p.names.ReadModel(name, strings.NewReader(text))
}

// certificate reads what Z3 prints for a query that is unreachable: a conjunction of formulas
// (forall (x y) (= (P x y) BODY)).
func (p *Problem) certificate(text string) (chc.Model, error) {
	e, err := smtlib.NewParser(text).Next()
	if err != nil {
		return nil, errors.New("Z3 printed no certificate")
	}
	scope, named := p.vocabulary()
	formula, err := scope.Term(e)
	if err != nil {
		return nil, err
	}
	model := chc.Model{}
	for _, atom := range smtlib.Conjuncts(formula) {
		body := smtlib.True
		if atom.Op() == smtlib.OpForall {
			atom = atom.Body()
		}
		if atom.Op() == smtlib.OpEq {
			atom, body = atom.Arg(0), atom.Arg(1)
		} else if atom.Op() == smtlib.OpNot {
			atom, body = atom.Arg(0), smtlib.False
		}
		if atom.Func() == nil || body.HasPredicate() {
			continue
		}
		if pred := named(atom.Func().Name()); pred != nil && defines(pred, atom.Args(), body) {
			model[pred] = chc.Definition{Params: atom.Args(), Body: body}
		}
	}
	return model, nil
}

// defines reports whether params are different variables of the sorts of pred, and all that body uses.
func defines(pred *chc.Predicate, params []*smtlib.Term, body *smtlib.Term) bool {
	vars := smtlib.FreeVars(append(slices.Clip(params), body)...)
	return slices.Equal(vars, params) && slices.EqualFunc(params, pred.Sorts, func(v *smtlib.Term, sort *smtlib.Sort) bool { return v.Sort() == sort })
}
