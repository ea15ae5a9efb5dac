package linear

import "github.com/chcsplit/chcsplit/smtlib"

// IsNonLinear reports whether the root of t multiplies two terms that are not numbers, or divides
// by anything but a positive number.
func IsNonLinear(t *smtlib.Term) bool {
	switch {
	case t.Op() == smtlib.OpMul:
		factors := 0
		for _, arg := range t.Args() {
			if !arg.IsLiteral() {
				factors++
			}
		}
		return factors > 1
	case t.Op() == smtlib.OpDiv, t.Op() == smtlib.OpMod, t.Func() != nil && t.Func().Kind() == smtlib.FuncTheory && t.Func().Name() == "/":
		return !t.Arg(1).IsLiteral() || t.Arg(1).Number().Sign() <= 0
	}
	return false
}
