package certificate_test

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

var checkers = [][]string{{"z3", "-in", testkit.GiveUpLate}}

func TestConstantArraysOfAnyTermReplay(t *testing.T) {
	x, i := smtlib.NewVar("x", smtlib.Int), smtlib.NewVar("i", smtlib.Int)
	filled := func(value *smtlib.Term) *smtlib.Term {
		return smtlib.ConstArray(smtlib.Array(smtlib.Int, value.Sort()), value)
	}
	values := []*smtlib.Term{
		x, filled(x), smtlib.Store(filled(smtlib.Integer(-1)), smtlib.Integer(1), smtlib.Integer(2)),
		smtlib.Number(big.NewRat(1, 3), smtlib.Real), smtlib.Number(big.NewRat(-1, 1), smtlib.Real),
	}
	var text strings.Builder
	script := certificate.New(&text)
	for _, value := range values {
		f := script.Define("filled", []*smtlib.Term{x}, filled(value))
		script.Scope("a constant array", func() {
			script.Check("in a definition", smtlib.Eq(smtlib.Select(smtlib.Apply(f, x), i), value))
			script.Check("in a goal", smtlib.Eq(smtlib.Select(filled(value), i), value))
		})
	}
	if err := script.Close(); err != nil {
		t.Fatal(err)
	}
	if strings.Count(text.String(), "(as const") != strings.Count(text.String(), "(as const (Array Int Int)) (- 1)") {
		t.Errorf("a constant array of a term is left:\n%s", &text)
	}
	for _, checker := range checkers {
		if got := testkit.Solve(t, text.String(), checker...); !slices.Equal(got, slices.Repeat([]string{"unsat"}, 2*len(values))) {
			t.Errorf("%s says %v:\n%s", checker[0], got, &text)
		}
	}
}
