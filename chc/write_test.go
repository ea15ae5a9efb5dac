package chc_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

const cells = `(set-logic HORN) (declare-datatypes () ((Cell (num (val Int)) (ptr (addr Int))))) (declare-fun has (Cell) Bool)
	(assert (has (num 3))) (assert (forall ((c Cell)) (=> (and (has c) (is-num c)) (has (num (+ (val c) 1))))))`

// awkward are inputs with spellings or names that some Z3 rejects, and their verdicts.
var awkward = []struct{ name, text, verdict string }{
	{"testers", `(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-fun P (L) Bool) (assert (P nil))
		(assert (forall ((l L)) (=> (and (P l) ((_ is cons) l)) false)))`, "sat"},
	{"datatypes out of order", `(declare-datatypes ((A 0)) (((a (inner B))))) (declare-datatypes ((B 0)) (((b) (c))))
		(declare-fun P (A) Bool) (assert (P (a b))) (assert (not (P (a c))))`, "sat"},
	{"mutual recursion", `(declare-datatypes ((T 0) (F 0)) (((node (children F))) ((none) (more (tree T) (others F)))))
		(declare-fun P (T) Bool) (assert (P (node none))) (assert (forall ((t T)) (not (P t))))`, "unsat"},
	{"two instances of a datatype", `(declare-datatype List (par (T) ((box (item T))))) (declare-fun P ((List Int) (List Bool)) Bool)
		(assert (P (box 1) (box true))) (assert (not (P (box 1) (box false))))`, "sat"},
	{"conversions", `(declare-fun P ((_ BitVec 4)) Bool) (assert (P ((_ int_to_bv 4) 17)))
		(assert (=> (and (P #x1) (= (ubv_to_int #x1) 1)) false))`, "unsat"},
	{"names of the theories", `(declare-fun select (Int) Bool) (declare-fun |let| (Int) Bool) (assert (select 1))
		(assert (forall ((and Int) (= Int)) (=> (select and) (|let| (+ and =))))) (assert (not (|let| 9)))`, "unsat"},
	{"overloads", `(declare-fun P (Int) Bool) (declare-fun P (Bool) Bool) (declare-fun P_1 (Bool) Bool)
		(assert (P 1)) (assert (P_1 true)) (assert (not (P true)))`, "sat"},
	{"names that the printer wants", `(declare-fun query_reached () Bool) (declare-fun arg (Int Int) Bool) (declare-fun unused () Bool)
		(assert query_reached) (assert (forall ((t Int)) (arg t t))) (assert (not (arg 0 1))) (assert (not unused))`, "sat"},
	{"the Datalog engine", `(set-option :fp.engine datalog) (declare-rel P ((_ BitVec 2))) (rule (P #b01)) (query P)`, "unsat"},
	{"options for rules", `(set-option :FP.xform.magic true) (set-option :fp.datalog.generate-explanations true)
		(set-option :fp.engine ddnf) (declare-rel P (Int)) (rule (P 1)) (query P)`, "unsat"},
	{"bounded search without a query", `(set-option :fp.engine bmc) (declare-rel P (Int)) (rule (P 1))`, "sat"},
	{"a selector that the atom guards", cells + `(assert (forall ((c Cell)) (=> (has c) (>= (val c) 3))))`, "sat"},
	{"a selector in a head", cells + `(declare-fun seen (Int) Bool) (assert (forall ((c Cell) (d Cell)) (=> (and (has c) (= d c)) (seen (val d)))))
		(assert (forall ((n Int)) (=> (seen n) (< n 5))))`, "unsat"},
	{"a query without an atom", header + "(assert (forall ((x Int)) (< x 0)))", "unsat"},
	{"no query", header + "(assert (P 0))", "sat"},
	{"several queries", header + "(assert (not (P 0))) (assert (not (P 1))) (assert (P 1))", "unsat"},
}

