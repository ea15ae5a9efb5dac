package main

// Writing the certificate of every file, and replaying it with two solvers.

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/internal/status"
)

func certificatesCommand() *cli.Command {
	return &cli.Command{
		Name:      "certificates",
		Usage:     "fail unless Z3 and cvc5 both replay the certificate of every file",
		ArgsUsage: corpusUsage,
		Flags: corpusFlags(time.Minute, z3Flag(), resultsFlag(), nameFlag(),
			&cli.StringFlag{Name: "cvc5", Value: "cvc5", Usage: "the `PATH` of cvc5"}),
		Action: withLab(certificates),
	}
}

type replayer struct {
	program
	options []any
}

// A replay is the fate of one certificate.
type replay struct {
	obligations int
	unwritten   string   // why there is none
	faults      []string // by replayer; empty if all obligations were proved
}

func certificates(l *lab) error {
	cvc5, err := l.find("cvc5", l.String("cvc5"))
	if err != nil {
		return err
	}
	replayers := []replayer{{l.z3s[0], nil}, {cvc5, []any{"--incremental"}}}
	files, err := l.files()
	if err != nil {
		return err
	}
	replays, err := each(l, "certificates", l.Int("jobs"), files, func(l *lab, f file) (replay, error) { return l.replay(f, replayers) })
	if err != nil {
		return err
	}
	summary := newTable("folder", "files", "with obligations", "obligations", "replayed by "+replayers[0].label, "replayed by "+replayers[1].label)
	for _, folder := range folders(files) {
		obligations := 0
		for _, i := range folder.files {
			obligations += replays[i].obligations
		}
		row := []any{folder.name, len(folder.files), folder.count(func(i int) bool { return replays[i].obligations > 0 }), obligations}
		for j := range replayers {
			row = append(row, folder.count(func(i int) bool { return replays[i].obligations > 0 && replays[i].faults[j] == "" }))
		}
		summary.add(row...)
	}
	faults := newTable("file", "program", "fault")
	for i, r := range replays {
		if r.unwritten != "" {
			faults.add(files[i].Name, "chcsplit", r.unwritten)
		}
		for j, fault := range r.faults {
			if fault != "" {
				faults.add(files[i].Name, replayers[j].label, fault)
			}
		}
	}
	report := summary.section("Certificates. %s", l.method()) + faults.section("**Failures.**")
	fmt.Fprint(l.App.Writer, report)
	if err := l.save(filepath.Join(l.corpusName(), "certificates.md"), text(report)); err != nil || len(faults) == 1 {
		return err
	}
	return fmt.Errorf("failures: %d", len(faults)-1)
}

func (l *lab) replay(f file, replayers []replayer) (replay, error) {
	written, err := l.preprocess(l.z3s[0], f.text, "-o", os.DevNull, "--certificate", "/dev/stdout")
	if err != nil || written.Status != measure.Done {
		return replay{unwritten: failure(written)}, err
	}
	if written.Output.Size == 0 {
		return replay{unwritten: "the certificate is empty"}, nil
	}
	facts, err := scan(written.Output)
	if err != nil {
		return replay{}, err
	}
	r := replay{obligations: facts.Checks}
	for _, solver := range replayers {
		run, err := l.run(solver.program, append([]any{written.Output}, solver.options...)...)
		if err != nil {
			return r, err
		}
		output, err := os.ReadFile(run.Output.Path)
		if err != nil {
			return r, err
		}
		r.faults = append(r.faults, replayFault(run, string(output), r.obligations))
	}
	return r, nil
}

// replayFault is empty if the output is "unsat" once for each obligation, and nothing else.
func replayFault(run measure.Run, output string, obligations int) string {
	proved := 0
	for line := range strings.Lines(output) {
		line = strings.TrimSpace(line)
		if script.Verdict(line) != status.Unsat {
			return fmt.Sprintf("obligation %d of %d: %s", proved+1, obligations, brief(line))
		}
		proved++
	}
	switch {
	case run.Status != measure.Done:
		return fmt.Sprintf("after %d of %d obligations: %s", proved, obligations, failure(run))
	case proved != obligations:
		return fmt.Sprintf("%d answers to %d obligations", proved, obligations)
	}
	return ""
}
