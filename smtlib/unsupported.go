package smtlib

// The features of SMT-LIB and of Z3 that are not read, so that a refusal can name them.

import "strings"

// unsupportedFeatures lists the names of each feature's symbols, sorts and commands. A name that
// ends in a dot stands for all that start with it.
var unsupportedFeatures = []struct {
	feature string
	names   map[string]bool
}{
	{"strings", wordSet("String Unicode Char char str. char. int.to.str")},
	{"regular expressions", wordSet("RegEx RegLan re.")},
	{"sequences", wordSet("Seq seq.")},
	{"floating-point numbers", wordSet(`FloatingPoint Float16 Float32 Float64 Float128 RoundingMode fp fp. to_fp to_fp_unsigned
		NaN +oo -oo +zero -zero RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive
		roundTowardNegative roundTowardZero`)},
	{"sets", wordSet("Set FiniteSet set. union intersection setminus complement subset")},
	{"maps over arrays", wordSet("map")},
	{"the default value of an array", wordSet("default")},
	{"witnesses of the difference of arrays", wordSet("array-ext")},
	{"updates of a datatype's field", wordSet("update-field update")},
	{"powers", wordSet("^")},
	{"transcendental functions", wordSet("exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pi euler")},
	{"algebraic numbers", wordSet("root-obj")},
	{"rotation by a term", wordSet("ext_rotate_left ext_rotate_right")},
	{"Z3's own tests for signed overflow", wordSet("bvsmul_noovfl bvsmul_noudfl")},
	{"special relations", wordSet("partial-order linear-order piecewise-linear-order tree-order transitive-closure")},
	{"recursive definitions", wordSet("define-fun-rec define-funs-rec")},
	{"sort variables", wordSet("declare-type-var declare-sort-parameter")},
	{"optimization", wordSet("minimize maximize assert-soft get-objectives")},
}

// unsupportedFeature returns the feature that name belongs to, or "".
func unsupportedFeature(name string) string {
	prefix, _, isDotted := strings.Cut(name, ".")
	for _, u := range unsupportedFeatures {
		if u.names[name] || isDotted && u.names[prefix+"."] {
			return u.feature
		}
	}
	return ""
}

// refuseUnsupported fails if name, which has no meaning at e, belongs to a feature that is not read.
func (e Expr) refuseUnsupported(name string) {
	if feature := unsupportedFeature(name); feature != "" {
		e.fail("unsupported feature: %s (%s)", feature, name)
	}
}
