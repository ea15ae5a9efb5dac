package z3

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const limit = 100_000

var (
	x, y               = smtlib.NewVar("x", smtlib.Int), smtlib.NewVar("y", smtlib.Int)
	positive, negative = frame(smtlib.Lt(smtlib.Integer(0), x)), frame(smtlib.Lt(x, smtlib.Integer(0)))
)

func frame(formulas ...*smtlib.Term) []*smtlib.Term { return formulas }

func open(t *testing.T, path string) *Solver {
	s := New(t.Context(), path)
	t.Cleanup(s.Close)
	return s
}

func expect(t *testing.T, s *Solver, want status.Status, frames ...[]*smtlib.Term) {
	t.Helper()
	if got := s.Check(limit, frames...); got != want {
		t.Fatalf("%v gives %s, want %s; warnings: %q", frames, got, want, s.Warnings())
	}
}

func TestOnlyTheGivenFramesHold(t *testing.T) {
	s := open(t, "z3")
	expect(t, s, status.Unsat, positive, negative)
	expect(t, s, status.Sat, positive)
	expect(t, s, status.Unsat, positive, nil, negative)
	expect(t, s, status.Sat, nil, nil, negative)
	expect(t, s, status.Unsat, frame(smtlib.False))
	expect(t, s, status.Sat)

	reused := slices.Clone(negative)
	expect(t, s, status.Unsat, positive, reused)
	reused[0] = positive[0]
	expect(t, s, status.Sat, positive, reused)
}

func TestVariablesOfOneNameStayApart(t *testing.T) {
	s := open(t, "z3")
	for _, name := range []string{"x", "select", "true", "a b", endOfReply, "(error"} {
		a, b := smtlib.NewVar(name, smtlib.Int), smtlib.NewVar(name, smtlib.Int)
		expect(t, s, status.Sat, frame(smtlib.Lt(a, b)))
		expect(t, s, status.Sat, frame(smtlib.Eq(a, x)), frame(smtlib.Exists(frame(a), smtlib.Lt(a, x))))
	}
}

func TestFunctionsWithTheNamesOfOtherTheoriesStayUninterpreted(t *testing.T) {
	s := open(t, "z3")
	for _, name := range []string{"exp", "log", "ln", "sin", "div0", "seq.unit", "complex.real", "set.union", "tree-order"} {
		f := smtlib.NewFunc(name, []*smtlib.Sort{smtlib.Int}, smtlib.Bool)
		expect(t, s, status.Sat, frame(smtlib.Apply(f, x), smtlib.Not(smtlib.Apply(f, smtlib.Integer(0)))))
	}
}

func TestALimitSpoilsNoLaterCheck(t *testing.T) {
	var pigeons, holes []*smtlib.Term
	for i := range 12 {
		p := smtlib.NewVar(fmt.Sprint("p", i), smtlib.Int)
		pigeons, holes = append(pigeons, p), append(holes, smtlib.Le(smtlib.Integer(1), p), smtlib.Le(p, smtlib.Integer(11)))
	}
	s := open(t, "z3")
	if got := s.Check(1000, holes, frame(smtlib.Distinct(pigeons...))); got != status.Unknown || !s.Running() {
		t.Fatalf("got %s; warnings: %q", got, s.Warnings())
	}
	expect(t, s, status.Sat, holes, positive)
	expect(t, s, status.Unsat, holes, frame(smtlib.Lt(pigeons[0], smtlib.Integer(0))))
}

func TestValues(t *testing.T) {
	s := open(t, "z3")
	expect(t, s, status.Sat, frame(smtlib.Eq(x, smtlib.Integer(-7))))
	quantified := smtlib.Forall(frame(y), smtlib.Lt(x, y))
	got := s.Values(frame(x, positive[0], smtlib.Integer(3), quantified, smtlib.Mul(smtlib.Integer(0), y)))
	if want := frame(smtlib.Integer(-7), smtlib.False, smtlib.Integer(3), nil, smtlib.Integer(0)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v; warnings: %q", got, want, s.Warnings())
	}
}
