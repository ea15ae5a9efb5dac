package simplify_test

import (
	"cmp"
	"testing"

	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

// The property tests of the pass show that these rules are right. This one shows where they apply.
// A constraint without a wanted result must stay as it is.
func TestConstraintsShrink(t *testing.T) {
	for _, test := range []struct{ name, constraint, want string }{
		{"copies in each case", "(or (and (= z x) (= y z)) (and (= w (+ x 1)) (= z w) (= y z)))", "(or (= y x) (= y (+ x 1)))"},
		{"what all cases share", "(or (and b (< x y) (= z 0)) (and (not b) (= z 1) (< x y)))", "(< x y)"},
		{"a variable that another conjunct has", "(or (and (= z 0) (< x 0)) (and (= z 1) (< y 0))) (< (* 2 z) x)", ""},
		{"a term that the cases share", "(let ((t (* z (+ y (* z (+ y (* z (+ y (* z (+ y z)))))))))) (or (and (= z (* 2 x)) (< t 0)) (and (= z (* 3 x)) (< t 1))))", ""},
		{"a chain of bounds", "(<= (+ x 8) z) (<= (+ z 4) w) (< w y)", "(<= x (+ y (- 13)))"},
		{"a multiple between bounds", "(<= x (* 2 z)) (<= (* 2 z) y)", ""},
		{"a bound with a gap", "(<= x z) (<= z y) (not (= z 5))", ""},
		{"two writes to one cell", "(= n (ite (< x 0) (store m x 1) (store m x 2)))", "(= n (store m x (ite (< x 0) 1 2)))"},
	} {
		t.Run(test.name, func(t *testing.T) {
			clause := passtest.Read(t, "P: Int Int A A\n(P x y m n) "+test.constraint+" -> false").Clauses[0]
			want := cmp.Or(test.want, clause.Constraint.String())
			if got := simplify.Clause(clause).Constraint.String(); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
}
