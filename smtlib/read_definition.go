package smtlib

// A definition is kept as text and read again at each use. That gives every use variables of
// its own and its own position, and lets a model define its helpers in any order. Within one
// command, uses with the same arguments are read once.

import "slices"

type definition struct {
	names  []Expr
	params []*Sort
	result *Sort // nil for an alias
	body   Expr
	value  *Term // the body, if it is ground and there are no parameters
	active bool
	// horizon keeps later declarations, which may overload its names, from changing the body.
	horizon uint64
}

type expansionKey struct {
	definition *definition
	hash       uint64
}

type expansion struct {
	args   []*Term
	result *Term
}

func (s *Scope) define(command Expr) *definition {
	if command.Head() == "define-const" {
		command.expect(command.Len() == 4, "(define-const NAME SORT TERM)")
	} else {
		command.expect(command.Len() == 5 && command.At(2).IsList(), "(define-fun NAME ((NAME SORT) ...) SORT TERM)")
	}
	d := &definition{result: s.sort(command.At(command.Len()-2), nil), body: command.At(command.Len() - 1)}
	if command.Len() == 5 {
		for param := range command.At(2).From(0) {
			param.expect(param.Len() == 2, "(NAME SORT)")
			d.names, d.params = append(d.names, param.At(0)), append(d.params, s.sort(param.At(1), nil))
		}
	}
	s.add(command.At(1), &symbol{definition: d})
	return d
}

func (d *definition) freshParams() []*Term {
	params := make([]*Term, len(d.params))
	for i, sort := range d.params {
		params[i] = NewVar(d.names[i].name(), sort)
	}
	return params
}

// check finds the faults of a definition without expanding those that it uses, which would
// take quadratic time on a chain of them.
func (s *Scope) check(d *definition) {
	s.checking, s.variables = true, map[*symbol]*Term{}
	if t := s.body(d, d.freshParams()); len(d.params) == 0 && t.IsGround() {
		d.value = t
	}
	d.horizon = lastSerial.Load()
}

func (s *Scope) body(d *definition, args []*Term) *Term {
	visible, horizon := s.visible, s.horizon
	s.visible, s.horizon, d.active = len(s.locals), d.horizon, true
	defer func() { d.active = false }()
	for i, name := range d.names {
		s.bindOnce(name, args[i], s.visible)
	}
	t := s.termFor(d.body, d.result)
	s.unbind(s.visible)
	s.visible, s.horizon = visible, horizon
	if d.result == nil {
		return t
	}
	return inSort(d.body, t, d.result)
}

func (s *Scope) expand(use Expr, d *definition, args []*Term) *Term {
	switch {
	case d.active:
		use.fail("recursive definitions are not supported")
	case d.value != nil && (!d.value.HasPredicate() || !s.isInRule()): // A rule must see the negations.
		return d.value
	case s.checking && d.result != nil:
		return NewVar("", d.result)
	}
	key := expansionKey{definition: d}
	for _, arg := range args {
		key.hash = mix(key.hash, arg.hash)
	}
	for _, known := range s.expansions[key] {
		if slices.Equal(known.args, args) {
			return known.result
		}
	}
	args = slices.Clone(args)
	s.beginExpansion(use)
	t := s.body(d, args)
	s.expanding--
	if s.expansions == nil {
		s.expansions = map[expansionKey][]expansion{}
	}
	s.expansions[key] = append(s.expansions[key], expansion{args, t})
	if len(args) == 0 && t.IsGround() {
		d.value = t
	}
	return t
}

// lambda reads (lambda ((x SORT)) TERM), in which Z3 writes the values of arrays.
func (s *Scope) lambda(e Expr) *Term {
	if e.Len() == 3 && e.At(1).Len() > 1 {
		e.fail("unsupported feature: a lambda with several variables")
	}
	e.expect(e.Len() == 3 && e.At(1).Len() == 1, "(lambda ((NAME SORT)) TERM)")
	keep := len(s.locals)
	index := s.bindVars(e.At(1))[0]
	body := s.term(e.At(2))
	s.unbind(keep)
	return s.tabulate(e, index, body)
}

// asArray reads (_ as-array f).
func (s *Scope) asArray(e Expr) *Term {
	for _, y := range s.lookup(e.At(2).name()) {
		if y.definition != nil && len(y.definition.params) == 1 {
			index := y.definition.freshParams()
			return s.tabulate(e, index[0], s.expand(e, y.definition, index))
		}
	}
	e.fail("as-array needs a defined function of one argument")
	return nil
}

// tabulate spells the array of body at each index with stores into a constant array. That is
// possible if body does nothing with the index but compare it for equality.
func (s *Scope) tabulate(e Expr, index, body *Term) *Term {
	s.beginExpansion(e)
	defer func() { s.expanding-- }()
	var tests, failed, cells []*Term
	size := 0
	Walk(func(t *Term) bool {
		size++
		if side := slices.Index(t.args, index); t.op == OpEq && side >= 0 && t.args[1-side].IsGround() {
			tests, failed, cells = append(tests, t), append(failed, False), append(cells, t.args[1-side])
		}
		return !t.IsGround()
	}, body)
	s.spent += size * len(cells)
	s.enter(e)
	s.depth--
	elsewhere := NewSubstitution(tests, failed).Apply(body)
	if slices.Contains(FreeVars(elsewhere), index) {
		e.fail("unsupported array: only a lambda that lists finitely many cells can be read")
	}
	array := ConstArray(checkSize(e, Array(index.sort, body.sort)), elsewhere)
	for _, cell := range cells {
		array = Store(array, cell, NewSubstitution([]*Term{index}, []*Term{cell}).Apply(body))
	}
	return array
}
