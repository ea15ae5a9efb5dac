package accelerate

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

var checker = witness.Checker{Z3: "z3", Share: timeshare.NewPool(1).NewShare(1), Builtin: true, Hasty: true}

// Each sketch is safe with safe in the place of its question mark, and has a bug with buggy there.
// Every bug takes thousands of rounds.
var closedLoops = []struct{ name, sketch, safe, buggy string }{
	{"stride", `P: A Int
		-> (P m 0)
		(P m x) (< x 300000) -> (P (store (store m x 1) (+ x 1) 2) (+ x 3))
		(P m x) (>= x 300000) (<= 0 y 99999) (< (select m (+ (* 3 y) ?)) 1) -> false`, "1", "2"},
	{"downwards with two counters", `P: A A Int Int
		-> (P m n 9999 0)
		(P m n x y) (distinct x (- 1)) -> (P m (store n y (select m x)) (- x 1) (+ y 1))
		(P m n (- 1) y) (<= 0 z ?) (distinct (select n z) (select m (- 9999 z))) -> false`, "9999", "10000"},
	{"cells not yet written", `P: A A Int
		-> (P m m 0)
		(P m n x) (< x 10000) -> (P (store m x (select m (+ x 1))) n (+ x 1))
		(P m n 10000) (<= 0 y ?) (distinct (select m y) (select n (+ y 1))) -> false`, "9999", "10000"},
	{"the cell before", `P: A Int
		-> (P (store m 0 5) 1)
		(P m x) (< x 10000) -> (P (store m x (+ (select m (- x 1)) 2)) (+ x 1))
		(P m 10000) (<= 0 y 9999) (> (select m y) ?) -> false`, "20003", "20002"},
	{"the later write wins", `P: A Int
		-> (P m 0)
		(P m x) (< x 10000) -> (P (store (store m x 1) (- 9999 x) 2) (+ x 1))
		(P m 10000) (<= 0 y ?) (= (select m y) 1) -> false`, "4999", "5000"},
	{"arbitrary values", `P: A Int
		-> (P m 0)
		(P m x) (< x 10000) (> z x) -> (P (store m x z) (+ x 1))
		(P m 10000) (<= 0 y 9999) (<= (select m y) (+ y ?)) -> false`, "0", "1"},
	{"paths and an assertion", `P: A Int
		Q: A Int
		-> (P m 0)
		(P m x) (< x 5000) -> (P (store m x 0) (+ x 1))
		(P m x) (<= 5000 x 9999) -> (P (store m x x) (+ x 1))
		(P m 10000) -> (Q m 0)
		(Q m x) (< x 10000) (< (select m x) ?) -> (Q m (+ x 1))
		(Q m x) (< x 10000) (>= (select m x) ?) -> false`, "10000", "7000"},
	{"the earlier assertion fails first", `P: A Int
		Q: A Int
		-> (P m 0)
		(P m x) (< x 10000) -> (P (store m x x) (+ x 1))
		(P m 10000) -> (Q m 0)
		(Q m x) (< x 10000) (< (select m x) (+ ? 5)) (distinct (select m x) ?) -> (Q m (+ x 1))
		(Q m x) (< x 10000) (>= (select m x) (+ ? 5)) -> false
		(Q m x) (< x 10000) (= (select m x) ?) -> false`, "10000", "7000"},
	{"an assertion that is tested a round late", `P: A Int
		Q: A Int Bool
		-> (P m 0)
		(P m x) (< x 10000) -> (P (store m x x) (+ x 1))
		(P m 10000) -> (Q m 0 false)
		(Q m x b) (not b) (< x 10000) -> (Q m (+ x 1) (> (select m x) ?))
		(Q m x b) (not b) (< x 10000) (> (select m x) ?) -> false`, "9999", "9000"},
	{"columns", `P: A Int
		Q: A Int Int
		-> (P m 0)
		(P m x) (< x 100) -> (Q m x 0)
		(Q m x y) (< y 100) -> (Q (store m (+ (* 100 y) x) x) x (+ y 1))
		(Q m x y) (>= y 100) -> (P m (+ x 1))
		(P m 100) (<= 0 z 9999) (> (select m z) ?) -> false`, "99", "98"},
	{"a flag", `P: A Int
		Q: A Int Bool
		-> (P m 0)
		(P m x) (< x 10000) -> (P (store m x x) (+ x 1))
		(P m 10000) -> (Q m 0 false)
		(Q m x b) (< x 10000) -> (Q m (+ x 1) (ite (> (select m x) ?) true b))
		(Q m 10000 true) -> false`, "9999", "9000"},
	{"rows", `P: A Int
		Q: A Int Int
		-> (P m 0)
		(P m x) (< x 100) -> (Q m x 0)
		(Q m x y) (< y 100) -> (Q (store m (+ (* 100 x) y) x) x (+ y 1))
		(Q m x y) (>= y 100) -> (P m (+ x 1))
		(P m 100) (<= 0 z 9999) (> (select m z) ?) -> false`, "99", "98"},
	{"two loops in one predicate", `P: A Int Int
		-> (P m 0 0)
		(P m x y) (< y 100) -> (P (store m (+ (* 100 x) y) y) x (+ y 1))
		(P m x y) (>= y 100) (< x 99) -> (P m (+ x 1) 0)
		(P m 99 100) (<= 0 z 9999) (> (select m z) ?) -> false`, "99", "98"},
	{"a ring of predicates", `P: Int Int
		Q: Int Int
		-> (P 0 0)
		(P x y) (< x 10000) -> (Q (+ x 1) y)
		(Q x y) -> (P x (ite (< x 5000) y (+ y 2)))
		(P x y) (> y ?) -> false`, "10002", "10001"},
	{"a sum of the counter", `P: Int Int
		-> (P 0 0)
		(P x y) (< x 10000) -> (P (+ x 1) (+ y x))
		(P 10000 y) (> y ?) -> false`, "49995000", "49994999"},
	{"a counter that could wrap", `P: A Int
		-> (P m 0)
		(P m x) (< (mod x 65536) 10000) -> (P (store m (mod x 65536) 1) (+ x 1))
		(P m x) (>= (mod x 65536) 10000) (<= 0 y ?) (= (select m y) 0) -> false`, "9999", "10000"},
}

