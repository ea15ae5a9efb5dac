package standin

// The script, from a file or as it arrives on a stream.

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/term"
)

const (
	// maxScript is the longest script that the reader takes. Of a longer one nothing is kept.
	maxScript = 256 << 20
	chunkSize = 64 << 10
)

type input struct {
	file, stream *os.File // One is nil. Z3 opens a file itself, and is fed a stream.
	// complete is closed once the whole script is there. In a dialogue that is after its answers.
	complete chan struct{}

	mutex    sync.Mutex
	received []byte
	size     int
}

// openInput takes the empty path for standard input. It fails for a terminal, where a person types.
func openInput(path string) (*input, error) {
	in := &input{stream: os.Stdin, complete: make(chan struct{})}
	if path != "" {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		in.stream = file
	}
	info, err := in.stream.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir() || term.IsTerminal(int(in.stream.Fd())):
		return nil, errors.New("not a script")
	case path != "" && info.Mode().IsRegular() && !namesDescriptor(path):
		in.file, in.stream, in.size = in.stream, nil, int(min(info.Size(), maxScript+1))
		close(in.complete)
	}
	return in, nil
}

// namesDescriptor reports whether path, like /dev/stdin, may mean another file in a child.
func namesDescriptor(path string) bool {
	return path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/")
}

// feed passes a stream on to Z3. It reads ahead, since Z3 stops reading while it solves.
func (in *input) feed(z3 io.Writer) {
	if in.stream == nil {
		return
	}
	chunks := make(chan []byte, maxScript/chunkSize)
	go in.receive(chunks)
	for chunk := range chunks {
		_, _ = z3.Write(chunk) // A Z3 that has ended wants no more.
	}
}

func (in *input) receive(chunks chan<- []byte) {
	defer close(chunks)
	finish := sync.OnceFunc(func() { close(in.complete) })
	defer finish()
	buffer := make([]byte, chunkSize)
	for {
		n, err := in.stream.Read(buffer)
		in.keep(buffer[:n])
		if bytes.HasSuffix(bytes.TrimSpace(buffer[:n]), []byte("\n(exit)")) { // Some callers keep the stream open.
			finish()
		}
		chunks <- bytes.Clone(buffer[:n])
		if err != nil {
			return
		}
	}
}

func (in *input) keep(chunk []byte) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.size += len(chunk)
	in.received = append(in.received, chunk...)
	if in.size > maxScript {
		in.received = nil
	}
}

// text returns the script so far, or "" if it cannot be had.
func (in *input) text() string {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.file != nil && in.received == nil && in.size <= maxScript {
		in.received = make([]byte, in.size)
		if _, err := in.file.ReadAt(in.received, 0); err != nil {
			in.received = nil
		}
	}
	return string(in.received)
}
