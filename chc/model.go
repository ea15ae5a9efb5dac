package chc

// Reading and printing models.

import (
	"bufio"
	"errors"
	"io"
	"slices"

	"github.com/chcsplit/chcsplit/internal/textfile"
	"github.com/chcsplit/chcsplit/smtlib"
)

// ReadModel reads define-fun commands as Z3, Eldarica and Golem print them, under the names with
// which system was read or is printed. Those that define no predicate are helpers. Predicates
// that the text leaves out are missing from the result. The error is an *smtlib.Error.
func ReadModel(name string, r io.Reader, system *System) (Model, error) {
	w := newWriter(io.Discard, system)
	w.declarations()
	printed := w.names()
	scope := smtlib.NewScope(system.Scope(), printed.scope)
	candidates := map[string][]*Predicate{}
	for _, p := range system.Predicates {
		candidates[printed.Name(p)] = []*Predicate{p}
	}
	for _, p := range system.Predicates {
		if printed.Name(p) != p.Name {
			candidates[p.Name] = append(candidates[p.Name], p)
		}
	}
	model, err := readModel(r, scope, func(name string) []*Predicate { return candidates[name] })
	return model, inFile(name, err)
}

// ReadModel is like the function ReadModel, but knows only the printed names.
func (n *Names) ReadModel(name string, r io.Reader) (Model, error) {
	model, err := readModel(r, n.Scope(), func(name string) []*Predicate {
		if p := n.Predicate(name); p != nil {
			return []*Predicate{p}
		}
		return nil
	})
	if n.constructors != nil {
		n.constructors.restrict(model)
	}
	return model, inFile(name, err)
}

func readModel(r io.Reader, scope *smtlib.Scope, named func(string) []*Predicate) (Model, error) {
	commands, err := modelCommands(r)
	if err != nil {
		return nil, err
	}
	var definitions []smtlib.Expr
	for _, command := range commands {
		switch command.Head() {
		case "define-fun", "define-const":
			definitions = append(definitions, command)
		case "declare-fun", "declare-const": // the elements of an uninterpreted sort
			if _, err := scope.Declare(command); err != nil {
				return nil, err
			}
		case "forall", "declare-sort", "declare-datatype", "declare-datatypes":
			// Solvers repeat the sorts, and Z3 states how many elements they have.
		default:
			return nil, command.Errorf("expected a model: define-fun commands")
		}
	}
	defined, err := scope.Define(definitions)
	if err != nil {
		return nil, err
	}
	model := Model{}
	for i, d := range defined {
		candidates := named(d.Name)
		fitting := slices.IndexFunc(candidates, func(p *Predicate) bool {
			return slices.EqualFunc(p.Sorts, d.Params, func(sort *smtlib.Sort, v *smtlib.Term) bool { return v.Sort() == sort })
		})
		switch {
		case len(candidates) == 0:
		case fitting < 0 || d.Body.Sort() != smtlib.Bool:
			return nil, definitions[i].Errorf("sort mismatch: the predicate %s takes %v and gives Bool", d.Name, candidates[0].Sorts)
		case d.Body.HasPredicate():
			return nil, definitions[i].Errorf("the definition of %s uses a predicate that the model does not define", d.Name)
		default:
			model[candidates[fitting]] = Definition{Params: d.Params, Body: d.Body}
		}
	}
	return model, nil
}

// modelCommands returns the commands without the verdict before them or the list around them.
func modelCommands(r io.Reader) ([]smtlib.Expr, error) {
	text, err := textfile.Read(r)
	if err != nil {
		return nil, err
	}
	exprs, err := smtlib.Parse(text)
	if err != nil {
		return nil, err
	}
	if len(exprs) == 0 {
		return nil, errors.New("the model is empty")
	}
	var commands []smtlib.Expr
	for _, e := range exprs {
		switch {
		case e.String() == "sat" || e.String() == "success":
		case e.String() == "unsat" || e.String() == "unknown":
			return nil, e.Errorf("no model: the solver answered %s", e)
		case e.Head() == "model":
			commands = slices.AppendSeq(commands, e.From(1))
		case e.IsList() && e.Head() == "":
			commands = slices.AppendSeq(commands, e.From(0))
		default:
			commands = append(commands, e)
		}
	}
	return commands, nil
}

// WriteModel prints, between parentheses, one define-fun for each predicate of system, under
// the names of the input. It prints nothing if model lacks a predicate.
func WriteModel(w io.Writer, system *System, model Model) error {
	for _, p := range system.Predicates {
		if model[p].Body == nil {
			return errors.New("the model does not define " + p.Name)
		}
	}
	out := &writer{buffer: bufio.NewWriter(w), printer: smtlib.NewPrinter(smtlib.StyleInput)}
	out.write("(\n")
	for _, p := range system.Predicates {
		out.write("  ", out.printer.DefineFun(smtlib.NewFunc(p.Name, p.Sorts, smtlib.Bool), model[p].Params, model[p].Body))
	}
	out.write(")\n")
	return out.buffer.Flush()
}
