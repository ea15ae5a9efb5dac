// Package facts proves invariants of the arguments of predicates, and puts them to use. A fact that
// holds of every derivation of a predicate may be assumed wherever the predicate is used. So a
// clause that contradicts the facts can go, and so can an argument whose value they give.
//
// The facts are found by Houdini. Those that are not used up stay beside the system, for later
// passes to assume, until package strengthen conjoins them.
package facts

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Cheap runs before the split. A front end may guard every step by an error flag that is never
// set, and under that flag all memory would be arbitrary. It keeps every read and write that can
// take place.
var Cheap = &pass.Pass{
	Name:        "facts",
	Description: "Proves that arguments are constant or equal, and drops them.",
	SelectedBy:  []string{"split", "strengthen"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return prove(ctx, env, system, true)
	},
}

// Linear runs on the narrow predicates that splitting and slicing leave.
var Linear = &pass.Pass{
	Name:        "invariants",
	Description: "Proves bounds, linear equalities and congruences, and drops the clauses that contradict them.",
	SelectedBy:  []string{"strengthen"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return prove(ctx, env, system, false)
	},
}

// The search may spend baseWork, and workPerClause more for each of the first maxPaidClauses.
const (
	baseWork       = 400_000
	workPerClause  = 200
	maxPaidClauses = 4096
)

// A proof is the facts of one system, and the clauses that contradict them.
type proof struct {
	*pass.Facts
	system     *chc.System
	infeasible map[*chc.Clause]bool
}

func prove(ctx context.Context, env *pass.Env, system *chc.System, isCheap bool) *pass.Step {
	if isCheap && !hasCheapCandidate(system) {
		return nil
	}
	p := &proof{Facts: &pass.Facts{Vocabularies: invariant.Vocabularies(system), Of: map[*chc.Predicate]*invariant.Facts{}}, system: system}
	for _, pred := range system.Predicates {
		p.Of[pred] = &invariant.Facts{NeverWeakened: isCheap}
	}
	work := baseWork + workPerClause*int64(min(len(system.Clauses), maxPaidClauses))
	budget := env.Budget(ctx, work)
	guesser := newGuesser(system, budget)
	guess := guesser.linearCandidates
	if isCheap {
		guess = guesser.cheapCandidates
	}
	var rules []*invariant.Rule
	for _, c := range system.Clauses {
		if !c.IsQuery() {
			rules = append(rules, p.rule(c, guess))
		}
	}
	invariant.Solve(rules, guesser.moduli, budget)
	p.findInfeasible(env.Prover, env.Budget(ctx, work/2), isCheap)
	step := p.use(ctx)
	if step != nil {
		step.Model, step.Certificate = p.model(step.Model), p.certify
	}
	return step
}

func (p *proof) rule(c *chc.Clause, guess guessFunc) *invariant.Rule {
	rule := &invariant.Rule{Formulas: smtlib.Conjuncts(c.Constraint), Conclusion: p.Use(c.Head)}
	for _, atom := range c.Body {
		rule.Premises = append(rule.Premises, p.Use(atom))
	}
	rule.Guess = func(step *invariant.Step, premises []*smtlib.Term, first bool) ([]*smtlib.Term, bool) {
		return guess(c.Head.Pred, step, slices.Concat(premises, rule.Formulas), first)
	}
	return rule
}

// findInfeasible looks at the queries first. If none of them is left, nothing else matters. The
// cheap search asks the prover about queries alone.
func (p *proof) findInfeasible(with *prover.Prover, budget *invariant.Budget, isCheap bool) {
	p.infeasible = map[*chc.Clause]bool{}
	for _, queries := range []bool{true, false} {
		anyFeasible := false
		for _, c := range p.system.Clauses {
			if c.IsQuery() != queries {
				continue
			}
			given := p.Given(c)
			isContradicted := slices.Contains(given, smtlib.False) || !queries && !p.Of[c.Head.Pred].Reached
			if !isContradicted && (!isCheap || queries && len(given) > 0) && !budget.Exhausted() {
				isContradicted = with.Open(append(given, c.Constraint)...).Prove(nil, []*smtlib.Term{smtlib.False})[0] == prover.Proved
			}
			p.infeasible[c], anyFeasible = isContradicted, anyFeasible || !isContradicted
		}
		if !anyFeasible {
			return
		}
	}
}

// model adds the facts to what widen makes of a model of the output.
func (p *proof) model(widen func(chc.Model) chc.Model) func(chc.Model) chc.Model {
	if widen == nil {
		return nil
	}
	return func(model chc.Model) chc.Model { return p.Strengthen(widen(model)) }
}

func (p *proof) certify(script *certificate.Script) {
	script.Heading("Facts: an invariant of each predicate.")
	invariants := map[*chc.Predicate]*smtlib.Func{}
	for _, pred := range p.system.Predicates {
		invariants[pred] = script.Define("invariant."+pred.Name, p.Vocabularies[pred].Params, p.Of[pred].Formula())
	}
	for _, c := range p.system.Clauses {
		if !p.infeasible[c] && (c.IsQuery() || p.Of[c.Head.Pred].Formula() == smtlib.True) {
			continue
		}
		script.Scope("The clause at "+c.Pos.String(), func() {
			for _, atom := range c.Body {
				script.Assume(smtlib.Apply(invariants[atom.Pred], atom.Args...))
			}
			script.Assume(c.Constraint)
			if p.infeasible[c] {
				script.Check("It never applies.", smtlib.False)
			} else {
				script.Check("It preserves the invariants.", smtlib.Apply(invariants[c.Head.Pred], c.Head.Args...))
			}
		})
	}
}
