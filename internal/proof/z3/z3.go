// Package z3 checks satisfiability with a long-lived Z3 process. Whatever goes wrong with the
// process makes the answer Unknown, and leaves a warning.
package z3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// patience is for the loops in which Z3 does not count its resources.
	patience = 10 * time.Second
	// maxFailures is how many processes may fail before Z3 is given up. One that is stuck counts
	// as half of them.
	maxFailures = 6
)

// The work of each part of an exchange, in microseconds.
const (
	workPerStart    = 30000
	workPerReply    = 200
	bytesPerWork    = 4
	resourcePerWork = 2
)

// A Solver starts its process when first asked. It is for one goroutine.
type Solver struct {
	ctx      context.Context
	path     string
	patience time.Duration

	pipe      *pipe
	printer   *smtlib.Printer
	frames    [][]*smtlib.Term // one for each push
	resources int64            // that the process has used

	work     int64
	failures int
	fault    error
	warnings []string
	warned   map[string]bool
}

// New returns a solver that runs the program at path, and answers Unknown once ctx is done.
func New(ctx context.Context, path string) *Solver {
	return &Solver{ctx: ctx, path: path, patience: patience, warned: map[string]bool{}}
}

// Close ends the process.
func (s *Solver) Close() {
	if s.pipe != nil {
		s.pipe.child.Close()
	}
	s.pipe, s.printer, s.frames, s.resources = nil, nil, nil, 0
}

// Running reports whether there is a process, and it has not failed.
func (s *Solver) Running() bool { return s.pipe != nil && s.ctx.Err() == nil }

// Warnings says, once for each cause, what went wrong.
func (s *Solver) Warnings() []string { return slices.Clone(s.warnings) }

// Fault returns the first failure other than a late answer, which depends on the machine's speed.
func (s *Solver) Fault() error { return s.fault }

// Work counts the effort so far, in units of about a microsecond. No clock affects it.
func (s *Solver) Work() int64 { return s.work }

// Check tells whether the formulas of all frames can be true together, within about limit
// units of work. Leading frames that the last check had too are not sent again.
func (s *Solver) Check(limit int64, frames ...[]*smtlib.Term) status.Status {
	var commands strings.Builder
	if s.failures >= maxFailures || s.ctx.Err() != nil || s.pipe == nil && !s.start(&commands) {
		return status.Unknown
	}
	s.assert(&commands, frames)
	// Old versions apply a limit to each push as well, and refuse all input once it is reached.
	fmt.Fprintf(&commands, "(set-option :rlimit %d)\n(check-sat)\n(set-option :rlimit 0)\n(get-info :rlimit)\n", limit*resourcePerWork)
	reply, ok := s.ask(commands.String())
	if !ok {
		return status.Unknown
	}
	result, resources, ok := parseCheck(reply)
	if !ok {
		s.fail(unexpected(reply))
		return status.Unknown
	}
	s.work += max(0, resources-s.resources) / resourcePerWork
	s.resources = resources
	return result
}

// Values returns the literals that Bool or Int terms have in the model of the last check, which
// must have been Sat. An entry is nil where Z3 gives none.
func (s *Solver) Values(terms []*smtlib.Term) []*smtlib.Term {
	values := make([]*smtlib.Term, len(terms))
	var places []int
	var texts []string
	if s.pipe == nil {
		return values
	}
	declarations := s.printer.Declare(terms...)
	for i, t := range terms {
		if t.IsLiteral() {
			values[i] = t
		} else if !t.HasQuantifier() {
			places, texts = append(places, i), append(texts, s.printer.Term(t))
		}
	}
	commands := declarations
	if len(places) > 0 {
		commands += "(get-value (" + strings.Join(texts, "\n") + "))\n"
	}
	if commands == "" {
		return values
	}
	if reply, ok := s.ask(commands); ok && len(places) > 0 {
		found, ok := parseValues(reply, len(places))
		if !ok {
			s.fail(unexpected(reply))
		}
		for i, value := range found {
			if value != nil && value.Sort() == terms[places[i]].Sort() {
				values[places[i]] = value
			}
		}
	}
	return values
}

func (s *Solver) start(commands *strings.Builder) bool {
	var err error
	if s.pipe, err = openPipe(s.ctx, s.path, s.patience); err != nil {
		s.failures, s.fault = maxFailures, cmp.Or(s.fault, err)
		if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
			s.warn("missing", "was not found: install it (apt install z3, brew install z3 or pip install z3-solver), or name it with --z3")
		} else {
			s.warn("start", "could not be started: "+err.Error())
		}
		return false
	}
	s.work += workPerStart
	s.printer = smtlib.NewPrinter(smtlib.StyleQuery)
	commands.WriteString("(set-option :global-declarations true)\n")
	return true
}

func (s *Solver) assert(commands *strings.Builder, frames [][]*smtlib.Term) {
	shared := 0
	for shared < min(len(frames), len(s.frames)) && slices.Equal(frames[shared], s.frames[shared]) {
		shared++
	}
	if shared < len(s.frames) {
		fmt.Fprintf(commands, "(pop %d)\n", len(s.frames)-shared)
		s.frames = s.frames[:shared]
	}
	for _, frame := range frames[shared:] {
		s.frames = append(s.frames, slices.Clone(frame))
		commands.WriteString(s.printer.Declare(frame...))
		commands.WriteString("(push 1)\n(assert " + s.printer.Term(smtlib.And(frame...)) + ")\n")
	}
}

func (s *Solver) ask(commands string) (string, bool) {
	s.work += workPerReply + int64(len(commands))/bytesPerWork
	reply, err := s.pipe.ask(commands)
	if err != nil {
		s.fail(err)
	}
	return reply, err == nil
}

// fail ends the process, since after an error nobody knows which assertions it holds.
func (s *Solver) fail(err error) {
	s.Close()
	s.failures++
	if errors.Is(err, errStuck) {
		s.failures += maxFailures/2 - 1
	} else {
		s.fault = cmp.Or(s.fault, err)
	}
	cause, _, _ := strings.Cut(err.Error(), " ")
	s.warn(cause, err.Error())
	if s.failures >= maxFailures {
		s.warn("given up", "failed repeatedly and is no longer asked")
	}
}

func (s *Solver) warn(cause, what string) {
	if !s.warned[cause] && s.ctx.Err() == nil {
		s.warned[cause] = true
		s.warnings = append(s.warnings, fmt.Sprintf("Z3 (%s) %s; the output is correct, but may be less split", s.path, what))
	}
}
