//go:build unix

package z3

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// fake returns the path of a shell script. Each run adds its process id to the file $0.ids.
func fake(t *testing.T, script string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(path, []byte("#!/bin/sh\necho $$ >>\"$0.ids\"\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// answering returns a script that follows the protocol, but for what it does on these commands.
func answering(checkSat, getValue string) string {
	return `while read -r line; do case "$line" in
		"(check-sat)") ` + checkSat + ` ;;
		"(get-value"*) ` + getValue + ` ;;
		"(get-info"*) echo "(:rlimit 10)" ;;
		"(echo"*) echo ` + endOfReply + ` ;;
	esac; done`
}

// endedRuns counts the runs of a fake, none of which may be left.
func endedRuns(t *testing.T, path string) int {
	t.Helper()
	text, _ := os.ReadFile(path + ".ids") // missing if it never ran
	ids := strings.Fields(string(text))
	for _, field := range ids {
		if id, err := strconv.Atoi(field); err != nil || syscall.Kill(id, 0) == nil {
			t.Errorf("process %s is still there", field)
		}
	}
	return len(ids)
}

func expectWarnings(t *testing.T, s *Solver, want ...string) {
	t.Helper()
	got := s.Warnings()
	if len(got) != len(want) {
		t.Fatalf("warnings are %q, want %q", got, want)
	}
	for i := range want {
		if !strings.Contains(got[i], want[i]) {
			t.Errorf("warning %q lacks %q", got[i], want[i])
		}
	}
}

func TestProgramThatCannotStart(t *testing.T) {
	for path, warning := range map[string]string{
		"chcsplit-no-such-solver":        "was not found",
		filepath.Join(t.TempDir(), "z3"): "was not found",
		t.TempDir():                      "could not be started",
	} {
		s := open(t, path)
		expect(t, s, status.Unknown, positive, negative)
		expect(t, s, status.Unknown, positive, negative)
		if s.Running() || s.Values(frame(x))[0] != nil {
			t.Errorf("%s runs", path)
		}
		if s.Fault() == nil {
			t.Errorf("%s is no fault", path)
		}
		expectWarnings(t, s, warning)
	}
}

func TestFaultsVoidTheVerdict(t *testing.T) {
	for name, c := range map[string]struct{ script, warning string }{
		"exit":              {"exit 0", "ended unexpectedly"},
		"crash":             {answering("echo out of memory >&2; kill -KILL $$", ":"), "ended unexpectedly (`out of memory`)"},
		"verdict and crash": {answering("echo unsat; exit 1", ":"), "ended unexpectedly"},
		"error and verdict": {answering(`echo '(error "unknown constant x")'; echo unsat`, ":"), "reported `(error \"unknown constant x\")`"},
		"verdict and error": {answering(`echo unsat; echo '(error "late")'`, ":"), "reported"},
		"unsupported":       {answering("echo unsupported; echo unsat", ":"), "unexpected reply"},
		"two verdicts":      {answering("echo unsat; echo unsat", ":"), "unexpected reply"},
		"no verdict":        {answering(":", ":"), "unexpected reply"},
		"garbage":           {answering(`printf '\033)\377\n'`, ":"), "unexpected reply `?)?"},
	} {
		t.Run(name, func(t *testing.T) {
			path := fake(t, c.script)
			s := open(t, path)
			for range maxFailures + 2 {
				expect(t, s, status.Unknown, positive)
			}
			if runs := endedRuns(t, path); runs != maxFailures {
				t.Errorf("started %d times, want %d", runs, maxFailures)
			}
			expectWarnings(t, s, c.warning, "no longer asked")
		})
	}
}

func TestEndlessReply(t *testing.T) {
	path := fake(t, "exec yes "+strings.Repeat("unsat", 200))
	s := open(t, path)
	s.patience = time.Hour
	expect(t, s, status.Unknown, positive)
	expectWarnings(t, s, "unexpected reply")
	endedRuns(t, path)
}

func TestUnknownIsNoFault(t *testing.T) {
	path := fake(t, answering("echo unknown", ":"))
	s := open(t, path)
	for range maxFailures + 2 {
		expect(t, s, status.Unknown, positive)
	}
	expectWarnings(t, s)
	s.Close()
	if endedRuns(t, path) != 1 {
		t.Error("the process was not kept")
	}
}

func TestALateAnswerIsNoFaultAndHidesNone(t *testing.T) {
	s := open(t, fake(t, "exec sleep 1000"))
	s.patience = time.Millisecond
	expect(t, s, status.Unknown, positive)
	if err := s.Fault(); err != nil {
		t.Errorf("a late answer is the fault %v", err)
	}
	s.path, s.patience = fake(t, answering("echo unsupported", ":")), time.Hour
	expect(t, s, status.Unknown, positive)
	if err := s.Fault(); err == nil || !strings.Contains(err.Error(), "unexpected reply") {
		t.Errorf("the fault is %v", err)
	}
}

func TestBadValues(t *testing.T) {
	for reply, fails := range map[string]bool{
		"((x 1) (y 2))": true, "(x)": true, "((x": true, `(error "no model")`: true,
		"((x true))": false, "((x (/ 1 2)))": false, "((x y))": false,
	} {
		s := open(t, fake(t, answering("echo sat", "echo '"+reply+"'")))
		expect(t, s, status.Sat, positive)
		if value := s.Values(frame(x))[0]; value != nil || s.Running() == fails {
			t.Errorf("%s gives %v; running: %t", reply, value, s.Running())
		}
	}
}

func TestANewProcessGetsAllFrames(t *testing.T) {
	first := answering(`[ -e "$0.asked" ] && echo '(error "lost")'; : >"$0.asked"; echo sat`, ":")
	s := open(t, fake(t, `[ -e "$0.asked" ] && exec z3 "$@"; `+first))
	expect(t, s, status.Sat, positive)
	expect(t, s, status.Unknown, positive, negative)
	expect(t, s, status.Unsat, positive, negative)
	expect(t, s, status.Sat, positive)
	expectWarnings(t, s, "lost")
}

func TestStuckProcess(t *testing.T) {
	path := fake(t, "exec sleep 600")
	s := open(t, path)
	s.patience = 50 * time.Millisecond
	expect(t, s, status.Unknown, positive)
	expect(t, s, status.Unknown, positive)
	expectWarnings(t, s, "did not answer in time", "no longer asked")
	endedRuns(t, path)
}

func TestVerdictOnAQuestionNotRead(t *testing.T) {
	long := frame(smtlib.NewVar(strings.Repeat("b", 1<<20), smtlib.Bool)) // more than a pipe holds
	for _, afterwards := range []string{"exit", "exec sleep 600"} {
		path := fake(t, `printf 'unsat\n(:rlimit 1)\n`+endOfReply+`\n'; `+afterwards)
		s := open(t, path)
		s.patience = 200 * time.Millisecond
		if got := s.Check(limit, long); got != status.Unknown {
			t.Errorf("with %q: got %s", afterwards, got)
		}
		endedRuns(t, path)
	}
}

func TestCancellationEndsAHang(t *testing.T) {
	path := fake(t, answering(`: >"$0.asked"; exec sleep 600`, ":"))
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for ctx.Err() == nil {
			if _, err := os.Stat(path + ".asked"); err == nil {
				return
			}
			time.Sleep(time.Millisecond)
		}
	}()
	s := New(ctx, path)
	s.patience = time.Hour
	expect(t, s, status.Unknown, positive)
	expect(t, s, status.Unknown, positive)
	expectWarnings(t, s)
	if runs := endedRuns(t, path); runs != 1 {
		t.Errorf("started %d times", runs)
	}
}
