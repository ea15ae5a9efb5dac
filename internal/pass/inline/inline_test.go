package inline

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func TestInlinePredicates(t *testing.T) {
	passtest.Check(t, Pass, []passtest.Case{
		{Name: "the body of a loop", Sat: true, Shape: "Head/1 clauses=3", Sketch: `
			Entry: Int
			Body: Int Int
			Head: Int
			(<= 0 x) -> (Entry x)
			(Entry x) -> (Head x)
			(Head x) (< 0 y) -> (Body x y)
			(Body x y) -> (Head (+ x y))
			(Head x) (< x 0) -> false`},
		{Name: "a loop with a branch and an assertion", Sat: true, Shape: "Head/2 clauses=5", Sketch: `
			Head: Int Int
			Body: Int Int
			Join: Int Int
			-> (Head 0 0)
			(Head x y) (< x 100) (distinct (+ x y) (+ x 7) (* 3 y) (- 1)) -> (Body x y)
			(Body x y) (< x 5) -> (Join x (+ y 1))
			(Body x y) (<= 5 x) -> (Join x (+ y 2))
			(Join x y) (< y 0) -> false
			(Join x y) (<= 0 y) -> (Head (+ x 1) y)`},
		{Name: "a chain of stores", Sat: true, Shape: "clauses=0", Sketch: `
			P: A Int
			Q: A Int Int
			(<= 0 y) -> (P (store m x y) x)
			(P m x) (distinct x y) -> (Q (store m y 1) x y)
			(Q m x y) (< (select m x) 0) -> false`},
		{Name: "calls do not share variables", Shape: "P/1 clauses=3", Sketch: `
			P: Int
			F: Int Int
			(<= 0 z) (<= z 1) -> (F x (+ x z))
			-> (P 0)
			(F x y) (P x) (F y z) -> (P z)
			(P x) (= x 3) -> false`},
		{Name: "patterns in a body atom", Sat: true, Shape: "clauses=0", Sketch: `
			P: Int Int Int
			(< x y) -> (P x y z)
			(P (+ x 1) x x) -> false`},
		{Name: "recursion that an empty predicate cuts", Sat: true, Shape: "clauses=0", Sketch: `
			Empty: Int
			P: Int
			-> (P 1)
			(P x) (Empty y) -> (P (+ x y))
			(P x) (= x 3) -> false`},
		{Name: "recursion", Sketch: `
			P: Int
			-> (P 1)
			(P x) (P y) -> (P (+ x y))
			(P x) (= x 3) -> false`},
	})
}

func TestInlineCalls(t *testing.T) {
	passtest.Check(t, Calls, []passtest.Case{
		{Name: "control predicates stay", Sat: true, Shape: "Entry/2 Loop/2 clauses=4", Sketch: `
			Entry: A Int
			Loop: A Int
			Bump: A Int A
			-> (Bump m x (store m x (+ (select m x) 1)))
			-> (Entry (store m x 0) x)
			(Entry m x) (Bump m x n) -> (Loop n x)
			(Bump m x n) (Loop m x) -> (Loop n x)
			(Loop m x) (< (select m x) 0) -> false`},
		{Name: "a recursive summary stays", Sketch: `
			P: Int
			F: Int Int
			-> (F x x)
			(F x y) -> (F x (+ y 1))
			-> (P 0)
			(P x) (F x y) -> (P y)
			(P x) (= x 1) -> false`},
	})
}

func TestInlineCallsKeepsAnUnusedRead(t *testing.T) {
	s := inlineCalls(t.Context(), &pass.Env{}, passtest.Read(t, `
		P: A Int
		Load: A Int Int
		-> (Load m x (select m x))
		-> (P m 0)
		(P m x) (Load m x y) -> (P m (+ x 1))
		(P m x) (< x 0) -> false`))
	if text := testkit.Print(t, s.System); strings.Contains(text, "Load") || strings.Count(text, "(select ") != 1 {
		t.Errorf("want the call replaced by its read:\n%s", text)
	}
}

func TestInliningDoesNotDoubleWithoutEnd(t *testing.T) {
	sketch := "P0:\n-> P0\n"
	for i := range 60 {
		sketch += fmt.Sprintf("P%d:\nQ%d:\nP%[2]d -> Q%[2]d\nP%[2]d Q%[2]d -> P%[1]d\n", i+1, i)
	}
	input := passtest.Read(t, sketch+"P60 -> false")
	for _, inline := range []*pass.Pass{Pass, Calls} {
		if s := inline.Run(t.Context(), &pass.Env{}, input); s != nil && len(s.System.Predicates) < 2 {
			t.Errorf("a tree of 2^60 clauses was inlined: %s", passtest.Shape(s.System))
		}
	}
}

func TestSwitchIsInlined(t *testing.T) {
	sketch := "P: A\nS: Bool Bool Int\nwith (c Bool)\n-> (P (store m 0 0))\n(P m) (= (select m 0) 1) -> false\n"
	for i := range 5 {
		sketch += fmt.Sprintf("-> (S true b %d)\n-> (S b true %d)\n", -i, i+1)
	}
	for value := range 2 {
		sketch += fmt.Sprintf("(P m) (S b c x) (= b (= n m)) (= c (= n (store m x %d))) -> (P n)\n", value)
	}
	passtest.Check(t, Pass, []passtest.Case{{Name: "ten cases and two uses", Sat: true, Shape: "P/1 clauses=22", Gone: "(= n", Sketch: sketch}})
}
