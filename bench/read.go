package main

// chcsplit's reader and printer against Z3's reader.

import (
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
)

func readCommand() *cli.Command {
	return &cli.Command{
		Name:      "read",
		Usage:     "time chcsplit --passes=none against a Z3 that only reads",
		ArgsUsage: corpusUsage,
		Flags: labFlags(time.Minute, z3Flag(),
			&cli.UintFlag{Name: "repeat", Value: 11, Usage: "take the median of `N` runs of each, in turns"}),
		Action: withLab(read),
	}
}

func read(l *lab) error {
	files, err := l.files()
	if err != nil {
		return err
	}
	repeat := max(1, int(l.Uint("repeat")))
	rows, err := each(l, "read", 1, files, func(l *lab, f file) (table, error) { return l.timeReading(f, repeat) })
	if err != nil {
		return err
	}
	t := newTable("file", "size (kB)", "chcsplit (s)", "Z3 (s)", "ratio", "chcsplit (CPU s)", "Z3 (CPU s)", "chcsplit (MB)", "Z3 (MB)")
	for _, row := range rows {
		t = append(t, row...)
	}
	fmt.Fprint(l.App.Writer, t.section("chcsplit reads and prints, and Z3 only reads; medians of %d runs. %s", repeat, l.method()))
	return nil
}

func (l *lab) timeReading(f file, repeat int) (row table, _ error) {
	clauses, err := l.withoutChecks(f.text)
	if err != nil {
		return nil, err
	}
	jobs := [2]measure.Job{
		{Program: l.chcsplit.Text, Args: []any{"--passes=none", f.text}, Limits: l.limits},
		{Program: l.z3s[0].Text, Args: []any{clauses}, Limits: l.limits},
	}
	var walls, cpus [2][]time.Duration
	var memories [2][]int64
	for range repeat {
		for i, job := range jobs {
			run, err := l.store.Measure(l.ctx, job)
			if err != nil {
				return nil, err
			}
			if run.Status != measure.Done {
				return nil, fmt.Errorf("%s cannot read %s: %s", job.Program.Path, f.Name, failure(run))
			}
			walls[i], cpus[i], memories[i] = append(walls[i], run.Time), append(cpus[i], run.CPU), append(memories[i], run.Memory)
		}
	}
	ours, theirs := median(walls[0]), median(walls[1])
	row.add(f.Name, (f.text.Size+500)/1000, seconds(ours), seconds(theirs), fmt.Sprintf("%.2f", ours.Seconds()/theirs.Seconds()),
		seconds(median(cpus[0])), seconds(median(cpus[1])), megabytes(median(memories[0])), megabytes(median(memories[1])))
	return row, nil
}
