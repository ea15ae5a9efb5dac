package main

// Standing in for Z3, and pointing to that from the other commands.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/chcsplit/chcsplit/internal/solving/process"
	"github.com/chcsplit/chcsplit/internal/solving/standin"
	"github.com/chcsplit/chcsplit/smtlib"
	"github.com/urfave/cli/v2"
)

// z3Command is for help and completion. Z3's arguments do not go through package cli: see z3Arguments.
func z3Command() *cli.Command {
	return &cli.Command{
		Name: "z3", Usage: "take Z3's command line, and answer as Z3 does", ArgsUsage: "FILE|-in",
		Description: "The flags are Z3's own, such as -smt2, -T:60 and rlimit=1000. Horn problems go through chcsplit and the real Z3 " +
			"at once, and all else goes to the real Z3 alone. A link to chcsplit that is called z3 does the same:\n\n" +
			"  ln -s \"$(command -v chcsplit)\" links/z3\n  PATH=$PWD/links:$PATH your-verifier",
		Action: func(*cli.Context) error { return usageErrorf("z3 must come first, and takes only Z3's flags") },
	}
}

// z3Arguments returns Z3's command line, and whether the program was called with one.
func z3Arguments(argv []string) ([]string, bool) {
	switch {
	case process.IsNamedZ3(argv[0]):
		return argv[1:], true
	case len(argv) > 1 && argv[1] == "z3":
		return argv[2:], true
	}
	return nil, false
}

// standInForZ3 returns the exit code. Ctrl-C does not end Z3, but only its current question.
func standInForZ3(args []string) int {
	interrupts := make(chan os.Signal, 1)
	if !signal.Ignored(os.Interrupt) {
		signal.Notify(interrupts, os.Interrupt)
	}
	return untilSignal([]os.Signal{syscall.SIGTERM, syscall.SIGHUP}, func(ctx context.Context) int {
		code, err := standin.Run(ctx, args, interrupts)
		if err != nil && ctx.Err() == nil {
			return report(err)
		}
		return code
	})
}

// hintAtZ3sFlags returns a line to add to a usage error, if one of args is meant for Z3.
func hintAtZ3sFlags(args ...string) string {
	i := slices.IndexFunc(args, standin.LooksLikeZ3s)
	if i < 0 {
		return ""
	}
	return fmt.Sprintf("\n%s is for Z3: 'chcsplit z3 ARGS...' takes Z3's command line, and answers as Z3 does.", args[i])
}

// withHintAtZ3 makes command name the way out for an input that is not wrong, only beyond the reader.
func withHintAtZ3(command *cli.Command) *cli.Command {
	action := command.Action
	command.Action = func(c *cli.Context) error {
		err := action(c)
		refusal, isRefusal := errors.AsType[*smtlib.Error](err)
		says := func(words string) bool { return strings.Contains(refusal.Cause, words) }
		if isRefusal && !says("unknown s") && slices.ContainsFunc([]string{"unsupported", "not a Horn", "the limit of", "declare-var"}, says) {
			return fmt.Errorf("%w\n'chcsplit z3 FILE' passes what chcsplit cannot read on to Z3", err)
		}
		return err
	}
	return command
}
