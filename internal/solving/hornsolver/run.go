package hornsolver

// One run of a solver.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
)

// The verdicts.
const (
	Sat     = "sat"
	Unsat   = "unsat"
	Unknown = "unknown"
)

// placeholder stands for the problem's file in a command line.
const placeholder = "{}"

// Wanted says which witnesses to ask for.
type Wanted struct{ Model, Proof bool }

// An Answer is a verdict, and what the solver printed after it.
type Answer struct{ Verdict, Witness string }

// Run solves a problem in the time of share. The error is for a run that gave no verdict, not
// even unknown, or a void one.
func (s Solver) Run(ctx context.Context, share *timeshare.Share, problem *Problem, wanted Wanted) (Answer, error) {
	if problem.isReversed() {
		wanted = Wanted{}
	}
	// Z3's proofs skip the predicates that it has inlined.
	wanted.Proof = wanted.Proof && (!s.IsZ3() || s.plain)
	command := s.command(problem.script, wanted)
	if !s.family.readsStdin && !slices.Contains(s.args, "-in") && !slices.Contains(s.args, "-") {
		path, err := temporaryFile(command.Stdin)
		if err != nil {
			return Answer{}, err
		}
		defer os.Remove(path)
		command.Args, command.Stdin = withFile(command.Args, path), ""
	}
	var settled bool
	command.Enough = func(line string) bool {
		if settled {
			return false
		}
		line = strings.TrimSpace(line)
		settled = isVerdict(line) || isError(line)
		return settled && (line != Sat || !wanted.Model) && (line != Unsat || !wanted.Proof)
	}
	output, err := share.Run(ctx, command)
	if err != nil {
		return Answer{}, err
	}
	if ctx.Err() != nil { // The last line may be the start of another word.
		output.Stdout = output.Stdout[:strings.LastIndexByte(output.Stdout, '\n')+1]
	}
	answer, err := readAnswer(output)
	if problem.isReversed() && err == nil {
		answer.Verdict = map[string]string{Sat: Unsat, Unsat: Sat, Unknown: Unknown}[answer.Verdict]
	}
	return answer, err
}

func (s Solver) command(script string, wanted Wanted) timeshare.Command {
	args := slices.Concat(s.args, s.family.always)
	if wanted.Model {
		args = append(args, s.family.forModel...)
	}
	if wanted.Proof && !slices.Equal(s.family.forProof, args[max(0, len(args)-len(s.family.forProof)):]) {
		args = append(args, s.family.forProof...)
	}
	if wanted.Model && s.family.asksInScript {
		script += "(get-model)\n"
	}
	if wanted.Proof && s.IsZ3() {
		script = "(set-option :produce-proofs true)\n" + script + "(get-proof)\n"
	}
	return timeshare.Command{Args: args, Stdin: script}
}

func temporaryFile(text string) (string, error) {
	file, err := os.CreateTemp("", "chcsplit-*.smt2") // Solvers go by the extension.
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		os.Remove(file.Name())
	}
	return file.Name(), err
}

func withFile(args []string, path string) []string {
	if !slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, placeholder) }) {
		return append(args, path)
	}
	for i, arg := range args {
		args[i] = strings.ReplaceAll(arg, placeholder, path)
	}
	return args
}

func isVerdict(line string) bool { return line == Sat || line == Unsat || line == Unknown }
func isError(line string) bool   { return strings.HasPrefix(line, "(error") }

// readAnswer finds the first verdict. Z3 and Golem skip a command that they reject and answer
// anyway, so an error before it makes it void.
func readAnswer(output timeshare.Output) (Answer, error) {
	for rest := output.Stdout; rest != ""; {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		switch line = strings.TrimSpace(line); {
		case isError(line):
			return Answer{}, failure("reported "+excerpt(line), output)
		case isVerdict(line):
			return Answer{Verdict: line, Witness: withoutErrors(rest)}, nil
		case line == "timeout": // Z3, after -T
			return Answer{Verdict: Unknown}, nil
		}
	}
	what := "gave no verdict"
	if output.Exit != nil {
		what += " (" + output.Exit.Error() + ")"
	}
	if printed := strings.TrimSpace(output.Stdout); printed != "" {
		what += fmt.Sprintf(", but printed %q", excerpt(printed))
	}
	return Answer{}, failure(what, output)
}

// withoutErrors drops the complaint about asking for the witness of the other verdict.
func withoutErrors(text string) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, `(error "`) {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

func excerpt(text string) string {
	const limit = 200
	if len(text) > limit {
		return strings.ToValidUTF8(text[:limit], "") + "..."
	}
	return text
}

func failure(what string, output timeshare.Output) error {
	if stderr := strings.TrimSpace(output.Stderr); stderr != "" {
		what += "\n    " + strings.ReplaceAll(stderr, "\n", "\n    ")
	}
	return errors.New(what)
}
