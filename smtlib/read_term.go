package smtlib

// Reading terms: literals, binders and annotations.

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

func (s *Scope) term(e Expr) *Term {
	s.enter(e)
	if !e.IsList() { // the usual case
		t := s.token(e)
		s.depth--
		return t
	}
	keep := len(s.locals)
	for e.keyword() == "let" { // a loop, since tools write chains of thousands
		s.bindLet(e)
		e = e.At(2)
	}
	var t *Term
	switch e.keyword() {
	case "forall", "exists":
		t = s.quantifier(e)
	case "!":
		t = s.annotated(e)
	case "match":
		t = s.match(e)
	case "lambda":
		t = s.lambda(e)
	case "_":
		t = s.indexedConstant(e)
	case "as":
		t = s.application(e, e, nil)
	default:
		if !e.IsList() { // the body of a let
			t = s.token(e)
			break
		}
		e.expect(e.Len() > 0, "a term")
		t = s.operation(e)
	}
	if t.depth > maxDepth {
		s.blame(e).fail("with lets and definitions expanded, this is nested deeper than the limit of %d", maxDepth)
	}
	if t.nesting > maxQuantifiers {
		s.blame(e).fail("quantifiers are nested deeper than the limit of %d", maxQuantifiers)
	}
	s.unbind(keep)
	s.depth--
	return t
}

// operation reads the arguments of e, and applies its head to them.
func (s *Scope) operation(e Expr) *Term {
	if e.keyword() == "root-obj" { // Its arguments are no terms.
		e.refuseUnsupported("root-obj")
	}
	first, hasGaps := len(s.operands), false
	s.operands = slices.Grow(s.operands, e.Len())
	for i := 1; i < e.Len(); i++ {
		arg := s.argument(e.At(i))
		s.operands, hasGaps = append(s.operands, arg), hasGaps || arg == nil
	}
	args := s.operands[first:]
	if hasGaps {
		s.readBareArguments(e, args)
	}
	t := s.application(e, e.At(0), args)
	s.operands = s.operands[:first]
	return t
}

// argument returns nil for a bare constructor, whose sort depends on the other arguments.
func (s *Scope) argument(e Expr) *Term {
	if name, isSymbol := e.Symbol(); isSymbol {
		if t := s.local(name); t != nil { // the usual case
			s.enter(e)
			s.depth--
			return t
		}
		if s.bareConstructor(e) != nil {
			return nil
		}
	}
	return s.term(e)
}

func (s *Scope) callAt(e Expr) call { return call{pos: s.blame(e).Pos()} }

// inSort returns t, which was read from e, in the given sort.
func inSort(e Expr, t *Term, sort *Sort) *Term {
	converted := coerce(t, sort)
	if converted == nil {
		e.fail("sort mismatch: expected %v, found %v", sort, t.sort)
	}
	return converted
}

func (s *Scope) token(e Expr) *Term {
	switch e.node().kind {
	case exprSymbol, exprQuoted:
		if t := s.local(e.name()); t != nil {
			return t
		}
		return s.application(e, e, nil)
	case exprString:
		e.fail("unsupported feature: strings")
	case exprKeyword:
		e.fail("expected a term")
	}
	t := s.literals[e.String()]
	if t == nil {
		t = literal(e, e.node().kind, e.String())
		s.literals[e.String()] = t
	}
	return t
}

func literal(e Expr, kind exprKind, text string) *Term {
	if len(text) > maxDigits {
		e.fail("the number is longer than the limit of %d digits", maxDigits)
	}
	value, sort := new(big.Rat), Int
	switch kind {
	case exprBits:
		base, width := 2, len(text)-2
		if text[1] == 'x' {
			base, width = 16, 4*width
		}
		sort = bitVecSort(e, width)
		value.Num().SetString(text[2:], base)
	case exprDecimal:
		whole, fraction, _ := strings.Cut(text, ".")
		digits, _ := new(big.Int).SetString(whole+fraction, 10)
		value.SetFrac(digits, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(fraction))), nil))
		sort = Real
	default:
		if small, err := strconv.ParseInt(text, 10, 64); err == nil {
			return Integer(small)
		}
		value.Num().SetString(text, 10)
	}
	return Number(value, sort)
}

func (e Expr) numeral() int {
	n, err := strconv.Atoi(e.String())
	e.expect(err == nil && n <= math.MaxInt32 && e.node().kind == exprNumeral, "a numeral below 2^31")
	return n
}

func (s *Scope) indexedConstant(e Expr) *Term {
	e.expect(e.Len() >= 3, "(_ NAME INDEX ...)")
	name := e.At(1).name()
	if name == "as-array" {
		return s.asArray(e)
	}
	if digits, ok := strings.CutPrefix(name, "bv"); ok && digits != "" && e.Len() == 3 {
		if kind, ok := classify(digits); ok && kind == exprNumeral {
			return Number(literal(e, kind, digits).number, bitVecSort(e, e.At(2).width()))
		}
	}
	return s.application(e, e, nil)
}

func (s *Scope) bindLet(e Expr) {
	e.expect(e.Len() == 3 && e.At(1).IsList(), "(let ((NAME TERM) ...) TERM)")
	bindings, first, firstLocal := e.At(1), len(s.operands), len(s.locals)
	for i := range bindings.Len() {
		bindings.At(i).expect(bindings.At(i).Len() == 2, "(NAME TERM)")
		value := s.term(bindings.At(i).At(1))
		s.operands = append(s.operands, value)
	}
	for i, value := range s.operands[first:] {
		s.bindOnce(bindings.At(i).At(0), value, firstLocal)
	}
	s.operands = s.operands[:first]
}

// bindVars leaves room for one more term in the slice that it returns.
func (s *Scope) bindVars(list Expr) []*Term {
	vars := make([]*Term, 0, list.Len()+1)
	memory := make([]variableTerm, list.Len())
	for i := range memory {
		binder := list.At(i)
		binder.expect(binder.Len() == 2, "(NAME SORT)")
		v := memory[i].init(binder.At(0).name(), s.sort(binder.At(1), nil))
		v.pos = s.blame(binder.At(0)).Pos()
		s.bind(v.Name(), v) // of two binders of one name the last counts, as in Z3
		vars = append(vars, v)
	}
	return vars
}

func (s *Scope) quantifier(e Expr) *Term {
	e.expect(e.Len() == 3 && e.At(1).IsList(), "a quantifier with ((NAME SORT) ...) and one term")
	op := OpForall
	if e.keyword() == "exists" {
		op = OpExists
	}
	vars := s.bindVars(e.At(1))
	return s.callAt(e).op(op, Bool, append(vars, inSort(e.At(2), s.term(e.At(2)), Bool))...)
}

// annotated ignores all attributes but :named, which defines a constant.
func (s *Scope) annotated(e Expr) *Term {
	e.expect(e.Len() == 2 || e.Len() > 2 && e.At(2).node().kind == exprKeyword, "(! TERM :KEYWORD ...)")
	t := s.term(e.At(1))
	for i := 2; i+1 < e.Len(); i++ {
		name, ok := e.At(i + 1).Symbol()
		closed := t.IsGround() || len(s.locals) == 0 && s.variables == nil
		_, isTheory := lookupTheory(name)
		if ok && closed && e.At(i).String() == ":named" && !isTheory && len(s.lookup(name)) == 0 && s.expanding == 0 {
			s.add(e.At(i+1), &symbol{constant: t})
		}
	}
	return t
}
