// Package inline resolves predicates away, by putting their clauses in the place of their uses.
//
// It works in two phases. The first decides which, on drafts: clauses
// reduced to their predicates and a size. The second builds each resulting clause in one walk
// over the input clauses that it stands for, and simplifies it once.
package inline

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass also copies small summaries to each of their calls.
var Pass = &pass.Pass{
	Name:        "inline",
	Description: "Resolves away the predicates that are not heads of loops, as far as the system stays small.",
	SelectedBy:  []string{"slice"},
	Run:         inlinePredicates,
}

const (
	// smallSummary is the size up to which a summary is worth a copy at each call.
	smallSummary = 200
	// maxAddedClauses bounds the case split that one summary of several clauses may cause.
	maxAddedClauses = 8
	// maxMergedPaths bounds the clauses of a predicate with one use, which only merges their paths.
	maxMergedPaths = 64
)

func inlinePredicates(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	plan := newInlinePlan(system)
	limit := plan.size + plan.size/2 + smallSummary
	// Predicates of one clause go first, so that the heads of loops are the ones that stay.
	plan.eliminateWhile(ctx, func(_ *chc.Predicate, e inlineEffect) bool { return e.definitions == 1 && e.uses == 1 })
	plan.eliminateWhile(ctx, func(_ *chc.Predicate, e inlineEffect) bool { return e.definitions == 1 && e.growth <= 0 })
	switches := findSwitches(system)
	plan.eliminateWhile(ctx, func(pred *chc.Predicate, e inlineEffect) bool {
		return switches[pred] && e.definitions*e.uses <= maxSwitchedPaths && plan.size+e.growth <= 4*env.InputSize
	})
	plan.eliminateWhile(ctx, func(_ *chc.Predicate, e inlineEffect) bool {
		return e.addedClauses <= 0 && e.growth <= 0 ||
			e.isSummary && e.size <= smallSummary && e.addedClauses <= maxAddedClauses && plan.size+e.growth <= limit
	})
	// The rest does make the system larger, at least until each path has been simplified by itself.
	heads, limit := loopHeads(system), max(limit, min(4*plan.size, 2*env.InputSize)+10*smallSummary)
	plan.eliminateWhile(ctx, func(pred *chc.Predicate, e inlineEffect) bool {
		return !heads[pred] && (e.hasFewPaths() || e.uses == 1 && e.definitions <= maxMergedPaths) && plan.size+e.growth <= limit
	})
	return plan.step(ctx, env, system, env.Simplify)
}

// step builds the clauses that the plan has drafted.
func (p *inlinePlan) step(ctx context.Context, env *pass.Env, system *chc.System, tidy func(*chc.Clause) *chc.Clause) *pass.Step {
	if len(p.eliminated) == 0 {
		return nil
	}
	var clauses []*chc.Clause
	origins := map[*chc.Clause]*pass.Origin{}
	for _, d := range p.survivors() {
		if ctx.Err() != nil {
			return nil
		}
		if d.input != nil {
			clauses = append(clauses, d.input)
			continue
		}
		tree, _ := d.tree()
		built := tidy(resolventOf(tree))
		if built != nil {
			clauses, origins[built] = append(clauses, built), tree
		}
	}
	eliminated := p.eliminated
	kept := slices.DeleteFunc(slices.Clone(system.Predicates), func(pred *chc.Predicate) bool { return eliminated[pred] })
	return &pass.Step{
		System:  system.With(kept, clauses),
		Origins: origins,
		Facts:   env.Facts,
		Model:   func(model chc.Model) chc.Model { return modelWithInlined(system, eliminated, model) },
	}
}

// Resolve returns c with a fact, which is a clause without body atoms, in the place of one of its own.
func Resolve(c *chc.Clause, atom int, fact *chc.Clause) *chc.Clause {
	tree := pass.SameShape(c)
	tree.Children[atom] = &pass.Origin{Clause: fact}
	return resolventOf(tree)
}

func resolventOf(tree *pass.Origin) *chc.Clause {
	r := &resolvent{}
	head := r.unfold(tree)
	return &chc.Clause{Head: head, Body: r.body, Constraint: smtlib.And(r.conjuncts...), Pos: tree.Clause.Pos}
}

// A resolvent is the clause that a fragment of a derivation amounts to.
type resolvent struct {
	body      []chc.Atom
	conjuncts []*smtlib.Term
}

// unfold executes a fragment symbolically, and returns the atom that it derives. It numbers the
// holes on the way.
func (r *resolvent) unfold(o *pass.Origin) chc.Atom {
	c := o.Clause
	derived := make([]chc.Atom, len(c.Body))
	for i, child := range o.Children {
		if child.Clause != nil {
			derived[i] = r.unfold(child)
		} else {
			child.Premise, r.body = len(r.body), append(r.body, chc.Atom{})
		}
	}
	values := make(map[*smtlib.Term]*smtlib.Term, pass.BodyArity(c))
	var from, to, tested, testedAgainst []*smtlib.Term
	for i, atom := range derived {
		for j, value := range atom.Args {
			// An access goes into an equality, where it stays even if c ignores the argument.
			mayAccess := value.HasArray() && value.Op() != smtlib.OpVar
			if arg := c.Body[i].Args[j]; arg.Op() == smtlib.OpVar && values[arg] == nil && !mayAccess {
				values[arg], from, to = value, append(from, arg), append(to, value)
			} else {
				tested, testedAgainst = append(tested, arg), append(testedAgainst, value)
			}
		}
	}
	for _, v := range c.Vars() {
		if values[v] == nil {
			from, to = append(from, v), append(to, smtlib.NewVar(v.Name(), v.Sort()))
		}
	}
	renaming := smtlib.NewSubstitution(from, to)
	for i, arg := range tested {
		r.conjuncts = append(r.conjuncts, smtlib.Eq(renaming.Apply(arg), testedAgainst[i]))
	}
	instance := c.Map(renaming.Apply)
	for i, child := range o.Children {
		if child.Clause == nil {
			r.body[child.Premise] = instance.Body[i]
		}
	}
	r.conjuncts = append(r.conjuncts, instance.Constraint)
	return instance.Head
}
