package chc

import "github.com/chcsplit/chcsplit/smtlib"

// script holds what a file says besides its clauses.
type script struct {
	dialect  Dialect
	status   string
	options  []option
	getModel bool
	// goesToSpacer says that every Z3 solves the input with Spacer.
	goesToSpacer bool
	scope        *smtlib.Scope // nil unless the system was read
}

type option struct{ name, value string }

// A Dialect is a way of writing clauses in SMT-LIB.
type Dialect uint8

// The dialects.
const (
	// DialectHorn uses assert and check-sat. The answer sat means that no query is reachable.
	DialectHorn Dialect = iota
	// DialectRules uses Z3's rule and query. The answer sat means that a query is reachable,
	// so that the clauses are unsatisfiable.
	DialectRules
)

// Dialect returns the dialect of the input. Write always uses DialectHorn.
func (s *System) Dialect() Dialect { return s.script.dialect }

// Status returns "sat", "unsat" or "unknown" as the input's :status claims, or "" if there is
// none. It is the answer in DialectHorn, whatever the dialect of the input.
func (s *System) Status() string {
	if s.script.dialect == DialectRules {
		switch s.script.status {
		case "sat":
			return "unsat"
		case "unsat":
			return "sat"
		}
	}
	return s.script.status
}

// WantsModel reports whether the input has a get-model command.
func (s *System) WantsModel() bool { return s.script.getModel }

// Scope returns a new scope that knows what the input declares, in which terms over the system's
// own sorts can be read. For a system that was not read, it knows only the theories.
func (s *System) Scope() *smtlib.Scope {
	if s.script.scope == nil {
		return smtlib.NewScope()
	}
	return smtlib.NewScope(s.script.scope)
}
