// Package lemmas proves facts about all cells of arrays, such as "every cell below i is at least m".
// They hold of every derivation of their predicate, so they may be assumed wherever it is used. A
// clause that contradicts them can go, and their instances can be conjoined to the others. The output
// has no quantifier; a model of the input has the lemmas themselves.
//
// Candidates come in tiers of rising cost, and the search ends as soon as no query is left. Only the
// proofs of package invariant count, so a source of candidates cannot change a verdict.
package lemmas

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass assumes the facts of its Env, and hands them on.
var Pass = &pass.Pass{
	Name:        "lemmas",
	Description: "Proves lemmas about all cells, drops the clauses that contradict them, and conjoins their instances to the others.",
	SelectedBy:  []string{"lemmas"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return run(ctx, env, system, tiers)
	},
}

// checkWork bounds each look at the queries, or at all clauses, once lemmas are proved.
const checkWork = 150_000

// maxSize bounds the systems that are looked at. Guessing takes time that grows with the system, and
// is not counted as work.
const maxSize = 1 << 17

// maxScalarSize bounds the systems without arrays that are looked at. Solvers do well on those, but
// for loops that change their ways after many iterations, and such a loop is small.
const maxScalarSize = 120

// A proof is the lemmas of one system, and what is made of them.
type proof struct {
	*invariant.Induction
	facts   *pass.Facts
	dropped map[*chc.Clause]bool
	// needed has the lemmas that the output rests on, and those that their proofs use.
	needed   []*invariant.Lemma
	isNeeded map[*invariant.Lemma]bool
	defining map[*chc.Predicate][]*chc.Clause
}

func run(ctx context.Context, env *pass.Env, system *chc.System, tiers []tier) *pass.Step {
	limit := maxScalarSize
	if pass.HasArrayArgument(system) {
		limit = maxSize
	}
	if pass.Size(system.Clauses) > limit*int(env.Effort) || !slices.ContainsFunc(system.Clauses, (*chc.Clause).IsQuery) {
		return nil
	}
	p := &proof{
		Induction: invariant.NewInduction(system, env.Facts.Given, nil), facts: env.Facts,
		dropped: map[*chc.Clause]bool{}, isNeeded: map[*invariant.Lemma]bool{}, defining: pass.ByHead(system),
	}
	open := p.search(ctx, env, tiers)
	if !slices.ContainsFunc(system.Predicates, func(pred *chc.Predicate) bool { return len(p.Lemmas(pred)) > 0 }) {
		return nil
	}
	p.Budget = env.Budget(ctx, checkWork)
	step := pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause {
		// Without a query, the other clauses no longer matter.
		if len(open) == 0 && !c.IsQuery() {
			return c
		}
		return p.restate(c)
	})
	if step != nil {
		step.Model, step.Certificate = p.model, p.certify
	}
	return step
}

// search returns the queries that are left.
func (p *proof) search(ctx context.Context, env *pass.Env, tiers []tier) (open []*chc.Clause) {
	open = p.defining[nil]
	for _, t := range tiers {
		if len(open) == 0 || ctx.Err() != nil {
			break
		}
		if t.effort > env.Effort {
			continue
		}
		p.Budget = env.Budget(ctx, t.work)
		t.propose(p.Induction)
		p.Solve()
		if p.Budget.Spent() > 0 {
			p.Budget = env.Budget(ctx, checkWork)
			open = p.OpenQueries()
		}
	}
	return open
}

// restate returns nil for a clause that the lemmas contradict, and conjoins instances to any other.
func (p *proof) restate(c *chc.Clause) *chc.Clause {
	if p.Proof(c, nil) != nil || !c.IsQuery() && len(c.Body) > 0 && p.Contradicts(c) {
		p.dropped[c] = true
		p.need(p.Proof(c, nil).Uses)
		return nil
	}
	instances := p.usefulInstances(c)
	if len(instances) == 0 {
		return c
	}
	p.need(instances)
	conjuncts := []*smtlib.Term{c.Constraint}
	for _, instance := range instances {
		conjuncts = append(conjuncts, instance.Formula)
	}
	stronger := *c
	stronger.Constraint = smtlib.And(conjuncts...)
	return simplify.Clause(&stronger)
}

// An instance also costs a solver time, so a clause gains few, and only small ones.
const (
	maxInstances    = 6
	maxInstanceSize = 40
)

// usefulInstances returns the lemmas without bound variables, and the others at the cells that the
// clause reads, as far as they say something new.
func (p *proof) usefulInstances(c *chc.Clause) (useful []invariant.Premise) {
	known := append(p.Given(c), c.Constraint)
	for _, instance := range p.InstancesAtReads(c) {
		if len(useful) == maxInstances || p.Budget.Exhausted() {
			break
		}
		if isPlain(instance.Formula) && p.isInRange(instance.Formula, known) && !p.Budget.Refutes(append(slices.Clip(known), smtlib.Not(instance.Formula))) {
			useful, known = append(useful, instance), append(known, instance.Formula)
		}
	}
	return useful
}

// isInRange reports whether what is known leaves one disjunct of an instance. Any other would give a
// solver more cases to split, which slows its search for a bug.
func (p *proof) isInRange(instance *smtlib.Term, known []*smtlib.Term) bool {
	open := 0
	for _, disjunct := range smtlib.Disjuncts(instance) {
		if open < 2 && !p.Budget.Refutes(append(slices.Clip(known), disjunct)) {
			open++
		}
	}
	return open < 2
}

// isPlain reports whether a formula is small, and has no division, with which Spacer does badly.
func isPlain(formula *smtlib.Term) bool {
	size := 0
	smtlib.Walk(func(t *smtlib.Term) bool {
		size += len(t.Args())
		if t.Op() == smtlib.OpDiv {
			size += maxInstanceSize
		}
		return size <= maxInstanceSize
	}, formula)
	return size <= maxInstanceSize
}

func (p *proof) need(uses []invariant.Premise) {
	for _, use := range uses {
		if l := use.Lemma; !p.isNeeded[l] {
			p.isNeeded[l], p.needed = true, append(p.needed, l)
			for _, c := range p.defining[l.Predicate()] {
				p.need(p.Proof(c, l).Uses)
			}
		}
	}
}
