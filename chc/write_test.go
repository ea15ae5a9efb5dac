package chc_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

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
	{"no query", header + "(assert (P 0))", "sat"},
	{"several queries", header + "(assert (not (P 0))) (assert (not (P 1))) (assert (P 1))", "unsat"},
}

func TestZ3SolvesTheOutput(t *testing.T) {
	for _, z3 := range append([]string{"z3"}, filepath.SplitList(os.Getenv("CHCSPLIT_TEST_Z3"))...) {
		for _, c := range awkward {
			printed := testkit.Print(t, testkit.Read(t, c.text))
			if got := testkit.Solve(t, printed, z3, "-in"); !slices.Equal(got, []string{c.verdict}) {
				t.Errorf("%s: %s says %v, want %s:\n%s", c.name, z3, got, c.verdict, printed)
			}
		}
	}
}

func TestSettingsSurvive(t *testing.T) {
	got := testkit.Print(t, testkit.Read(t, `(set-logic HORN) (set-info :source |a tool|) (set-info :status sat)
		(set-option :fp.engine spacer) (set-option :fixedpoint.engine pdr) (check-sat) (get-model)`))
	want := `(set-option :fp.engine spacer)
(set-logic HORN)
(set-info :status sat)
(assert (forall ((unused Bool))
  (=> false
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
	for i, c := range back.Clauses {
		for _, atom := range c.Atoms() {
			if slices.ContainsFunc(atom.Args, func(arg *smtlib.Term) bool { return arg.Op() != smtlib.OpVar }) {
				t.Fatalf("an argument of %s is no variable:\n%s", atom.Pred.Name, printed)
			}
		}
		if len(smtlib.FreeVars(c.Head.Args...)) != len(c.Head.Args) || c.IsQuery() && i != len(back.Clauses)-1 {
			t.Fatalf("clause %d repeats a variable in its head, or is an early query:\n%s", i, printed)
		}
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
