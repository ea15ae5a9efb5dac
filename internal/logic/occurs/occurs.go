// Package occurs tells whether terms mention a variable.
package occurs

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// In reports whether the variable is free in one of the terms.
func In(variable *smtlib.Term, terms ...*smtlib.Term) bool {
	return slices.Contains(smtlib.FreeVars(terms...), variable)
}
