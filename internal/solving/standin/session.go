package standin

// Passing Z3's output on, from the start of the script to the exit code.

import (
	"bufio"
	"context"
	"io"
	"os"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/internal/status"
)

type session struct {
	ctx        context.Context
	started    time.Time
	line       commandLine
	input      *input
	interrupts <-chan os.Signal
	out        *bufio.Writer

	z3     *z3Run
	script *script // nil while Z3 is on its own
	// early counts the lines that were passed on before the script was complete.
	early    int
	verdicts int // that were printed
	// pieces wait for their marks, and epilogue for the end of the output.
	pieces   []string
	epilogue string
	// hasFailed says that an error was printed, which a later run of Z3 may not repeat.
	hasFailed bool
}

func (s *session) run() (code int, err error) {
	defer func() { s.z3.stop() }()
	if s.awaitScript() {
		s.script = scanScript(s.input.text(), s.line.settings)
	}
	if s.script != nil && s.markQuestions() {
		for i := range s.script.questions {
			s.settle(i)
			if !s.passOnUntilEndMark() {
				break
			}
		}
	}
	s.passOnUntilEndMark()
	if s.ctx.Err() != nil {
		if countQuestions(s.input.text(), s.verdicts+1) > s.verdicts {
			s.print(status.Unknown + "\n")
		}
		return 0, s.out.Flush()
	}
	s.print(s.epilogue)
	if err := s.out.Flush(); err != nil {
		return 0, err
	}
	code, err = exitCode(s.z3.child.Wait())
	if code == 0 && s.hasFailed && s.z3.hasMarks {
		code = 1
	}
	return code, err
}

// awaitScript passes Z3's output on until the script is complete. It reports false if a verdict
// comes first, as it does in a dialogue.
func (s *session) awaitScript() bool {
	for s.verdicts == 0 && s.out.Flush() == nil {
		select { // Of two that are ready, Go would pick any.
		case <-s.input.complete:
			return true
		default:
		}
		select {
		case <-s.input.complete:
		case <-s.interrupts:
			s.z3.interrupt()
		case line, isOpen := <-s.z3.lines:
			if !isOpen {
				return false
			}
			s.print(line)
			s.early++
		}
	}
	return false
}

// markQuestions makes Z3 show where its output about each question ends. It reports false, and
// leaves Z3 as it is, if chcsplit cannot read the clauses.
func (s *session) markQuestions() bool {
	questions := s.script.questions
	if len(questions) == 1 {
		return true
	}
	if system, _ := s.script.read(questions[len(questions)-1]); system == nil {
		return false
	}
	marked := s.restart(0, nil)
	if marked != nil {
		s.z3.stop()
		s.z3 = marked
	}
	return marked != nil
}

// restart returns a new Z3 that has printed again all that precedes the output about the current
// question. It returns nil if Z3 ends before that, or rejects a clause.
func (s *session) restart(current int, a *answer) *z3Run {
	text := s.script.edited(current, a)
	z3, err := startZ3(s.ctx, s.line.onStandardInput(s.started), func(w io.Writer) {
		_, _ = io.WriteString(w, text) // A Z3 that has ended wants no more.
	})
	if err != nil {
		return nil
	}
	z3.hasMarks = true
	for marks, lines := 0, 0; marks < current || lines < s.early; lines++ {
		line, isOpen := s.next(z3)
		if !isOpen || s.script.isRejection(line) {
			z3.stop()
			return nil
		}
		if content(line) == endMark {
			marks++
		}
	}
	return z3
}

// next waits for a line, and reports false at the end of Z3's output or of the caller's reading.
func (s *session) next(z3 *z3Run) (line string, isOpen bool) {
	for len(z3.lines) > 0 || s.out.Flush() == nil {
		select {
		case line, isOpen = <-z3.lines:
			return line, isOpen
		case <-s.interrupts:
			z3.interrupt()
		}
	}
	return "", false
}

// passOnUntilEndMark reports false if the output ends first.
func (s *session) passOnUntilEndMark() bool {
	if s.z3.isAtEndMark {
		s.z3.isAtEndMark = false
		return true
	}
	for {
		line, isOpen := s.next(s.z3)
		switch {
		case !isOpen:
			return false
		case s.z3.hasMarks && content(line) == endMark:
			return true
		case len(s.pieces) > 0 && content(line) == answerMark:
			s.printPiece()
		default:
			s.print(line)
		}
	}
}

func (s *session) printPiece() {
	s.print(s.pieces[0])
	s.pieces = s.pieces[1:]
}

func (s *session) print(texts ...string) {
	for _, text := range texts {
		if first, _, _ := strings.Cut(text, "\n"); isVerdict(content(first)) {
			s.verdicts++
		}
		_, isError := errorLine(text)
		s.hasFailed = s.hasFailed || isError
		_, _ = s.out.WriteString(text) // The error sticks, and Flush returns it.
	}
}
