package main

// Reading the input, from a file or standard input.

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// inputPath returns the only operand of a command, or "-" if there is none.
func inputPath(c *cli.Context) (string, error) {
	switch {
	case c.NArg() > 1:
		operands := c.Args().Slice()
		return "", usageErrorf("expected one input file, found %d: %s%s", c.NArg(), strings.Join(operands, ", "), hintAtZ3sFlags(operands...))
	case c.NArg() == 1:
		return c.Args().First(), nil
	case isTerminal(os.Stdin):
		return "", usageErrorf("no input: name a file, or - to type it")
	}
	return "-", nil
}

// inputName returns the name of a path in messages.
func inputName(path string) string {
	if path == "-" {
		return "<stdin>"
	}
	return path
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// readSystem reads the clauses at path, and warns of what may mislead about their verdict.
func readSystem(c *cli.Context, path string) (*chc.System, error) {
	system, err := readInput(c, path, chc.Read)
	if err == nil {
		warnOfDialect(system, path)
	}
	return system, err
}

func warnOfDialect(system *chc.System, path string) {
	if system.Dialect() == chc.DialectRules {
		warnf("%s is in the rule/query dialect, whose verdicts are reversed here: sat means that "+
			"no query is reachable, where Z3 says unsat on the input", inputName(path))
	}
	warnOfNoQuery(system, path)
}

func warnOfNoQuery(system *chc.System, path string) {
	if !slices.ContainsFunc(system.Clauses, (*chc.Clause).IsQuery) {
		warnf("warning: %s has no query, or only ones that are false as written, so it is sat whatever its clauses say", inputName(path))
	}
}

// readInput passes the file at path, or standard input for "-", to read.
func readInput[T any](c *cli.Context, path string, read func(name string, r io.Reader) (T, error)) (T, error) {
	// Nothing interrupts a read from a terminal or a pipe, and nothing needs cleaning up yet.
	defer exitAtOnceOnSignal(c.Context)()
	if path == "-" {
		return read(inputName(path), os.Stdin)
	}
	var none T
	file, err := os.Open(path)
	if err != nil {
		return none, fileError("read", path, err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return none, fileError("read", path, errors.New("is a directory"))
	}
	return read(path, file)
}