func TestClosedLoopsAreDecided(t *testing.T) {
	for _, c := range closedLoops {
		t.Run(c.name, func(t *testing.T) {
			checkSafe(t, passtest.Read(t, strings.ReplaceAll(c.sketch, "?", c.safe)), Pass)
			checkBuggy(t, passtest.Read(t, strings.ReplaceAll(c.sketch, "?", c.buggy)), Pass)
		})
	}
}

func TestAChainOfBuffersNeedsNoSplit(t *testing.T) {
	chain := func(hasBug bool) *chc.System {
		text, err := heapgen.Chain(6, 100_000, hasBug)
		if err != nil {
			t.Fatal(err)
		}
		return testkit.Read(t, text)
	}
	checkSafe(t, chain(false), All)
	checkBuggy(t, chain(true), All)
}

func checkSafe(t *testing.T, input *chc.System, p *pass.Pass) {
	t.Helper()
	step, _ := passtest.Run(t, input, p)
	if len(step.System.Clauses) > 0 {
		t.Fatalf("the safe system has clauses left:\n%s", testkit.Print(t, step.System))
	}
	if err := checker.CheckModel(t.Context(), input, step.InputModel(chc.Model{})); err != nil {
		t.Errorf("the model: %v", err)
	}
	var text strings.Builder
	script := certificate.New(&text)
	step.Certify(script)
	if err := script.Close(); err != nil {
		t.Fatal(err)
	}
	if answers := strings.Join(testkit.Z3(t, text.String()), " "); answers == "" || strings.Trim(strings.ReplaceAll(answers, "unsat", ""), " ") != "" {
		t.Errorf("the certificate gives %q", answers)
	}
}

