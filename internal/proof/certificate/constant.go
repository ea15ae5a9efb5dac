package certificate

// Constant arrays of terms that are no values.
//
// cvc5 reads ((as const S) v) only if v is a value. Any other becomes (constant-array v), of a
// declared function with the axiom that each cell of its result is v. By extensionality that is the
// same array.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// readable returns t without the constant arrays that cvc5 refuses.
func (s *Script) readable(t *smtlib.Term) *smtlib.Term {
	if !t.HasArray() {
		return t
	}
	result, isKnown := s.respelled[t]
	if isKnown {
		return result
	}
	args := slices.Clone(t.Args())
	for i, arg := range args {
		args[i] = s.readable(arg)
	}
	if t.Op() == smtlib.OpConstArray && !isValue(args[0]) {
		result = smtlib.Apply(s.constantArray(t.Sort()), args[0])
	} else {
		result = t.With(args...)
	}
	s.respelled[t] = result
	return result
}

// isValue reports whether cvc5 takes the spelling of t for a value. (- 1.0) and (/ 1.0 3.0) are none.
func isValue(t *smtlib.Term) bool {
	all := true
	smtlib.Walk(func(t *smtlib.Term) bool {
		switch {
		case t.Op() == smtlib.OpNumber && t.Sort() == smtlib.Real:
			all = all && t.Number().IsInt() && t.Number().Sign() >= 0
		case t.IsLiteral(), t.Op() == smtlib.OpConstArray:
		default:
			all = all && t.Func() != nil && t.Func().Kind() == smtlib.FuncConstructor
		}
		return all
	}, t)
	return all
}

// constantArray declares the function for sort at its first use, outside any scope.
func (s *Script) constantArray(sort *smtlib.Sort) *smtlib.Func {
	f := s.constantArrays[sort]
	if f == nil {
		f = smtlib.NewFunc("constant-array", []*smtlib.Sort{sort.Elem()}, sort)
		s.constantArrays[sort] = f
		value, cell := smtlib.NewVar("value", sort.Elem()), smtlib.NewVar("cell", sort.Index())
		axiom := smtlib.Forall([]*smtlib.Term{value, cell}, smtlib.Eq(smtlib.Select(smtlib.Apply(f, value), cell), value))
		s.write(s.printer.DeclareFuncs(f) + "(assert " + s.printer.Term(axiom) + ")\n")
	}
	return f
}
