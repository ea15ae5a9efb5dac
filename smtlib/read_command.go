package smtlib

// Reading the declarations of functions and variables.

import "slices"

// Declare carries out a command that declares or defines a sort or symbol, Z3's declare-rel and
// declare-var included, and fails on any other. It returns the function that declare-fun,
// declare-const or declare-rel makes.
func (s *Scope) Declare(command Expr) (f *Func, err error) {
	err = s.guard(func() {
		switch head := command.Head(); head {
		case "declare-fun":
			command.expect(command.Len() == 4, "(declare-fun NAME (SORT ...) SORT)")
			f = s.declareFunc(command.At(1), s.sortList(command.At(2)), s.sort(command.At(3), nil))
		case "declare-const":
			command.expect(command.Len() == 3, "(declare-const NAME SORT)")
			f = s.declareFunc(command.At(1), nil, s.sort(command.At(2), nil))
		case "declare-rel":
			command.expect(command.Len() >= 3, "(declare-rel NAME (SORT ...))")
			f = s.declareFunc(command.At(1), s.sortList(command.At(2)), Bool)
		case "declare-var":
			command.expect(command.Len() == 3, "(declare-var NAME SORT)")
			s.add(command.At(1), &symbol{variable: s.sort(command.At(2), nil)})
		case "define-fun", "define-const":
			s.check(s.define(command.Clone()))
		default:
			command.expect(head != "", "a command")
			if !declaresSort(head) {
				command.refuseUnsupported(head)
				command.fail("unsupported command %s", head)
			}
			if !s.early[command.Pos()] {
				s.instantiateAll(s.declareSorts(command.Clone()))
			}
		}
	})
	return f, err
}

// A Defined is what a define-fun says, with the definitions that it uses expanded.
type Defined struct {
	Name   string
	Params []*Term
	Body   *Term
}

// Define carries out define-fun commands that may use each other in any order, as those of a
// model do, and returns their meanings. The commands must stay valid.
func (s *Scope) Define(commands []Expr) ([]Defined, error) {
	var all []Defined
	err := s.guard(func() {
		var definitions []*definition
		for _, command := range commands {
			definitions = append(definitions, s.define(command))
		}
		for i, d := range definitions {
			params := d.freshParams()
			all = append(all, Defined{commands[i].At(1).name(), params, s.body(d, params)})
		}
	})
	return all, err
}

func (s *Scope) sortList(e Expr) []*Sort {
	e.expect(e.IsList(), "a list of sorts")
	sorts := make([]*Sort, e.Len())
	for i := range sorts {
		sorts[i] = s.sort(e.At(i), nil)
	}
	return sorts
}

func (s *Scope) declareFunc(name Expr, params []*Sort, result *Sort) *Func {
	f := NewFunc(name.name(), params, result)
	s.add(name, &symbol{fn: f})
	return f
}

func (s *Scope) add(name Expr, meaning *symbol) {
	if len(s.symbols[name.name()]) == maxOverloads {
		name.fail("%s has more meanings than the limit of %d", name, maxOverloads)
	}
	meaning.serial = lastSerial.Add(1)
	params, result := meaning.signature()
	for _, other := range s.symbols[name.name()] {
		otherParams, otherResult := other.signature()
		// Constructors of different datatypes can be told apart by (as C SORT).
		distinguishable := meaning.isConstructor() && other.isConstructor() && result != otherResult
		if result != nil && otherResult != nil && slices.Equal(params, otherParams) && !distinguishable {
			name.fail("%s is already declared", name)
		}
	}
	s.symbols[name.name()] = append(s.symbols[name.name()], meaning)
}

func (y *symbol) isConstructor() bool { return y.fn != nil && y.fn.kind == FuncConstructor }

// signature has no result for a symbol whose sorts depend on its use.
func (y *symbol) signature() (params []*Sort, result *Sort) {
	switch {
	case y.fn != nil:
		return y.fn.params, y.fn.result
	case y.definition != nil:
		return y.definition.params, y.definition.result
	case y.constant != nil:
		return nil, y.constant.sort
	}
	return nil, y.variable
}
