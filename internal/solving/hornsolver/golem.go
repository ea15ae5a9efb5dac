package hornsolver

// Fitting Golem to a problem. It must be told the logic, most of its engines answer unknown on
// arrays, and it crashes on what it does not know.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// For returns the runs of s that suit system: s itself, unless it is Golem. The error says why
// there are none.
func (s Solver) For(system *chc.System) ([]Solver, error) {
	if s.brand != golem {
		return []Solver{s}, nil
	}
	logic, err := golemsLogic(system)
	if err != nil {
		return nil, fmt.Errorf("it cannot take %w", err)
	}
	if !s.hasFlag("-l", "--logic") {
		s = s.with("", "--logic="+logic)
	}
	hasArrays := logic == "QF_ALIA"
	s.hasNoWitness = hasArrays // Printing an array crashes it before the verdict is out.
	isLinear := !slices.ContainsFunc(system.Clauses, func(c *chc.Clause) bool { return len(c.Body) > 1 })
	engines := []string{"spacer"}
	switch {
	case s.hasFlag("-e", "--engine"):
		return []Solver{s}, nil
	case hasArrays && !isLinear:
		return nil, errors.New("it cannot take arrays in clauses with several atoms")
	case hasArrays:
		engines = []string{"kind", "bmc"}
	case isLinear:
		engines = append(engines, "split-tpa")
	}
	var solvers []Solver
	for _, engine := range engines {
		solvers = append(solvers, s.with(" with "+engine, "--engine="+engine))
	}
	return solvers, nil
}

func (s Solver) hasFlag(short, long string) bool {
	return slices.ContainsFunc(s.args[1:], func(arg string) bool { return strings.HasPrefix(arg, short) || strings.HasPrefix(arg, long) })
}

func golemsLogic(system *chc.System) (logic string, err error) {
	var terms []*smtlib.Term
	for _, c := range system.Clauses {
		terms = append(terms, c.Terms()...)
	}
	var hasInts, hasReals, hasArrays bool
	smtlib.Walk(func(t *smtlib.Term) bool {
		hasInts, hasReals = hasInts || t.Sort() == smtlib.Int, hasReals || t.Sort() == smtlib.Real
		hasArrays = hasArrays || t.Sort().IsArray()
		if err == nil {
			err = unknownToGolem(t)
		}
		return err == nil
	}, terms...)
	switch {
	case err != nil:
		return "", err
	case hasReals && (hasInts || hasArrays):
		return "", errors.New("reals together with integers or arrays")
	case hasReals:
		return "QF_LRA", nil
	case hasArrays:
		return "QF_ALIA", nil
	}
	return "QF_LIA", nil
}

func unknownToGolem(t *smtlib.Term) error {
	sort := t.Sort()
	for sort.IsArray() && sort.Index() == smtlib.Int {
		sort = sort.Elem()
	}
	switch {
	case sort != smtlib.Bool && sort != smtlib.Int && sort != smtlib.Real:
		return fmt.Errorf("the sort %v", t.Sort())
	case t.IsQuantifier():
		return errors.New("quantifiers in constraints")
	case t.Op() == smtlib.OpConstArray:
		return errors.New("constant arrays")
	case linear.IsNonLinear(t):
		return errors.New("non-linear arithmetic")
	case t.Func() != nil && t.Func().Name() != "/":
		return errors.New("the function " + t.Func().Name())
	}
	return nil
}

// Print returns the problem of a system in the form that s needs. If common is that form, it is
// used, so that several solvers can share it.
func (s Solver) Print(system *chc.System, common func() *Problem) *Problem {
	hasNoAtom := func(c *chc.Clause) bool { return len(c.Atoms()) == 0 }
	if s.brand != golem || !slices.ContainsFunc(system.Clauses, hasNoAtom) {
		return common()
	}
	// To Golem a formula without a predicate is no clause.
	start := chc.Atom{Pred: &chc.Predicate{Name: "start"}}
	clauses := []*chc.Clause{{Head: start, Constraint: smtlib.True}}
	for _, c := range system.Clauses {
		if hasNoAtom(c) {
			c = &chc.Clause{Body: []chc.Atom{start}, Constraint: c.Constraint}
		}
		clauses = append(clauses, c)
	}
	return Print(system.With(append(slices.Clip(system.Predicates), start.Pred), clauses))
}
