package transform

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/pass"
)

var update = flag.Bool("update", false, "write the table in docs/steps.md from the list of passes")

func TestTableOfSteps(t *testing.T) {
	const path, rule = "../docs/steps.md", "|---|---|---|\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, _, _ := strings.Cut(string(page), rule)
	want += rule
	for _, p := range pass.Sequence(pipeline, paperPipeline).Passes() {
		want += fmt.Sprintf("| `%s` | `%s` | %s |\n", p.Name, strings.Join(p.SelectedBy, "`, `"), p.Description)
	}
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(page) != want {
		t.Errorf("%s is out of date; run go test ./transform -run TableOfSteps -update", path)
	}
}

func TestEachStepHasItsOwnNameAndCanBeSelected(t *testing.T) {
	for _, p := range pass.Sequence(pipeline, paperPipeline).Passes() {
		if stepsByName[p.Name] != p {
			t.Errorf("two steps are called %s", p.Name)
		}
		if len(p.SelectedBy) == 0 || slices.ContainsFunc(p.SelectedBy, func(name string) bool { return !slices.Contains(Passes(), name) }) {
			t.Errorf("%s is selected by %v, but the names are %v", p.Name, p.SelectedBy, Passes())
		}
	}
}
