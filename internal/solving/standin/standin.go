// Package standin takes Z3's command line and answers as Z3 does, with chcsplit's help on Horn clauses.
//
// The real Z3 starts at once, on the caller's own command line, and whatever it prints is passed on.
// So nothing is lost on a script that chcsplit cannot read. If the script is a Horn problem, each of
// its questions is also a contest between that Z3 and package solve.
//
// When solve wins, Z3 starts again on the script with an echo in place of the question. It then
// prints all that surrounds the answer, such as errors, echoes and statistics, and goes on to the
// next question. The echo marks the place of the answer:
//
//	the caller wrote    Z3 gets        the caller reads
//	(echo "first")      (echo "first") first
//	(check-sat)         (echo "~a")    sat
//	(get-model)         (echo "~a")    ((define-fun ...))
package standin

import (
	"bufio"
	"context"
	"errors"
	"os"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

const program = "z3"

// Run answers on standard output, and returns Z3's exit code. If ctx ends before a verdict, it
// prints unknown. An interrupt goes to Z3, which gives up its current question.
func Run(ctx context.Context, args []string, interrupts <-chan os.Signal) (code int, err error) {
	started := time.Now()
	if _, err := process.LookPath(program); err != nil {
		return 0, errors.New("the real Z3 was not found: install it (apt install z3, brew install z3 or " +
			"pip install z3-solver), in another folder of the search path than the link to chcsplit")
	}
	line, isKnown := parseCommandLine(args)
	if !isKnown || process.StartedAsZ3() {
		return handOver(args)
	}
	input, err := openInput(line.file)
	if err != nil { // Z3 has its own words for that.
		return handOver(args)
	}
	s := &session{ctx: ctx, started: started, line: line, input: input, interrupts: interrupts, out: bufio.NewWriter(os.Stdout)}
	if input.stream != nil && line.file != "" {
		args = line.onStandardInput(started)
	}
	s.z3, err = startZ3(ctx, args, input.feed)
	if err != nil {
		return 0, err
	}
	return s.run()
}
