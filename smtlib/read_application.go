package smtlib

// Reading applications: which of its meanings a name has.

import (
	"slices"
	"strings"
)

// application reads e, which applies the identifier head to args.
func (s *Scope) application(e, head Expr, args []*Term) *Term {
	var result *Sort
	if head.keyword() == "as" {
		head.expect(head.Len() == 3, "(as NAME SORT)")
		head, result = head.At(1), s.sort(head.At(2), nil)
		if head.String() == "const" && result.IsArray() && len(args) == 1 {
			return s.constantArray(e, result, args[0])
		}
	}
	var t *Term
	if head.IsList() {
		t = s.indexedApplication(e, head, args)
	} else {
		t = s.namedApplication(e, head, args, result)
	}
	if result != nil {
		return inSort(e, t, result)
	}
	return t
}

func (s *Scope) indexedApplication(e, head Expr, args []*Term) *Term {
	head.expect(head.keyword() == "_" && head.Len() >= 3, "a function symbol")
	c := s.callAt(e)
	c.name, c.args = head.At(1).name(), args
	switch c.name {
	case "is":
		return s.test(e, head.At(2), args)
	case "pble", "pbge", "pbeq", "at-most", "at-least":
		return s.pseudoBoolean(e, head, args)
	case "bv2int": // old versions of Z3 print the width
	default:
		head.refuseUnsupported(c.name)
		for index := range head.From(2) {
			c.indices = append(c.indices, index.numeral())
		}
	}
	return e.must(c.term())
}

func (e Expr) must(t *Term, err error) *Term {
	if err != nil {
		e.fail("%v", err)
	}
	return t
}

func (s *Scope) namedApplication(e, head Expr, args []*Term, result *Sort) *Term {
	name := head.name()
	if len(args) == 0 {
		if t := s.local(name); t != nil {
			return t
		}
	}
	candidates := s.lookup(name)
	y := s.resolve(e, candidates, args, result)
	if y == nil && result == nil {
		y = s.resolveByInstance(e, candidates, args)
	}
	if y != nil {
		return s.applySymbol(e, name, y, args)
	}
	if symbol, ok := lookupTheory(name); ok {
		if t := s.wideAccess(e, name, args); t != nil {
			return t
		}
		s.checkNegations(e, name, args)
		c := s.callAt(e)
		c.name, c.args = name, args
		return e.must(c.of(symbol))
	}
	if len(candidates) > 0 {
		mismatch(e, name, candidates, args)
	}
	if constructor, ok := strings.CutPrefix(name, "is-"); ok && len(args) == 1 {
		if f := s.constructorOf(args[0].sort, constructor); f != nil {
			return s.callAt(e).apply(f.tester, args...)
		}
	}
	if digits, ok := strings.CutPrefix(head.String(), "-"); ok && len(args) == 0 {
		if kind, ok := classify(digits); ok && (kind == exprNumeral || kind == exprDecimal) {
			return call{}.negative(literal(e, kind, digits))
		}
	}
	if s.declareEarly() || s.declareList(name) {
		return s.namedApplication(e, head, args, result)
	}
	e.refuseUnsupported(name)
	e.fail("unknown symbol %s: it is not declared, or belongs to an unsupported theory", head)
	return nil
}

// resolve picks the meaning that fits args, without a conversion if possible.
func (s *Scope) resolve(e Expr, candidates []*symbol, args []*Term, result *Sort) *symbol {
	var exact, converting *symbol
	for _, y := range candidates {
		if y.member != nil {
			y = s.specialize(e, y.member, args, result)
			if y == nil {
				continue
			}
		}
		params, own := y.signature()
		switch {
		case result != nil && own != nil && own != result:
		case slices.EqualFunc(args, params, func(t *Term, sort *Sort) bool { return t.sort == sort }):
			if exact == nil {
				exact = y
			} else if exact.isConstructor() && y.isConstructor() && exact.fn != y.fn {
				e.fail("ambiguous constructor: write (as %s SORT)", y.fn.name)
			}
		case converting == nil && slices.EqualFunc(args, params, converts):
			converting = y
		}
	}
	if exact != nil {
		return exact
	}
	return converting
}

func converts(t *Term, sort *Sort) bool { return t.sort == sort || t.sort == Int && sort == Real }

func mismatch(e Expr, name string, candidates []*symbol, args []*Term) {
	if params, result := candidates[0].signature(); len(candidates) == 1 && result != nil {
		if len(params) != len(args) {
			e.fail("wrong number of arguments: %s takes %d, not %d", name, len(params), len(args))
		}
		for i, arg := range args {
			if !converts(arg, params[i]) {
				e.At(i+1).fail("sort mismatch: argument %d of %s must be %v, not %v", i+1, name, params[i], arg.sort)
			}
		}
	}
	if len(args) == 0 && candidates[0].member != nil {
		e.fail("the sort of %s is not clear: write (as %s SORT)", name, name)
	}
	e.fail("sort mismatch: %s cannot be applied to %s", name, sortList(sortsOf(args)))
}

func (s *Scope) applySymbol(e Expr, name string, y *symbol, args []*Term) *Term {
	params, _ := y.signature()
	for i, arg := range args {
		args[i] = coerce(arg, params[i])
	}
	switch {
	case y.fn != nil:
		return s.callAt(e).apply(y.fn, args...)
	case y.definition != nil:
		return s.expand(e, y.definition, args)
	case y.constant != nil:
		return y.constant
	case s.variables == nil:
		e.fail("%s comes from declare-var, and may be used only in rule and query; bind it with forall", name)
	case s.variables[y] == nil:
		s.variables[y] = NewVar(name, y.variable)
		s.variables[y].pos = s.blame(e).Pos()
	}
	return s.variables[y]
}
