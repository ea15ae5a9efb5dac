package main

// What chcsplit wrote in version 1 of its formats must stay good. The files are in testdata/formats/v1.

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/analysis"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

// A stored file was written for the clauses in the file input.
type stored struct {
	path, input string
	text        []byte
}

func storedFiles(t *testing.T, extension string) (files []stored) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("..", "..", "testdata", "formats", "v1", "*"+extension))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file ends in %s: %v", extension, err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, stored{path, strings.TrimSuffix(path, extension) + ".smt2", text})
	}
	return files
}

func outputOf(t *testing.T, args ...string) []byte {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "chcsplit", args...).Output()
	if err != nil {
		t.Fatalf("chcsplit %v: %v\n%s", args, err, output)
	}
	return output
}

func TestVersion1WitnessesAreValid(t *testing.T) {
	for _, file := range slices.Concat(storedFiles(t, ".model"), storedFiles(t, ".cex")) {
		if got := string(outputOf(t, "validate", file.input, file.path)); got != "valid\n" {
			t.Errorf("%s is %s", file.path, got)
		}
	}
}

func TestVersion1CertificatesReplay(t *testing.T) {
	obligations := 0
	for _, file := range storedFiles(t, ".certificate") {
		want := slices.Repeat([]string{"unsat"}, bytes.Count(file.text, []byte("(check-sat)")))
		if got := testkit.Z3(t, string(file.text)); !slices.Equal(got, want) {
			t.Errorf("%s: Z3 says %v", file.path, got)
		}
		obligations += len(want)
	}
	if obligations == 0 {
		t.Error("the certificates are empty")
	}
}

func TestVersion1ReportsDecodeWhole(t *testing.T) {
	for _, file := range storedFiles(t, ".json") {
		var report struct {
			File string `json:"file"`
			analysis.Report
		}
		if err := json.Unmarshal(file.text, &report); err != nil {
			t.Fatalf("%s: %v", file.path, err)
		}
		again, err := json.Marshal(report)
		if err != nil || !contains(decoded(t, again), decoded(t, file.text)) {
			t.Errorf("%s lost something on its way through a Report (%v):\n%s", file.path, err, again)
		}
	}
}

func TestReportsKeepTheFieldsOfVersion1(t *testing.T) {
	then, now := map[string]reflect.Type{}, map[string]reflect.Type{}
	for _, file := range storedFiles(t, ".json") {
		collectFields(then, "", decoded(t, file.text))
		collectFields(now, "", decoded(t, outputOf(t, "explain", "--json", file.input)))
	}
	for field, kind := range then {
		if now[field] != kind {
			t.Errorf("the field %s was a %v, and is now %v", field, kind, now[field])
		}
	}
}

func decoded(t *testing.T, text []byte) (value any) {
	t.Helper()
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

// contains reports whether whole is part, but for more fields.
func contains(whole, part any) bool {
	switch part := part.(type) {
	case map[string]any:
		fields, _ := whole.(map[string]any)
		for name, value := range part {
			if !contains(fields[name], value) {
				return false
			}
		}
		return true
	case []any:
		items, isList := whole.([]any)
		return isList && slices.EqualFunc(items, part, contains)
	}
	return whole == part
}

func collectFields(fields map[string]reflect.Type, path string, value any) {
	fields[path] = reflect.TypeOf(value)
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			collectFields(fields, path+"."+name, field)
		}
	case []any:
		for _, item := range value {
			collectFields(fields, path+"[]", item)
		}
	}
}
