package main

// Exit codes, and the messages on standard error.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"syscall"

	"github.com/chcsplit/chcsplit/smtlib"
	"github.com/urfave/cli/v2"
)

// An action ends with another code than these by returning cli.Exit(message, code).
const (
	exitSuccess  = 0
	exitFailure  = 1 // bad input, or a file that cannot be read or written
	exitUsage    = 2
	exitBySignal = 128 // plus the signal's number, as shells report it
)

// warnf prints one line on standard error.
func warnf(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "chcsplit: "+format+"\n", args...)
}

// usageErrorf returns an error about the command line.
func usageErrorf(format string, args ...any) error {
	return cli.Exit(fmt.Sprintf(format, args...), exitUsage)
}

var oneDashFlag = regexp.MustCompile(`(for (?:flag )?)-(\w[\w-]+):`)

// onUsageError respells the messages of package flag with the two dashes that the help shows.
func onUsageError(_ *cli.Context, err error, _ bool) error {
	return usageErrorf("%s", oneDashFlag.ReplaceAllString(err.Error(), "$1--$2:"))
}

// fileError returns "cannot VERB PATH: cause", without the system call that failed.
func fileError(verb, path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}

// report prints err, and returns its exit code.
func report(err error) int {
	var located *smtlib.Error
	switch {
	case err == nil:
		return exitSuccess
	case errors.Is(err, syscall.EPIPE):
		return exitBySignal + int(syscall.SIGPIPE)
	case errors.As(err, &located):
		fmt.Fprintln(os.Stderr, err) // Editors look for file:line:col at the start of a line.
	case err.Error() != "":
		warnf("%v", err)
	}
	coded, ok := err.(cli.ExitCoder) //nolint:errorlint // a wrapped *exec.ExitError has a solver's code, not ours
	if !ok {
		return exitFailure
	}
	if coded.ExitCode() == exitUsage {
		fmt.Fprintln(os.Stderr, "Try 'chcsplit --help'.")
	}
	return coded.ExitCode()
}
