package chc

import (
	"strings"

	"github.com/chcsplit/chcsplit/smtlib"
)

// Names are the names under which a system was printed, and under which a solver answers.
// They are for one goroutine.
type Names struct {
	scope      *smtlib.Scope
	names      map[*Predicate]string
	predicates map[string]*Predicate
	// constructors is nil unless testers were added to the clauses.
	constructors argumentConstructors
}

func (w *writer) names() *Names {
	n := &Names{scope: w.printer.Scope(), names: map[*Predicate]string{}, predicates: map[string]*Predicate{}}
	for p, f := range w.funcs {
		name := strings.Trim(w.printer.Name(f), "|")
		n.names[p], n.predicates[name] = name, p
	}
	return n
}

// Name returns the printed name of p, without bars.
func (n *Names) Name(p *Predicate) string { return n.names[p] }

// Predicate returns the predicate printed as name, without bars, or nil.
func (n *Names) Predicate(name string) *Predicate { return n.predicates[name] }

// Scope returns a new scope that knows the printed sorts and functions.
func (n *Names) Scope() *smtlib.Scope { return smtlib.NewScope(n.scope) }
