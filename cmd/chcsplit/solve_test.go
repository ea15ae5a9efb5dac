//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// With one worker, one of the two solvers is paused when the signal comes.
func TestSignalWhileSolversRun(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			catchInChildren(t, signal)
			solver := filepath.Join(t.TempDir(), "solver")
			must(t, os.WriteFile(solver, []byte("#!/bin/sh\ntrap '' INT TERM HUP\nsleep 600 &\necho $$ $! >>\"$0.ids\"\nwait\n"), 0o755))
			j := newJob(t)
			j.Args = []string{"chcsplit", "solve", splittable, "--passes=none", "--jobs=1", "--solver", solver + " a", "--solver", solver + " b"}
			must(t, j.Start())
			if !eventually(func() bool {
				ids, _ := os.ReadFile(solver + ".ids")
				return len(strings.Fields(string(ids))) == 4
			}) {
				t.Fatal("the solvers were not both started")
			}
			j.requireDeathBy(t, signal)
			requireGone(t, solver+".ids")
			if signal != syscall.SIGKILL {
				j.requireNoTrace(t)
			}
		})
	}
}

func TestTimeoutWhileReading(t *testing.T) {
	j := newJob(t)
	j.Args = []string{"chcsplit", "solve", "--timeout=50ms"}
	_, err := j.StdinPipe()
	must(t, err)
	must(t, j.Run())
	if j.said.String() != "unknown\n" {
		t.Errorf("it printed %q", &j.said)
	}
}

func TestProgressIsForLongRunsAndIsErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		show := func(lasting time.Duration) string {
			var screen strings.Builder
			line := startProgress(&screen, time.Minute)
			line.describe("transforming")
			time.Sleep(lasting)
			line.stop()
			return screen.String()
		}
		if shown := show(progressDelay / 2); shown != "" {
			t.Errorf("a short run shows %q", shown)
		}
		if shown := show(3 * progressDelay); !strings.HasSuffix(shown, " of 1m0s: transforming"+clearLine) {
			t.Errorf("a long run shows %q", shown)
		}
	})
}
