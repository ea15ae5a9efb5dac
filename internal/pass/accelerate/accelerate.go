// Package accelerate replaces loops by their closed forms.
//
// A predicate whose loop has a closed form is resolved away: each way in, followed by n rounds and a
// way out, becomes one clause. That keeps the verdict because the form is exact, which package
// closedform has proved. An array that the loop has written is a formula for its cells, and cannot
// be an argument in the output. So the predicates that would receive it are resolved away too, until
// it is only read. If that fails, the loop stays as it was.
//
// Loops are taken last first. The later ones have then become part of the queries, whose few reads
// are pushed back through one loop after another.
package accelerate

import (
	"context"
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

// Pass also drops each new clause that the prover finds infeasible.
var Pass = &pass.Pass{
	Name:        "accelerate",
	Description: "Replaces counting loops by their closed forms.",
	SelectedBy:  []string{"accelerate"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return accelerateLoops(ctx, env, system, false)
	},
}

// All runs before the split, which costs far more on a long chain of loops and is of no use once they
// are gone. It stops at the first loop that has to stay.
var All = &pass.Pass{
	Name:        "loops",
	Description: "Replaces all loops by their closed forms, if each has one without help from the other steps.",
	SelectedBy:  []string{"accelerate"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		paths := map[*chc.Predicate]int{}
		for _, c := range system.Clauses {
			if len(c.Body) == 1 && c.Body[0].Pred == c.Head.Pred {
				paths[c.Head.Pred]++
			}
			if len(c.Body) > 1 || paths[c.Head.Pred] > maxEarlyPaths {
				return nil
			}
		}
		return accelerateLoops(ctx, env, system, true)
	},
}

// maxEarlyPaths bounds the paths through a loop that All looks at. One with more is left for later,
// when splitting and slicing may have taken it apart.
const maxEarlyPaths = 16

// The pass may spend baseWork, and workPerLoop more for each of the first maxPaidLoops. A loop that
// it gives up on is charged to maxWastedWork as well.
const (
	baseWork      = 2_000_000
	workPerLoop   = 100_000
	maxPaidLoops  = 256
	maxWastedWork = 1_000_000
)

// The output may be maxGrowth times as large as the input, and growthSlack larger.
const (
	maxGrowth   = 3
	growthSlack = 4000
)

// A rule is a clause on the way, with the fragment over the input that it stands for.
type rule struct {
	*chc.Clause
	origin *pass.Origin
}

// progress is what an attempt changes. Its slices are only ever replaced or appended to.
type progress struct {
	rules   []rule
	size    int
	removed []*removal
	// mayEscape says that a new clause skips the assertions of a loop, and so does not follow from
	// the input.
	mayEscape bool
}

type accelerator struct {
	*closedform.Engine
	progress
	budget *invariant.Budget
	facts  *pass.Facts
	// carried stands in for the facts where none have been proved.
	carried carried
	maxSize int
	// inner has, for the head of an outer loop that this pass has made, the predicate that it shared.
	inner map[*chc.Predicate]*chc.Predicate
	// stuck has the loops that have been given up on, each with the first of its clauses at the time.
	stuck map[*chc.Predicate]*chc.Clause
}

func accelerateLoops(ctx context.Context, env *pass.Env, system *chc.System, allOrNone bool) *pass.Step {
	loops := loopsLastFirst(system)
	if len(loops) == 0 {
		return nil
	}
	budget := env.Budget(ctx, baseWork+workPerLoop*int64(min(len(loops), maxPaidLoops)))
	a := &accelerator{
		Engine: closedform.NewEngine(env.Prover, budget), budget: budget, facts: env.Facts,
		inner: map[*chc.Predicate]*chc.Predicate{}, stuck: map[*chc.Predicate]*chc.Clause{},
	}
	for _, c := range system.Clauses {
		a.rules = append(a.rules, rule{c, pass.SameShape(c)})
	}
	a.size = pass.Size(system.Clauses)
	a.maxSize = maxGrowth*a.size + growthSlack
	if a.facts == nil {
		a.carried = a.carry(system)
	}
	mayWaste := env.Allowance(maxWastedWork)
	for _, loop := range loops {
		before := budget.Spent()
		if !budget.Exhausted() && mayWaste >= 0 && a.attempt(loop) {
			continue
		}
		if allOrNone {
			return nil
		}
		mayWaste -= budget.Spent() - before
	}
	if allOrNone && slices.ContainsFunc(a.rules, func(r rule) bool { return r.Head.Pred != nil && len(r.Body) > 0 && r.Body[0].Pred == r.Head.Pred }) {
		return nil
	}
	if len(a.removed) == 0 || ctx.Err() != nil {
		return nil
	}
	return a.step(system)
}

// attempt removes a loop and all that must go with it, or else changes nothing.
func (a *accelerator) attempt(loop []*chc.Predicate) bool {
	before, proofs := a.progress, len(a.Proofs)
	ok := !slices.ContainsFunc(loop, func(pred *chc.Predicate) bool { return !a.remove(pred) })
	for ok {
		var next *chc.Predicate
		next, ok = a.mustGoNext(before.rules)
		if ok && next == nil {
			return true
		}
		ok = ok && a.remove(next)
	}
	a.progress, a.Proofs = before, a.Proofs[:proofs]
	return false
}

// mustGoNext returns a predicate that cannot be part of the output, or nil. It returns false if some
// new rule cannot be mended in that way.
func (a *accelerator) mustGoNext(old []rule) (pred *chc.Predicate, ok bool) {
	isOld := make(map[*chc.Clause]bool, len(old))
	for _, r := range old {
		isOld[r.Clause] = true
	}
	for _, r := range a.rules {
		if isOld[r.Clause] {
			continue
		}
		terms := r.Terms()
		if a.OccursIn(terms[:len(terms)-len(r.Head.Args)]...) {
			return nil, false
		}
		if pred == nil && (a.inner[r.Head.Pred] != nil || a.OccursIn(r.Head.Args...)) {
			pred = r.Head.Pred
		}
		for _, atom := range r.Body {
			if pred == nil && a.inner[atom.Pred] != nil {
				pred = atom.Pred
			}
		}
	}
	return pred, true
}

// factsAt returns the facts that came with the input.
func (a *accelerator) factsAt(atom chc.Atom) []term {
	for a.inner[atom.Pred] != nil {
		atom.Pred = a.inner[atom.Pred]
	}
	return append(a.carried.at(atom), a.facts.At(atom)...)
}

// given returns all that is known where a clause applies.
func (a *accelerator) given(c *chc.Clause) (known []term) {
	for _, atom := range c.Body {
		known = append(known, a.factsAt(atom)...)
	}
	return append(known, smtlib.Conjuncts(c.Constraint)...)
}

func (a *accelerator) step(input *chc.System) *pass.Step {
	step := &pass.Step{Origins: map[*chc.Clause]*pass.Origin{}}
	step.Certificate = func(script *certificate.Script) { certify(script, slices.Concat(a.carried.proofs(input), a.Proofs)) }
	var clauses []*chc.Clause
	for _, r := range a.rules {
		clauses, step.Origins[r.Clause] = append(clauses, r.Clause), r.origin
	}
	for _, c := range input.Clauses {
		delete(step.Origins, c)
	}
	isRemoved := map[*chc.Predicate]bool{}
	for _, r := range a.removed {
		isRemoved[r.pred] = true
	}
	step.System = input.With(slices.DeleteFunc(slices.Clone(input.Predicates), func(p *chc.Predicate) bool { return isRemoved[p] }), clauses)
	if !a.mayEscape {
		step.Facts = a.facts
	}
	step.Model = func(output chc.Model) chc.Model {
		model := modelWithRemoved(a.Definitions, a.removed, output)
		maps.DeleteFunc(model, func(pred *chc.Predicate, _ chc.Definition) bool { return a.inner[pred] != nil })
		return a.facts.Strengthen(a.carried.strengthen(model))
	}
	return step
}

func certify(script *certificate.Script, proofs []closedform.Proof) {
	script.Heading("Loops: each closed form by induction on the rounds, and what the new clauses rely on.")
	for _, proof := range proofs {
		script.Scope(proof.Claim, func() {
			script.Assume(proof.Given...)
			for _, goal := range proof.Goals {
				script.Check("It follows.", goal)
			}
		})
	}
}
