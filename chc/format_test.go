package chc_test

// The rules of CHC-COMP's format, checked on the text and not on what the reader makes of it.

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

type formatChecker struct{ predicates, variables map[string]bool }

func formatError(text string) error {
	commands, err := smtlib.Parse(text)
	if err != nil {
		return err
	}
	f, hasQuery := formatChecker{predicates: map[string]bool{}}, false
	for _, command := range commands {
		switch {
		case command.Head() == "declare-fun" && command.At(3).String() == "Bool":
			f.predicates[command.At(1).String()] = true
		case command.Head() == "assert" && hasQuery:
			return command.Errorf("a clause follows the query")
		case command.Head() == "assert":
			hasQuery, err = f.clause(command.At(1))
			if err != nil {
				return err
			}
		}
	}
	if !hasQuery {
		return errors.New("there is no query")
	}
	return nil
}

func (f formatChecker) clause(e smtlib.Expr) (isQuery bool, err error) {
	if e.Head() != "forall" || e.At(1).Len() == 0 || e.At(2).Head() != "=>" || e.At(2).Len() != 3 {
		return false, e.Errorf("not an implication under forall")
	}
	f.variables = map[string]bool{}
	for binder := range e.At(1).From(0) {
		f.variables[binder.At(0).String()] = true
	}
	body, head := e.At(2).At(1), e.At(2).At(2)
	if body.Head() != "and" || body.Len() < 2 {
		return false, body.Errorf("the body is no conjunction")
	}
	atoms := slices.Collect(body.From(1))
	if last := len(atoms) - 1; !f.mentionsPredicate(atoms[last]) {
		atoms = atoms[:last]
	}
	for _, atom := range atoms {
		if !f.isAtom(atom, false) {
			return false, atom.Errorf("neither a predicate of variables nor the one constraint")
		}
	}
	isQuery = head.String() == "false"
	switch {
	case isQuery && len(atoms) == 0:
		return false, body.Errorf("the query has no predicate")
	case !isQuery && !f.isAtom(head, true):
		return false, head.Errorf("the head is no predicate of distinct variables")
	}
	return isQuery, nil
}

func (f formatChecker) mentionsPredicate(e smtlib.Expr) bool {
	return f.predicates[e.String()] || slices.ContainsFunc(slices.Collect(e.From(0)), f.mentionsPredicate)
}

func (f formatChecker) isAtom(e smtlib.Expr, distinct bool) bool {
	if !e.IsList() {
		return f.predicates[e.String()]
	}
	seen := map[string]bool{}
	for arg := range e.From(1) {
		if !f.variables[arg.String()] || distinct && seen[arg.String()] {
			return false
		}
		seen[arg.String()] = true
	}
	return e.Len() > 1 && f.predicates[e.At(0).String()]
}

func checkFormat(t *testing.T, printed string) {
	t.Helper()
	if err := formatError(printed); err != nil && !strings.Contains(err.Error(), "the limit of") {
		t.Fatalf("%v in\n%s", err, printed)
	}
}

func TestEveryClauseFormIsPrintedInTheFormat(t *testing.T) {
	for _, c := range clauseForms {
		checkFormat(t, testkit.Print(t, testkit.Read(t, header+c.text)))
	}
	for _, withoutPredicates := range []string{"(set-logic HORN)", "(set-logic HORN) (assert false)"} {
		checkFormat(t, testkit.Print(t, testkit.Read(t, withoutPredicates)))
	}
}

func TestTheFormatsRulesCanFail(t *testing.T) {
	const declarations = "(declare-fun P (Int Int) Bool)"
	const query = "(assert (forall ((x Int)) (=> (and (P x x)) false)))"
	for clause, want := range map[string]string{
		"(P x y)":                                 "not an implication",
		"(=> (< x y) (P x y))":                    "no conjunction",
		"(=> (and (< x y) (P y x)) (P x y))":      "nor the one constraint",
		"(=> (and (< x y) (< 0 x)) (P x y))":      "nor the one constraint",
		"(=> (and (P x 0)) (P x y))":              "nor the one constraint",
		"(=> (and (or (P y x) (< x y))) (P x y))": "nor the one constraint",
		"(=> (and true) (P x x))":                 "distinct variables",
		"(=> (and (< x y)) false)":                "no predicate",
		"(=> (and (P x y)) false)":                "follows the query",
	} {
		err := formatError(declarations + "(assert (forall ((x Int) (y Int)) " + clause + "))" + query)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", clause, err, want)
		}
	}
}
