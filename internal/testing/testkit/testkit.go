// Package testkit holds what the tests of several packages share: the cases, and a real solver.
package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
)

// A Case is a system whose verdict is known.
type Case struct {
	Name, Text, Verdict string
	// Blocks is how many blocks with a write and a read one of its arrays must at least have.
	Blocks int
}

var (
	statusLine = regexp.MustCompile(`\(set-info :status (\w+)\)`)
	blocksLine = regexp.MustCompile(`(?m)^; blocks: (\d+)`)
)

// NewCase takes the verdict and the block count from the text.
func NewCase(t testing.TB, name, text string) Case {
	t.Helper()
	status := statusLine.FindStringSubmatch(text)
	if status == nil {
		t.Fatalf("%s has no :status", name)
	}
	c := Case{Name: name, Text: text, Verdict: status[1]}
	if blocks := blocksLine.FindStringSubmatch(text); blocks != nil {
		c.Blocks, _ = strconv.Atoi(blocks[1]) // The pattern admits only digits.
	}
	return c
}

// Cases returns the files of testdata/cases that match a pattern such as "traps/*".
func Cases(t testing.TB, pattern string) []Case {
	t.Helper()
	_, here, _, _ := runtime.Caller(0)
	paths, err := filepath.Glob(filepath.Join(filepath.Dir(here), "..", "..", "..", "testdata", "cases", pattern+".smt2"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no case matches %s: %v", pattern, err)
	}
	var cases []Case
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, NewCase(t, strings.TrimSuffix(filepath.Base(path), ".smt2"), string(text)))
	}
	return cases
}

// Read parses clauses.
func Read(t testing.TB, text string) *chc.System {
	t.Helper()
	system, err := chc.Read("test.smt2", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return system
}

// Print returns a system as text.
func Print(t testing.TB, system *chc.System) string {
	t.Helper()
	var text strings.Builder
	if err := system.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// Solve feeds a script to a solver and returns its answers. A missing solver, or any output other
// than answers, fails the test.
func Solve(t testing.TB, script string, command ...string) []string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Stdin = strings.NewReader(script)
	output, err := cmd.CombinedOutput()
	answers := strings.Fields(string(output))
	for _, answer := range answers {
		if answer != "sat" && answer != "unsat" && answer != "unknown" {
			t.Fatalf("%s printed:\n%s", command[0], output)
		}
	}
	if err != nil {
		t.Fatalf("%s: %v", command[0], err)
	}
	return answers
}

// Spacer has loops that do not count resources. These flags end a query that is caught in one with
// unknown: soon where a test allows that answer, and late where it fails the test.
const (
	GiveUpSoon = "-t:3000"
	GiveUpLate = "-t:60000"
)

// Z3 is Solve with the z3 on PATH. A limit on resources, unlike one on time, makes it give up at
// the same point on every machine.
func Z3(t testing.TB, script string) []string {
	t.Helper()
	return Solve(t, script, "z3", "-in", "rlimit=20000000", GiveUpLate)
}
