package hornsolver

// The text that a solver is given.

import (
	"errors"
	"io"
	"strings"
	"sync"

	"github.com/chcsplit/chcsplit/chc"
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
			if questions++; (head == "query") != (system.Dialect() == chc.DialectRules) {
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

// isReversed reports whether sat means that a query is reachable.
func (p *Problem) isReversed() bool { return p.names == nil && p.system.Dialect() == chc.DialectRules }

// Model reads the model in what a solver printed after sat. Solvers leave out predicates that
// they have dropped: such a one is taken to be false if nothing can derive it, and else true.
func (p *Problem) Model(text string) (model chc.Model, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	const name = "the solver's model"
	if p.names == nil {
		model, err = chc.ReadModel(name, strings.NewReader(text), p.system)
	} else {
		model, err = p.names.ReadModel(name, strings.NewReader(text))
	}
	if err != nil {
		return nil, err
	}
	Complete(p.system, model)
	return model, nil
}

// Complete defines the predicates that model lacks: as false those that no clause derives from
// predicates that may hold, and the others as true.
func Complete(system *chc.System, model chc.Model) {
	mayHold := map[*chc.Predicate]bool{}
	for p, definition := range model {
		mayHold[p] = definition.Body != smtlib.False
	}
	for changed := true; changed; {
		changed = false
		for _, c := range system.Clauses {
			fires := !c.IsQuery() && !mayHold[c.Head.Pred] && model[c.Head.Pred].Body == nil
			for _, atom := range c.Body {
				fires = fires && mayHold[atom.Pred]
			}
			if fires {
				mayHold[c.Head.Pred], changed = true, true
			}
		}
	}
	for _, p := range system.Predicates {
		if model[p].Body == nil {
			params := make([]*smtlib.Term, len(p.Sorts))
			for i, sort := range p.Sorts {
				params[i] = smtlib.NewVar("x", sort)
			}
			model[p] = chc.Definition{Params: params, Body: smtlib.Boolean(mayHold[p])}
		}
	}
}
