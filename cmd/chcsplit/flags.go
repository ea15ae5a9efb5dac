package main

// The flags that several commands share.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/transform"
	"github.com/urfave/cli/v2"
)

// started is when --timeout begins to count, so that it covers reading too.
var started = time.Now()

func passesFlag() cli.Flag {
	return &cli.GenericFlag{
		Name: "passes", Value: &passList{},
		Usage: "run only the passes in `LIST`, separated by commas: " + strings.Join(transform.Passes(), ", ") +
			"; none only normalises the syntax (default: all)",
	}
}

func z3Flag() cli.Flag {
	return &cli.StringFlag{Name: "z3", TakesFile: true, Usage: "use the Z3 at `PATH` (default: z3 on the search path)"}
}

func proverFlag() cli.Flag {
	return &cli.GenericFlag{
		Name: "prover", Value: &proverName{},
		Usage: "let `PROVER` check invariants: auto tries the built-in prover before Z3, z3 sends every check to Z3 (default: auto)",
	}
}

// timeoutFlag takes the usage, which names the value `DURATION`, since its effect depends on the command.
func timeoutFlag(usage string) cli.Flag {
	return &cli.GenericFlag{Name: "timeout", Value: new(duration), Usage: usage}
}

// transformOptions reads those of --passes, --z3 and --prover that the command has.
func transformOptions(c *cli.Context) transform.Options {
	options := transform.Options{Z3: c.String("z3"), OnlyZ3: c.String("prover") == "z3"}
	if passes, ok := c.Generic("passes").(*passList); ok {
		options.Passes = passes.names
	}
	return options
}

// timeout returns the value of --timeout, where 0 means no limit.
func timeout(c *cli.Context) time.Duration {
	if limit, ok := c.Generic("timeout").(*duration); ok {
		return time.Duration(*limit)
	}
	return 0
}

// withTimeout returns a context that ends on a signal, and when --timeout has passed.
func withTimeout(c *cli.Context) (context.Context, context.CancelFunc) {
	if timeout(c) == 0 {
		return context.WithCancel(c.Context)
	}
	return context.WithDeadline(c.Context, started.Add(timeout(c)))
}

// A passList is nil for all passes, and empty for none.
type passList struct{ names []string }

func (*passList) choices() []string { return append(transform.Passes(), "all", "none") }
func (l *passList) String() string  { return strings.Join(l.names, ",") }

func (l *passList) Set(text string) error {
	switch text {
	case "all":
		l.names = nil
	case "none":
		l.names = []string{}
	default:
		l.names = nil
		for name := range strings.SplitSeq(text, ",") {
			name = strings.TrimSpace(name)
			if !slices.Contains(transform.Passes(), name) {
				return fmt.Errorf("unknown pass %q: expected all, none, or some of %s", name, strings.Join(transform.Passes(), ","))
			}
			l.names = append(l.names, name)
		}
	}
	return nil
}

type proverName struct{ name string }

func (*proverName) choices() []string { return []string{"auto", "z3"} }
func (p *proverName) String() string  { return p.name }

func (p *proverName) Set(text string) error {
	if !slices.Contains(p.choices(), text) {
		return fmt.Errorf("expected %s", strings.Join(p.choices(), " or "))
	}
	p.name = text
	return nil
}

// A duration takes a bare number as seconds, as solvers and timeout(1) do.
type duration time.Duration

func (d *duration) String() string { return time.Duration(*d).String() }

func (d *duration) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	value, err := time.ParseDuration(text)
	if err != nil || value < 0 {
		return errors.New("expected a duration such as 500ms, 30s or 2m")
	}
	*d = duration(value)
	return nil
}
