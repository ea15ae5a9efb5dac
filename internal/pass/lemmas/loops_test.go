package lemmas

// One program for each kind of loop. Each has a twin with a bug, which must keep its query.

import (
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/facts"
	"github.com/chcsplit/chcsplit/internal/pass/prune"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/internal/testing/unroll"
)

// In a sketch, «a|b» is a in the safe program and b in its twin.
var programs = []struct{ name, sketch string }{
	{"a running minimum", `P: A Int Int Int
		-> (P m 0 x z)
		(P m i x z) (< i z) -> (P m (+ i 1) (ite (< (select m i) x) (select m i) x) z)
		(P m i x z) (>= i z) (<= 0 k) (< k z) («<|<=» (select m k) x) -> false`},
	{"the place of a maximum", `P: A Int Int Int
		-> (P m «1|2» 0 z)
		(P m i j z) (< i z) -> (P m (+ i 1) (ite (> (select m i) (select m j)) i j) z)
		(P m i j z) (>= i z) (<= 0 k) (< k z) (> (select m k) (select m j)) -> false`},
	{"a minimum and a maximum in turn", `P: A Int Int Int
		Q: A Int Int Int Int
		(> z «0|(- 1)») -> (P m 0 x z)
		(P m i x z) (< i z) -> (P m (+ i 1) (ite (< (select m i) x) (select m i) x) z)
		(P m i x z) (>= i z) -> (Q m (- z 1) x y z)
		(Q m i x y z) (>= i 0) -> (Q m (- i 1) x (ite (> (select m i) y) (select m i) y) z)
		(Q m i x y z) (< i 0) (> x y) -> false`},
	{"a search, and a loop that checks it", `P: A Int Int Int
		Q: A Int Int Int
		-> (P m 0 x z)
		(P m i x z) (< i z) (distinct (select m i) x) -> (P m (+ i 1) x z)
		(P m i x z) (or (>= i z) (= (select m i) x)) -> (Q m 0 x i)
		(Q m j x i) (< j i) -> (Q m (+ j 1) x i)
		(Q m j x i) («<|<=» j i) (= (select m j) x) -> false`},
	{"a flag that a comparison clears", `P: A A Int Bool Int
		-> (P m n «0|1» true z)
		(P m n i b z) (< i z) -> (P m n (+ i 1) (and b (= (select m i) (select n i))) z)
		(P m n i b z) (>= i z) b (<= 0 k) (< k z) (distinct (select m k) (select n k)) -> false`},
	{"arbitrary values, changed in place", `P: A Int Int
		Q: A Int Int
		-> (P m 0 z)
		(P m i z) (< i z) (> x i) -> (P (store m i x) (+ i 1) z)
		(P m i z) (>= i z) -> (Q m (- z 1) z)
		(Q m i z) (>= i 0) («<=|>=» x i) -> (Q (store m i (- (select m i) x)) (- i 1) z)
		(Q m i z) (< i 0) (<= 0 k) (< k z) (<= (select m k) 0) -> false`},
	{"a copy that is reversed twice", `P: A A Int Int
		Q: A A A Int Int
		-> (P m n 0 z)
		(P m n i z) (< i z) -> (P m (store n i (select m (- z i 1))) (+ i 1) z)
		(P m n i z) (>= i z) -> (Q m n o 0 z)
		(Q m n o i z) (< i z) -> (Q m n (store o (- z i «1|0») (select n i)) (+ i 1) z)
		(Q m n o i z) (>= i z) (<= 0 k) (< k z) (distinct (select m k) (select o k)) -> false`},
	{"a reversal in place", `P: A A Int Int Int
		-> (P m m 0 (- z 1) z)
		(P m n i j z) (< i «j|z») -> (P (store (store m i (select m j)) j (select m i)) n (+ i 1) (- j 1) z)
		(P m n i j z) (>= i «j|z») (<= 0 k) (< k z) (distinct (select m k) (select n (- z k 1))) -> false`},
	{"a shift in place", `P: A A Int Int
		-> (P m m 0 z)
		(P m n i z) (< i z) -> (P (store m i (select m (+ i 1))) n (+ i 1) z)
		(P m n i z) (>= i z) (<= 0 k) («<|<=» k z) (distinct (select m k) (select n (+ k 1))) -> false`},
	{"two arrays appended", `P: A A Int Int
		Q: A A A Int Int Int
		(>= x 0) -> (P m o 0 x)
		(P m o i x) (< i x) -> (P m (store o i (select m i)) (+ i 1) x)
		(P m o i x) (>= i x) -> (Q m n o «0|(- 1)» x y)
		(Q m n o i x y) (< i y) -> (Q m n (store o (+ x i) (select n i)) (+ i 1) x y)
		(Q m n o i x y) (>= i y) (<= 0 k) (< k (+ x y)) (distinct (select o k) (ite (< k x) (select m k) (select n (- k x)))) -> false`},
	{"a recurrence that sorts", `P: A Int Int
		-> (P m 1 z)
		(P m i z) (< i z) (>= x «0|(- 1)») -> (P (store m i (+ (select m (- i 1)) x)) (+ i 1) z)
		(P m i z) (>= i z) (<= 0 k l) (< l z) (> (select m k) (select m l)) -> false`},
	{"a recurrence over two cells", `P: A Int Int
		-> (P (store (store m 0 «0|(- 2)») 1 1) 2 z)
		(P m i z) (< i z) -> (P (store m i (+ (select m (- i 1)) (select m (- i 2)))) (+ i 1) z)
		(P m i z) (>= i z) (<= 2 k) (< k z) (< (select m k) 0) -> false`},
	{"selection sort", `P: A Int Int
		Q: A Int Int Int Int
		-> (P m 0 z)
		(P m i z) (< i z) -> (Q m i (+ i «1|2») i z)
		(Q m i j x z) (< j z) -> (Q m i (+ j 1) (ite (< (select m j) (select m x)) j x) z)
		(Q m i j x z) (>= j z) -> (P (store (store m i (select m x)) x (select m i)) (+ i 1) z)
		(P m i z) (>= i z) (<= 0 k) (< k l z) (> (select m k) (select m l)) -> false`},
	{"every second cell", `P: A Int Int
		Q: A Int Int
		-> (P m 0 z)
		(P m i z) (< i z) -> (P (store m i 0) (+ i 1) z)
		(P m i z) (>= i z) -> (Q m «1|0» z)
		(Q m i z) (< i z) -> (Q (store m i 1) (+ i 2) z)
		(Q m i z) (>= i z) (<= 0 k) (< k z) (distinct (select m k) (mod k 2)) -> false`},
	{"a value that alternates", `P: A Int Int Int
		-> (P m 0 «1|0» z)
		(P m i x z) (< i z) -> (P (store m i x) (+ i 1) (- 1 x) z)
		(P m i x z) (>= i z) (<= 0 k) (< (* 2 k) z) (distinct (select m (* 2 k)) 1) -> false`},
	{"the cells that pass a test, packed", `P: A A Int Int Int
		Q: A Int Int
		-> (P m n 0 0 z)
		(P m n i j z) (< i z) (> (select m i) 0) -> (P m (store n j (select m i)) (+ i 1) (+ j 1) z)
		(P m n i j z) (< i z) (<= (select m i) 0) -> (P m n (+ i 1) «j|(+ j 1)» z)
		(P m n i j z) (>= i z) -> (Q n 0 j)
		(Q n i j) (< i j) -> (Q n (+ i 1) j)
		(Q n i j) (< i j) (<= (select n i) 0) -> false`},
	{"the places of equal cells, packed", `P: A A A Int Int Int
		-> (P m n o 0 0 z)
		(P m n o i j z) (< i z) (= (select m i) (select n i)) -> (P m n (store o j «i|j») (+ i 1) (+ j 1) z)
		(P m n o i j z) (< i z) (distinct (select m i) (select n i)) -> (P m n o (+ i 1) j z)
		(P m n o i j z) (>= i z) (<= 0 k) (< k j) (distinct (select m (select o k)) (select n (select o k))) -> false`},
	{"a sum of what was written", `P: A Int Int
		Q: A Int Int Int
		-> (P m 0 z)
		(P m i z) (< i z) -> (P (store m i «2|1») (+ i 1) z)
		(P m i z) (>= i z) -> (Q m 0 0 z)
		(Q m i x z) (< i z) -> (Q m (+ i 1) (+ x (select m i)) z)
		(Q m i x z) (>= i z) (> z 0) (distinct x (* 2 z)) -> false`},
	{"a loop with two phases", `P: A Int Int Int
		-> (P m 0 «2|3» z)
		(P m i x z) (< i z) -> (P (store m i (- x i)) (+ i 1) (ite (< i 2) x (+ x 1)) z)
		(P m i x z) (>= i z) (<= 2 k) (< k z) (distinct (select m k) 0) -> false`},
	{"the rows of a matrix", `with (g (Array Int A))
		P: (Array Int A) Int Int
		Q: (Array Int A) Int Int Int
		-> (P g 0 z)
		(P g i z) (< i z) -> (Q g i «0|1» z)
		(Q g i j z) (< j z) -> (Q (store g i (store (select g i) j (+ i j))) i (+ j 1) z)
		(Q g i j z) (>= j z) -> (P g (+ i 1) z)
		(P g i z) (>= i z) (<= 0 k) (< k z) (<= 0 l) (< l z) (distinct (select (select g k) l) (+ k l)) -> false`},
	{"a matrix in one dimension, transposed", `P: A A Int
		Q: A A Int Int
		-> (P m n 0)
		(P m n i) (< i «100|1») -> (Q m n i 0)
		(Q m n i j) (< j «100|1») -> (Q m (store n (+ (* 100 j) i) (select m (+ (* 100 i) j))) i (+ j 1))
		(Q m n i j) (>= j «100|1») -> (P m n (+ i 1))
		(P m n i) (>= i «100|1») (<= 0 k 99) (<= 0 l 99) (distinct (select n (+ (* 100 l) k)) (select m (+ (* 100 k) l))) -> false`},
	{"squares", `P: A Int Int
		-> (P m 0 z)
		(P m i z) (< i z) -> (P (store m i (* (+ i 1) (- i 1))) (+ i 1) z)
		(P m i z) (>= i z) (<= «1|0» k) (< k z) (< (select m k) 0) -> false`},
	{"two heaps that differ at one cell while a loop runs", `P: A A Int Int Int Int
		(< x 0) -> (P m m 0 (select m x) x z)
		(P m n i y x z) (< i z) -> (P (store (store m i 0) x (+ (select m x) 1)) (store n i 0) (+ i 1) (+ y «1|2») x z)
		(P m n i y x z) (>= i z) (distinct m (store n x y)) -> false`},
	{"two heaps, of which one is a step ahead", `P: A A Int Int
		-> (P (store m 0 x) m 0 x)
		(P m n i x) -> (P (store m (+ i 1) x) (store n i x) (+ i 1) x)
		(P m n i x) (distinct m (store n «i|(+ i 1)» x)) -> false`},
	{"two searches at their own pace", `P: A Int Int Int
		-> (P m y y x)
		(P m i j x) (distinct (select m i) x) -> (P m (+ i 1) j x)
		(P m i j x) (distinct (select m j) x) -> (P m i (+ j «1|2») x)
		(P m i j x) (= (select m i) x) (= (select m j) x) (distinct i j) -> false`},
}

