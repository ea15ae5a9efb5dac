package transform_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/transform"
)

func lists(t *testing.T, encoding, twist string, n int) *chc.System {
	t.Helper()
	generated, err := heapgen.Lists(encoding, twist, n)
	if err != nil {
		t.Fatal(err)
	}
	return testkit.Read(t, generated.Text)
}

func keepsQuery(result *transform.Result) bool {
	return slices.ContainsFunc(result.System.Clauses, (*chc.Clause).IsQuery)
}

func replay(t *testing.T, result *transform.Result, heading string) {
	t.Helper()
	script := certificate(t, result)
	if !strings.Contains(script, heading) {
		t.Errorf("the certificate has no part %q", heading)
	}
	checkReplay(t, script, testkit.Z3(t, script))
}

func TestTenListsAreProvedAndSplit(t *testing.T) {
	for _, encoding := range heapgen.ListEncodings() {
		t.Run(encoding, func(t *testing.T) {
			t.Parallel()
			system := lists(t, encoding, heapgen.Safe, 10)
			if keepsQuery(mustRun(t, system, transform.Options{})) {
				t.Error("a query is left")
			}
			if blocks := mostBlocks(t, system, false); blocks < 10 {
				t.Errorf("%d blocks", blocks)
			}
		})
	}
}

func TestProofsAboutListsAreCertified(t *testing.T) {
	for _, encoding := range heapgen.ListEncodings() {
		t.Run(encoding, func(t *testing.T) {
			t.Parallel()
			system := lists(t, encoding, heapgen.Safe, 2)
			replay(t, mustRun(t, system, transform.Options{}), "Lemmas:")
			replay(t, mustRun(t, system, transform.Options{Passes: []string{"split"}}), "Split of a linked heap")
		})
	}
}

// A twin that is split must keep its bug too.
func TestBuggyListsAreRefuted(t *testing.T) {
	for _, encoding := range heapgen.ListEncodings() {
		for _, twist := range heapgen.ListTwists()[1:] {
			t.Run(encoding+"-"+twist, func(t *testing.T) {
				t.Parallel()
				inputs := []*chc.System{lists(t, encoding, twist, 2)}
				if encoding == "maps" {
					inputs = append(inputs, mustRun(t, inputs[0], transform.Options{Passes: []string{"split"}}).System)
				}
				for _, input := range inputs {
					result := mustRun(t, input, transform.Options{})
					if clauses := result.System.Clauses; len(clauses) != 1 || len(clauses[0].Body) > 0 || !keepsQuery(result) {
						t.Fatalf("the output is no counterexample:\n%s", testkit.Print(t, result.System))
					}
					replay(t, result, "Run:")
				}
			})
		}
	}
}
