// Command bench generates the paper's family of programs, and measures chcsplit on it and on any
// corpus. It drives chcsplit and the solvers as processes. docs/benchmarks.md is its manual.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
)

const exitInterrupted = 130

func main() {
	measure.ServeMonitor()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	err := newApp().RunContext(ctx, os.Args)
	if ctx.Err() != nil {
		fmt.Fprintln(os.Stderr, "bench: interrupted")
		os.Exit(exitInterrupted)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func newApp() *cli.App {
	return &cli.App{
		Name:        "bench",
		Usage:       "measure chcsplit",
		Description: "Flags stand after the command and before the paths. Run an interrupted command again to resume it.",
		Commands: []*cli.Command{
			familyCommand(), checkCommand(), paperCommand(), buffersCommand(), corpusCommand(), reachCommand(), certificatesCommand(), readCommand(),
		},
	}
}
