package main

// The check for continuous integration. It keeps no runs, since it does not care for times.

import (
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
	"github.com/chcsplit/chcsplit/internal/status"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "fail unless every file goes through, is read by Z3, keeps its verdict and reaches its block count",
		ArgsUsage: corpusUsage,
		Flags: corpusFlags(time.Minute,
			&cli.StringSliceFlag{Name: "z3", Usage: "the `PATH` of a Z3 that must read the outputs; the first is the prover too", DefaultText: "z3, or else " + pinnedZ3},
			&cli.DurationFlag{Name: "solve-timeout", Value: 500 * time.Millisecond, Usage: "how long to wait for each verdict"},
		),
		Action: withLab(check),
	}
}

// A finding is the result of checking one file.
type finding struct {
	faults, notes []string
	// confirmed says that a verdict on the output was compared with one on the input.
	confirmed, blocksReached bool
}

func (f *finding) faultf(format string, args ...any) {
	f.faults = append(f.faults, fmt.Sprintf(format, args...))
}

func check(l *lab) error {
	files, err := l.files()
	if err != nil {
		return err
	}
	findings, err := each(l, "check", l.Int("jobs"), files, (*lab).checkFile)
	if err != nil {
		return err
	}
	summary, faulty := newTable("folder", "files", "verdict confirmed", "with a block count", "count reached", "faulty"), 0
	for _, folder := range folders(files) {
		faulty = folder.count(func(i int) bool { return len(findings[i].faults) > 0 }) // The last row has all.
		summary.add(folder.name, len(folder.files),
			folder.count(func(i int) bool { return findings[i].confirmed }),
			folder.count(func(i int) bool { return files[i].Blocks > 0 }),
			folder.count(func(i int) bool { return findings[i].blocksReached }), faulty)
	}
	fmt.Fprint(l.App.Writer, summary)
	for i, finding := range findings {
		for _, line := range slices.Concat(finding.faults, finding.notes) {
			fmt.Fprintf(l.App.Writer, "%s: %s\n", files[i].Name, line)
		}
	}
	if faulty > 0 {
		return fmt.Errorf("%d of %d files are faulty", faulty, len(files))
	}
	return nil
}

func (l *lab) checkFile(f file) (finding, error) {
	var found finding
	run, err := l.preprocess(l.z3s[0], f.text)
	if err != nil {
		return found, err
	}
	if run.Status != measure.Done {
		found.faultf("chcsplit: %s", failure(run))
		return found, nil
	}
	facts, err := scan(run.Output)
	if err != nil {
		return found, err
	}
	if facts.Checks != 1 {
		found.faultf("the output has %d check-sat commands", facts.Checks)
	}
	for _, z3 := range l.z3s {
		if err := l.checkOutput(z3, f, run.Output, &found); err != nil {
			return found, err
		}
	}
	if f.Blocks == 0 {
		return found, nil
	}
	report, err := l.explain(f)
	found.blocksReached = report.blocks() >= f.Blocks
	if report.fault != "" {
		found.faultf("%s", report.fault)
	} else if !found.blocksReached {
		found.faultf("%d blocks, not %d", report.blocks(), f.Blocks)
	}
	return found, err
}

func (l *lab) checkOutput(z3 program, f file, output measure.Text, found *finding) error {
	hurried := l.within(l.Duration("solve-timeout"))
	after, err := hurried.solveOutput(z3, output)
	if err != nil {
		return err
	}
	if !after.verdict.Decided() {
		// Z3 may have been stopped while reading, or have failed only while solving.
		return l.checkReading(z3, output, found)
	}
	expected, source := f.Expected, "the expected verdict is"
	if !expected.Decided() {
		before, err := hurried.solveOriginal(z3, f)
		if err != nil {
			return err
		}
		expected, source = before.verdict, "its verdict on the input means"
	}
	found.confirmed = found.confirmed || after.verdict == expected
	if !after.verdict.Contradicts(expected) {
		return nil
	}
	dispute := fmt.Sprintf("%s says %s on the output, but %s %s", z3.label, after.verdict, source, expected)
	proved, err := l.isProved(z3, f, after.verdict)
	if proved {
		found.notes = append(found.notes, dispute+"; a checked witness for the input shows that the output is right")
	} else {
		found.faultf("%s", dispute)
	}
	return err
}

func (l *lab) checkReading(z3 program, output measure.Text, found *finding) error {
	clauses, err := l.withoutChecks(output)
	if err != nil {
		return err
	}
	reading, err := l.solveOutput(z3, clauses)
	if err == nil && reading.verdict != status.Unknown {
		found.faultf("%s cannot read the output: %s", z3.label, reading.detail)
	}
	return err
}
