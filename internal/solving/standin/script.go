package standin

// The questions of a script, found without reading its terms.

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/chcsplit/chcsplit/internal/solving/z3option"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A span is a command, by its offsets in the text.
type span struct{ start, end int }

// The requests: commands that ask about the last verdict.
const (
	getModel  = "get-model"
	getProof  = "get-proof"
	getReason = "get-info" // with :reason-unknown
)

type request struct {
	span
	kind string
}

// A question is a check-sat or a query, with the requests that follow it.
type question struct {
	span
	relation string // as written; empty for check-sat
	requests []request
	settings settings
	// premises is the number of the script's statements that precede it.
	premises int
}

// A statement is a declaration, a clause or a setting.
type statement struct {
	span
	firstLine, lastLine int
	isSetting           bool
}

// A script is a Horn problem with one or more questions, unless the reader finds otherwise.
type script struct {
	text       string
	statements []statement
	questions  []*question
	// hasOwnSymbols says that a witness would have to give values to symbols besides the predicates.
	hasOwnSymbols bool

	// These are the state of the scan.
	settings             settings
	logic                string
	hasRules, hasAsserts bool
}

// scanScript returns nil for a script that is left to Z3.
func scanScript(text string, inForce settings) *script {
	s := &script{text: text, settings: maps.Clone(inForce)}
	parser, offset := smtlib.NewParser(text), 0
	for {
		command, err := parser.Next()
		if errors.Is(err, io.EOF) || err == nil && command.Head() == "exit" {
			break
		}
		if err != nil {
			return nil
		}
		start := skipBlanks(text, offset)
		offset = start + len(command.String())
		if !s.take(command, span{start, offset}) || s.hasRules && s.hasAsserts {
			return nil
		}
	}
	// The reader mends other encodings and line ends, and Z3 does not.
	if len(s.questions) == 0 || !utf8.ValidString(text) || strings.Count(text, "\r") != strings.Count(text, "\r\n") {
		return nil
	}
	return s
}

func skipBlanks(text string, offset int) int {
	for inComment := false; inComment || strings.IndexByte(" \t\r\n\f;", text[offset]) >= 0; offset++ {
		inComment = text[offset] == ';' || inComment && text[offset] != '\n'
	}
	return offset
}

// take reports whether the command may be part of a contest.
func (s *script) take(command smtlib.Expr, place span) bool {
	switch head := command.Head(); head {
	case "check-sat", "query":
		return s.takeQuestion(command, place)
	case getModel, getProof:
		return command.Len() == 1 && s.takeRequest(request{place, head})
	case "get-info":
		return command.Len() == 2 && (command.At(1).String() != ":reason-unknown" || s.takeRequest(request{place, getReason}))
	case "echo": // Its text must not pass for a verdict or a mark.
		return command.Len() == 2 && !slices.ContainsFunc(strings.Split(z3option.Value(command.At(1).String()), "\n"), isSpecial)
	case "set-info", "get-option":
		return true
	}
	first := int(command.Pos().Line)
	isSetting := command.Head() == "set-option"
	s.statements = append(s.statements, statement{place, first, first + strings.Count(command.String(), "\n"), isSetting})
	return s.takeStatement(command)
}

func isSpecial(line string) bool {
	word := content(line)
	return isVerdict(word) || word == answerMark || word == endMark
}

func (s *script) takeStatement(command smtlib.Expr) bool {
	switch command.Head() {
	case "set-logic":
		s.logic, _ = command.At(command.Len() - 1).Symbol()
		return s.logic == "HORN" || s.logic == "ALL"
	case "set-option":
		if command.Len() != 3 {
			return false
		}
		s.settings.set(command.At(1).String(), command.At(2).String())
		return !s.settings.changeTheOutput()
	case "declare-fun", "declare-const":
		s.hasAsserts = true // To Z3's rules these are no relations.
		isPredicate := command.At(command.Len()-1).String() == "Bool"
		s.hasOwnSymbols = s.hasOwnSymbols || !isPredicate
		return isPredicate || s.logic == "HORN"
	case "assert":
		s.hasAsserts = true
	case "rule":
		s.hasRules = true
		return command.Len() <= 3 // A third argument bounds the recursion.
	case "declare-rel", "declare-var", "declare-sort", "define-sort", "declare-datatype", "declare-datatypes", "define-fun", "define-const":
	default:
		return false
	}
	return true
}

func (s *script) takeQuestion(command smtlib.Expr, place span) bool {
	q := &question{span: place, settings: maps.Clone(s.settings), premises: len(s.statements)}
	s.questions = append(s.questions, q)
	if command.Head() == "check-sat" {
		s.hasAsserts = true
		return command.Len() == 1 && !q.settings.changeTheOutput() && !q.settings.isOn(printCertificate)
	}
	s.hasRules = true
	if command.Len()%2 != 0 || command.At(1).IsList() {
		return false
	}
	q.relation = command.At(1).String()
	for i := 2; i < command.Len(); i += 2 {
		name := "fp." + z3option.Name(command.At(i).String())
		if !slices.Contains([]string{printAnswer, printCertificate, z3option.Engine}, name) &&
			!strings.HasPrefix(name, "fp.spacer.") && !strings.HasPrefix(name, "fp.xform.") {
			return false
		}
		q.settings.set(name, command.At(i+1).String())
	}
	return !q.settings.changeTheOutput()
}

// takeRequest reports false unless the request directly follows a question, or another request.
func (s *script) takeRequest(r request) bool {
	if len(s.questions) == 0 {
		return false
	}
	q := s.questions[len(s.questions)-1]
	if q.relation == "" { // A query leaves nothing to request, so Z3 says the same without it.
		q.requests = append(q.requests, r)
	}
	return q.premises == len(s.statements)
}

// countQuestions returns how many verdicts a text asks for, whatever its logic. It stops at limit.
func countQuestions(text string, limit int) (count int) {
	for parser := smtlib.NewParser(text); count < limit; {
		command, err := parser.Next()
		if err != nil || command.Head() == "exit" {
			break
		}
		if command.Head() == "query" || strings.HasPrefix(command.Head(), "check-sat") {
			count++
		}
	}
	return count
}
