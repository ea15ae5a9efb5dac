package hornsolver

// The text that a solver is given.

import (
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Problem is a system as text. It may be given to several solvers at once.
type Problem struct {
	system *chc.System
	script string // up to the question
	mutex  sync.Mutex
	names  *chc.Names // nil for a script as written
}

// Print returns the problem of a system.
func Print(system *chc.System) *Problem {
	var script strings.Builder
	script.WriteString("(set-logic HORN)\n")
	names, _ := system.WriteClauses(&script) // A Builder does not fail.
	script.WriteString("(check-sat)\n")
	return &Problem{system: system, script: script.String(), names: names}
}

// AsWritten returns the problem of the script that system was read from, for Z3, whose luck
// changes with any respelling. Commands that print are left out. It returns nil unless the script
// asks Z3's Horn engine exactly one question.
func AsWritten(system *chc.System, text string) *Problem {
	var script strings.Builder
	questions, isHorn := 0, system.Dialect() == chc.DialectRules
	for parser := smtlib.NewParser(text); ; {
		command, err := parser.Next()
		if errors.Is(err, io.EOF) || err == nil && command.Head() == "exit" {
			break
		} else if err != nil {
			return nil
		}
		switch head := command.Head(); {
		case head == "query" || strings.HasPrefix(head, "check-sat"):
			questions++
			if (head == "query") != (system.Dialect() == chc.DialectRules) {
				return nil
			}
		case head == "set-logic" && command.Len() == 2:
			isHorn = isHorn || command.At(1).String() == "HORN"
		case head == "echo" || head == "set-info" || strings.HasPrefix(head, "get-"),
			head == "set-option" && command.Len() > 1 && strings.HasSuffix(command.At(1).String(), "-channel"):
			continue
		}
		script.WriteString(command.String())
		script.WriteByte('\n')
	}
	if questions != 1 || !isHorn {
		return nil
	}
	return &Problem{system: system, script: script.String()}
}

// Equal reports whether both problems have the same text.
func (p *Problem) Equal(other *Problem) bool { return p.script == other.script }

// isReversed reports whether sat means that a query is reachable.
func (p *Problem) isReversed() bool { return p.names == nil && p.system.Dialect() == chc.DialectRules }

// verdict returns what a solver's word means for the clauses.
func (p *Problem) verdict(word string) string {
	if p.isReversed() {
		return map[string]string{status.Sat: status.Unsat, status.Unsat: status.Sat, status.Unknown: status.Unknown}[word]
	}
	return word
}

// vocabulary returns the scope in which to read what a solver says of the problem, and a function
// that finds a predicate by its name there. The caller must hold the mutex.
func (p *Problem) vocabulary() (*smtlib.Scope, func(name string) *chc.Predicate) {
	if p.names != nil {
		return p.names.Scope(), p.names.Predicate
	}
	named := map[string]*chc.Predicate{}
	for _, pred := range p.system.Predicates {
		named[pred.Name] = pred
	}
	return p.system.Scope(), func(name string) *chc.Predicate { return named[name] }
}
