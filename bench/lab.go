package main

// What all measuring commands share: their flags, the programs, the limits and the store.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/chart"
	"github.com/chcsplit/chcsplit/bench/internal/measure"
)

const (
	megabyte = 1_000_000
	// pinnedZ3 is where "make z3" puts it.
	pinnedZ3 = ".tools/bin/z3"
)

// A lab runs programs for one command.
type lab struct {
	*cli.Context
	ctx      context.Context
	store    *measure.Store
	results  string
	limits   measure.Limits
	chcsplit program
	z3s      []program // at least one; the first is the default
}

// A program is a binary, with a label for tables.
type program struct {
	measure.Text
	label string
}

func labFlags(limit time.Duration, more ...cli.Flag) []cli.Flag {
	return append(more,
		&cli.DurationFlag{Name: "timeout", Value: limit, Usage: "the wall time for each file"},
		&cli.Int64Flag{Name: "memory", Value: 4000, Usage: "the `MB` of resident memory for each run"},
		&cli.StringFlag{Name: "chcsplit", Usage: "the `PATH` of chcsplit", DefaultText: "built from this checkout"},
	)
}

func z3Flag() cli.Flag {
	return &cli.StringFlag{Name: "z3", Usage: "the `PATH` of Z3", DefaultText: "z3, or else " + pinnedZ3}
}

func resultsFlag() cli.Flag {
	return &cli.StringFlag{Name: "results", Value: "results", Usage: "the `FOLDER` for runs, tables and plots"}
}

func jobsFlag(jobs int) cli.Flag {
	return &cli.IntFlag{Name: "jobs", Aliases: []string{"j"}, Value: jobs, Usage: "how many runs to make at once"}
}

// withLab makes a command's action. A command without the flag --results keeps no runs.
func withLab(action func(*lab) error) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		l := &lab{Context: c, ctx: c.Context, results: c.String("results"), limits: measure.Limits{Time: c.Duration("timeout"), Memory: c.Int64("memory") * megabyte}}
		if l.limits.Time <= 0 || l.limits.Memory <= 0 || c.IsSet("jobs") && c.Int("jobs") <= 0 {
			return errors.New("--timeout, --memory and --jobs must be positive")
		}
		if l.results == "" {
			if l.results, err = os.MkdirTemp("", "chcsplit-bench-"); err != nil {
				return err
			}
			defer os.RemoveAll(l.results)
		}
		if l.store, err = measure.Open(l.results); err != nil {
			return err
		}
		defer l.store.Close()
		if err := l.findPrograms(); err != nil {
			return err
		}
		return action(l)
	}
}

func (l *lab) findPrograms() (err error) {
	names := l.StringSlice("z3")
	if len(names) == 0 {
		names = []string{"z3"}
		if one, ok := l.Value("z3").(string); ok && one != "" {
			names[0] = one
		} else if _, err := exec.LookPath("z3"); err != nil {
			names[0] = pinnedZ3
		}
	}
	for _, name := range names {
		z3, err := l.find("Z3", name)
		if err != nil {
			return fmt.Errorf(`%w; "make z3" gets one`, err)
		}
		l.z3s = append(l.z3s, z3)
	}
	path := l.String("chcsplit")
	if path == "" {
		if path, err = l.build(); err != nil {
			return err
		}
	}
	l.chcsplit, err = l.find("chcsplit", path)
	return err
}

// build leaves out the commit's name, so that runs stay valid until the code changes.
func (l *lab) build() (string, error) {
	path, err := filepath.Abs(filepath.Join(l.results, "bin", "chcsplit"))
	if err != nil {
		return "", err
	}
	cmd := exec.CommandContext(l.ctx, "go", "build", "-buildvcs=false",
		"-o", filepath.Dir(path)+string(filepath.Separator), "github.com/chcsplit/chcsplit/cmd/chcsplit")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("cannot build chcsplit (name a binary with --chcsplit): %w\n%s", err, output)
	}
	return path, nil
}

var versionNumber = regexp.MustCompile(`\d+(\.\d+)+`)

// find labels a program with its kind and its version.
func (l *lab) find(kind, name string) (program, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return program{}, fmt.Errorf("no %s: %w", kind, err)
	}
	binary, err := measure.Identify(path)
	if err != nil {
		return program{}, err
	}
	job := measure.Job{Program: binary, Args: []any{"--version"}, Limits: measure.Limits{Time: time.Minute, Memory: 1000 * megabyte}}
	run, err := l.store.Measure(l.ctx, job)
	if err != nil {
		return program{}, err
	}
	output, err := os.ReadFile(run.Output.Path)
	if version := versionNumber.Find(output); version != nil {
		kind += " " + string(version)
	}
	return program{binary, kind}, err
}

// run measures p on args, which are as in measure.Job, or reuses an earlier run.
func (l *lab) run(p program, args ...any) (measure.Run, error) {
	return l.store.Run(l.ctx, measure.Job{Program: p.Text, Args: args, Limits: l.limits})
}

// within returns a lab with another time limit.
func (l *lab) within(limit time.Duration) *lab {
	other := *l
	other.limits.Time = limit
	return &other
}

// method says under which conditions a table was measured.
func (l *lab) method() string {
	return fmt.Sprintf("%s; %g s and %d MB a run; %d cores, %d at a time; %s/%s.", l.z3s[0].label,
		l.limits.Time.Seconds(), l.limits.Memory/megabyte, runtime.NumCPU(), max(1, l.Int("jobs")), runtime.GOOS, runtime.GOARCH)
}

// save writes a file below the folder of results.
func (l *lab) save(name string, write func(io.Writer) error) error {
	path := filepath.Join(l.results, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := errors.Join(write(file), file.Close()); err != nil {
		return err
	}
	fmt.Fprintln(l.App.ErrWriter, "wrote", path)
	return nil
}

// savePlot writes name.png and name.svg.
func (l *lab) savePlot(name string, figure chart.Figure) error {
	for _, format := range []string{"png", "svg"} {
		if err := l.save(name+"."+format, func(w io.Writer) error { return figure.Write(w, format) }); err != nil {
			return err
		}
	}
	return nil
}