// checkBuggy also writes each counterexample down, and reads it again.
func checkBuggy(t *testing.T, input *chc.System, p *pass.Pass) {
	t.Helper()
	step, _ := passtest.Run(t, input, p)
	if len(step.System.Predicates) > 0 || len(step.System.Clauses) == 0 {
		t.Fatalf("the buggy system became:\n%s", testkit.Print(t, step.System))
	}
	for _, query := range step.System.Clauses {
		found, err := checker.Evaluate(t.Context(), step.InputDerivation(&chc.Derivation{Clause: query}))
		if err != nil {
			t.Fatalf("the counterexample: %v", err)
		}
		text := witness.DerivationText(input, "input", found)
		read, err := witness.ReadDerivation(text, input)
		if err != nil || !witness.HasLoop(read) || len(text) > 30_000 {
			t.Fatalf("the counterexample is unreadable, long or without a loop: %v\n%s", err, text)
		}
		if err := checker.Replay(t.Context(), read); err != nil {
			t.Errorf("%v\n%s", err, text)
		}
	}
}

func TestOtherLoopsStay(t *testing.T) {
	for name, sketch := range map[string]string{
		"a minimum": `P: A Int Int
			-> (P m 0 0)
			(P m x y) (< x 100) -> (P m (+ x 1) (ite (< (select m x) y) (select m x) y))
			(P m 100 y) (< (select m 7) y) -> false`,
		"a search": `P: A Int
			-> (P m 0)
			(P m x) (distinct (select m x) 0) -> (P m (+ x 1))
			(P m x) (<= 0 y) (< y x) (= (select m y) 0) -> false`,
		"a flag that a query needs unset": `P: A Int Int
			-> (P m 0 0)
			(P m x y) (< x 100) -> (P m (+ x 1) (ite (< (select m x) 0) 1 y))
			(P m 100 0) (< (select m 7) 0) -> false`,
		"a counter that wraps": `P: Int
			-> (P 0)
			(P x) -> (P (mod (+ x 3) 256))
			(P 1) -> false`,
		"a read of the cell before the last": `P: A Int
			-> (P m 2)
			(P m x) (< x 100) -> (P (store m x (+ (select m (- x 2)) 1)) (+ x 1))
			(P m 100) (= (select m 99) (select m 1)) -> false`,
		"an array that is compared whole": `P: A A Int
			-> (P m m 0)
			(P m n x) (< x 100) -> (P (store m x 0) n (+ x 1))
			(P m n 100) (= m n) (= (select n 7) 1) -> false`,
		"a product in the result": `P: Int Int
			-> (P 0 0)
			(P x y) -> (P (+ x 1) (+ y x))
			(P x y) (= y 5050) -> false`,
	} {
		if step, changed := passtest.Run(t, passtest.Read(t, sketch), Pass); changed {
			t.Errorf("%s became:\n%s", name, testkit.Print(t, step.System))
		}
	}
}

func TestFewRoundsAreWrittenOut(t *testing.T) {
	input := passtest.Read(t, `P: A Int
		-> (P m 0)
		(P m x) (< x 20) -> (P (store m x x) (+ x 1))
		(P m 20) (= (select m 19) 19) -> false`)
	step, _ := passtest.Run(t, input, Pass)
	found, err := checker.Evaluate(t.Context(), step.InputDerivation(&chc.Derivation{Clause: step.System.Clauses[0]}))
	if err != nil {
		t.Fatal(err)
	}
	if text := witness.DerivationText(input, "input", found); strings.Count(text, "(step ") != 22 || strings.Contains(text, "repeat") {
		t.Errorf("want 22 ordinary steps:\n%s", text)
	}
}
