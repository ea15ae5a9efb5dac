package timeshare

// Running one program to its end.

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

// maxOutput bounds the memory that a program gone wild can take.
const maxOutput = 256 << 20

// A Command is a program with its input.
type Command struct {
	Args  []string // the program first
	Stdin string
	// Enough, unless nil, sees each line of the output, and ends the program by returning true.
	Enough func(line string) bool
}

// Output is what a program printed.
type Output struct {
	Stdout, Stderr string
	// Exit says why the program ended, unless it succeeded or had printed enough.
	Exit error
}

// Run waits for a worker, and runs the command in the time of s. The error is for a program that
// did not start. If ctx ends, the output is what there was until then.
func (s *Share) Run(ctx context.Context, command Command) (Output, error) {
	t := s.enter()
	defer t.leave()
	select {
	case <-t.admitted:
	case <-ctx.Done():
		return Output{}, ctx.Err()
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	child, err := process.Start(ctx, command.Args[0], command.Args[1:]...)
	if err != nil {
		return Output{}, err
	}
	t.attach(tenant{child.SetPaused, child.Memory, func() { cancel(ErrOutOfMemory) }})
	go func() {
		// A program that stops reading says why in its output.
		_, _ = io.WriteString(child.Stdin, command.Stdin)
		_ = child.Stdin.Close()
	}()
	var output Output
	var stdout strings.Builder
	for lines := bufio.NewReader(io.LimitReader(child.Stdout, maxOutput)); ; {
		line, err := lines.ReadString('\n')
		stdout.WriteString(line)
		if stdout.Len() >= maxOutput {
			output.Exit = errors.New("too much output")
			break
		}
		if err != nil {
			output.Exit = child.Wait()
			break
		}
		if command.Enough != nil && command.Enough(line) {
			break
		}
	}
	child.Close()
	if cause := context.Cause(ctx); errors.Is(cause, ErrOutOfMemory) {
		output.Exit = cause
	}
	output.Stdout, output.Stderr = stdout.String(), child.Stderr()
	return output, nil
}
