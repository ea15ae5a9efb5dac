package chc

// The commands of a script, in both dialects.

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/textfile"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Read reads Horn clauses in either dialect, plain or compressed with gzip. Its error is an
// *smtlib.Error with name as the file.
func Read(name string, r io.Reader) (*System, error) {
	text, err := textfile.Read(r)
	if err != nil {
		return nil, inFile(name, err)
	}
	system, err := readScript(text)
	return system, inFile(name, err)
}

func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	located := &smtlib.Error{Pos: smtlib.Pos{Line: 1, Col: 1}, Cause: err.Error()}
	errors.As(err, &located)
	located.File = name
	return located
}

type reader struct {
	*System
	clausifier
	logic         string
	asserted      bool                  // there was an assert that says something
	asked         string                // the command that asked for the verdict
	plainError    error                 // for a file that turns out to be a plain SMT problem
	hasSymbols    bool                  // other than predicates
	asksForSpacer bool                  // in the attributes of a query
	constants     map[*smtlib.Func]bool // the predicates that declare-const made
}

func readScript(text string) (*System, error) {
	parser := smtlib.NewParser(text)
	r := &reader{System: &System{script: script{scope: smtlib.NewScope()}}}
	r.predicates, r.constants = map[*smtlib.Func]*Predicate{}, map[*smtlib.Func]bool{}
	r.script.scope.LookAhead(parser)
	defer r.script.scope.LookAhead(nil)
	for count := 0; ; count++ {
		command, err := parser.Next()
		switch {
		case errors.Is(err, io.EOF) && count == 0:
			return nil, errors.New("the input is empty: it holds no commands")
		case errors.Is(err, io.EOF) || err == nil && command.Head() == "exit":
			if r.isPlainProblem() {
				return nil, r.plainError
			}
			r.script.goesToSpacer = r.asksForSpacer || !r.hasOnlyBitVectors()
			return r.System, nil
		case err == nil:
			err = r.command(command)
		}
		if err != nil {
			return nil, err
		}
	}
}

// isPlainProblem reports whether the file asks for the values of constants, not for relations.
func (r *reader) isPlainProblem() bool {
	if r.logic == "HORN" || r.plainError == nil || !r.hasSymbols && len(r.Predicates) > 0 {
		return false
	}
	for _, c := range r.Clauses {
		for _, atom := range c.Atoms() {
			if slices.ContainsFunc(atom.Args, func(t *smtlib.Term) bool { return !t.IsGround() }) {
				return false
			}
		}
	}
	return true
}

// uninterpretedIn returns a symbol that has no meaning in a rule. Reachable for some value of it
// is not the opposite of satisfiable for some value, and Z3 refuses it too.
func (r *reader) uninterpretedIn(formula *smtlib.Term) (found *smtlib.Func) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		if f := t.Func(); f != nil && f.Kind() == smtlib.FuncDeclared && (r.predicates[f] == nil || r.constants[f]) {
			found = f
		}
		return found == nil && (r.hasSymbols || len(r.constants) > 0)
	}, formula)
	return found
}

func (r *reader) command(command smtlib.Expr) error {
	switch head := command.Head(); head {
	case "assert", "rule", "query":
		return r.clauses(command)
	case "set-logic", "set-info", "set-option":
		return r.setting(command)
	case "check-sat", "check-sat-using":
		if head == "check-sat" && command.Len() > 1 {
			return command.Errorf("unsupported command: check-sat with assumptions")
		}
		r.asked = head
	case "get-model":
		r.script.getModel = true
	case "echo", "get-info", "get-option", "get-proof", "get-unsat-core", "get-assertions", "get-assignment", "get-value":
		// They change nothing, and their answers would be about other clauses.
	case "push", "pop", "reset", "reset-assertions", "check-sat-assuming":
		return command.Errorf("unsupported command %s: a file must hold one problem, not an incremental script", head)
	default:
		f, err := r.script.scope.Declare(command)
		if err != nil || f == nil {
			return err
		}
		if f.Result() != smtlib.Bool {
			r.hasSymbols = true
			return nil
		}
		if head == "declare-const" {
			r.constants[f] = true
		}
		r.predicates[f] = &Predicate{Name: f.Name(), Sorts: f.Params()}
		r.Predicates = append(r.Predicates, r.predicates[f])
	}
	return nil
}

func (r *reader) setting(command smtlib.Expr) error {
	if command.Head() == "set-logic" {
		if command.Len() != 2 {
			return command.Errorf("expected (set-logic HORN)")
		}
		r.logic, _ = command.At(1).Symbol()
		if strings.HasPrefix(r.logic, "QF_") {
			return command.Errorf("not a Horn problem: the logic is %s, not HORN", r.logic)
		}
		return nil
	}
	if command.Len() < 2 || command.Len() > 3 || !strings.HasPrefix(command.At(1).String(), ":") {
		return command.Errorf("expected (%s :KEYWORD VALUE)", command.Head())
	}
	if command.Len() == 2 {
		return nil
	}
	switch name, value := command.At(1).String(), command.At(2).String(); {
	case command.Head() == "set-option":
		r.script.options = append(r.script.options, option{name, value})
	case name == ":status":
		r.script.status = strings.Trim(value, `|"`)
		if !slices.Contains([]string{"sat", "unsat", "unknown"}, r.script.status) {
			return command.Errorf("expected the status sat, unsat or unknown")
		}
	}
	return nil
}

func (r *reader) clauses(command smtlib.Expr) error {
	head := command.Head()
	if command.Len() < 2 || head == "assert" && command.Len() > 2 {
		return command.Errorf("expected (%s TERM)", head)
	}
	for extra := range command.From(2) {
		if extra.IsList() && !strings.HasPrefix(command.At(2).String(), ":") {
			return extra.Errorf("expected (%s TERM), with one term only", head)
		}
	}
	if r.asked != "" && head != "query" {
		return command.Errorf("unsupported: %s after %s; a file must hold one problem, not an incremental script", head, r.asked)
	}
	read := r.script.scope.Term
	if head != "assert" {
		read, r.script.dialect = r.script.scope.Rule, DialectRules
	}
	formula, err := read(command.At(1))
	if err != nil {
		return err
	}
	if formula.Sort() != smtlib.Bool {
		return command.At(1).Errorf("sort mismatch: expected Bool, found %v", formula.Sort())
	}
	if head == "assert" && formula != smtlib.True && !r.asserted {
		r.asserted = true
		r.plainError = command.Errorf("not a Horn problem: the logic is not HORN, and no clause applies a predicate to a variable")
	}
	if r.asserted && r.script.dialect == DialectRules {
		return command.Errorf("unsupported: assert together with rule or query; write all clauses in one dialect")
	}
	if head == "query" {
		r.asked = head
		for i := 2; i+1 < command.Len(); i += 2 {
			r.asksForSpacer = r.asksForSpacer || command.At(i).String() == ":engine" && command.At(i+1).String() == "spacer"
		}
	}
	if head != "assert" {
		if f := r.uninterpretedIn(formula); f != nil {
			return command.Errorf("unsupported: %s is neither a relation nor a variable; use declare-rel or declare-var", f.Name())
		}
	}
	clauses, err := r.clausify(command, literal{formula, head != "query"})
	r.Clauses = append(r.Clauses, clauses...)
	return err
}
