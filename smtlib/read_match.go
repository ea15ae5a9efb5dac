package smtlib

// Testers and match.

// constructorOf returns the constructor of sort that has the given name in s, or nil.
func (s *Scope) constructorOf(sort *Sort, name string) *Func {
	for _, y := range s.lookup(name) {
		if y.isConstructor() && y.fn.result == sort {
			return y.fn
		}
	}
	for _, f := range sort.constructors {
		if f.name == name {
			return f
		}
	}
	return nil
}

// test reads ((_ is C) t). Z3 may print C with its signature, in parentheses.
func (s *Scope) test(e, name Expr, args []*Term) *Term {
	e.expect(len(args) == 1, "one argument for a tester")
	name = constructorName(name)
	constructor := s.constructorOf(args[0].sort, name.name())
	if constructor == nil {
		e.fail("sort mismatch: %s is no constructor of %v", name, args[0].sort)
		return nil
	}
	return s.callAt(e).apply(constructor.tester, args...)
}

// match spells the cases with ite, testers and selectors.
func (s *Scope) match(e Expr) *Term {
	e.expect(e.Len() == 3 && e.At(2).Len() > 0, "(match TERM ((PATTERN TERM) ...))")
	subject, c := s.term(e.At(1)), s.callAt(e)
	e.At(1).expect(subject.sort.kind == KindDatatype, "a term of a datatype")
	var conditions, values []*Term
	covered, complete := map[*Func]bool{}, false
	for arm := range e.At(2).From(0) {
		arm.expect(arm.Len() == 2, "(PATTERN TERM)")
		keep := len(s.locals)
		condition := True
		if constructor := s.bindPattern(c, arm.At(0), subject); constructor != nil {
			covered[constructor], condition = true, c.apply(constructor.tester, subject)
		}
		complete = complete || condition == True || len(covered) == len(subject.sort.constructors)
		if complete {
			condition = True
		}
		conditions, values = append(conditions, condition), append(values, s.term(arm.At(1)))
		s.unbind(keep)
	}
	if !complete {
		e.fail("the match does not cover all constructors of %v", subject.sort)
	}
	if unify(values) == nil {
		e.fail("sort mismatch: the cases have the sorts %s", sortList(sortsOf(values)))
	}
	t := values[len(values)-1]
	for i := len(values) - 2; i >= 0; i-- {
		t = c.op(OpIte, t.sort, conditions[i], values[i], t)
	}
	return t
}

// bindPattern returns the constructor that pattern asks for, or nil if it is a variable.
func (s *Scope) bindPattern(c call, pattern Expr, subject *Term) *Func {
	name := constructorName(pattern).name()
	constructor := s.constructorOf(subject.sort, name)
	if !pattern.IsList() && (constructor == nil || len(constructor.params) > 0) {
		s.bind(name, subject)
		return nil
	}
	if constructor == nil || len(constructor.params) != max(0, pattern.Len()-1) {
		pattern.fail("the pattern fits no constructor of %v", subject.sort)
		return nil
	}
	for i, selector := range constructor.selectors {
		s.bind(pattern.At(i+1).name(), c.apply(selector, subject))
	}
	return constructor
}
