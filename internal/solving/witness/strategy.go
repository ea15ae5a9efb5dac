package witness

// Z3's ways to decide a formula, and where each is believed.
//
// The simplifiers and the core solver smt are believed everywhere. The tactics that eliminate
// quantifiers are believed only in linear arithmetic: on arrays, qe2 of Z3 4.8.12 and 5.5.0 calls
// satisfiable formulas unsatisfiable, and qe and qe-light have array rules of the same kind.

import (
	"context"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A strategy gives a tactic a formula that is unsatisfiable only if the obligation holds.
type strategy struct {
	tactic string
	// formula returns nil where the strategy is unsound, or adds nothing to the others.
	formula func(context.Context, *obligation) *smtlib.Term
	// isExact says that sat refutes the obligation.
	isExact bool
}

// A long chain of stores makes the theory of arrays search, where propagation is enough.
const byPropagation = "(then simplify solve-eqs (using-params simplify :blast_select_store true :blast_distinct true) propagate-values smt)"

const afterEquations = "(then simplify solve-eqs smt)"

// strategies are tried in turn on the obligations that are still open, since each is stuck on
// formulas that another decides at once.
var strategies = []strategy{
	{afterEquations, instancesOfRound(1), false},
	{afterEquations, instancesOfRound(2), false},
	{"smt", asItIs, true},
	{byPropagation, asItIs, true},
	{afterEquations, instancesOfRound(3), false},
	{"(then simplify qe-light qe2 smt)", quantifiedArithmetic, true},
	{"(then simplify nnf solve-eqs (using-params smt :ematching false))", quantified, true},
	{afterEquations, instancesOfRound(4), false},
	{afterEquations, instancesOfRound(maxRounds), false},
	{"(then simplify qe-light qe smt)", quantifiedArithmetic, true},
	{"(then simplify solve-eqs (using-params smt :mbqi false))", quantified, true},
}

func instancesOfRound(round int) func(context.Context, *obligation) *smtlib.Term {
	return func(ctx context.Context, o *obligation) *smtlib.Term {
		if o.isStuck {
			return nil
		}
		return o.instances(ctx, round)
	}
}

func asItIs(_ context.Context, o *obligation) *smtlib.Term { return o.violation() }

func quantified(_ context.Context, o *obligation) *smtlib.Term {
	if !o.violation().HasQuantifier() {
		return nil
	}
	return o.violation()
}

func quantifiedArithmetic(ctx context.Context, o *obligation) *smtlib.Term {
	formula := quantified(ctx, o)
	if formula == nil || !isLinearArithmetic(formula) {
		return nil
	}
	return formula
}

// isLinearArithmetic reports whether formula has only Booleans, and either integers or reals that
// are multiplied and divided by numbers alone.
func isLinearArithmetic(formula *smtlib.Term) bool {
	isLinear, sorts := true, map[*smtlib.Sort]bool{smtlib.Bool: true}
	smtlib.Walk(func(t *smtlib.Term) bool {
		sorts[t.Sort()] = true
		isLinear = isLinear && t.Op() != smtlib.OpApply && !linear.IsNonLinear(t)
		return isLinear
	}, formula)
	return isLinear && (len(sorts) == 1 || len(sorts) == 2 && (sorts[smtlib.Int] || sorts[smtlib.Real]))
}
