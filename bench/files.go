package main

// Going through the files of a corpus, in parallel.

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/sync/errgroup"
	"golang.org/x/term"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/bench/internal/tasks"
)

const corpusUsage = "FOLDER|FILE.set|FILE.yml|FILE.smt2..."

// A file is a task that has been read. Its :status stands in for a missing expected verdict.
type file struct {
	tasks.Task
	script.Facts
	text measure.Text
}

func corpusFlags(limit time.Duration, more ...cli.Flag) []cli.Flag {
	return labFlags(limit, append(more, jobsFlag(runtime.NumCPU()),
		&cli.StringFlag{Name: "match", Usage: "take only files whose folder/name matches `REGEXP`"},
		&cli.UintFlag{Name: "every", Value: 1, Usage: "take only each `N`th file, as a sample"},
		&cli.UintFlag{Name: "sample", Usage: "take at most `N` files of each folder, evenly spaced", DefaultText: "all"},
	)...)
}

// files reads the corpus that the command line names.
func (l *lab) files() ([]file, error) {
	paths := l.Args().Slice()
	if len(paths) == 0 {
		return nil, errors.New("name a folder, a .set file or a file of clauses")
	}
	if i := slices.IndexFunc(paths, func(path string) bool { return strings.HasPrefix(path, "-") }); i >= 0 {
		return nil, fmt.Errorf("put %s before the paths", paths[i])
	}
	pattern, err := regexp.Compile(l.String("match"))
	if err != nil {
		return nil, fmt.Errorf("--match: %w", err)
	}
	found, err := tasks.Find(paths)
	if err != nil {
		return nil, err
	}
	found = slices.DeleteFunc(found, func(t tasks.Task) bool { return !pattern.MatchString(t.Name) })
	if len(found) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	var sample []tasks.Task
	for chunk := range slices.Chunk(found, max(1, int(l.Uint("every")))) {
		sample = append(sample, chunk[0])
	}
	if most := int(l.Uint("sample")); most > 0 {
		sample = fromEachFolder(sample, most)
	}
	files := make([]file, len(sample))
	for i, task := range sample {
		if files[i], err = l.load(task); err != nil {
			return nil, fmt.Errorf("%s: %w", task.Name, err)
		}
	}
	return files, l.ctx.Err()
}

// fromEachFolder takes evenly spaced tasks, which are sorted by name. A sample of twice the size
// contains this one, so it can reuse its runs.
func fromEachFolder(all []tasks.Task, most int) (sample []tasks.Task) {
	for len(all) > 0 {
		size := slices.IndexFunc(all, func(t tasks.Task) bool { return t.Folder != all[0].Folder })
		if size < 0 {
			size = len(all)
		}
		taken := min(most, size)
		for i := range taken {
			sample = append(sample, all[i*size/taken])
		}
		all = all[size:]
	}
	return sample
}

func (l *lab) load(task tasks.Task) (file, error) {
	content, err := task.Read()
	if err != nil {
		return file{}, err
	}
	f := file{Task: task, Facts: script.Scan(content)}
	if !f.Expected.Decided() {
		f.Expected = f.asHorn(f.Status)
	}
	if task.Compressed() {
		f.text, err = l.store.Put(content)
	} else {
		f.text, err = measure.Identify(task.Path)
	}
	return f, err
}

// asHorn turns a verdict in the file's own dialect into one where sat means safe.
func (f file) asHorn(v script.Verdict) script.Verdict {
	if f.Rules {
		return v.Reversed()
	}
	return v
}

// corpusName names the folder for the tables and plots of a corpus.
func (l *lab) corpusName() string {
	if name := l.String("name"); name != "" {
		return name
	}
	var names []string
	for _, path := range l.Args().Slice() {
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		names = append(names, strings.TrimSuffix(filepath.Base(path), ".set"))
	}
	if len(names) > 3 { // A shell pattern could make the name too long.
		names = append(names[:1], "more")
	}
	return strings.Join(names, "+")
}

func nameFlag() cli.Flag {
	return &cli.StringFlag{Name: "name", Usage: "the `NAME` of the folder for tables and plots", DefaultText: "that of the corpus"}
}

// each maps items through job, on several workers, with a progress bar on a terminal.
func each[T, R any](l *lab, title string, workers int, items []T, job func(*lab, T) (R, error)) ([]R, error) {
	screen := io.Discard
	if term.IsTerminal(int(os.Stderr.Fd())) {
		screen = os.Stderr
	}
	bar := progressbar.NewOptions(len(items), progressbar.OptionSetWriter(screen), progressbar.OptionSetDescription(title),
		progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetWidth(25), progressbar.OptionThrottle(100*time.Millisecond))
	defer bar.Clear() //nolint:errcheck // Progress is not worth a failure.
	group, ctx := errgroup.WithContext(l.ctx)
	group.SetLimit(workers)
	worker := *l
	worker.ctx = ctx
	results := make([]R, len(items))
	for i, item := range items {
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				results[i], err = job(&worker, item)
			}
			if err == nil {
				_ = bar.Add(1)
			}
			return err
		})
	}
	return results, group.Wait()
}

// A folder is a row of a table: some files, by their indices.
type folder struct {
	name  string
	files []int
}

// folders groups files that are sorted by name, and ends with the whole if it has several parts.
func folders(files []file) []folder {
	var groups []folder
	all := folder{name: "**all**"}
	for i, f := range files {
		if i == 0 || f.Folder != files[i-1].Folder {
			groups = append(groups, folder{name: f.Folder})
		}
		last := &groups[len(groups)-1]
		last.files, all.files = append(last.files, i), append(all.files, i)
	}
	if len(groups) > 1 {
		groups = append(groups, all)
	}
	return groups
}

func (f folder) count(holds func(i int) bool) (n int) {
	for _, i := range f.files {
		if holds(i) {
			n++
		}
	}
	return n
}
