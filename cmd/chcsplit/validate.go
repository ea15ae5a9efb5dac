package main

// Checking anyone's model, or a counterexample, against clauses.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/smtlib"
	"github.com/urfave/cli/v2"
)

// exitUndecided is for a witness that was neither proved nor refuted.
const exitUndecided = 3

func validateCommand() *cli.Command {
	return &cli.Command{
		Name:      "validate",
		Usage:     "check a model or a counterexample against clauses",
		ArgsUsage: "FILE WITNESS",
		Description: "WITNESS is any solver's model, or a counterexample from chcsplit solve --cex. Prints valid; or invalid, " +
			"with the first clause that fails and its values; or unknown. Either file may be -:\n\n" +
			"  chcsplit solve --model --cex problem.smt2 | chcsplit validate problem.smt2 -",
		Flags:  []cli.Flag{timeoutFlag("stop after `DURATION`, and print unknown (default: no limit)"), z3Flag()},
		Action: validate,
	}
}

func validate(c *cli.Context) error {
	if c.NArg() != 2 {
		return usageErrorf("expected two files, the clauses and the witness, found %d", c.NArg())
	}
	path, witnessPath := c.Args().Get(0), c.Args().Get(1)
	if path == "-" && witnessPath == "-" {
		return usageErrorf("the clauses and the witness cannot both come from standard input")
	}
	pool := timeshare.NewPool(1)
	checker := witness.Checker{Z3: cmp.Or(c.String("z3"), "z3"), Share: pool.NewShare(1)}
	var check func(context.Context, witness.Checker) error
	outcome := inTime(c, func(context.Context) error {
		system, _, err := readScript(c, path)
		if err != nil {
			return err
		}
		if check, err = readWitness(c, witnessPath, system); err != nil {
			return err
		}
		warnOfNoQuery(system, path)
		return hornsolver.FindZ3(checker.Z3)
	})
	if outcome == nil {
		outcome = inTime(c, func(ctx context.Context) error { return check(ctx, checker) })
		pool.Wait()
	} else if !errors.Is(outcome, context.DeadlineExceeded) {
		return outcome
	}
	answer, exit := judge(outcome, inputName(path))
	return cmp.Or(c.Err(), writeOutput(c.Context, "-", func(w io.Writer) error {
		_, err := io.WriteString(w, answer)
		return err
	}), exit)
}

// readWitness returns the check of the witness at path.
func readWitness(c *cli.Context, path string, system *chc.System) (func(context.Context, witness.Checker) error, error) {
	text, err := readInput(c, path, readText)
	if err != nil {
		return nil, err
	}
	derivation, err := witness.ReadDerivation(text, system)
	if located, ok := errors.AsType[*smtlib.Error](err); ok {
		located.File = inputName(path)
	}
	if err != nil || derivation != nil {
		return func(ctx context.Context, checker witness.Checker) error { return checker.Replay(ctx, derivation) }, err
	}
	model, err := chc.ReadModel(inputName(path), strings.NewReader(text), system)
	return func(ctx context.Context, checker witness.Checker) error {
		return checker.CheckModel(ctx, system, model)
	}, err
}

// judge turns the outcome of a check into the output, and the error that sets the exit code.
func judge(outcome error, file string) (answer string, exit error) {
	refutation, isRefuted := errors.AsType[*witness.Refutation](outcome)
	switch {
	case outcome == nil:
		return "valid\n", nil
	case isRefuted:
		return fmt.Sprintf("invalid\n%s:%v: the clause %s\n%s", file, refutation.Clause.Pos, refutation.Cause, refutation.ValueLines()), cli.Exit("", exitFailure)
	case errors.Is(outcome, context.DeadlineExceeded):
		return "unknown\n", cli.Exit("the time was up", exitUndecided)
	}
	return "unknown\n", cli.Exit(outcome.Error(), exitUndecided)
}
