package smtlib

// Datatype declarations, and the instances of those with parameters.

import "slices"

// A member is a constructor or selector of a datatype with parameters.
type member struct {
	template    *template
	constructor int
	field       int // -1 for the constructor itself
}

// datatypeTemplates reads declare-datatype, and declare-datatypes as in SMT-LIB 2.6 or in 2.5.
func datatypeTemplates(command Expr) []*template {
	command.expect(command.Len() == 3 && command.At(2).IsList(), "the names of the datatypes, then their constructors")
	heads, bodies := command.At(1), command.At(2)
	if command.Head() == "declare-datatype" {
		return []*template{datatypeTemplate(heads, bodies)}
	}
	var templates []*template
	if heads.Len() == 0 || !heads.At(0).IsList() {
		params := names(heads)
		for body := range bodies.From(0) {
			body.expect(body.Len() >= 2, "(NAME CONSTRUCTOR ...)")
			templates = append(templates, &template{
				name: body.At(0), params: params, arity: len(params), constructors: slices.Collect(body.From(1)),
			})
		}
		for _, t := range templates {
			if t.arity > 0 {
				t.siblings = templates
			}
		}
		return templates
	}
	command.expect(heads.Len() == bodies.Len(), "one list of constructors for each datatype")
	for i := range heads.Len() {
		head := heads.At(i)
		head.expect(head.Len() == 2, "(NAME ARITY)")
		t := datatypeTemplate(head.At(0), bodies.At(i))
		head.expect(head.At(1).numeral() == t.arity, "the arity to be the number of parameters")
		templates = append(templates, t)
	}
	return templates
}

func datatypeTemplate(name, body Expr) *template {
	t := &template{name: name}
	if body.keyword() == "par" {
		body.expect(body.Len() == 3, "(par (NAME ...) (CONSTRUCTOR ...))")
		t.params, body = names(body.At(1)), body.At(2)
	}
	body.expect(body.Len() > 0, "a list of constructors")
	t.arity, t.constructors = len(t.params), slices.Collect(body.From(0))
	return t
}

func constructorName(constructor Expr) Expr {
	if constructor.Len() > 0 {
		return constructor.At(0)
	}
	return constructor
}

// declareMembers checks the form of the constructors. Those without parameters get their names
// in fillDatatype.
func (s *Scope) declareMembers(t *template) {
	declared := map[string]bool{}
	declare := func(name Expr, constructor, field int) {
		key := name.name()
		if field >= 0 {
			key += "|" // a selector may be named like its constructor
		}
		if declared[key] {
			name.fail("%s is already declared", name)
		}
		declared[key] = true
		if t.arity > 0 {
			s.add(name, &symbol{member: &member{t, constructor, field}})
		}
	}
	for i, constructor := range t.constructors {
		declare(constructorName(constructor), i, -1)
		for j := 1; j < constructor.Len(); j++ {
			constructor.At(j).expect(constructor.At(j).Len() == 2, "(SELECTOR SORT)")
			declare(constructor.At(j).At(0), i, j-1)
		}
	}
}

func (s *Scope) fillDatatype(sort *Sort) {
	t := sort.template
	sort.kind = KindDatatype
	s.unchecked = append(s.unchecked, sort)
	declare := func(name Expr, f *Func) *Func {
		f.name = name.name()
		if t.arity == 0 {
			s.add(name, &symbol{fn: f})
		}
		return f
	}
	for _, e := range t.constructors {
		constructor := &Func{kind: FuncConstructor, result: sort}
		for field := range e.From(1) {
			result := s.sort(field.At(1), &sortEnv{t, sort.arguments})
			selector := &Func{kind: FuncSelector, params: []*Sort{sort}, result: result, constructor: constructor}
			constructor.params = append(constructor.params, result)
			constructor.selectors = append(constructor.selectors, declare(field.At(0), selector))
		}
		sort.constructors = append(sort.constructors, declare(constructorName(e), constructor))
		constructor.tester = &Func{
			kind: FuncTester, name: "is-" + constructor.name, params: []*Sort{sort}, result: Bool, constructor: constructor,
		}
	}
}

// checkInhabited fails for a new datatype without values: quantifiers over it would be vacuous.
func (s *Scope) checkInhabited() {
	if len(s.unchecked) == 0 {
		return
	}
	doubtful := map[*Sort]bool{}
	for _, sort := range s.unchecked {
		doubtful[sort] = true
	}
	isDoubtful := func(sort *Sort) bool {
		for sort.IsArray() {
			sort = sort.elem
		}
		return doubtful[sort]
	}
	buildable := func(constructor *Func) bool { return !slices.ContainsFunc(constructor.params, isDoubtful) }
	for before := 0; before != len(doubtful); {
		before = len(doubtful)
		for _, sort := range slices.Backward(s.unchecked) {
			if doubtful[sort] && slices.ContainsFunc(sort.constructors, buildable) {
				delete(doubtful, sort)
			}
		}
	}
	if i := slices.IndexFunc(s.unchecked, isDoubtful); i >= 0 {
		name := s.unchecked[i].template.name
		name.fail("the datatype %s is not well-founded: it has no values", name)
	}
	s.unchecked = nil
}

// specialize returns the instance of m for args, or nil if they do not determine one.
func (s *Scope) specialize(e Expr, m *member, args []*Term, result *Sort) *symbol {
	t := m.template
	if m.field >= 0 {
		if len(args) != 1 || args[0].sort.template != t {
			return nil
		}
		return &symbol{fn: args[0].sort.constructors[m.constructor].selectors[m.field]}
	}
	if result == nil {
		constructor, arguments := t.constructors[m.constructor], make([]*Sort, t.arity)
		for i := range min(len(args), constructor.Len()-1) {
			if args[i] != nil { // A bare constructor is read last.
				infer(t, constructor.At(i+1).At(1), args[i].sort, arguments)
			}
		}
		if slices.Contains(arguments, nil) {
			return nil
		}
		result = s.instantiate(e, t, arguments)
	}
	if result.template != t {
		return nil
	}
	return &symbol{fn: result.constructors[m.constructor]}
}

// infer guesses the arguments of t from a field written as pattern. The caller checks the guess.
func infer(t *template, pattern Expr, sort *Sort, arguments []*Sort) {
	if name, ok := pattern.Symbol(); ok {
		if i := slices.Index(t.params, name); i >= 0 && arguments[i] != Real {
			arguments[i] = sort
		} else if i < 0 && slices.Contains(t.siblings, sort.template) {
			copy(arguments, sort.arguments)
		}
		return
	}
	parts := sort.arguments
	if sort.IsArray() {
		parts = []*Sort{sort.index, sort.elem}
	}
	for i := range min(len(parts), pattern.Len()-1) {
		infer(t, pattern.At(i+1), parts[i], arguments)
	}
}
