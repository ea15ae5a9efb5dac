package main

// The main job: clauses in, clauses out.

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/transform"
	"github.com/urfave/cli/v2"
)

func rewriteFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name: "output", Aliases: []string{"o"}, Value: "-", TakesFile: true,
			Usage: "write the clauses to `FILE`, which is replaced only on success (default: standard output)",
		},
		passesFlag(),
		timeoutFlag("stop after `DURATION`, such as 500ms or 2m, and print what there is: it is correct, only less split (default: no limit)"),
		z3Flag(),
		proverFlag(),
		&cli.StringFlag{
			Name: "certificate", TakesFile: true,
			Usage: "write to `FILE` the proof of the split: an SMT-LIB script whose every check-sat must answer unsat",
		},
		&cli.BoolFlag{Name: "stats", Usage: "print the size of the system and the time after each step, on standard error"},
	}
}

func rewrite(c *cli.Context) error {
	switch {
	case c.Bool("version"):
		_, err := fmt.Println("chcsplit", versionName())
		return err
	case c.NArg() == 0 && c.NumFlags() == 0 && isTerminal(os.Stdin):
		return cli.ShowAppHelp(c)
	}
	path, err := inputPath(c)
	if err != nil {
		return err
	}
	system, err := readSystem(c, path)
	if err != nil {
		return err
	}
	readTime := time.Since(started)

	clauses, err := openOutput(c.String("output"))
	if err != nil {
		return err
	}
	defer clauses.discard()
	var proof *output
	if c.IsSet("certificate") {
		proof, err = openOutput(c.String("certificate"))
		if err != nil {
			return err
		}
		defer proof.discard()
		if proof.overlaps(clauses) {
			return usageErrorf("the clauses and the certificate cannot both go to %s", clauses.name)
		}
		if proof.replaces(path) {
			return usageErrorf("the certificate would replace the input %s", path)
		}
	}

	result, err := runPasses(c, system)
	if err != nil {
		return err
	}
	writing := time.Now()
	if err := writeResult(c.Context, result, clauses, proof); err != nil {
		return err
	}
	if c.Bool("stats") {
		printStats(os.Stderr, system, result, readTime, time.Since(writing))
	}
	return nil
}

func runPasses(c *cli.Context, system *chc.System) (*transform.Result, error) {
	ctx, cancel := withTimeout(c)
	defer cancel()
	result, err := transform.Run(ctx, system, transformOptions(c))
	if err != nil {
		return nil, err
	}
	warnings := result.Warnings
	if warning := unspecified.Warning(ctx, result.System); warning != "" && ctx.Err() == nil {
		warnings = append(slices.Clip(warnings), warning)
	}
	return result, printWarnings(c, warnings)
}

// printWarnings returns an error instead after a signal, which the passes take for a time-out.
func printWarnings(c *cli.Context, warnings []string) error {
	if err := c.Err(); err != nil {
		return err
	}
	for _, warning := range warnings {
		warnf("warning: %s", warning)
	}
	return nil
}

// writeResult replaces no file before both are complete. proof may be nil.
func writeResult(ctx context.Context, result *transform.Result, clauses, proof *output) error {
	if proof != nil {
		if err := proof.write(ctx, result.WriteCertificate); err != nil {
			return err
		}
	}
	if err := clauses.write(ctx, result.System.Write); err != nil {
		return err
	}
	if proof != nil {
		if err := proof.commit(ctx); err != nil {
			return err
		}
	}
	return clauses.commit(ctx)
}