// variant returns the safe program for choice 0, and its twin for 1.
func variant(t *testing.T, sketch string, choice int) *chc.System {
	t.Helper()
	parts := strings.FieldsFunc(sketch, func(r rune) bool { return r == '«' || r == '»' })
	for i := 1; i < len(parts); i += 2 {
		parts[i] = strings.Split(parts[i], "|")[choice]
	}
	return passtest.Read(t, "with (i Int) (j Int) (k Int) (l Int) (o A)\n"+strings.Join(parts, ""))
}

var afterFacts = pass.Sequence(facts.Linear, Pass)

func TestSafeLoopsAreProvedWithAModel(t *testing.T) {
	checker := witness.Checker{Z3: "z3", Share: timeshare.NewPool(1).NewShare(1), Builtin: true}
	for _, program := range programs {
		t.Run(program.name, func(t *testing.T) {
			input := variant(t, program.sketch, 0)
			step := certified(t, input, pass.Sequence(afterFacts, prune.Pass))
			if hasQuery(step) {
				t.Fatalf("a query is left:\n%s", testkit.Print(t, step.System))
			}
			if err := checker.CheckModel(t.Context(), input, step.InputModel(chc.Model{})); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestAnInstanceIsConjoinedWhereTheQueryStays(t *testing.T) {
	input := variant(t, `P: A Int Int
		-> (P m 0 z)
		(P m i z) (< i z) -> (P (store m i 77) (+ i 1) z)
		(P m i z) (<= 0 k) (< k i) (<= 0 l) (> (select m k) (select m l)) -> false`, 0)
	step := certified(t, input, afterFacts)
	query := step.System.Clauses[slices.IndexFunc(step.System.Clauses, (*chc.Clause).IsQuery)]
	if text := query.Constraint.String(); !strings.Contains(text, "77") || strings.Contains(text, "(or ") {
		t.Errorf("the query must gain the instance at k, and not that at l: %s", text)
	}
}

func TestBuggyTwinsKeepTheirCounterexamples(t *testing.T) {
	solver := unroll.New(t.Context())
	defer solver.Close()
	for _, program := range programs {
		t.Run(program.name, func(t *testing.T) {
			input := variant(t, program.sketch, 1)
			step := certified(t, input, afterFacts)
			for _, c := range step.System.Clauses {
				if c.Constraint.HasQuantifier() {
					t.Error("the output has a quantifier")
				}
			}
			derivation, err := solver.Derivation(step.System, 10)
			if err != nil || derivation == nil {
				t.Fatalf("the output has no derivation of false: %v", err)
			}
			if err := solver.CheckDerivation(input, step.InputDerivation(derivation)); err != nil {
				t.Error(err)
			}
		})
	}
}
