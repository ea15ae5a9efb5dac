package chc

// Printing clauses in the format of CHC-COMP.

import (
	"bufio"
	"io"
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// Write prints s in the format of CHC-COMP, with the status and the get-model of the input, and
// those of its options that still fit. There is one query, and it applies a predicate: a new one
// without arguments, unless s has just such a query. Testers that the clauses imply are added
// where Z3 needs them.
func (s *System) Write(w io.Writer) error {
	guarded, _ := s.withGuardedSelectors()
	out := newWriter(w, guarded.withOneQuery())
	for _, o := range s.script.options {
		if o.fitsOutput() {
			out.write("(set-option ", o.name, " ", o.value, ")\n")
		}
	}
	out.write("(set-logic HORN)\n")
	if status := s.Status(); status != "" {
		out.write("(set-info :status ", status, ")\n")
	}
	out.clauses()
	out.write("(check-sat)\n")
	if s.WantsModel() {
		out.write("(get-model)\n")
	}
	out.write("(exit)\n")
	return out.buffer.Flush()
}

// WriteClauses prints only the declarations and one assert for each clause, for a caller that
// adds set-logic and check-sat itself. It returns the names under which to read the answer.
func (s *System) WriteClauses(w io.Writer) (*Names, error) {
	guarded, constructors := s.withGuardedSelectors()
	out := newWriter(w, guarded)
	out.clauses()
	names := out.names()
	names.constructors = constructors
	return names, out.buffer.Flush()
}

// withOneQuery returns s if it has exactly one query, and that has an atom. Otherwise it returns an
// equisatisfiable system in which clause i stands for clause i of s, and a last clause is such a
// query. The format wants a predicate, and to Golem a formula without one is no clause.
func (s *System) withOneQuery() *System {
	queries := slices.DeleteFunc(slices.Clone(s.Clauses), func(c *Clause) bool { return !c.IsQuery() })
	if len(queries) == 1 && len(queries[0].Body) > 0 {
		return s
	}
	clauses := slices.Clone(s.Clauses)
	failure := Atom{Pred: &Predicate{Name: "query_reached"}}
	for i, c := range clauses {
		if c.IsQuery() {
			clauses[i] = &Clause{Head: failure, Body: c.Body, Constraint: c.Constraint, Pos: c.Pos}
		}
	}
	query := &Clause{Body: []Atom{failure}, Constraint: smtlib.True}
	return s.With(append(slices.Clip(s.Predicates), failure.Pred), append(clauses, query))
}

type writer struct {
	system  *System
	buffer  *bufio.Writer
	printer *smtlib.Printer
	funcs   map[*Predicate]*smtlib.Func
}

func newWriter(w io.Writer, s *System) *writer {
	return &writer{
		system: s.withInputsEngine(), buffer: bufio.NewWriterSize(w, 1<<16), printer: smtlib.NewPrinter(smtlib.StyleZ3),
		funcs: map[*Predicate]*smtlib.Func{},
	}
}

func (w *writer) write(texts ...string) {
	for _, text := range texts {
		_, _ = w.buffer.WriteString(text) // Flush reports the first error
	}
}

func (w *writer) declarations() {
	var funcs []*smtlib.Func
	declare := func(p *Predicate) {
		if w.funcs[p] == nil {
			w.funcs[p] = smtlib.NewFunc(p.Name, p.Sorts, smtlib.Bool)
			funcs = append(funcs, w.funcs[p])
		}
	}
	for _, p := range w.system.Predicates {
		declare(p)
	}
	var terms []*smtlib.Term
	for _, c := range w.system.Clauses {
		for _, atom := range c.Atoms() {
			declare(atom.Pred)
			for _, arg := range atom.Args {
				if arg.Op() != smtlib.OpVar { // the predicate declares a variable's sort
					terms = append(terms, arg)
				}
			}
		}
		terms = append(terms, c.Constraint)
	}
	w.printer.Reserve(funcs...)
	for _, f := range funcs {
		w.write(w.printer.DeclareSorts(f.Params()...))
	}
	w.write(w.printer.DeclareSymbols(terms...), w.printer.DeclareFuncs(funcs...))
}

func (w *writer) clauses() {
	w.declarations()
	// The format has the query last.
	for _, queries := range []bool{false, true} {
		for _, c := range w.system.Clauses {
			if c.IsQuery() == queries {
				w.clause(withVariableArgs(c))
			}
		}
	}
}

// withVariableArgs returns c with only variables as arguments, and different ones in the head.
func withVariableArgs(c *Clause) *Clause {
	var equations []*smtlib.Term
	plain := func(atom Atom, suits func(int) bool) Atom {
		args := atom.Args
		for i, arg := range atom.Args {
			if arg.Op() == smtlib.OpVar && suits(i) {
				continue
			}
			if &args[0] == &atom.Args[0] {
				args = slices.Clone(args)
			}
			args[i] = smtlib.NewVar(nameFor(arg), arg.Sort())
			equations = append(equations, smtlib.Eq(args[i], arg))
		}
		return Atom{Pred: atom.Pred, Args: args}
	}
	result := &Clause{Constraint: c.Constraint}
	for _, atom := range c.Body {
		result.Body = append(result.Body, plain(atom, func(int) bool { return true }))
	}
	distinct := make([]*smtlib.Term, 0, len(c.Head.Args))
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpVar {
			distinct = append(distinct, t)
		}
		return false
	}, c.Head.Args...)
	result.Head = plain(c.Head, func(i int) bool {
		isFirst := len(distinct) > 0 && distinct[0] == c.Head.Args[i]
		if isFirst {
			distinct = distinct[1:]
		}
		return isFirst
	})
	if len(equations) > 0 {
		result.Constraint = smtlib.And(slices.Concat(conjuncts(c.Constraint), equations)...)
	}
	return result
}

func conjuncts(t *smtlib.Term) []*smtlib.Term {
	if t.Op() == smtlib.OpAnd {
		return t.Args()
	}
	return []*smtlib.Term{t}
}

// nameFor names a variable for an argument: after the array, if the argument updates one.
func nameFor(arg *smtlib.Term) string {
	if arg.Op() == smtlib.OpStore {
		arg = arg.Arg(0)
	}
	if arg.Op() == smtlib.OpVar {
		return arg.Name()
	}
	return "arg"
}

func (w *writer) clause(c *Clause) {
	vars := c.Vars()
	if len(vars) == 0 {
		vars = []*smtlib.Term{smtlib.NewVar("unused", smtlib.Bool)}
	}
	w.printer.Bind(vars, func(binders string) {
		w.write("(assert (forall ", binders, "\n  (=> (and ") // The format wants it of one conjunct too.
		const nextConjunct = "\n           "
		parts := len(c.Body)
		if c.Constraint != smtlib.True || parts == 0 {
			parts++
		}
		for i := range parts {
			if i > 0 {
				w.write(nextConjunct)
			}
			if i < len(c.Body) {
				w.atom(c.Body[i])
			} else {
				w.write(w.printer.Term(c.Constraint))
			}
		}
		w.write(")\n      ")
		w.atom(c.Head)
		w.write(")))\n")
	})
}

func (w *writer) atom(atom Atom) {
	switch {
	case atom.Pred == nil:
		w.write("false")
	case len(atom.Args) == 0:
		w.write(w.printer.Name(w.funcs[atom.Pred]))
	default:
		w.write("(", w.printer.Name(w.funcs[atom.Pred]))
		for _, arg := range atom.Args {
			_ = w.buffer.WriteByte(' ')
			w.write(w.printer.Term(arg))
		}
		w.write(")")
	}
}
