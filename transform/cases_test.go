package transform_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/analysis"
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/transform"
)

func mustRun(t *testing.T, system *chc.System, options transform.Options) *transform.Result {
	t.Helper()
	result, err := transform.Run(t.Context(), system, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, warning := range result.Warnings {
		t.Errorf("warning: %s", warning)
	}
	return result
}

// mostBlocks counts the blocks with a write and a read, in the array that has the most.
func mostBlocks(t *testing.T, system *chc.System, onlyZ3 bool) (most int) {
	t.Helper()
	exposed := transform.Expose(t.Context(), system, transform.Options{OnlyZ3: onlyZ3})
	for _, array := range analysis.Explain(t.Context(), exposed.System, analysis.Options{OnlyZ3: onlyZ3}).Arrays {
		most = max(most, len(slices.DeleteFunc(array.Blocks, func(b analysis.Block) bool { return len(b.Writes) == 0 || len(b.Reads) == 0 })))
	}
	return most
}

func checkBlocks(t *testing.T, c testkit.Case, onlyZ3 bool) {
	t.Helper()
	if got := mostBlocks(t, testkit.Read(t, c.Text), onlyZ3); got < c.Blocks {
		t.Errorf("%d blocks, want %d", got, c.Blocks)
	}
}

// needsQuantifier matches the cases with ranges of cells, whose safety no plain invariant proves.
var needsQuantifier = regexp.MustCompile(`^(regions|buffers|words|cursors)-|^(bit-vector-ranges|copy|either-order|either-branch|in-place|memset|two-globals)$`)

// isHard names the cases that Z3 may give up on: safe ranges, and generated summaries with loops.
func isHard(c testkit.Case) bool {
	return needsQuantifier.MatchString(c.Name) && c.Verdict == "sat" || strings.Contains(c.Name, "-seahorn-") || strings.Contains(c.Name, "-recursive-")
}

func checkVerdict(t *testing.T, c testkit.Case, options transform.Options) *transform.Result {
	t.Helper()
	result := mustRun(t, testkit.Read(t, c.Text), options)
	if got := solveCase(t, c, testkit.Print(t, result.System)); got != c.Verdict && (got != "unknown" || !isHard(c)) {
		t.Errorf("passes %v: %s, want %s", options.Passes, got, c.Verdict)
	}
	return result
}

func solveCase(t *testing.T, c testkit.Case, script string) string {
	t.Helper()
	ask := func(flags ...string) string {
		return strings.Join(testkit.Solve(t, script, append([]string{"z3", "-in"}, flags...)...), " ")
	}
	if isHard(c) {
		return ask("rlimit=300000", testkit.GiveUpSoon)
	}
	// Z3 5.5.0's Spacer never leaves the projection of a copied row, even on the input.
	if c.Name == "row-copy" {
		return ask("fp.engine=bmc", testkit.GiveUpLate)
	}
	return strings.Join(testkit.Z3(t, script), " ")
}

func certificate(t *testing.T, result *transform.Result) string {
	t.Helper()
	var script strings.Builder
	if err := result.WriteCertificate(&script); err != nil {
		t.Fatal(err)
	}
	return script.String()
}

func checkReplay(t *testing.T, script string, answers []string) {
	t.Helper()
	if want := slices.Repeat([]string{"unsat"}, strings.Count(script, "(check-sat)")); !slices.Equal(answers, want) {
		t.Errorf("the certificate replays as %v", answers)
	}
}

func TestTrapsKeepTheirVerdictsUnderEachPass(t *testing.T) {
	for _, c := range testkit.Cases(t, "traps/*") {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			for _, pass := range transform.Passes() {
				checkVerdict(t, c, transform.Options{Passes: []string{pass}})
			}
		})
	}
}

func TestCasesSplitKeepTheirVerdictsAndAreCertified(t *testing.T) {
	for _, c := range testkit.Cases(t, "*/*") {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			checkBlocks(t, c, false)
			script := certificate(t, checkVerdict(t, c, transform.Options{}))
			checkReplay(t, script, testkit.Z3(t, script))
		})
	}
}

func TestZ3AloneFindsTheSameBlocks(t *testing.T) {
	for _, c := range slices.Concat(testkit.Cases(t, "traps/*"), testkit.Cases(t, "heaps/*-safe")) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			checkBlocks(t, c, true)
		})
	}
}

