package prover_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

const unknown, proved, refuted = prover.Unknown, prover.Proved, prover.Refuted

var x = smtlib.NewVar("x", smtlib.Int)

func above(bound int64) *smtlib.Term { return smtlib.Lt(smtlib.Integer(bound), x) }

// squareAbove is beyond the built-in solver.
func squareAbove(bound int64) *smtlib.Term { return smtlib.Lt(smtlib.Integer(bound), smtlib.Mul(x, x)) }

func terms(ts ...*smtlib.Term) []*smtlib.Term { return ts }

func open(t *testing.T, options prover.Options) *prover.Prover {
	p := prover.New(t.Context(), options)
	t.Cleanup(p.Close)
	return p
}

func expect(t *testing.T, got []prover.Verdict, want ...prover.Verdict) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("verdicts are %v, want %v", got, want)
	}
}

func forEachMode(t *testing.T, test func(*testing.T, prover.Options)) {
	t.Run("auto", func(t *testing.T) { test(t, prover.Options{}) })
	t.Run("z3", func(t *testing.T) { test(t, prover.Options{OnlyZ3: true}) })
}

// The sessions share their variable, their goals and one Z3, and must share nothing else.
func TestInterleavedSessions(t *testing.T) {
	forEachMode(t, func(t *testing.T, options prover.Options) {
		p, random := open(t, options), rand.New(rand.NewPCG(1, 1))
		sessions := []*prover.Session{p.Open(above(0)), p.Open(above(1)), p.Open(above(2)), p.Open(above(3))}
		for range 40 {
			fact, assumed := random.Int64N(4), random.Int64N(6)
			least := max(fact, assumed) + 1
			var goals []*smtlib.Term
			var want []prover.Verdict
			for range random.IntN(8) {
				bound := random.Int64N(7)
				goals, want = append(goals, above(bound)), append(want, refuted)
				if random.IntN(3) == 0 {
					goals[len(goals)-1] = squareAbove(bound * bound)
				}
				if least > bound {
					want[len(want)-1] = proved
				}
			}
			expect(t, sessions[fact].Prove(terms(above(assumed)), goals), want...)
		}
	})
}

func TestContradictoryAssumptionsDoNotLast(t *testing.T) {
	forEachMode(t, func(t *testing.T, options prover.Options) {
		session := open(t, options).Open(above(0))
		expect(t, session.Prove(terms(smtlib.Not(above(0))), terms(smtlib.False)), proved)
		expect(t, session.Prove(nil, terms(smtlib.False)), refuted)
	})
}

// Z3 gives no value to a quantified goal, so only halving can tell which one fails.
func TestQuantifiedGoals(t *testing.T) {
	y := smtlib.NewVar("y", smtlib.Int)
	all := func(bound int64) *smtlib.Term {
		return smtlib.Forall(terms(y), smtlib.Implies(smtlib.Le(x, y), smtlib.Lt(smtlib.Integer(bound), y)))
	}
	session := open(t, prover.Options{}).Open(above(2))
	expect(t, session.Prove(nil, terms(all(0), all(3), all(2), all(4), all(1))), proved, refuted, proved, refuted, proved)
}

func TestCounterexample(t *testing.T) {
	forEachMode(t, func(t *testing.T, options prover.Options) {
		session := open(t, options).Open(above(-4))
		verdict, values := session.Counterexample(nil, above(-3), terms(x, smtlib.Add(x, x)))
		if verdict != refuted || values[0].Int64() != -3 || values[1].Int64() != -6 {
			t.Errorf("got %d with %v", verdict, values)
		}
		verdict, values = session.Counterexample(terms(above(0)), squareAbove(0), terms(x))
		if verdict != proved || values != nil {
			t.Errorf("got %d with %v", verdict, values)
		}
	})
}

func TestEndedContext(t *testing.T) {
	forEachMode(t, func(t *testing.T, options prover.Options) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		p := prover.New(ctx, options)
		defer p.Close()
		expect(t, p.Open(above(1)).Prove(nil, terms(above(2), squareAbove(0))), unknown, unknown)
		if warnings := p.Warnings(); len(warnings) > 0 {
			t.Errorf("warnings: %q", warnings)
		}
	})
}

// With one element in the sort, one store does make the arrays equal.
func TestStoresMayCoverAnUninterpretedSort(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN) (declare-sort U 0)
		(assert (forall ((i U)) (=> (= (store ((as const (Array U Int)) 0) i 1) ((as const (Array U Int)) 1)) false)))`)
	forEachMode(t, func(t *testing.T, options prover.Options) {
		if open(t, options).Open(system.Clauses[0].Constraint).Prove(nil, terms(smtlib.False))[0] == proved {
			t.Error("the arrays were proved to differ")
		}
	})
}
