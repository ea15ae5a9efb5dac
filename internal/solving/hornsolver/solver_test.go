package hornsolver

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func newShare() *timeshare.Share { return timeshare.NewPool(1).NewShare(1) }

func requireWitness(t *testing.T, problem *Problem, answer Answer) {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%v, in:\n%s", err, answer.Witness)
		}
	}
	checker := witness.Checker{Z3: "z3", Share: newShare()}
	if answer.Verdict == status.Sat {
		model, err := problem.Model(answer.Witness)
		must(err)
		_, _, err = checker.Mend(t.Context(), problem.system, model)
		must(err)
		return
	}
	sketch, err := problem.Sketch(answer.Witness)
	must(err)
	shape, err := checker.Follow(t.Context(), problem.system, sketch)
	must(err)
	_, err = checker.Evaluate(t.Context(), shape)
	must(err)
}

// The fixtures are what "eld -hsmt -in -ssol -scex" printed for the cases of their names.
func TestEldaricasAnswers(t *testing.T) {
	paths, err := filepath.Glob("testdata/eldarica-2.3/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no fixtures: %v", err)
	}
	for _, path := range paths {
		c := testkit.Cases(t, "*/"+strings.TrimSuffix(filepath.Base(path), ".txt"))[0]
		t.Run(c.Name, func(t *testing.T) {
			printed, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			answer, err := readAnswer(timeshare.Output{Stdout: string(printed)}, false)
			if err != nil || answer.Verdict != c.Verdict {
				t.Fatalf("got %q, %v; want %s", answer.Verdict, err, c.Verdict)
			}
			requireWitness(t, Print(testkit.Read(t, c.Text)), answer)
		})
	}
}

const calls = `(set-logic HORN)
(declare-fun |add one| (Int Int) Bool) (declare-fun loop (Int) Bool) (declare-fun bad () Bool)
(assert (forall ((x Int)) (|add one| x (+ x 1))))
(assert (loop 0))
(assert (forall ((x Int) (y Int) (z Int)) (=> (and (|add one| y z) (loop x) (|add one| x y)) (loop z))))
(assert (=> (loop 2) bad))
(assert (=> bad false))
(check-sat)`

// The text is in the form that Golem 0.9.1 prints.
func TestGolemsRefutation(t *testing.T) {
	requireWitness(t, Print(testkit.Read(t, calls)), Answer{status.Unsat, "0:\ttrue\n1:\t(loop 0) ->  0\n2:\t(|add one| 0 1) ->  0\n" +
		"3:\t(|add one| 1 2) ->  0\n4:\t(loop 2) ->  1 2 3\n5:\tbad ->  4\n6:\tfalse ->  5\n\n"})
}

const record = `(set-logic HORN)
(declare-datatypes ((Pair 0)) (((pair (left Int) (right Int)))))
(declare-fun loop (Pair (Array Int Int)) Bool)
(assert (forall ((m (Array Int Int))) (loop (pair 0 0) (store m 0 7))))
(assert (forall ((p Pair) (m (Array Int Int))) (=> (loop p m) (loop (pair (+ (left p) 1) (select m 0)) m))))
(assert (forall ((p Pair) (m (Array Int Int))) (=> (and (loop p m) (= (right p) 7)) false)))
(check-sat)`

// The texts are small, since each version of Z3 gives up or runs on for some of the cases.
func TestZ3sWitnesses(t *testing.T) {
	texts := []string{
		calls, strings.Replace(calls, "(loop 2)", "(loop (- 2))", 1), record,
		testkit.Cases(t, "traps/read-guards-itself")[0].Text,
	}
	for _, path := range append([]string{"z3"}, filepath.SplitList(os.Getenv("CHCSPLIT_TEST_Z3"))...) {
		solvers, err := Parse("z3", path)
		if err != nil {
			t.Fatal(err)
		}
		plain, _ := solvers[0].Plain()
		for _, text := range texts {
			requireZ3sWitness(t, plain, Print(testkit.Read(t, text)))
			requireZ3sWitness(t, solvers[0], Print(testkit.Read(t, text)))
		}
		for _, text := range []string{rules, strings.Replace(rules, "(< x 0)", "(= x 9)", 1)} {
			requireZ3sWitness(t, solvers[0], AsWritten(testkit.Read(t, text), text))
		}
	}
}

// Z3 inlines shifted, and says nothing of it in its witnesses.
const rules = `(declare-rel count (Int)) (declare-rel shifted (Int)) (declare-rel error ()) (declare-var x Int)
(rule (count 0)) (rule (=> (count x) (count (+ x 1)))) (rule (=> (count x) (shifted (+ x 7))))
(rule (=> (and (shifted x) (< x 0)) error)) (query error)`

func requireZ3sWitness(t *testing.T, solver Solver, problem *Problem) {
	t.Helper()
	answer, err := solver.Run(t.Context(), newShare(), problem, Wanted{Model: true, Proof: true})
	if err != nil || answer.Verdict == status.Unknown {
		t.Fatalf("%q gives %v, %v, for:\n%s", solver.args, answer, err, problem.script)
	}
	requireWitness(t, problem, answer)
}

func TestZ3WithTheUsersFlags(t *testing.T) {
	for _, line := range []string{"z3 {}", "z3 -st", "z3 -model", "z3 -in -st -model"} {
		solvers, err := Parse(line, "z3")
		if err != nil {
			t.Fatal(err)
		}
		requireZ3sWitness(t, solvers[0], Print(testkit.Read(t, strings.Replace(calls, "(loop 2)", "(loop (- 2))", 1))))
	}
}

