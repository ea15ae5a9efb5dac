package standin

// The texts that are made of a script: for the reader, and for a Z3 that starts again.

import (
	"fmt"
	"slices"
	"strings"
)

// The marks that an edited script echoes. With one of them, an echo is as long as (check-sat).
const (
	answerMark = "~a" // stands for the next piece of chcsplit's answer
	endMark    = "~e" // follows all that is printed about one question, if another comes after it
)

func echo(mark string) string { return `(echo "` + mark + `")` }

// problem returns a script that asks q alone.
func (s *script) problem(q *question) string {
	var text strings.Builder
	for _, statement := range s.statements[:q.premises] {
		text.WriteString(s.text[statement.start:statement.end])
		text.WriteByte('\n')
	}
	if q.relation == "" {
		return text.String() + "(check-sat)\n"
	}
	return text.String() + "(query " + q.relation + ")\n"
}

// edited returns the script with its end marks, and without the questions before the current one.
// If there is an answer, the commands that it answers become marks. All else stays on its line, since
// Z3's errors give the line.
func (s *script) edited(current int, a *answer) string {
	var text strings.Builder
	copied := 0
	replace := func(old span, replacement string) {
		lineEnds := strings.Count(s.text[old.start:old.end], "\n")
		fmt.Fprintf(&text, "%s%-*s%s", s.text[copied:old.start], old.end-old.start-lineEnds, replacement, strings.Repeat("\n", lineEnds))
		copied = old.end
	}
	for i, q := range s.questions {
		commands := []span{q.span}
		for _, r := range q.requests {
			commands = append(commands, r.span)
		}
		for _, command := range commands {
			switch {
			case i < current:
				replace(command, "")
			case i == current && a != nil && slices.Contains(a.commands, command):
				replace(command, echo(answerMark))
			}
		}
		end := commands[len(commands)-1].end
		if i == current && a != nil && a.printsStatistics {
			replace(span{end, end}, "(get-info :all-statistics)")
		}
		if i < len(s.questions)-1 {
			replace(span{end, end}, echo(endMark))
		}
	}
	return text.String() + s.text[copied:]
}

// isRejection reports whether a line of Z3's output says that it has skipped a declaration or a
// clause. Its verdicts are then about other clauses than those that chcsplit reads.
func (s *script) isRejection(line string) bool {
	number, isError := errorLine(line)
	return isError && slices.ContainsFunc(s.statements, func(c statement) bool {
		return !c.isSetting && c.firstLine <= number && number <= c.lastLine
	})
}

// errorLine returns the line of the script that Z3 complains of.
func errorLine(line string) (number int, isError bool) {
	if !strings.HasPrefix(line, "(error") {
		return 0, false
	}
	_, err := fmt.Sscanf(line, `(error "line %d`, &number)
	return number, err == nil
}