// isSpared thins out the buffers, which take far longer than the other memories. Each is still tried
// in every style, safe or with the bug. It is aliased in one style, and scrambled in every third.
func isSpared(spec heapgen.Spec) bool {
	memory := slices.Index([]string{"buffers", "words", "cursors"}, spec.Memory)
	turn := (memory + slices.Index(heapgen.Styles(), spec.Style)) % 3
	if spec.Seed > 0 {
		return memory >= 0 && (spec.Seed > 1 || turn > 0)
	}
	return memory >= 0 && spec.Twist != []string{heapgen.Safe, heapgen.Bug, heapgen.Safe}[turn] && (spec.Twist != heapgen.Alias || spec.Style != "large")
}

func TestEveryMemoryModelSplitsInEveryStyle(t *testing.T) {
	for seed := range uint64(3) {
		for _, spec := range heapgen.All(2+int(seed), seed) {
			if seed > 0 && spec.Twist != heapgen.Safe || isSpared(spec) {
				continue
			}
			t.Run(spec.String(), func(t *testing.T) {
				t.Parallel()
				generated, err := heapgen.Generate(spec)
				if err != nil {
					t.Fatal(err)
				}
				c := testkit.NewCase(t, spec.String(), generated.Text)
				checkBlocks(t, c, false)
				if seed == 0 {
					script := certificate(t, checkVerdict(t, c, transform.Options{}))
					checkReplay(t, script, testkit.Z3(t, script))
				}
			})
		}
	}
}

func TestHeapsInOneStepComeOutWithoutArrays(t *testing.T) {
	for _, c := range slices.Concat(testkit.Cases(t, "heaps/*-large-*"), testkit.Cases(t, "heaps/*-guarded-*")) {
		if strings.HasPrefix(c.Name, "regions") {
			continue
		}
		if output := testkit.Print(t, mustRun(t, testkit.Read(t, c.Text), transform.Options{}).System); strings.Contains(output, "(Array ") {
			t.Errorf("%s keeps an array:\n%s", c.Name, output)
		}
	}
}

func TestEachObjectComesOutAsAPlainArray(t *testing.T) {
	system := testkit.Read(t, testkit.Cases(t, "buffers/three-objects")[0].Text)
	output := mustRun(t, system, transform.Options{Passes: []string{"split", "scalarize", "slice"}}).System
	var signatures []string
	for _, pred := range output.Predicates {
		signatures = append(signatures, strings.ReplaceAll(fmt.Sprint(pred.Sorts), "(Array Int Int)", "A"))
	}
	if text := testkit.Print(t, output); !slices.Equal(signatures, []string{"[A Int Int]", "[A A A Int Int]"}) || strings.Contains(text, "(* 4") {
		t.Errorf("the predicates take %v:\n%s", signatures, text)
	}
}

func TestOutputIsTheSameEveryTime(t *testing.T) {
	for _, c := range testkit.Cases(t, "heaps/*-safe") {
		output := func() string {
			result := mustRun(t, testkit.Read(t, c.Text), transform.Options{})
			return fmt.Sprint(testkit.Print(t, result.System), certificate(t, result))
		}
		if first, second := output(), output(); first != second {
			t.Errorf("%s:\n%s\nand then\n%s", c.Name, first, second)
		}
	}
}

func TestBitVectorsThatLoseTheirArraysStayWithSpacer(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN) (define-sort Word () (_ BitVec 32))
		(declare-fun P ((Array Word Word) Word) Bool)
		(assert (forall ((m (Array Word Word)) (p Word)) (P (store m p #x00000000) p)))
		(assert (forall ((m (Array Word Word)) (p Word) (x Word)) (=> (and (P m p) (bvult (select m p) x)) (P (store m p x) p))))
		(assert (forall ((m (Array Word Word)) (p Word)) (=> (and (P m p) (= (select m p) #x00001234)) false)))`)
	output := testkit.Print(t, mustRun(t, system, transform.Options{}).System)
	// The Datalog engine would warn of its table, which fails the test, and then run into the limit.
	if got := testkit.Solve(t, output, "z3", "-in", "-T:60"); strings.Contains(output, "Array") || !slices.Equal(got, []string{"unsat"}) {
		t.Errorf("Z3 says %v on\n%s", got, output)
	}
}
