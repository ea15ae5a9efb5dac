package witness

// Mutated witnesses of generated systems, against the exact oracle.

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/oracle"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A tally counts the answers, so that a test whose checker never decides can fail.
type tally struct{ valid, refuted, wrong, all int }

func (n *tally) note(t *testing.T, what string, isRight bool, outcome error) {
	t.Helper()
	n.all++
	if !isRight {
		n.wrong++
	}
	switch {
	case outcome == nil && !isRight:
		t.Errorf("%s is wrong, but is called valid", what)
	case IsRefuted(outcome) && isRight:
		t.Errorf("%s is right, but %v", what, outcome)
	case outcome == nil:
		n.valid++
	case IsRefuted(outcome):
		n.refuted++
	}
}

func (n *tally) requireBothAnswers(t *testing.T) {
	t.Helper()
	t.Logf("%+v", *n)
	if n.valid < n.all/8 || n.refuted < n.all/8 {
		t.Errorf("too few witnesses were decided: %+v", *n)
	}
}

// eachSystem passes on the generated systems of one verdict, with a checker that gives up soon.
func eachSystem(t *testing.T, isSat bool, try func(*mutator, Checker, *chc.System, *oracle.Solution)) {
	t.Helper()
	count, err := strconv.Atoi(os.Getenv("CHCSPLIT_SYSTEMS"))
	if err != nil {
		count = 20
	}
	first, _ := strconv.ParseUint(os.Getenv("CHCSPLIT_SEED"), 10, 64)
	for seed := first; seed < first+uint64(count); seed++ {
		text, err := randomchc.Finite(seed)
		if err != nil {
			continue
		}
		system := testkit.Read(t, text)
		solution, err := oracle.Solve(system)
		if err == nil && solution.Sat() == isSat {
			c := checker
			c.Builtin, c.Hasty = seed%2 == 0, true
			try(&mutator{rand.New(rand.NewPCG(seed, 0)), seed}, c, system, solution)
		}
	}
}

func TestMutatedModels(t *testing.T) {
	var n tally
	eachSystem(t, true, func(m *mutator, c Checker, system *chc.System, solution *oracle.Solution) {
		for range 2 {
			model := m.model(system, solution.Model())
			verdict := solution.CheckModel(model)
			if !errors.Is(verdict, oracle.ErrTooLarge) {
				n.note(t, fmt.Sprint("a model of seed ", m.seed), verdict == nil, c.CheckModel(t.Context(), system, model))
			}
		}
		c.Builtin = true
		valid, _, err := c.Mend(t.Context(), system, m.model(system, solution.Model()))
		if err == nil {
			if err := solution.CheckModel(valid()); err != nil && !errors.Is(err, oracle.ErrTooLarge) {
				t.Errorf("seed %d: after mending, %v", m.seed, err)
			}
		}
	})
	n.requireBothAnswers(t)
}

// The first strategies decide most of these small models, and would hide a later one that is unsound.
func TestEachStrategyAlone(t *testing.T) {
	system := testkit.Read(t, `(set-logic HORN) (define-sort Word () (_ BitVec 2))
		(declare-fun P ((Array Word Word) Word Word Word) Bool)
		(assert (forall ((a (Array Word Word)) (x Word) (y Word) (z Word)) (P a x y z)))`)
	solution, err := oracle.Solve(system)
	if err != nil {
		t.Fatal(err)
	}
	overIntegers := testkit.Read(t, holdsEverywhere)
	obligations := []*obligation{newObligation(overIntegers.Clauses[0], smtlib.True, readModel(t, overIntegers, misleadsQe2))}
	isWrong := map[*obligation]bool{obligations[0]: true}
	for seed := range uint64(24) {
		m := &mutator{rand.New(rand.NewPCG(seed, 1)), seed}
		model := m.model(system, solution.Model())
		o := newObligation(system.Clauses[0], smtlib.True, model)
		if verdict := solution.CheckModel(model); !errors.Is(verdict, oracle.ErrTooLarge) {
			obligations, isWrong[o] = append(obligations, o), verdict != nil
		}
	}
	proved := 0
	for _, s := range strategies {
		s.isExact = false // so that Z3 goes on after a wrong model
		for _, o := range obligations {
			o.exhausted, o.isStuck = nil, false
		}
		_, open, err := checker.proveByZ3(t.Context(), obligations, s, 100*time.Millisecond)
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range obligations {
			if isWrong[o] && !slices.Contains(open, o) {
				t.Errorf("%s proves %v", s.tactic, o.conclusion)
			}
		}
		proved += len(obligations) - len(open)
	}
	if proved == 0 {
		t.Error("no strategy proves anything")
	}
}

func TestUnsatisfiableSystemsCannotBeMended(t *testing.T) {
	eachSystem(t, false, func(m *mutator, c Checker, system *chc.System, solution *oracle.Solution) {
		c.Builtin = true
		if _, _, err := c.Mend(t.Context(), system, m.model(system, solution.Model())); err == nil {
			t.Errorf("seed %d has a model", m.seed)
		}
	})
}

func TestMutatedDerivations(t *testing.T) {
	var n tally
	eachSystem(t, false, func(m *mutator, c Checker, _ *chc.System, solution *oracle.Solution) {
		shape, err := solution.Derivation()
		if err == nil {
			shape, err = c.Evaluate(t.Context(), shape)
		}
		if err != nil {
			t.Logf("seed %d: %v", m.seed, err)
			return
		}
		for range 3 {
			mutant := m.derivation(shape)
			if isRight, err := replayExactly(mutant); err == nil {
				n.note(t, fmt.Sprint("a derivation of seed ", m.seed), isRight, c.Replay(t.Context(), mutant))
			}
		}
	})
	n.requireBothAnswers(t)
}

// replayExactly asks the oracle about a system with one predicate and one clause for each step.
func replayExactly(root *chc.Derivation) (bool, error) {
	system := &chc.System{}
	preds := map[*chc.Derivation]*chc.Predicate{}
	for _, d := range steps(root) {
		ground := instance(d)
		for i := range ground.Body {
			ground.Body[i].Pred = preds[d.Premises[i]]
		}
		if !ground.IsQuery() {
			preds[d] = &chc.Predicate{Name: "step", Sorts: ground.Head.Pred.Sorts}
			ground.Head.Pred, system.Predicates = preds[d], append(system.Predicates, preds[d])
		}
		system.Clauses = append(system.Clauses, ground)
	}
	solution, err := oracle.Solve(system)
	return err == nil && !solution.Sat(), err
}
