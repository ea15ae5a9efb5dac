// Package script finds a few facts in SMT-LIB scripts and in solvers' answers. It shares no code
// with chcsplit's reader, which is among the things measured.
package script

import (
	"bytes"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/chcsplit/chcsplit/internal/status"
)

// A Verdict is Sat, Unsat, or a word for the lack of one.
type Verdict string

// Error is the verdict of a run that reports one.
const Error Verdict = "error"

// Decided reports whether v is Sat or Unsat.
func (v Verdict) Decided() bool { return v == status.Sat || v == status.Unsat }

// Contradicts reports whether one verdict is Sat and the other Unsat.
func (v Verdict) Contradicts(other Verdict) bool { return v.Decided() && other.Decided() && v != other }

// Reversed swaps Sat and Unsat.
func (v Verdict) Reversed() Verdict {
	switch v {
	case status.Sat:
		return status.Unsat
	case status.Unsat:
		return status.Sat
	}
	return v
}

// Answer returns the first verdict that a solver printed, and what follows it. Z3 skips a
// command that it rejects and answers anyway, so after an error it returns Error and the message.
func Answer(output []byte) (verdict Verdict, rest []byte) {
	for rest = output; len(rest) > 0; {
		var line []byte
		line, rest, _ = bytes.Cut(rest, []byte("\n"))
		line = bytes.TrimSpace(line)
		if bytes.HasPrefix(line, []byte("(error")) {
			return Error, line
		}
		if v := Verdict(line); v.Decided() || v == status.Unknown {
			return v, rest
		}
	}
	return status.Unknown, nil
}

// Facts describe a script.
type Facts struct {
	// Status is the verdict that the script states, in the sense of its own dialect.
	Status Verdict
	// Rules says that it is in Z3's rule/query dialect, where sat means unsafe.
	Rules bool
	// Blocks is the number in a comment "; blocks: N", or zero.
	Blocks              int
	Arrays, Quantifiers bool
	// Checks counts the check-sat and query commands. FirstCheck is the offset of the first, or
	// else the length of the script.
	Checks, FirstCheck int
}

var blocksComment = regexp.MustCompile(`^; blocks: (\d+)`)

// Scan takes any bytes.
func Scan(text []byte) Facts {
	facts := Facts{Status: status.Unknown, FirstCheck: len(text)}
	var depth, opened int
	var previous []byte
	for offset, token := range tokens(text) {
		if token[0] == ';' {
			if match := blocksComment.FindSubmatch(token); match != nil {
				facts.Blocks, _ = strconv.Atoi(string(match[1])) // Overflow gives a count that none reaches.
			}
			continue
		}
		applied := string(previous) == "("
		switch string(token) {
		case "(":
			depth, opened = depth+1, offset
		case ")":
			depth--
		case "Array":
			facts.Arrays = facts.Arrays || applied
		case "forall", "exists":
			facts.Quantifiers = true
		case "sat", "unsat":
			if string(previous) == ":status" {
				facts.Status = Verdict(token)
			}
		case "check-sat", "query":
			if applied && depth == 1 {
				facts.Rules = facts.Rules || string(token) == "query"
				facts.Checks, facts.FirstCheck = facts.Checks+1, min(facts.FirstCheck, opened)
			}
		}
		previous = token
	}
	return facts
}

// tokens yields each token and comment with its offset.
func tokens(text []byte) iter.Seq2[int, []byte] {
	const space = " \t\r\n"
	return func(yield func(int, []byte) bool) {
		for start, end := 0, 0; start < len(text); start = end {
			end = start + 1
			until := func(stops string) int {
				for end < len(text) && strings.IndexByte(stops, text[end]) < 0 {
					end++
				}
				return end
			}
			switch first := text[start]; first {
			case ' ', '\t', '\r', '\n':
				continue
			case '(', ')':
			case ';':
				until("\n")
			case '"', '|':
				end = min(until(string(first))+1, len(text))
			default:
				until(space + `();"|`)
			}
			if !yield(start, text[start:end]) {
				return
			}
		}
	}
}
