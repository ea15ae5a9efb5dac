package hornsolver

// Telling the verdict and the witness from all else that a solver prints.

import (
	"errors"
	"fmt"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/status"
)

func isVerdict(line string) bool {
	return line == status.Sat || line == status.Unsat || line == status.Unknown
}
func isError(line string) bool { return strings.HasPrefix(line, "(error") }

// readAnswer finds the first verdict. Z3 and Golem skip a command that they reject and answer
// anyway, so an error before it makes it void. Z3 prints the refutation of Horn clauses first.
func readAnswer(output timeshare.Output, isZ3 bool) (Answer, error) {
	for rest := output.Stdout; rest != ""; {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		switch line = strings.TrimSpace(line); {
		case isError(line):
			return Answer{}, failure("reported "+excerpt(line), output)
		case line == status.Unsat && isZ3 && strings.HasPrefix(output.Stdout, "("):
			return Answer{Verdict: line, Witness: strings.TrimSuffix(output.Stdout, rest)}, nil
		case isVerdict(line):
			return Answer{Verdict: line, Witness: withoutRemarks(rest)}, nil
		case line == "timeout": // Z3, after -T
			return Answer{Verdict: status.Unknown}, nil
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

// withoutRemarks drops Z3's statistics, and the complaint about asking for the witness of the
// other verdict.
func withoutRemarks(text string) string {
	var kept strings.Builder
	inStatistics := false
	for line := range strings.Lines(text) {
		inStatistics = inStatistics || strings.HasPrefix(line, "(:")
		if !inStatistics && !strings.HasPrefix(line, `(error "`) {
			kept.WriteString(line)
		}
		inStatistics = inStatistics && !strings.HasSuffix(strings.TrimSpace(line), ")")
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
