package z3

// The exchange of text with one Z3 process.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

const (
	endOfReply = "end-of-reply"
	// memoryLimit is in megabytes. Z3 reports an error when it reaches it.
	memoryLimit = "-memory:500"
	// maxReply bounds what a reply may have beyond the terms that it repeats.
	maxReply = 16 << 20
)

var (
	errStuck = errors.New("did not answer in time and was stopped, so another run may print other clauses")
	errEnded = errors.New("ended unexpectedly")
)

type pipe struct {
	child    *process.Process
	lines    *bufio.Scanner
	patience time.Duration
}

func openPipe(ctx context.Context, path string, patience time.Duration) (*pipe, error) {
	child, err := process.Start(ctx, path, "-in", memoryLimit)
	if err != nil {
		return nil, err
	}
	lines := bufio.NewScanner(child.Stdout)
	lines.Buffer(nil, 16*maxReply)
	return &pipe{child, lines, patience}, nil
}

// ask sends commands and returns all that they print. After an error the pipe is closed.
func (p *pipe) ask(commands string) (string, error) {
	watchdog := time.AfterFunc(p.patience, p.child.Close)
	written := make(chan error)
	// Z3 may fill its output with errors before it has read all of its input.
	go func() {
		_, err := io.WriteString(p.child.Stdin, commands+"(echo \""+endOfReply+"\")\n")
		written <- err
	}()
	reply, err := p.read(maxReply + 2*len(commands))
	if err != nil {
		p.child.Close()
	}
	// A reply to commands that did not all arrive is void. The watchdog also ends this wait.
	if <-written != nil && err == nil {
		err = errEnded
	}
	if !watchdog.Stop() {
		err = errStuck
	}
	if err != nil {
		p.child.Close()
	}
	if said := strings.TrimSpace(p.child.Stderr() + reply); errors.Is(err, errEnded) && said != "" {
		err = fmt.Errorf("%w (%s)", err, excerpt(said))
	}
	return reply, err
}

func (p *pipe) read(limit int) (string, error) {
	var reply strings.Builder
	for p.lines.Scan() {
		line := strings.TrimSpace(p.lines.Text())
		switch {
		case strings.Trim(line, `"`) == endOfReply:
			return reply.String(), nil
		case strings.HasPrefix(line, "(error"):
			return "", fmt.Errorf("reported %s", excerpt(line))
		case reply.Len() > limit:
			return "", unexpected(reply.String())
		}
		reply.WriteString(line + "\n")
	}
	return reply.String(), errEnded
}

func unexpected(reply string) error {
	return fmt.Errorf("gave the unexpected reply %s", excerpt(reply))
}

// excerpt returns the start of text, fit for one line of a terminal.
func excerpt(text string) string {
	const length = 120
	if len(text) > length {
		text = text[:length] + "..."
	}
	return "`" + strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, strings.Join(strings.Fields(text), " ")) + "`"
}
