// Package tasks lists the files of a corpus with their expected verdicts.
package tasks

import (
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/internal/status"
)

// A Task is one file of clauses.
type Task struct {
	Path string
	// Name is Folder, a slash, and the rest of the path.
	Name, Folder string
	// Expected is the verdict of a manifest or a task file, where Sat means safe.
	Expected script.Verdict
}

// Find returns the tasks of folders, .set files, .yml task files and single files, each once.
func Find(paths []string) ([]Task, error) {
	f := finder{manifests: map[string]manifest{}, seen: map[string]bool{}}
	for _, path := range paths {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		info, err := os.Stat(absolute)
		if err != nil {
			return nil, err
		}
		before := f.matches
		switch {
		case info.IsDir():
			err = f.addFolder(absolute, absolute)
		case filepath.Ext(path) == ".set":
			err = f.addSet(absolute)
		default:
			err = f.addFile(filepath.Dir(absolute), absolute)
		}
		if err != nil {
			return nil, err
		}
		if f.matches == before {
			return nil, fmt.Errorf("%s has no .smt2 file", path)
		}
	}
	slices.SortStableFunc(f.tasks, func(a, b Task) int { return strings.Compare(a.Name, b.Name) })
	return f.tasks, nil
}

type finder struct {
	tasks     []Task
	matches   int // counts repeated tasks too
	seen      map[string]bool
	manifests map[string]manifest // by folder
}

func (f *finder) addFolder(root, folder string) error {
	// The separator makes the walk follow a folder that is a symbolic link.
	return filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(strings.TrimSuffix(path, ".gz")) != ".smt2" {
			return err
		}
		return f.addFile(root, path)
	})
}

// addFile takes a task file, or clauses. Those have the verdict of a task file beside them, or
// else of the nearest manifest.
func (f *finder) addFile(root, path string) error {
	if filepath.Ext(path) == ".yml" {
		input, expected, err := readTaskFile(path)
		if err != nil {
			return err
		}
		return f.add(root, input, expected)
	}
	beside := strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".smt2") + ".yml"
	if _, err := os.Stat(beside); err == nil {
		input, expected, err := readTaskFile(beside)
		if err != nil {
			return err
		}
		if input == path {
			return f.add(root, path, expected)
		}
	}
	m, err := f.manifestFor(filepath.Dir(path))
	if err != nil {
		return err
	}
	return f.add(root, path, m[path])
}

func (f *finder) add(root, path string, expected script.Verdict) error {
	if _, err := os.Stat(path); err != nil {
		return err
	}
	f.matches++
	if f.seen[path] {
		return nil
	}
	f.seen[path] = true
	name, err := filepath.Rel(root, path)
	if err != nil {
		return err
	}
	for name = filepath.ToSlash(name); strings.HasPrefix(name, "../"); {
		name = name[len("../"):]
	}
	if !strings.Contains(name, "/") {
		name = filepath.Base(filepath.Dir(path)) + "/" + name
	}
	if !expected.Decided() {
		expected = status.Unknown
	}
	folder, _, _ := strings.Cut(name, "/")
	f.tasks = append(f.tasks, Task{path, name, folder, expected})
	return nil
}

// Compressed reports whether the file is gzipped, which solvers do not read.
func (t Task) Compressed() bool { return filepath.Ext(t.Path) == ".gz" }

// Read returns the clauses, uncompressed.
func (t Task) Read() ([]byte, error) {
	if !t.Compressed() {
		return os.ReadFile(t.Path)
	}
	file, err := os.Open(t.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	plain, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(plain)
}
