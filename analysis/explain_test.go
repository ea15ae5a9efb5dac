package analysis_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/analysis"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

// program has a fact that stores to m, and a query about it.
func program(stores, query string) string {
	const vars = "(m (Array Int Int)) (n (Array Int Int)) (p Int) (q Int)"
	return `(set-logic HORN) (declare-fun P ((Array Int Int) Int Int) Bool)
		(assert (forall (` + vars + `) (P ` + stores + ` p q)))
		(assert (forall (` + vars + `) (=> (and (P m p q) ` + query + `) false)))`
}

const (
	twoPointers = "(store (store m p 1) q 2)"
	twoFields   = "(store (store m p 1) (+ p 1) 2)"
	readsFields = "(< (select m p) (select m (+ p 1)))"
)

func TestReasons(t *testing.T) {
	for reason, text := range map[string]string{
		"":          program(twoFields, readsFields),
		"no-write":  program("m", readsFields),
		"one-write": program("(store m p 1)", readsFields),
		"no-read":   program(twoFields, "(< p q)"),
		"one-read":  program(twoFields, "(< (select m q) 0)"),
		"compared":  program(twoFields, "(distinct m n) "+readsFields),
		"may-alias": program(twoPointers, "(< (select m p) (select m q))"),
	} {
		array := analysis.Explain(t.Context(), testkit.Read(t, text), analysis.Options{}).Arrays[0]
		if array.Reason != reason || array.Split != (reason == "") || (array.Why == "") != array.Split {
			t.Errorf("want %q, got %q (%s), split = %v", reason, array.Reason, array.Why, array.Split)
		}
	}
}

func TestAJoinNamesTheReadAndBothWrites(t *testing.T) {
	system := testkit.Read(t, program(twoPointers, "(< (select m p) (select m q))"))
	block := analysis.Explain(t.Context(), system, analysis.Options{}).Arrays[0].Blocks[0]
	if len(block.Joins) != 1 {
		t.Fatalf("joins: %v", block.Joins)
	}
	join := block.Joins[0]
	got := []string{block.Reads[join.Read].Text, block.Writes[join.Writes[0]].Text, block.Writes[join.Writes[1]].Text, join.Cause}
	if want := []string{"m[p]", "m[p] := 1", "m[q] := 2", "may-meet"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheObstacleSaysHowFarASplitIs(t *testing.T) {
	const readsBoth, fourFields = "(< (select m p) (select m q))", "(store (store " + twoFields + " (+ p 2) 3) (+ p 3) 4)"
	for _, c := range []struct{ stores, query, read, when, extent string }{
		{twoPointers, readsBoth, "m[p]", "p = q", "fact"},
		{fourFields, "(< (select m (+ p (mod q 2))) (select m (+ p 2 (mod q 2))) (select m q))", "m[q]", "q = p", "read"},
		{twoFields, "(< (select m q) (select m (+ q 1)) (select m (* 2 q)))", "m[q]", "q = p", "more"},
	} {
		o := analysis.Explain(t.Context(), testkit.Read(t, program(c.stores, c.query)), analysis.Options{}).Arrays[0].Obstacle
		if o == nil || o.Read.Text != c.read || o.Extent != c.extent || !strings.HasPrefix(o.WhenText, c.when) {
			t.Errorf("%s: got %+v, want %s if %s (%s)", c.query, o, c.read, c.when, c.extent)
		}
	}
}

func TestFootprintsAreMinimal(t *testing.T) {
	system := testkit.Read(t, testkit.Cases(t, "buffers/two-globals")[0].Text)
	var got []string
	for _, block := range analysis.Explain(t.Context(), system, analysis.Options{}).Arrays[0].Blocks {
		got = append(got, block.Writes[0].Footprints[0].Text)
	}
	if want := []string{"cell <= i + 4095 and 4096 <= cell", "cell <= i + 8191 and 8192 <= cell"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAProofThatRanOutIsNotCalledAliasing(t *testing.T) {
	system := testkit.Read(t, program(twoPointers, "(< p q) (< (select m p) (select m q))"))
	if array := analysis.Explain(t.Context(), system, analysis.Options{}).Arrays[0]; !array.Split {
		t.Fatalf("with a prover the array stays whole: %s", array.Why)
	}
	report := analysis.Explain(t.Context(), system, analysis.Options{Z3: t.TempDir(), OnlyZ3: true})
	if array := report.Arrays[0]; array.Reason != "undecided" || array.Blocks[0].Joins[0].Cause != "undecided" || len(report.Warnings) == 0 {
		t.Errorf("without one: %+v", report)
	}
}

func TestArraysStayWholeOnceTheTimeIsUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	array := analysis.Explain(ctx, testkit.Read(t, program(twoFields, readsFields)), analysis.Options{}).Arrays[0]
	if array.Reason != "timeout" || len(array.Blocks) != 1 {
		t.Errorf("got %q with %d blocks", array.Reason, len(array.Blocks))
	}
}
