package hornsolver

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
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
	if answer.Verdict == Sat {
		model, err := problem.Model(answer.Witness)
		must(err)
		must(checker.CheckModel(t.Context(), problem.system, model))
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
			answer, err := readAnswer(timeshare.Output{Stdout: string(printed)})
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

// The text follows InvalidityWitness::print in Golem's src/Witnesses.cc.
func TestGolemsRefutation(t *testing.T) {
	requireWitness(t, Print(testkit.Read(t, calls)), Answer{Unsat, "0:\ttrue\n1:\t(loop 0) ->  0\n2:\t(|add one| 0 1) ->  0\n" +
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
			problem := Print(testkit.Read(t, text))
			answer, err := plain.Run(t.Context(), newShare(), problem, Wanted{Model: true, Proof: true})
			if err != nil || answer.Verdict == Unknown {
				t.Fatalf("%s gives %v, %v, for:\n%s", path, answer, err, text)
			}
			requireWitness(t, problem, answer)
		}
	}
}

func TestReadAnswer(t *testing.T) {
	for _, test := range []struct{ stdout, verdict, cause string }{
		{"sat\n", Sat, ""},
		{"a banner\r\nunsat\r\n", Unsat, ""},
		{"unsat\n(error \"model is not available\")\n", Unsat, ""},
		{"timeout\n", Unknown, ""},
		{"(error \"unknown constant\")\nsat\n", "", "unknown constant"},
		{"satisfied\n", "", `printed "satisfied"`},
		{"", "", "no verdict"},
	} {
		answer, err := readAnswer(timeshare.Output{Stdout: test.stdout})
		if answer != (Answer{Verdict: test.verdict}) || (err == nil) != (test.cause == "") || err != nil && !strings.Contains(err.Error(), test.cause) {
			t.Errorf("%q gives %v, %v", test.stdout, answer, err)
		}
	}
}

func TestCommandLines(t *testing.T) {
	for line, want := range map[string][]string{
		"z3 fp.engine=bmc":             {"my-z3", "fp.engine=bmc", "-in"},
		"/opt/eld -portfolio":          {"/opt/eld", "-portfolio", "-hsmt", "-in", "-ssol", "-scex"},
		"golem -e tpa":                 {"golem", "-e", "tpa", "--print-witness"},
		`'C:\my tools\s' "" a'b c' $x`: {`C:\my tools\s`, "", "ab c", "$x"},
	} {
		solvers, err := Parse(line, "my-z3")
		if err != nil || len(solvers) != 1 {
			t.Fatalf("%s gives %v, %v", line, solvers, err)
		}
		if got := solvers[0].command("", Wanted{Model: true, Proof: true}).Args; !slices.Equal(got, want) {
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
