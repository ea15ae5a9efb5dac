package witness

// Asking Z3 for values, and reading them.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// errUnsatisfiable is the error of values for a formula that has none.
var errUnsatisfiable = errors.New("no values satisfy it")

// truthValues is values for Boolean variables, which the built-in solver can find too.
func (c Checker) truthValues(ctx context.Context, formula *smtlib.Term, vars []*smtlib.Term) (map[*smtlib.Term]*smtlib.Term, error) {
	if c.Builtin {
		if values, err := builtinTruthValues(ctx, formula, vars, builtinLimit); !errors.Is(err, errGaveUp) {
			return values, err
		}
	}
	return c.values(ctx, formula, vars, "(check-sat)")
}

var errGaveUp = errors.New("the built-in solver gave up")

func builtinTruthValues(ctx context.Context, formula *smtlib.Term, vars []*smtlib.Term, limit int64) (map[*smtlib.Term]*smtlib.Term, error) {
	digits := make([]*smtlib.Term, len(vars))
	for i, v := range vars {
		digits[i] = smtlib.Ite(v, smtlib.Integer(1), smtlib.Integer(0))
	}
	solver := smt.New(ctx, nil)
	switch solver.Check(limit, formula, digits...) {
	case status.Unsat:
		return nil, errUnsatisfiable
	case status.Unknown:
		return nil, errGaveUp
	}
	values := map[*smtlib.Term]*smtlib.Term{}
	for i, v := range vars {
		values[v] = smtlib.Boolean(solver.Value(digits[i]).Sign() != 0)
	}
	return values, nil
}

// values returns ground terms for vars under which the formula can be true.
func (c Checker) values(ctx context.Context, formula *smtlib.Term, vars []*smtlib.Term, check string) (map[*smtlib.Term]*smtlib.Term, error) {
	printer := smtlib.NewPrinter(smtlib.StyleQuery)
	var script strings.Builder
	// Compaction turns the tables of arrays into formulas.
	script.WriteString("(set-option :model.compact false)\n" + printer.Declare(formula) + printer.Declare(vars...))
	script.WriteString("(assert " + printer.Term(formula) + ")\n" + check + "\n")
	if len(vars) > 0 {
		script.WriteString("(get-value (")
		for _, v := range vars {
			script.WriteString(printer.Term(v) + "\n")
		}
		script.WriteString("))\n")
	}
	if slices.ContainsFunc(vars, mayHoldArray) {
		script.WriteString("(get-model)\n")
	}
	replies, err := c.ask(ctx, script.String(), func(line string) bool {
		line = strings.TrimSpace(line)
		return line == unsat || line == "unknown"
	})
	switch {
	case err != nil:
		return nil, err
	case replies[0].String() == unsat:
		return nil, errUnsatisfiable
	case replies[0].String() != sat || len(vars) > 0 && (len(replies) < 2 || replies[1].Len() != len(vars)):
		return nil, errors.New("Z3 could not find values")
	}
	values, scope := map[*smtlib.Term]*smtlib.Term{}, printer.Scope()
	if len(replies) > 2 {
		if _, err := scope.Define(tables(replies[1], replies[2])); err != nil {
			return nil, fmt.Errorf("Z3 gave an array that SMT-LIB cannot spell: %w", err)
		}
	}
	for i, v := range vars {
		pair := replies[1].At(i)
		if pair.Len() != 2 {
			return nil, fmt.Errorf("Z3 gave %s for a value", pair)
		}
		if values[v], err = readValue(scope, pair.At(1), v.Sort()); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func mayHoldArray(v *smtlib.Term) bool {
	return v.Sort().IsArray() || v.Sort().Kind() == smtlib.KindDatatype
}

// tables returns the definitions in model that values need. Z3 4.8 writes an array inside a
// record as (_ as-array f), and only its model says what f is.
func tables(values, model smtlib.Expr) (needed []smtlib.Expr) {
	definitions := map[string]smtlib.Expr{}
	for e := range model.From(0) {
		if e.Head() == "define-fun" && e.Len() == 5 {
			definitions[e.At(1).String()] = e
		}
	}
	var visit func(smtlib.Expr)
	visit = func(e smtlib.Expr) {
		if e.Head() == "_" && e.Len() == 3 && e.At(1).String() == "as-array" {
			if definition, ok := definitions[e.At(2).String()]; ok {
				delete(definitions, e.At(2).String())
				needed = append(needed, definition)
				visit(definition)
			}
		}
		for item := range e.From(0) {
			visit(item)
		}
	}
	visit(values)
	return needed
}

func readValue(scope *smtlib.Scope, e smtlib.Expr, sort *smtlib.Sort) (*smtlib.Term, error) {
	value, err := scope.Term(e)
	if err != nil {
		return nil, fmt.Errorf("Z3 gave a value that SMT-LIB cannot spell: %w", err)
	}
	if value.Sort() != sort || len(smtlib.FreeVars(value)) > 0 {
		return nil, fmt.Errorf("Z3 gave %s, which is no value of the sort %v", e, sort)
	}
	return value, nil
}