// Each setting must be known to the pinned Z3, or its turn would be lost in silence.
func TestAlternativesRun(t *testing.T) {
	solvers, err := Parse("z3", "z3")
	if err != nil {
		t.Fatal(err)
	}
	version, err := exec.Command("z3", "-version").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, solver := range solvers[0].Alternatives(1) {
		if strings.Contains(string(version), " 4.8.") && strings.Contains(solver.Name, "global") {
			continue
		}
		answer, err := solver.Run(t.Context(), newShare(), Print(testkit.Read(t, record)), Wanted{})
		if err != nil || answer.Verdict == status.Sat {
			t.Errorf("%s gives %v, %v", solver.Name, answer, err)
		}
	}
}

func TestGolemsFlagsFitTheTheories(t *testing.T) {
	const array = "(Array Int Int)"
	for _, test := range []struct{ line, sort, body, want string }{
		{"golem", "Int", "(P x)", "--logic=QF_LIA --engine=spacer --print-witness; --logic=QF_LIA --engine=split-tpa --print-witness"},
		{"golem", "Real", "(P x) (P y)", "--logic=QF_LRA --engine=spacer --print-witness"},
		{"golem", array, "(P x)", "--logic=QF_ALIA --engine=kind; --logic=QF_ALIA --engine=bmc"},
		{"golem -e tpa", "Int", "(P x)", "-e tpa --logic=QF_LIA --print-witness"},
		{"golem", array, "(P x) (P y)", "it cannot take arrays in clauses with several atoms"},
		{"golem", array, "(= x ((as const " + array + ") 0))", "it cannot take constant arrays"},
		{"golem", "(_ BitVec 8)", "(P x)", "it cannot take the sort (_ BitVec 8)"},
		{"golem", "Int", "(= (* x x) y)", "it cannot take non-linear arithmetic"},
	} {
		parsed, err := Parse(test.line, "z3")
		if err != nil {
			t.Fatal(err)
		}
		system := testkit.Read(t, fmt.Sprintf("(declare-fun P (%s) Bool) (assert (forall ((x %[1]s) (y %[1]s)) (=> (and %s) (P y))))", test.sort, test.body))
		var got []string
		solvers, err := parsed[0].For(system)
		if err != nil {
			got = append(got, err.Error())
		}
		for _, solver := range solvers {
			got = append(got, strings.Join(solver.command(Print(system), Wanted{Model: true}).Args[1:], " "))
		}
		if strings.Join(got, "; ") != test.want {
			t.Errorf("%+v gives %q", test, got)
		}
	}
}

func TestReadAnswer(t *testing.T) {
	for _, test := range []struct{ stdout, verdict, cause string }{
		{"sat\n", status.Sat, ""},
		{"a banner\r\nunsat\r\n", status.Unsat, ""},
		{"unsat\n(error \"model is not available\")\n", status.Unsat, ""},
		{"timeout\n", status.Unknown, ""},
		{"(error \"unknown constant\")\nsat\n", "", "unknown constant"},
		{"satisfied\n", "", `printed "satisfied"`},
		{"", "", "no verdict"},
	} {
		answer, err := readAnswer(timeshare.Output{Stdout: test.stdout}, true)
		if answer != (Answer{Verdict: test.verdict}) || (err == nil) != (test.cause == "") || err != nil && !strings.Contains(err.Error(), test.cause) {
			t.Errorf("%q gives %v, %v", test.stdout, answer, err)
		}
	}
}

func TestCommandLines(t *testing.T) {
	for line, want := range map[string][]string{
		"z3 fp.engine=bmc":             {"my-z3", "fp.engine=bmc", "-in", "fp.print_certificate=true"},
		"z3 {}":                        {"my-z3", "{}", "fp.print_certificate=true"},
		"/opt/eld -portfolio":          {"/opt/eld", "-portfolio", "-hsmt", "-in", "-ssol", "-scex"},
		"golem -e tpa":                 {"golem", "-e", "tpa", "--print-witness"},
		`'C:\my tools\s' "" a'b c' $x`: {`C:\my tools\s`, "", "ab c", "$x"},
	} {
		solvers, err := Parse(line, "my-z3")
		if err != nil || len(solvers) != 1 {
			t.Fatalf("%s gives %v, %v", line, solvers, err)
		}
		if got := solvers[0].command(Print(testkit.Read(t, calls)), Wanted{Model: true, Proof: true}).Args; !slices.Equal(got, want) {
			t.Errorf("%s runs %q, want %q", line, got, want)
		}
	}
}

func TestAsWritten(t *testing.T) {
	const clauses = "(declare-fun p () Bool)\n(assert  p)\n"
	for text, want := range map[string]string{
		"(set-logic HORN)(set-info :status sat)(echo \"unsat\")" + clauses + "(check-sat)(get-model)(exit)(": "(set-logic HORN)\n" + clauses + "(check-sat)\n",
		"(set-logic HORN)" + clauses:                             "",
		"(set-logic HORN)" + clauses + "(check-sat)(check-sat)":  "",
		clauses + "(check-sat)":                                  "",
		"(declare-rel p ())(declare-rel q ())(query p)(query q)": "",
		"(set-logic HORN)(declare-rel p ())(rule p)(check-sat)":  "",
	} {
		var got string
		if problem := AsWritten(testkit.Read(t, text), text); problem != nil {
			got = problem.script
		}
		if got != want {
			t.Errorf("%s\ngives %q, want %q", text, got, want)
		}
	}
}
