package smtlib

// Reading sorts and their declarations.

import (
	"slices"
	"strings"
)

// A template is a declared or defined sort, which may have parameters. Each list of arguments
// makes a Sort of its own, so that nothing beyond the reader meets a parameter.
type template struct {
	name         Expr
	params       []string
	arity        int
	alias        *Expr       // the body of define-sort
	constructors []Expr      // of a datatype
	siblings     []*template // of the old syntax, which names them without their arguments
	instances    []*Sort
	active       bool
}

// sortEnv gives the parameters of a template their values.
type sortEnv struct {
	template  *template
	arguments []*Sort
}

func bitVecSort(e Expr, width int) *Sort {
	if width < 1 || width > maxWidth {
		e.fail("the width of a bit-vector must be between 1 and the limit of %d", maxWidth)
	}
	return BitVec(width)
}

// width is numeral for a width, which bitVecSort refuses better if it is too large.
func (e Expr) width() int {
	if e.node().kind == exprNumeral && len(e.String()) > 9 {
		return maxWidth + 1
	}
	return e.numeral()
}

func checkSize(e Expr, sort *Sort) *Sort {
	if sort.size >= maxSortSize {
		e.fail("written out, the sort is larger than the limit of %d parts", maxSortSize)
	}
	return sort
}

func (s *Scope) sort(e Expr, env *sortEnv) *Sort {
	if e.keyword() == "_" {
		if e.Len() != 3 || e.At(1).String() != "BitVec" {
			if e.Len() > 1 {
				e.refuseUnsupported(e.At(1).String())
			}
			e.fail("unknown or unsupported sort")
		}
		return bitVecSort(e, e.At(2).width())
	}
	s.enter(e)
	head := e
	var arguments []*Sort
	if e.Len() > 0 {
		head = e.At(0)
		for i := 1; i < e.Len(); i++ {
			arguments = append(arguments, s.sort(e.At(i), env))
		}
	}
	sort := s.namedSort(e, head, arguments, env)
	s.depth--
	return sort
}

func (s *Scope) namedSort(e, head Expr, arguments []*Sort, env *sortEnv) *Sort {
	name, ok := head.Symbol()
	e.expect(ok, "a sort")
	if env != nil && len(arguments) == 0 {
		if i := slices.Index(env.template.params, name); i >= 0 {
			return env.arguments[i]
		}
	}
	if sort := simpleSort(name); sort != nil && len(arguments) == 0 {
		return sort
	}
	t := s.lookupSort(name)
	if t == nil && name == "Array" {
		return s.arraySort(e, arguments)
	}
	if t == nil && s.declareEarly() {
		t = s.lookupSort(name)
	}
	if t == nil && name == "List" && s.declareList(name) {
		t = s.lookupSort(name)
	}
	if t == nil {
		e.refuseUnsupported(name)
		e.fail("unknown sort %s: it is not declared, or belongs to an unsupported theory", head)
		return nil
	}
	if env != nil && len(arguments) == 0 && slices.Contains(env.template.siblings, t) {
		arguments = env.arguments
	}
	if len(arguments) != t.arity {
		e.fail("wrong number of arguments: the sort %s takes %d, not %d", head, t.arity, len(arguments))
	}
	return s.instantiate(e, t, arguments)
}

func simpleSort(name string) *Sort {
	switch name {
	case "Int":
		return Int
	case "Bool":
		return Bool
	case "Real":
		return Real
	}
	return nil
}

var asOneWord = strings.NewReplacer("(_ ", "", "(", "", ")", "", " ", "_", "|", "")

func (s *Scope) instantiate(use Expr, t *template, arguments []*Sort) *Sort {
	if t.alias != nil {
		return s.expandSort(use, t, arguments)
	}
	for _, sort := range t.instances {
		if slices.Equal(sort.arguments, arguments) {
			return sort
		}
	}
	sort := &Sort{kind: KindUninterpreted, traits: needsDeclaration, template: t, arguments: arguments}
	parts := []string{t.name.name()}
	for _, argument := range arguments {
		sort.size += 1 + argument.size
		parts = append(parts, asOneWord.Replace(argument.String()))
	}
	checkSize(use, sort).name = strings.Join(parts, "_")
	s.instances++
	if s.instances > maxSorts {
		use.fail("there are more sorts, or instances of sorts with parameters, than the limit of %d", maxSorts)
	}
	t.instances = append(t.instances, sort)
	if t.constructors != nil {
		s.fillDatatype(sort)
	}
	return sort
}

func (s *Scope) expandSort(use Expr, t *template, arguments []*Sort) *Sort {
	if len(t.instances) > 0 {
		return t.instances[0]
	}
	if t.active && s.depth > maxSortSize { // a shallow repeat may come through a datatype, and end
		use.fail("the sort %s is defined by itself", t.name)
	}
	t.active = true
	s.beginExpansion(use)
	sort := s.sort(*t.alias, &sortEnv{t, arguments})
	s.expanding--
	t.active = false
	if t.arity == 0 {
		t.instances = []*Sort{sort}
	}
	return sort
}

func declaresSort(command string) bool {
	return slices.Contains([]string{"declare-sort", "define-sort", "declare-datatype", "declare-datatypes"}, command)
}

// declareSorts makes the names of a command known, without looking at the sorts that it uses.
func (s *Scope) declareSorts(command Expr) []*template {
	var templates []*template
	switch command.Head() {
	case "declare-sort":
		command.expect(command.Len() == 2 || command.Len() == 3, "(declare-sort NAME ARITY)")
		templates = []*template{{name: command.At(1)}}
		if command.Len() == 3 {
			templates[0].arity = command.At(2).numeral()
		}
	case "define-sort":
		command.expect(command.Len() == 4, "(define-sort NAME (NAME ...) SORT)")
		params, body := names(command.At(2)), command.At(3)
		templates = []*template{{name: command.At(1), params: params, arity: len(params), alias: &body}}
	default:
		templates = datatypeTemplates(command)
	}
	for _, t := range templates {
		name := t.name.name()
		if s.sorts[name] != nil || simpleSort(name) != nil {
			t.name.fail("the sort %s is already declared", t.name)
		}
		s.sorts[name] = t
		s.declareMembers(t)
	}
	return templates
}

func names(list Expr) []string {
	list.expect(list.IsList(), "a list of symbols")
	var all []string
	for item := range list.From(0) {
		all = append(all, item.name())
	}
	return all
}

func (s *Scope) instantiateAll(templates []*template) {
	for _, t := range templates {
		if t.arity == 0 {
			s.instantiate(t.name, t, nil)
		}
	}
}

// declareEarly carries out the sort declarations in the rest of the text, and reports whether
// there were any. Official benchmarks use datatypes before they declare them.
func (s *Scope) declareEarly() bool {
	if s.rest == nil {
		return false
	}
	ahead := s.rest.fork()
	s.rest = nil
	var templates []*template
	for command, err := ahead.Next(); err == nil && command.Head() != "exit"; command, err = ahead.Next() {
		if declaresSort(command.Head()) {
			s.early[command.Pos()] = true
			templates = append(templates, s.declareSorts(command.Clone())...)
		}
	}
	s.instantiateAll(templates)
	return len(templates) > 0
}
