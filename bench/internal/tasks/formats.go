package tasks

// The files that list tasks and verdicts: BenchExec's .set and .yml, and MANIFEST.tsv.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/internal/status"
)

// addSet reads a pattern from each line, relative to the set's folder.
func (f *finder) addSet(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	root := filepath.Dir(path)
	for i, line := range lines(text) {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") {
			continue
		}
		matches, err := filepath.Glob(resolve(root, line))
		if err != nil || len(matches) == 0 {
			return fmt.Errorf("%s:%d: no file matches %s", path, i+1, line)
		}
		for _, match := range matches {
			add := f.addFile
			if info, err := os.Stat(match); err == nil && info.IsDir() {
				add = f.addFolder
			}
			if err := add(root, match); err != nil {
				return err
			}
		}
	}
	return nil
}

// readTaskFile follows CHC-COMP, where the verdict true is sat.
func readTaskFile(path string) (input string, expected script.Verdict, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return "", "", err
	}
	var task struct {
		Inputs     any `yaml:"input_files"`
		Properties []struct {
			Verdict any `yaml:"expected_verdict"`
		}
	}
	if err := yaml.Unmarshal(text, &task); err != nil {
		return "", "", fmt.Errorf("%s: %w", path, err)
	}
	if list, ok := task.Inputs.([]any); ok && len(list) == 1 {
		task.Inputs = list[0]
	}
	input, ok := task.Inputs.(string)
	if !ok {
		return "", "", fmt.Errorf("%s: input_files must name one file", path)
	}
	for _, property := range task.Properties {
		if holds, ok := property.Verdict.(bool); ok && expected != status.Unsat {
			expected = map[bool]script.Verdict{true: status.Sat, false: status.Unsat}[holds]
		}
	}
	return resolve(filepath.Dir(path), input), expected, nil
}

// A manifest maps absolute paths to verdicts.
type manifest map[string]script.Verdict

// manifestFor returns the manifest of folder, or of the nearest folder above that has one.
func (f *finder) manifestFor(folder string) (manifest, error) {
	if m, ok := f.manifests[folder]; ok {
		return m, nil
	}
	m, err := readManifest(filepath.Join(folder, "MANIFEST.tsv"))
	if errors.Is(err, fs.ErrNotExist) {
		if err = nil; filepath.Dir(folder) != folder {
			m, err = f.manifestFor(filepath.Dir(folder))
		}
	}
	f.manifests[folder] = m
	return m, err
}

func readManifest(path string) (manifest, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows := lines(text)
	header := strings.Split(rows[0], "\t")
	file, expected := slices.Index(header, "file"), slices.Index(header, "expected")
	if file < 0 || expected < 0 {
		return nil, fmt.Errorf(`%s:1: the columns "file" and "expected" are needed`, path)
	}
	m := manifest{}
	for i, row := range rows[1:] {
		if row == "" {
			continue
		}
		fields := strings.Split(row, "\t")
		if len(fields) <= max(file, expected) || !slices.Contains([]string{"sat", "unsat", "unknown"}, fields[expected]) {
			return nil, fmt.Errorf("%s:%d: a file and one of sat, unsat and unknown are needed", path, i+2)
		}
		m[resolve(filepath.Dir(path), fields[file])] = script.Verdict(fields[expected])
	}
	return m, nil
}

func lines(text []byte) []string {
	return strings.Split(strings.ReplaceAll(strings.TrimPrefix(string(text), "\ufeff"), "\r\n", "\n"), "\n")
}

func resolve(folder, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(folder, path)
}
