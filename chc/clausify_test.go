package chc_test

// Random formulas, and whether their clauses say the same. The variables are Boolean, so that Z3
// decides the question.

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// randomFormula uses few names, so that they hide each other and lets share quantifiers.
func randomFormula(random *rand.Rand, depth int) string {
	pick := func(words string) string {
		all := strings.Fields(words)
		return all[random.IntN(len(all))]
	}
	sub := func() string { return randomFormula(random, depth-1-random.IntN(2)) }
	name := pick("a b c")
	if depth <= 0 {
		return []string{name, name, "(= a b)", "(P " + name + ")", "(Q " + name + " " + pick("a b c") + ")"}[random.IntN(5)]
	}
	switch random.IntN(8) {
	case 0:
		return "(not " + sub() + ")"
	case 1, 2:
		return "(" + pick("and or => and or => = xor") + " " + sub() + " " + sub() + ")"
	case 3:
		return "(" + pick("ite => and") + " " + sub() + " " + sub() + " " + sub() + ")"
	case 4:
		return "(let ((" + name + " " + sub() + ")) " + sub() + ")"
	case 5:
		return "(some " + sub() + ")"
	}
	return "(" + pick("forall exists") + " ((" + name + " Bool)) " + sub() + ")"
}

func TestClausesAreEquivalentToTheirFormula(t *testing.T) {
	const (
		samples      = 400
		declarations = `(declare-fun P (Bool) Bool) (declare-fun Q (Bool Bool) Bool)
			(define-fun some ((b Bool)) Bool (exists ((a Bool)) (and b (P a))))`
	)
	random := rand.New(rand.NewPCG(1, 2))
	var formulas []string
	var script strings.Builder
	for len(formulas) < samples {
		formula := "(forall ((a Bool) (b Bool) (c Bool)) " + randomFormula(random, 4) + ")"
		system, err := chc.Read("in.smt2", strings.NewReader(declarations+"(assert "+formula+")"))
		if err != nil {
			if !strings.Contains(err.Error(), "not a Horn clause") {
				t.Fatal(err)
			}
			continue
		}
		formulas = append(formulas, formula)
		fmt.Fprintf(&script, "(push) %s (assert (distinct %s (and true %s))) (check-sat) (pop)\n", declarations, formula, asserted(t, system))
	}
	answers := testkit.Z3(t, script.String())
	if len(answers) != samples {
		t.Fatalf("%d answers", len(answers))
	}
	for i, answer := range answers {
		if answer != "unsat" {
			t.Errorf("%s for %s", answer, formulas[i])
		}
	}
}

// asserted returns the printed clauses as formulas.
func asserted(t *testing.T, system *chc.System) (formulas string) {
	t.Helper()
	var text strings.Builder
	if _, err := system.WriteClauses(&text); err != nil {
		t.Fatal(err)
	}
	commands, err := smtlib.Parse(text.String())
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range commands {
		if command.Head() == "assert" {
			formulas += command.At(1).String()
		}
	}
	return formulas
}
