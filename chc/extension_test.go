package chc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Z3 proves that each of its own spellings means what the reader makes of it.
func TestPseudoBooleansMeanWhatZ3Says(t *testing.T) {
	const declarations = "(declare-const a Bool) (declare-const b Bool) (declare-const c Bool)"
	scope := testkit.Read(t, "(set-logic HORN)"+declarations).Scope()
	operators := []string{"at-most 1", "at-most 0", "at-least 2", "at-least 4", "pble 4 1 2 3", "pbge 4 3 2 1", "pbeq 3 1 2 3", "pbeq 0 0 1 1"}
	var script strings.Builder
	for _, operator := range operators {
		text := "((_ " + operator + ") a (not b) c)"
		exprs, _ := smtlib.Parse(text)
		read, err := scope.Term(exprs[0])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&script, "(push) (assert (distinct %s %s)) (check-sat) (pop)\n", text, read)
	}
	if got := testkit.Z3(t, declarations+script.String()); !slices.Equal(got, slices.Repeat([]string{"unsat"}, len(operators))) {
		t.Errorf("Z3 says %v of\n%s", got, &script)
	}
}

func TestZ3sExtensionsKeepTheirVerdicts(t *testing.T) {
	const grid = `(set-logic HORN) (define-sort Grid () (Array Int Int Int)) (declare-fun G (Grid) Bool)
		(assert (G (store (store ((as const Grid) 4) 1 2 7) 1 3 8)))
		(assert (forall ((g Grid)) (=> (and (G g) (= (select g %s) %d)) false))) (check-sat)`
	const ownList = `(set-logic HORN) (declare-datatypes ((List 1)) ((par (T) (nil (insert (head T) (tail (List T)))))))
		(declare-fun size ((List Int) Int) Bool) (assert (size nil 0))
		(assert (forall ((l (List Int)) (e Int) (n Int)) (=> (size l n) (size (insert e l) (+ n 1)))))
		(assert (forall ((l (List Int)) (n Int)) (=> (size l n) (not (= n %s))))) (check-sat)`
	const z3List = `(declare-var k Int) (declare-var r (List Int)) (declare-rel todo ((List Int))) (declare-rel done ())
		(rule (todo (insert 5 (insert 6 nil)))) (rule (=> (and (todo r) (is-insert r)) (todo (tail r))))
		(rule (=> (and (todo r) (= r (insert %d nil))) done)) (query done)`
	for text, want := range map[string]string{
		fmt.Sprintf(grid, "1 2", 7): "unsat", fmt.Sprintf(grid, "1 2", 8): "sat", fmt.Sprintf(grid, "2 1", 4): "unsat",
		fmt.Sprintf(ownList, "2"): "unsat", fmt.Sprintf(ownList, "(- 1)"): "sat",
		fmt.Sprintf(z3List, 6): "unsat", fmt.Sprintf(z3List, 5): "sat",
	} {
		printed := testkit.Print(t, testkit.Read(t, text))
		if got := testkit.Z3(t, printed); !slices.Equal(got, []string{want}) {
			t.Errorf("got %v, want %s:\n%s", got, want, printed)
		}
	}
}

func TestABareConstructorTakesTheSortOfItsPlace(t *testing.T) {
	const declarations = `(set-logic HORN) (declare-fun I ((List Int)) Bool) (declare-fun B ((List Bool)) Bool)
		(define-fun none () (List Bool) nil)`
	for _, formula := range []string{
		"(=> (I $Int) (B $Bool))", "(I (insert 1 $Int))", "(B (insert true $Bool))", "(=> (= none $Bool) (B none))",
		"(forall ((l (List Int)) (c Bool)) (=> (distinct $Int l) (I (ite c $Int l))))",
		"(B (select (store ((as const (Array (List Int) (List Bool))) $Bool) $Int $Bool) $Int))",
		"(I (head ((as insert (List (List Int))) $Int (as nil (List (List Int))))))",
	} {
		printWith := func(nilOfInt, nilOfBool string) string {
			assertion := strings.NewReplacer("$Int", nilOfInt, "$Bool", nilOfBool).Replace(formula)
			return testkit.Print(t, testkit.Read(t, declarations+"(assert "+assertion+")"))
		}
		if got, want := printWith("nil", "nil"), printWith("(as nil (List Int))", "(as nil (List Bool))"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
