//go:build unix

package process

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// stubborn ignores signals, starts a grandchild in another process group, and prints both ids.
const stubborn = `trap '' TERM INT HUP PIPE; set -m; sleep 60 & echo $$ $!; wait`

func start(ctx context.Context, t *testing.T, script string) *Process {
	t.Helper()
	p, err := Start(ctx, "bash", "-c", script)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func readIDs(t *testing.T, r io.Reader) []int {
	t.Helper()
	ids := make([]int, 2)
	if _, err := fmt.Fscan(bufio.NewReader(r), &ids[0], &ids[1]); err != nil {
		t.Fatal(err)
	}
	return ids
}

func requireGone(t *testing.T, ids []int) {
	t.Helper()
	for _, id := range ids {
		for tries := 0; ; tries++ {
			state, err := exec.Command("ps", "-o", "stat=", "-p", strconv.Itoa(id)).Output()
			if errors.Is(err, exec.ErrNotFound) {
				t.Fatal(err)
			}
			if err != nil || strings.Contains(string(state), "Z") {
				break
			}
			if tries == 500 {
				t.Fatalf("process %d is still running", id)
			}
			time.Sleep(20 * time.Millisecond)
		}
	}
}

func TestPipesStatusAndStderrTail(t *testing.T) {
	p := start(t.Context(), t, `cat; printf '%9000s' end >&2; exit 3`)
	if _, err := io.WriteString(p.Stdin, "hello"); err != nil {
		t.Fatal(err)
	}
	closeAll(p.Stdin)
	var exit *exec.ExitError
	if err := p.Wait(); !errors.As(err, &exit) || exit.ExitCode() != 3 {
		t.Errorf("Wait() = %v, want status 3", err)
	}
	if out, err := io.ReadAll(p.Stdout); string(out) != "hello" || err != nil {
		t.Errorf("stdout = %q, %v", out, err)
	}
	if tail := p.Stderr(); len(tail) != tailSize || !strings.HasSuffix(tail, "end") {
		t.Errorf("stderr has %d bytes: %q", len(tail), strings.TrimSpace(tail))
	}
}

func TestMissingProgram(t *testing.T) {
	if _, err := Start(t.Context(), "chcsplit-no-such-program"); !errors.Is(err, exec.ErrNotFound) {
		t.Errorf("by name: %v", err)
	}
	if _, err := Start(t.Context(), t.TempDir()+"/missing"); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("by path: %v", err)
	}
}

func TestCloseKillsTheGroup(t *testing.T) {
	p := start(t.Context(), t, stubborn)
	ids := readIDs(t, p.Stdout)
	p.Close()
	requireGone(t, ids)
}

func TestContextKillsTheGroup(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ids := readIDs(t, start(ctx, t, stubborn).Stdout)
	cancel()
	requireGone(t, ids)
}

func TestExitKillsWhatIsLeft(t *testing.T) {
	requireGone(t, readIDs(t, start(t.Context(), t, `set -m; sleep 60 2>/dev/null & echo $$ $!`).Stdout))
}

func TestGroupDiesWithKilledParent(t *testing.T) {
	const role = "CHCSPLIT_TEST_PARENT"
	if os.Getenv(role) != "" {
		_, _ = io.Copy(os.Stdout, start(t.Context(), t, stubborn).Stdout)
		return
	}
	parent := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), role+"=1")
	out, err := parent.StdoutPipe()
	if err = errors.Join(err, parent.Start()); err != nil {
		t.Fatal(err)
	}
	ids := readIDs(t, out)
	if err := parent.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	_ = parent.Wait()
	requireGone(t, ids)
}