func TestZ3SolvesTheOutput(t *testing.T) {
	for _, z3 := range append([]string{"z3"}, filepath.SplitList(os.Getenv("CHCSPLIT_TEST_Z3"))...) {
		for _, c := range awkward {
			printed := testkit.Print(t, testkit.Read(t, c.text))
			checkFormat(t, printed)
			if got := testkit.Solve(t, printed, z3, "-in"); !slices.Equal(got, []string{c.verdict}) {
				t.Errorf("%s: %s says %v, want %s:\n%s", c.name, z3, got, c.verdict, printed)
			}
		}
	}
}

func TestOnlyImpliedTestersAreAdded(t *testing.T) {
	const query = `(assert (forall ((c Cell)) (=> (has c) (>= (val c) 3))))`
	for more, want := range map[string]int{
		``: 2,
		`(assert (forall ((c Cell) (b Bool)) (=> (has c) (has (ite b c (num 9))))))`: 2,
		`(assert (forall ((c Cell)) (=> (not (is-ptr c)) (has c))))`:                 2,
		`(assert (has (ptr 1)))`: 1,
		`(assert (forall ((c Cell) (b Bool)) (=> (has c) (has (ite b c (ptr 9))))))`:                             1,
		`(assert (forall ((c Cell) (b Bool)) (=> (or b (= c (num 4))) (has c))))`:                                1,
		`(declare-fun far (Cell) Bool) (assert (forall ((c Cell)) (=> (far c) (has c)))) (assert (far (ptr 1)))`: 1,
	} {
		if printed := testkit.Print(t, testkit.Read(t, cells+query+more)); strings.Count(printed, "(is-num c)") != want {
			t.Errorf("want %d testers:\n%s", want, printed)
		}
	}
}

func TestAModelOfGuardedClausesKeepsTheirTesters(t *testing.T) {
	system := testkit.Read(t, cells+`(assert (forall ((c Cell)) (=> (has c) (>= (val c) 3))))`)
	names, err := system.WriteClauses(io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	model, err := names.ReadModel("model", strings.NewReader(`(define-fun has ((c Cell)) Bool (or (is-ptr c) (<= 3 (val c))))`))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := model[system.Predicates[0]].Body.String(), "(and (or (is-ptr c) (<= 3 (val c))) (not (is-ptr c)))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSettingsSurvive(t *testing.T) {
	got := testkit.Print(t, testkit.Read(t, `(set-logic HORN) (set-info :source |a tool|) (set-info :status sat)
		(set-option :fp.engine spacer) (set-option :fixedpoint.engine pdr) (check-sat) (get-model)`))
	want := `(set-option :fp.engine spacer)
(set-logic HORN)
(set-info :status sat)
(declare-fun query_reached () Bool)
(assert (forall ((unused Bool))
  (=> (and query_reached)
      false)))
(check-sat)
(get-model)
(exit)
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

// checkOutput checks that system is printed in the format of CHC-COMP, the same each time, and
// that reading it back loses nothing.
func checkOutput(t *testing.T, system *chc.System) {
	t.Helper()
	printed := testkit.Print(t, system)
	if again := testkit.Print(t, system); again != printed {
		t.Fatalf("printed\n%s\nand then\n%s", printed, again)
	}
	checkFormat(t, printed)
	back, err := chc.Read("output", strings.NewReader(printed))
	if err != nil {
		if strings.Contains(err.Error(), "the limit of") {
			return // the input was just inside it
		}
		t.Fatalf("%v in\n%s", err, printed)
	}
	if added := len(back.Clauses) - len(system.Clauses); added < 0 || added > 1 || back.Status() != system.Status() {
		t.Fatalf("%d clauses became %d:\n%s", len(system.Clauses), len(back.Clauses), printed)
	}
}

func TestCasesRoundTrip(t *testing.T) {
	for _, c := range testkit.Cases(t, "*/*") {
		system := testkit.Read(t, c.Text)
		checkOutput(t, system)
		if printed := testkit.Print(t, system); testkit.Print(t, testkit.Read(t, printed)) != printed {
			t.Errorf("%s changes when it is printed a second time", c.Name)
		}
	}
}
