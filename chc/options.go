package chc

// Which of the input's options still fit the output.

import (
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/z3option"
)

// unfitPrefixes start the names of options that cost the output its verdict.
var unfitPrefixes = []string{
	// Z3 has dropped these modules, and rejects their options.
	"fixedpoint.", "pdr.", "fp.pdr.", "fp.duality.",
	// These serve rule and query. With check-sat Z3 answers unknown if one is set.
	"fp.datalog.", "fp.xform.magic", "fp.xform.scale", "fp.xform.instantiate_arrays", "fp.xform.quantify_arrays",
}

// fitEngines take clauses of any shape through check-sat. Z3 refuses datalog there, and the others
// need rules of a shape that the passes and the format do not keep.
var fitEngines = []string{"spacer", "bmc", "auto-config"}

func (o option) fitsOutput() bool {
	name := z3option.Name(o.name)
	if name == z3option.Engine {
		return slices.Contains(fitEngines, z3option.Value(o.value))
	}
	return !slices.ContainsFunc(unfitPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}
