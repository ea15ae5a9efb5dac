package standin

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestCommandLinesThatSolveOneScript(t *testing.T) {
	for _, c := range []struct {
		args, file, options string
		timeout             time.Duration
	}{
		{"-smt2 rlimit=9 a.smt2", "a.smt2", "-smt2 rlimit=9", 0},
		{"--in -t:250 -v:1", "", "-t:250 -v:1", 250 * time.Millisecond},
		{"-T:5 -file:a.smt2 TIMEOUT=20", "a.smt2", "TIMEOUT=20", 20 * time.Millisecond},
		{"timeout=4294967295 -- -a b.smt2", "-a b.smt2", "timeout=4294967295", 0},
	} {
		line, ok := parseCommandLine(strings.Fields(c.args))
		if !ok || line.file != c.file || !slices.Equal(line.options, strings.Fields(c.options)) || line.settings.timeout() != c.timeout {
			t.Errorf("%s: got %+v, %v", c.args, line, ok)
		}
	}
	for _, args := range []string{"", "-version", "-dimacs a.cnf", "-in a.smt2", "a.smt2 b.smt2", "-T:soon a.smt2"} {
		if _, ok := parseCommandLine(strings.Fields(args)); ok {
			t.Errorf("%q is not left to Z3", args)
		}
	}
}
