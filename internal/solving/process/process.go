// Package process runs solvers as child processes that cannot outlive their caller. A child and
// all that it starts form one group, which is killed as a whole.
package process

import (
	"context"
	"io"
	"os"
	"os/exec"
	"runtime"
	"time"
)

// stderrGrace bounds the wait for a descendant that left the group but kept its standard error.
const stderrGrace = time.Second

// A Process is a running child. Its methods may be called from several goroutines.
type Process struct {
	// Stdin is the child's standard input. A write fails once the child has ended.
	Stdin io.WriteCloser
	// Stdout is the child's standard output. What the child wrote can be read until Close, or
	// until the context ends.
	Stdout io.ReadCloser

	cancel context.CancelFunc
	pid    int
	group  group
	stderr tail
	ended  chan struct{}
	err    error // set before ended is closed
}

// Start runs the program name, which no shell interprets. The program and its descendants are
// killed when ctx ends, on Close, and when the calling program dies. The caller must call Close.
func Start(ctx context.Context, name string, args ...string) (*Process, error) {
	return StartCommand(ctx, Command(name, args...))
}

// StartCommand is Start for a command that may have a standard error of its own.
func StartCommand(ctx context.Context, cmd *exec.Cmd) (*Process, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Unlike those of exec.Cmd, these pipes stay readable after the child has been reaped.
	childIn, stdin, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer closeAll(childIn)
	stdout, childOut, err := os.Pipe()
	if err != nil {
		closeAll(stdin)
		return nil, err
	}
	defer closeAll(childOut)

	p := &Process{Stdin: stdin, Stdout: stdout, ended: make(chan struct{})}
	ctx, p.cancel = context.WithCancel(ctx)
	cmd.Stdin, cmd.Stdout, cmd.WaitDelay = childIn, childOut, stderrGrace
	if cmd.Stderr == nil {
		cmd.Stderr = &p.stderr
	}
	started := make(chan error)
	go p.supervise(ctx, cmd, started)
	if err := <-started; err != nil {
		p.Close()
		return nil, err
	}
	context.AfterFunc(ctx, func() { closeAll(stdin, stdout) })
	return p, nil
}

func (p *Process) supervise(ctx context.Context, cmd *exec.Cmd, started chan<- error) {
	// Linux sends the parent-death signal when the starting thread ends, not its process.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(p.ended)
	group, err := startGroup(cmd)
	p.group = group
	if err == nil {
		p.pid = cmd.Process.Pid
	}
	started <- err
	if err != nil {
		return
	}
	stop := context.AfterFunc(ctx, group.kill)
	p.err = cmd.Wait()
	stop()
	group.kill()
}

// SetPaused stops or continues the child and its descendants, except on Windows.
func (p *Process) SetPaused(paused bool) { p.group.pause(paused) }

// Memory returns the bytes that the child and its descendants hold, or 0 where that is unknown.
func (p *Process) Memory() int64 { return Resident(p.pid) }

// Wait blocks until the child has ended, and returns an *exec.ExitError unless it ended with
// status 0. Descendants that the child left behind are killed.
func (p *Process) Wait() error {
	<-p.ended
	return p.err
}

// Close kills the child and its descendants, waits for the child, and closes the pipes.
func (p *Process) Close() {
	p.cancel()
	<-p.ended
	closeAll(p.Stdin, p.Stdout)
}

// Stderr returns the last few kilobytes of the child's standard error. It is complete after
// Wait or Close.
func (p *Process) Stderr() string { return p.stderr.String() }

func closeAll(pipes ...io.Closer) {
	for _, pipe := range pipes {
		_ = pipe.Close() // fails only if it is closed already
	}
}
