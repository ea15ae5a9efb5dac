package standin

// One run of the real Z3, and the lines that it prints.

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"github.com/chcsplit/chcsplit/internal/solving/process"
	"github.com/chcsplit/chcsplit/internal/status"
)

// bounded is a further verdict of Z3: no query is reachable up to some depth.
const bounded = "bounded"

const (
	// From firstFaultCode on, an exit code of Z3 means a fault of its own and not one of the caller.
	firstFaultCode = 110
	exitBySignal   = 128 // plus the signal's number, as shells report it
)

type z3Run struct {
	child *process.Process
	cmd   *exec.Cmd
	// lines have their line ends. The channel is closed at the end of the output.
	lines chan string
	// hasMarks says that the script is an edited one.
	hasMarks bool
	// isAtEndMark says that an end mark has been read, and not yet acted on.
	isAtEndMark bool
}

// startZ3 closes Z3's standard input when feed returns.
func startZ3(ctx context.Context, args []string, feed func(io.Writer)) (*z3Run, error) {
	cmd := process.Command(program, args...)
	cmd.Stderr = os.Stderr
	child, err := process.StartCommand(ctx, cmd)
	if err != nil {
		return nil, err
	}
	z3 := &z3Run{child: child, cmd: cmd, lines: make(chan string, 1024)}
	go func() {
		feed(child.Stdin)
		_ = child.Stdin.Close() // It fails only if it is closed already.
	}()
	go z3.readLines()
	return z3, nil
}

func (z *z3Run) readLines() {
	defer close(z.lines)
	for output := bufio.NewReader(z.child.Stdout); ; {
		line, err := output.ReadString('\n')
		if line != "" {
			z.lines <- line
		}
		if err != nil {
			return
		}
	}
}

func (z *z3Run) interrupt() {
	_ = z.cmd.Process.Signal(os.Interrupt) // It fails only if Z3 has ended.
}

// stop kills Z3, and drops the rest of its output.
func (z *z3Run) stop() {
	z.child.Close()
	for range z.lines { // Draining lets readLines end.
	}
}

// hasCrashed waits for the end of Z3.
func (z *z3Run) hasCrashed() bool {
	code, _ := exitCode(z.child.Wait())
	return code >= firstFaultCode && code != exitBySignal+int(syscall.SIGINT)
}

func exitCode(end error) (int, error) {
	exit, hasExited := errors.AsType[*exec.ExitError](end)
	if !hasExited {
		return 0, end
	}
	if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return exitBySignal + int(status.Signal()), nil
	}
	return exit.ExitCode(), nil
}

func content(line string) string { return strings.TrimRight(line, "\r\n") }

func isVerdict(word string) bool {
	return word == status.Sat || word == status.Unsat || word == status.Unknown || word == bounded
}
