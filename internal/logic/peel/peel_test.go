package peel

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// planFor takes the variables whose names begin with g to be given.
func planFor(t *testing.T, constraint string) *Plan {
	t.Helper()
	system := testkit.Read(t, `(set-logic HORN) (declare-sort U 0) (assert (forall ((g Int) (g2 Int) (x Int) (y Int) (z Int)
		(r Real) (gr Real) (b Bool) (gb Bool) (a (Array Int Bool)) (m (Array Int Int)) (gm (Array Int Int))
		(v (_ BitVec 1)) (gv (_ BitVec 1)) (gv2 (_ BitVec 1)) (u U) (gu U)) (=> `+constraint+` false)))`)
	return New(system.Clauses[0].Constraint, func(v *smtlib.Term) Rank {
		if strings.HasPrefix(v.Name(), "g") {
			return Given
		}
		return Local
	})
}

func TestSatisfiableConjunctsPeel(t *testing.T) {
	for _, constraint := range []string{
		"(= x (+ g 1))",
		"(= (* 2 r) gr)",
		"(and (< g x) (<= g2 x) (distinct x 7))",
		"(and (< g x) (<= (+ x 4) y) (<= (+ y 4) z))",
		"(and (<= 0 x) (<= x 1) (distinct x g))",
		"(and (< 0.0 r) (< r 1.0))",
		"(and (or b (< g 0)) (or b gb))",
		"(distinct x y z g)",
		"(and (not (select a g)) (not (select a g2)))",
		"(and (< 0 (select m g)) (< g (select m g2)))",
		"(= m (store gm g 1))",
		"(distinct v gv)",
	} {
		if plan := planFor(t, constraint); plan.Assemble(plan.Fixed) != smtlib.True {
			t.Errorf("%d pieces of %s stay", len(plan.Fixed), constraint)
		}
	}
}

func TestConjunctsThatMayFailStay(t *testing.T) {
	for _, constraint := range []string{
		"(= (* 2 x) g)",
		"(= x (+ (* x x) g))",
		"(and (= x g) (< 0 x))",
		"(and (< g x) (< x g2))",
		"(and (< 0 x) (< x 1))",
		"(and (< 0.0 r) (<= r 0.0))",
		"(and (<= 0 x) (<= x 1) (distinct x g) (distinct x g2))",
		"(and (or b (< g 0)) (or (not b) gb))",
		"(and b (distinct b gb))",
		"(distinct (* 2 x) (+ x x) g)",
		"(and (select a g) (not (select a g2)))",
		"(and (= (select m g) 0) (= (select m g2) 1))",
		"(= (select gm x) 0)",
		"(< (select m (select m g)) (select m g))",
		"(and (distinct v gv) (distinct v gv2))",
		"(distinct u gu)",
		"(forall ((k Int)) (< k x))",
	} {
		if plan := planFor(t, constraint); len(plan.Fixed) != len(plan.Pieces) {
			t.Errorf("only %d of the %d pieces of %s stay", len(plan.Fixed), len(plan.Pieces), constraint)
		}
	}
}

func TestDistinctKeepsItsGivenMembers(t *testing.T) {
	plan := planFor(t, "(distinct g x g2 y)")
	if got := smtlib.NewPrinter(smtlib.StyleZ3).Term(plan.Assemble(plan.Fixed)); got != "(not (= g g2))" {
		t.Errorf("%s stays", got)
	}
}
