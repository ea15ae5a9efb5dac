// Package refute looks for a counterexample by random runs of the clauses. If a run reaches a query
// the system is unsatisfiable, and so is the one clause "true implies false" that takes its place.
// The prover confirms each step of the run, so the verdict does not rest on the evaluator.
// The clause stands for the whole run, which is how a derivation gets back to the input.
package refute

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass leaves a system without arrays to the solver, which unrolls those well.
var Pass = &pass.Pass{
	Name:        "run",
	Description: "Runs the clauses on random values, and keeps only the counterexample if a run reaches a query.",
	SelectedBy:  []string{"lemmas"},
	Run:         refute,
}

// The runs may spend workPerClause, up to maxWork.
const (
	workPerClause = 1_500
	maxWork       = 150_000
)

func refute(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasArrayArgument(system) || !slices.ContainsFunc(system.Clauses, (*chc.Clause).IsQuery) {
		return nil
	}
	simulator := simulate.New(ctx, system)
	found := simulator.Search(env.Allowance(min(maxWork, workPerClause*int64(len(system.Clauses)))))
	env.Prover.Charge(simulator.Work())
	if found == nil {
		return nil
	}
	steps := stepsOf(found)
	for _, step := range steps {
		if env.Prover.Open().Prove(nil, []*smtlib.Term{step.claim})[0] != prover.Proved {
			return nil
		}
	}
	query := &chc.Clause{Constraint: smtlib.True, Pos: found.Clause.Pos}
	return &pass.Step{
		System:      system.With(nil, []*chc.Clause{query}),
		Origins:     map[*chc.Clause]*pass.Origin{query: originOf(found, map[*chc.Derivation]*pass.Origin{})},
		Certificate: func(script *certificate.Script) { certify(script, steps) },
	}
}

func originOf(d *chc.Derivation, done map[*chc.Derivation]*pass.Origin) *pass.Origin {
	if done[d] == nil {
		o := &pass.Origin{Clause: d.Clause}
		for _, premise := range d.Premises {
			o.Children = append(o.Children, originOf(premise, done))
		}
		done[d] = o
	}
	return done[d]
}

// A step is the claim, without variables, that a clause applies to what its premises derive.
type step struct {
	clause *chc.Clause
	claim  *smtlib.Term
}

func stepsOf(root *chc.Derivation) (steps []step) {
	heads := map[*chc.Derivation]chc.Atom{}
	var visit func(*chc.Derivation) chc.Atom
	visit = func(d *chc.Derivation) chc.Atom {
		if head, isDone := heads[d]; isDone {
			return head
		}
		vars := d.Clause.Vars()
		values := make([]*smtlib.Term, len(vars))
		for i, v := range vars {
			values[i] = d.Values[v]
		}
		instance := d.Clause.Map(smtlib.NewSubstitution(vars, values).Apply)
		conjuncts := []*smtlib.Term{instance.Constraint}
		for i, atom := range instance.Body {
			derived := visit(d.Premises[i])
			conjuncts = append(conjuncts, smtlib.Boolean(derived.Pred == atom.Pred))
			for j, arg := range derived.Args {
				conjuncts = append(conjuncts, smtlib.Eq(arg, atom.Args[j]))
			}
		}
		steps, heads[d] = append(steps, step{d.Clause, smtlib.And(conjuncts...)}), instance.Head
		return instance.Head
	}
	visit(root)
	return steps
}

func certify(script *certificate.Script, steps []step) {
	script.Heading("Run: the steps of a counterexample, with the values of their variables.")
	for _, s := range steps {
		script.Scope("The clause at "+s.clause.Pos.String(), func() { script.Check("It applies.", s.claim) })
	}
}
