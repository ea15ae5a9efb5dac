package main

// Solving: a verdict and its witness, for the clauses as they were written.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/internal/textfile"
	"github.com/chcsplit/chcsplit/smtlib"
	"github.com/chcsplit/chcsplit/solve"
	"github.com/urfave/cli/v2"
)

func solveCommand() *cli.Command {
	return &cli.Command{
		Name:      "solve",
		Usage:     "run Horn solvers, and answer for the input",
		ArgsUsage: "[FILE|-]",
		Description: "Races solvers on the input and on its transformation, and prints sat, unsat or unknown. " +
			"The verdict is checked against the input, and a warning says if that was not possible. " +
			"A model or counterexample is in the input's own predicates.",
		Flags: []cli.Flag{
			&cli.GenericFlag{
				Name: "solver", Value: &solverList{},
				Usage: "run `SOLVER`: z3, eldarica, golem, or a command line that takes a file last or at {}; may be repeated (default: z3)",
			},
			&cli.BoolFlag{Name: "model", Usage: "after sat, print a model, as (get-model) in the input does"},
			&cli.BoolFlag{Name: "cex", Usage: "after unsat, print a derivation of false"},
			&cli.BoolFlag{Name: "checked", Usage: "print unknown rather than a verdict that could not be checked"},
			&cli.BoolFlag{Name: "unchecked", Usage: "print the first verdict without a check, unless its witness is asked for"},
			timeoutFlag("stop after `DURATION`, such as 500ms or 2m, and print unknown if there is no verdict (default: no limit)"),
			&cli.IntFlag{Name: "jobs", Aliases: []string{"j"}, Usage: "let `N` solvers run at once, while the others wait their turn (default: the cores)"},
			&cli.GenericFlag{
				Name: "memory", Value: new(byteCount),
				Usage: "end the largest run whenever all together hold more than `SIZE`, such as 500MB or 4GB (default: 80% of the memory)",
			},
			&cli.BoolFlag{Name: "no-portfolio", Usage: "solve the transformed system only"},
			passesFlag(), z3Flag(), proverFlag(),
			&cli.BoolFlag{Name: "stats", Usage: "print the runs, which gave the verdict, and whether it was checked, on standard error"},
		},
		Action: solveInput,
	}
}

func solveInput(c *cli.Context) error {
	if c.IsSet("jobs") && c.Int("jobs") < 1 {
		return usageErrorf("--jobs must be at least 1")
	}
	if c.Bool("checked") && c.Bool("unchecked") {
		return usageErrorf("--checked and --unchecked exclude each other")
	}
	path, err := inputPath(c)
	if err != nil {
		return err
	}
	system, script, err := readScriptInTime(c, path)
	if err != nil {
		return err
	}
	result := &solve.Result{Verdict: solve.Unknown}
	reading := time.Since(started)
	if system != nil {
		if result, err = runSolvers(c, system, script); err != nil {
			fmt.Println(solve.Unknown) // for scripts that read the verdict only
			return err
		}
	}
	if err := printWarnings(c, result.Warnings); err != nil {
		return err
	}
	if c.Bool("stats") {
		printRuns(os.Stderr, result, reading)
	}
	return writeOutput(c.Context, "-", func(w io.Writer) error { return writeAnswer(w, system, inputName(path), result) })
}

// readScriptInTime returns no system if --timeout passes first, as it may on a pipe.
func readScriptInTime(c *cli.Context, path string) (*chc.System, string, error) {
	var system *chc.System
	var script string
	err := inTime(c, func(context.Context) (err error) {
		system, script, err = readScript(c, path)
		return err
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, "", nil
	} else if err != nil {
		return nil, "", err
	}
	warnOfDialect(system, path)
	return system, script, nil
}

// inTime returns the error of work, or that of its context as soon as --timeout passes or a signal
// comes. Work that does not look at its context then runs on, until the program ends.
func inTime(c *cli.Context, work func(context.Context) error) error {
	ctx, cancel := withTimeout(c)
	defer cancel()
	done := make(chan error, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				done <- fmt.Errorf("internal error: %v (please report it, with the input)", fault)
			}
		}()
		done <- work(ctx)
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// readScript returns the clauses at path, and their text.
func readScript(c *cli.Context, path string) (*chc.System, string, error) {
	script, err := readInput(c, path, readText)
	if err != nil {
		return nil, "", err
	}
	system, err := chc.Read(inputName(path), strings.NewReader(script))
	return system, script, err
}

func readText(name string, r io.Reader) (string, error) {
	text, err := textfile.Read(r)
	if err != nil {
		return "", &smtlib.Error{File: name, Pos: smtlib.Pos{Line: 1, Col: 1}, Cause: err.Error()}
	}
	return text, nil
}

func runSolvers(c *cli.Context, system *chc.System, script string) (*solve.Result, error) {
	ctx, cancel := withTimeout(c)
	defer cancel()
	options := solve.Options{
		Jobs: c.Int("jobs"), NoPortfolio: c.Bool("no-portfolio"), Transform: transformOptions(c), Script: script,
		Model: c.Bool("model") || system.WantsModel(), Counterexample: c.Bool("cex"),
		Checked: c.Bool("checked"), Unchecked: c.Bool("unchecked"),
	}
	if memory, ok := c.Generic("memory").(*byteCount); ok {
		options.Memory = int64(*memory)
	}
	if solvers, ok := c.Generic("solver").(*solverList); ok {
		options.Solvers = solvers.lines
	}
	if isTerminal(os.Stderr) && os.Getenv("TERM") != "dumb" {
		line := startProgress(os.Stderr, timeout(c))
		defer line.stop()
		options.Progress = line.describe
	}
	return solve.Solve(ctx, system, options)
}

func writeAnswer(w io.Writer, system *chc.System, file string, result *solve.Result) error {
	_, err := fmt.Fprintln(w, result.Verdict)
	switch {
	case err == nil && result.Model != nil:
		err = chc.WriteModel(w, system, result.Model)
	case err == nil && result.Counterexample != nil:
		_, err = io.WriteString(w, witness.DerivationText(system, file, result.Counterexample))
	}
	return err
}

func printRuns(w io.Writer, result *solve.Result, reading time.Duration) {
	fmt.Fprintf(w, "%8s  %-8s %s\n", "seconds", "outcome", "run")
	for _, run := range result.Runs {
		fmt.Fprintf(w, "%8.3f  %-8s %s\n", (reading + run.Ended).Seconds(), run.Outcome, run.Name)
	}
	if result.By != "" {
		fmt.Fprintf(w, "%s by %s\n", result.Verdict, result.By)
		fmt.Fprintln(w, map[bool]string{true: "checked", false: "unchecked"}[result.Checked])
	}
}
