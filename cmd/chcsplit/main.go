// Command chcsplit rewrites constrained Horn clauses into a system that is satisfiable exactly
// when they are, and easier to solve. docs/cli.md is its manual.
package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/urfave/cli/v2"
)

// version is set by the linker in a release.
var version string

func main() {
	tuneCollector()
	if args, isZ3 := z3Arguments(os.Args); isZ3 {
		os.Exit(standInForZ3(args))
	}
	os.Exit(untilSignal(endingSignals, func(ctx context.Context) int { return run(ctx, os.Args[1:]) }))
}

func commands() []*cli.Command {
	return []*cli.Command{
		explainCommand(),
		withHintAtZ3(solveCommand()),
		validateCommand(),
		z3Command(),
		completionCommand(),
		helpCommand(),
	}
}

func newApp() *cli.App {
	app := &cli.App{
		Name:      "chcsplit",
		HelpName:  "chcsplit",
		Usage:     "split the arrays of Horn clauses by their last writes",
		ArgsUsage: "[FILE|-]",
		Description: "Reads SMT-LIB Horn clauses from FILE or standard input, and prints clauses that are " +
			"satisfiable exactly when they are, and easier to solve:\n\n  chcsplit problem.smt2 | z3 -in",
		Flags:           append(rewriteFlags(), &cli.BoolFlag{Name: "version", Usage: "print the version"}),
		Commands:        commands(),
		Action:          rewrite,
		HideHelpCommand: true,
		// A path or a command line may hold commas.
		DisableSliceFlagSeparator: true,
		// run reports errors, so that every deferred clean-up happens first.
		ExitErrHandler: func(*cli.Context, error) {},
		OnUsageError:   onUsageError,
	}
	for _, command := range app.Commands {
		command.HideHelpCommand, command.OnUsageError = true, onUsageError
	}
	cli.HelpFlag = &cli.BoolFlag{Name: "help", Aliases: []string{"h"}, Usage: "print this help"}
	app.Flags = append(app.Flags, cli.HelpFlag)
	cli.HelpPrinter = printHelp
	app.Setup()
	return app
}

// run returns the exit code.
func run(ctx context.Context, args []string) (code int) {
	defer func() {
		if fault := recover(); fault != nil {
			code = report(fmt.Errorf("internal error: %v (please report it, with the input)", fault))
		}
	}()
	app := newApp()
	if len(args) > 0 && args[0] == completeRequest {
		complete(os.Stdout, app, args[1:])
		return exitSuccess
	}
	args, err := flagsFirst(app, args)
	if err == nil {
		err = app.RunContext(ctx, append([]string{app.Name}, args...))
	}
	if ctx.Err() != nil {
		return exitFailure // The signal decides the status, and needs no message.
	}
	return report(err)
}

func versionName() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
