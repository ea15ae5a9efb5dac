package pass_test

import (
	"context"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/smtlib"
)

const counter = `
	P: Int
	-> (P 0)
	(P x) -> (P (+ x 1))
	(P x) (< x 0) -> false`

// changing returns a pass that changes the system the first few times that it runs.
func changing(name string, times int, minor bool) *pass.Pass {
	return &pass.Pass{Name: name, Run: func(_ context.Context, _ *pass.Env, system *chc.System) *pass.Step {
		if times == 0 {
			return nil
		}
		times--
		return &pass.Step{System: system.With(system.Predicates, system.Clauses), Minor: minor}
	}}
}

// trace lists the passes that ran, with a plus after each whose change stands.
func trace(t *testing.T, plan pass.Plan) (names string, warnings []string) {
	input := passtest.Read(t, counter)
	env := pass.NewEnv(prover.New(t.Context(), prover.Options{}), input, 1)
	runner := pass.NewRunner(t.Context(), env, input, nil)
	runner.Follow(plan)
	for _, a := range runner.History {
		names += a.Pass.Name
		if a.Changed {
			names += "+"
		}
	}
	return names, env.Warnings()
}

func TestPlans(t *testing.T) {
	spender := &pass.Pass{Name: "s", Run: func(_ context.Context, env *pass.Env, _ *chc.System) *pass.Step {
		env.Prover.Charge(1 << 40)
		return nil
	}}
	a, b := func(times int) pass.Plan { return changing("a", times, false) }, func(times int) pass.Plan { return changing("b", times, false) }
	for name, test := range map[string]struct {
		plan pass.Plan
		want string
	}{
		"after a change":                   {pass.After(a(1), b(0)), "a+b"},
		"after no change":                  {pass.After(a(0), b(1)), "a"},
		"a repetition comes to rest":       {pass.Repeat(a(2), b(1)), "a+b+a+b"},
		"a repetition is bounded":          {pass.Repeat(a(99), b(99)), strings.Repeat("a+b+", 6)},
		"a repetition stops with the work": {pass.Repeat(a(9), b(9), spender), "a+b+s"},
		"a preparation that pays":          {pass.Tentatively(a(1), b(1)), "a+b+"},
		"a preparation in vain":            {pass.Tentatively(a(1), b(0)), "ab"},
		"a minor gain needs none":          {pass.Tentatively(a(1), changing("b", 2, true)), "abb+"},
	} {
		if got, _ := trace(t, test.plan); got != test.want {
			t.Errorf("%s: the run is %s, want %s", name, got, test.want)
		}
	}
}

func TestFaultyStepsAreLeftOut(t *testing.T) {
	x := smtlib.NewVar("x", smtlib.Int)
	for want, spoil := range map[string]func(first *chc.Clause, step *pass.Step){
		"wrong number or sorts": func(c *chc.Clause, _ *pass.Step) { c.Head.Args = []*smtlib.Term{smtlib.True} },
		"not declared":          func(_ *chc.Clause, s *pass.Step) { s.System.Predicates = nil },
		"not a formula":         func(c *chc.Clause, _ *pass.Step) { c.Constraint = x },
		"malformed term":        func(c *chc.Clause, _ *pass.Step) { c.Constraint = smtlib.Le(x, smtlib.NewVar("r", smtlib.Real)) },
		"does not come from":    func(_ *chc.Clause, s *pass.Step) { s.Origins = nil },
		"hole for no body atom": func(c *chc.Clause, s *pass.Step) { s.Origins[c] = pass.SameShape(s.System.Clauses[1]) },
		"not in their scope": func(c *chc.Clause, s *pass.Step) {
			stray := &invariant.Facts{Reached: true, Atoms: []*smtlib.Term{smtlib.Le(x, smtlib.Integer(0))}}
			s.Facts = &pass.Facts{Vocabularies: invariant.Vocabularies(s.System), Of: map[*chc.Predicate]*invariant.Facts{c.Head.Pred: stray}}
		},
		"too large": func(c *chc.Clause, _ *pass.Step) {
			for range 1 << 15 {
				c.Head.Args = []*smtlib.Term{smtlib.Add(c.Head.Args[0], x)}
			}
		},
	} {
		names, warnings := trace(t, &pass.Pass{Name: "p", Run: func(_ context.Context, _ *pass.Env, system *chc.System) *pass.Step {
			first := *system.Clauses[0]
			step := &pass.Step{
				System:  system.With(system.Predicates, append([]*chc.Clause{&first}, system.Clauses[1:]...)),
				Origins: map[*chc.Clause]*pass.Origin{&first: pass.SameShape(system.Clauses[0])},
			}
			spoil(&first, step)
			return step
		}})
		if names != "p" || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("want the step left out for %q, but the run is %s with %q", want, names, warnings)
		}
	}
}
