package heapgen

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func generate(t *testing.T, spec Spec) Case {
	t.Helper()
	c, err := Generate(spec)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// Z3 cannot decide all of the programs unaided, so it must contradict none and confirm half.
func TestZ3AgreesOnASample(t *testing.T) {
	tried, confirmed := 0, 0
	for i, memory := range Memories() {
		for j, twist := range Twists() {
			spec := Spec{memory, Styles()[(i+3*j)%len(Styles())], twist, 2, uint64(i % 2 * (i + j))}
			c := generate(t, spec)
			z3 := exec.CommandContext(t.Context(), "z3", "-in", "rlimit=150000", testkit.GiveUpSoon, "fp.spacer.ground_pobs=false", "fp.spacer.mbqi=false")
			z3.Stdin = strings.NewReader(c.Text)
			output, err := z3.Output()
			tried++
			switch answer := strings.TrimSpace(string(output)); {
			case strings.Contains(c.Text, ":status "+answer+")"):
				confirmed++
			case answer != "unknown" && !strings.Contains(answer, "resource limit"):
				t.Errorf("%s: Z3 says %q (%v)", spec, answer, err)
			}
		}
	}
	t.Logf("Z3 confirms %d of %d", confirmed, tried)
	if 2*confirmed < tried {
		t.Error("too few verdicts are confirmed")
	}
}

func TestSeedDecidesTheText(t *testing.T) {
	for _, spec := range All(3, 7) {
		text := generate(t, spec).Text
		if text != generate(t, spec).Text {
			t.Errorf("%s: two runs differ", spec)
		}
		if strings.Contains(text, "(m ") || strings.Contains(text, "L0") {
			t.Errorf("%s: names survive:\n%s", spec, text)
		}
		spec.Seed++
		if text == generate(t, spec).Text {
			t.Errorf("%s: the seed changes nothing", spec)
		}
	}
}

func TestBlocks(t *testing.T) {
	for spec, want := range map[Spec]int{
		{"malloc", "large", Safe, 5, 0}:  5,
		{"fields", "helper", Bug, 4, 1}:  8,
		{"record", "small", Alias, 4, 0}: 0,
	} {
		if got := generate(t, spec).Blocks; got != want {
			t.Errorf("%s: %d blocks, want %d", spec, got, want)
		}
	}
}

func TestRejectsUnknownPrograms(t *testing.T) {
	for _, spec := range []Spec{{"stack", "large", Safe, 2, 0}, {"malloc", "huge", Safe, 2, 0}, {"malloc", "large", "", 2, 0}, {"malloc", "large", Alias, 1, 0}} {
		if _, err := Generate(spec); err == nil {
			t.Errorf("%s: no error", spec)
		}
	}
}
