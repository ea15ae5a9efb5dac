package hornsolver

// One run of a solver.

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/status"
)

// placeholder stands for the problem's file in a command line.
const placeholder = "{}"

// Wanted says which witnesses to ask for.
type Wanted struct {
	Model, Proof bool
	// Heard, unless nil, is called once with the verdict of the answer, before its witness is awaited.
	Heard func(verdict string)
}

// An Answer is a verdict, and the witness that the solver printed with it.
type Answer struct{ Verdict, Witness string }

// Run solves a problem in the time of share. The error is for a run that gave no verdict, not
// even unknown, or a void one.
func (s Solver) Run(ctx context.Context, share *timeshare.Share, problem *Problem, wanted Wanted) (Answer, error) {
	command := s.command(problem, wanted)
	if !slices.Contains(command.Args, "-in") && !slices.Contains(command.Args, "-") {
		path, err := temporaryFile(command.Stdin)
		if err != nil {
			return Answer{}, err
		}
		defer os.Remove(path)
		command.Args, command.Stdin = withFile(command.Args, path), ""
	}
	var isSettled bool
	hear := func(verdict string) {
		if !isSettled && wanted.Heard != nil {
			wanted.Heard(verdict)
		}
		isSettled = true
	}
	command.Enough = func(line string) bool {
		line = strings.TrimSpace(line)
		if isSettled || !isVerdict(line) {
			return !isSettled && isError(line)
		}
		verdict := problem.verdict(line)
		hear(verdict)
		return (verdict != status.Sat || !wanted.Model) && (verdict != status.Unsat || !wanted.Proof)
	}
	output, err := share.Run(ctx, command)
	if err != nil {
		return Answer{}, err
	}
	if ctx.Err() != nil || errors.Is(output.Exit, timeshare.ErrOutOfMemory) { // The last line may be the start of another word.
		output.Stdout = output.Stdout[:strings.LastIndexByte(output.Stdout, '\n')+1]
	}
	answer, err := readAnswer(output, s.IsZ3())
	if err == nil {
		answer.Verdict = problem.verdict(answer.Verdict)
		hear(answer.Verdict)
	}
	return answer, err
}

// GivesProofFreely reports whether asking for a refutation cannot cost the verdict. Z3 builds its
// refutation before it prints unsat, which may take long or fail.
func (s Solver) GivesProofFreely(problem *Problem) bool { return !s.IsZ3() || problem.isReversed() }

func (s Solver) command(problem *Problem, wanted Wanted) timeshare.Command {
	args, script := slices.Concat(s.args, s.brand.always), problem.script
	if s.brand.takesStdin && !hasPlaceholder(args) && !slices.Contains(args, "-in") {
		args = append(args, "-in")
	}
	if s.hasNoWitness {
		wanted = Wanted{}
	}
	var flags []string
	if wanted.Model {
		flags = s.brand.forModel
	}
	// For a query, Z3 prints the model as its certificate.
	if wanted.Proof || wanted.Model && problem.isReversed() {
		flags = slices.Compact(slices.Concat(flags, s.brand.forProof))
	}
	if wanted.Model && s.brand.asksInScript && !problem.isReversed() {
		script += "(get-model)\n"
	}
	return timeshare.Command{Args: append(args, flags...), Stdin: script}
}

func hasPlaceholder(args []string) bool {
	return slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

func temporaryFile(text string) (string, error) {
	file, err := os.CreateTemp("", "chcsplit-*.smt2") // Solvers go by the extension.
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(text)
	err = errors.Join(err, file.Close())
	if err != nil {
		os.Remove(file.Name())
	}
	return file.Name(), err
}

func withFile(args []string, path string) []string {
	if !hasPlaceholder(args) {
		return append(args, path)
	}
	for i, arg := range args {
		args[i] = strings.ReplaceAll(arg, placeholder, path)
	}
	return args
}
