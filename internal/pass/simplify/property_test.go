package simplify

// Z3 compares random clauses with what the passes that work clause by clause make of them.

import (
	"cmp"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/flatten"
	"github.com/chcsplit/chcsplit/internal/pass/locals"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A formulaPair is two formulas that must both be satisfiable or both not.
type formulaPair struct {
	seed          int
	before, after *smtlib.Term
}

// checkRandomClauses compares the pairs that pairsOf makes of each system, which it counts as
// changed if there are any.
func checkRandomClauses(t *testing.T, minChangedShare float64, pairsOf func(*formulaSource, *chc.System) []formulaPair) {
	count, err := strconv.Atoi(cmp.Or(os.Getenv("CHCSPLIT_QUERIES"), "150"))
	if err != nil {
		t.Fatal(err)
	}
	var pairs []formulaPair
	changed := 0
	for seed := range count {
		source := newFormulaSource(seed)
		if system := testkit.Read(t, source.clause()); len(system.Clauses) == 1 {
			own := pairsOf(source, system)
			for i := range own {
				own[i].seed = seed
			}
			pairs, changed = append(pairs, own...), changed+min(1, len(own))
		}
	}
	if float64(changed) < minChangedShare*float64(count) {
		t.Errorf("only %d of %d clauses changed", changed, count)
	}
	undecided := 0
	for batch := range slices.Chunk(pairs, 200) {
		undecided += compareFormulaPairs(t, batch)
	}
	if undecided > len(pairs)/10 {
		t.Errorf("Z3 left %d of %d pairs undecided", undecided, len(pairs))
	}
}

func compareFormulaPairs(t *testing.T, pairs []formulaPair) (undecided int) {
	var formulas []*smtlib.Term
	for _, pair := range pairs {
		formulas = append(formulas, pair.before, pair.after)
	}
	answers, printer := passtest.AskEach(t, formulas), smtlib.NewPrinter(smtlib.StyleZ3)
	for i, pair := range pairs {
		if before, after := answers[2*i], answers[2*i+1]; before == "unknown" || after == "unknown" {
			undecided++
		} else if before != after {
			t.Errorf("seed %d: %s became %s:\n%s", pair.seed, before, after, strings.Join([]string{printer.Term(pair.before), printer.Term(pair.after)}, "\n"))
		}
	}
	return undecided
}

// probes asks of both clauses whether they hold anywhere, and whether they do at some arguments.
func probes(source *formulaSource, before *chc.Clause, after []*chc.Clause) (pairs []formulaPair) {
	for probe := range 4 {
		values := make([]int64, 8)
		for i := range values {
			values[i] = source.Int64N(4) - 1
		}
		fixed := source.Uint() | source.Uint()
		holds := func(c *chc.Clause) *smtlib.Term {
			conjuncts := []*smtlib.Term{c.Constraint}
			for _, atom := range c.Atoms() {
				for _, arg := range atom.Args {
					i := len(conjuncts)
					value := smtlib.Integer(values[i])
					if arg.Sort() == smtlib.Bool {
						value = smtlib.Boolean(values[i] > 0)
					}
					conjuncts = append(conjuncts, smtlib.Or(smtlib.Boolean(probe == 0 || fixed>>i&1 == 0), smtlib.Eq(arg, value)))
				}
			}
			return smtlib.And(conjuncts...)
		}
		pair := formulaPair{before: holds(before), after: smtlib.False}
		if len(after) > 0 {
			pair.after = holds(after[0])
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

func TestClausePassesKeepRandomClauses(t *testing.T) {
	for name, test := range map[string]struct {
		pass     *pass.Pass
		minShare float64
	}{
		"simplify":        {Pass, 0.8},
		"keeping access":  {KeepingAccesses, 0.5},
		"local arrays":    {locals.Pass, 0.5},
		"flatten records": {flatten.Pass, 0.2},
	} {
		t.Run(name, func(t *testing.T) {
			checkRandomClauses(t, test.minShare, func(source *formulaSource, system *chc.System) []formulaPair {
				s := test.pass.Run(t.Context(), &pass.Env{}, system)
				if s == nil {
					return nil
				}
				return probes(source, system.Clauses[0], s.System.Clauses)
			})
		})
	}
}

func TestSimplifiedRandomTermsAreEqual(t *testing.T) {
	checkRandomClauses(t, 0.6, func(_ *formulaSource, system *chc.System) (pairs []formulaPair) {
		for _, before := range system.Clauses[0].Terms() {
			if after := simplify.Term(before); after != before {
				pairs = append(pairs, formulaPair{before: smtlib.False, after: smtlib.Distinct(before, after)})
			}
		}
		return pairs
	})
}
