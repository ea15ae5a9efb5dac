package witness

import (
	"fmt"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

func TestValuesOfSortsWithBars(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN)
		(declare-datatypes ((|struct S| 0) (Sort 0)) (((|struct S| (|the size| Int))) ((one))))
		(assert (forall ((m (Array Int |struct S|)) (s Sort)) (distinct (|the size| (select m 1)) 2)))`)
	derivation, err := checker.Unfold(t.Context(), system)
	if err == nil {
		_, err = checker.Evaluate(t.Context(), derivation)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestArraysThatOnlyTheModelDefines(t *testing.T) {
	replies, err := smtlib.Parse(`((m (_ as-array k!1)))
		((define-fun k!0 ((x Int)) Int (ite (= x 1) 2 3))
		 (define-fun k!1 ((x Int)) (Array Int Int) (_ as-array k!0))
		 (define-fun other ((x Int)) Int unreadable))`)
	if err != nil {
		t.Fatal(err)
	}
	scope := smtlib.NewScope()
	if _, err = scope.Define(tables(replies[0], replies[1])); err == nil {
		_, err = readValue(scope, replies[0].At(0).At(1), smtlib.Array(smtlib.Int, smtlib.Array(smtlib.Int, smtlib.Int)))
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Z3's default strategy does not end on this.
func TestModelOverLongChainOfStores(t *testing.T) {
	const n = 100
	var params, pointers, fresh string
	valid := "valid"
	for i := range n {
		params, pointers = params+fmt.Sprintf("(p%d Int)", i), pointers+fmt.Sprintf(" p%d", i)
		fresh += fmt.Sprintf("(not (select %s p%d))", valid, i)
		valid = fmt.Sprintf("(store %s p%d true)", valid, i)
	}
	system := testkit.Read(t, fmt.Sprintf(`(set-logic HORN)
		(assert (forall ((valid (Array Int Bool)) %s) (=> (and %s) (distinct %s))))`, params, fresh, pointers))
	if err := checker.CheckModel(t.Context(), system, nil); err != nil {
		t.Fatal(err)
	}
}
