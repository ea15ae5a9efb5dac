// Package clone copies summaries for their callers.
//
// A helper that writes through a pointer is one write, whoever calls it, and so
// joins the blocks of all its callers. With a copy for each call it is one write for each.
//
// A copy of a predicate has a copy of each of its clauses, and so the same least model, whichever
// copies their bodies use. Which atoms count as calls is therefore free to be a guess.
package clone

import (
	"cmp"
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass copies only the summaries that read or write a cell.
var Pass = &pass.Pass{
	Name:        "clone",
	Description: "Gives each call of a summary its own copy of it.",
	SelectedBy:  []string{"split"},
	Run:         cloneCallees,
}

const (
	// maxCalleeSize bounds a summary together with all the summaries below it.
	maxCalleeSize = 1 << 12
	// Copies may add half the size of the system, and cloneSlack more.
	cloneSlack = 1 << 14
)

// An instance is one copy of a procedure: of a callee, and of the predicates within it.
type instance struct {
	callee *chc.Predicate
	caller *instance
	copies map[*chc.Predicate]*chc.Predicate
	// callees has the instance for each call that the clauses of this one make.
	callees map[callSite]*instance
}

func newInstance(callee *chc.Predicate, caller *instance) *instance {
	return &instance{callee, caller, map[*chc.Predicate]*chc.Predicate{}, map[callSite]*instance{}}
}

type cloner struct {
	flow     *flow.Flow
	defining map[*chc.Predicate][]*chc.Clause
	called   map[*chc.Predicate]bool
	touching map[*chc.Clause]bool // whether it reads or writes an array that may be separated
	sizes    map[*chc.Predicate]int
	prices   map[*chc.Predicate]int
	room     int
	shared   *instance
	copies   map[*chc.Predicate][]*chc.Predicate
	pending  []func()
	results  map[*chc.Clause][]*chc.Clause
}

func cloneCallees(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasArrayArgument(system) || !slices.ContainsFunc(system.Clauses, func(c *chc.Clause) bool { return len(c.Body) > 1 }) {
		return nil
	}
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	cl := &cloner{
		flow: f, defining: pass.ByHead(system), called: calledPredicates(f), touching: map[*chc.Clause]bool{},
		sizes: map[*chc.Predicate]int{}, prices: map[*chc.Predicate]int{}, room: pass.Size(system.Clauses)/2 + cloneSlack,
		shared: newInstance(nil, nil),
		copies: map[*chc.Predicate][]*chc.Predicate{}, results: map[*chc.Clause][]*chc.Clause{},
	}
	for _, family := range f.Families {
		if !mayBeSeparated(family) {
			continue
		}
		for _, write := range family.Writes {
			cl.touching[write.Clause.Original] = true
		}
		for _, access := range family.Accesses {
			cl.touching[access.Clause.Original] = true
		}
	}
	for _, c := range system.Clauses {
		if !f.IsSummary(c.Head.Pred) {
			cl.copyClause(c, c.Head.Pred, cl.shared)
		}
	}
	for ; len(cl.pending) > 0; cl.pending = cl.pending[1:] {
		cl.pending[0]()
	}
	if ctx.Err() != nil || !slices.ContainsFunc(system.Clauses, func(c *chc.Clause) bool { return cl.touching[c] && len(cl.results[c]) > 1 }) {
		return nil
	}
	return cl.step(system)
}

// mayBeSeparated is false for an array that copies are unlikely to split. A comparison of the whole
// array joins the writes of all copies again.
func mayBeSeparated(family *flow.Family) bool {
	return len(family.Writes) > 0 && len(family.Accesses) > 0 &&
		!slices.ContainsFunc(family.Accesses, func(a *flow.Access) bool { return a.Index == nil })
}

// calledPredicates returns the summaries that are more than a point within a procedure. Such a
// point only ever receives the inputs of the head, and once in a clause.
func calledPredicates(f *flow.Flow) map[*chc.Predicate]bool {
	called := map[*chc.Predicate]bool{}
	for _, c := range f.Clauses {
		received := trim.At(c.Head.Args, f.Inputs(c.Head.Pred))
		for i, atom := range c.Body {
			isNew := func(arg int) bool { return !slices.Contains(received, atom.Args[arg]) }
			isRepeated := slices.ContainsFunc(c.Body[:i], func(a chc.Atom) bool { return a.Pred == atom.Pred })
			if f.IsSummary(atom.Pred) && (isRepeated || slices.ContainsFunc(f.Inputs(atom.Pred), isNew)) {
				called[atom.Pred] = true
			}
		}
	}
	return called
}

// price returns the size of a copy of callee, or 0 if it is too large or touches no cell.
func (cl *cloner) price(callee *chc.Predicate) int {
	if price, known := cl.prices[callee]; known {
		return price
	}
	size, accesses := 0, false
	below := []*chc.Predicate{callee}
	for next := 0; next < len(below) && size <= maxCalleeSize; next++ {
		clauses := cl.defining[below[next]]
		if cl.sizes[below[next]] == 0 {
			cl.sizes[below[next]] = pass.Size(clauses)
		}
		size += cl.sizes[below[next]]
		for _, c := range clauses {
			accesses = accesses || cl.touching[c]
			for _, atom := range c.Body {
				if cl.flow.IsSummary(atom.Pred) && !slices.Contains(below, atom.Pred) {
					below = append(below, atom.Pred)
				}
			}
		}
	}
	if !accesses || size > maxCalleeSize {
		size = 0
	}
	cl.prices[callee] = size
	return size
}

// resolve returns the copy that a body atom of c is to use, where c is a clause of within.
func (cl *cloner) resolve(c *chc.Clause, call int, within *instance) *chc.Predicate {
	pred := c.Body[call].Pred
	if !cl.flow.IsSummary(pred) {
		return pred
	}
	if cl.called[pred] {
		for outer := within; outer != cl.shared; outer = outer.caller {
			if outer.callee == pred {
				return outer.copies[pred] // a recursive call
			}
		}
		site := siteOf(c, call)
		if price := cl.price(pred); within.callees[site] == nil && price > 0 && price <= cl.room {
			within.callees[site], cl.room = newInstance(pred, within), cl.room-price
		}
		within = cmp.Or(within.callees[site], cl.shared)
	}
	if within.copies[pred] == nil {
		twin := &chc.Predicate{Name: pred.Name, Sorts: pred.Sorts}
		within.copies[pred], cl.copies[pred] = twin, append(cl.copies[pred], twin)
		// Breadth first, so that the outermost calls get the room.
		cl.pending = append(cl.pending, func() {
			for _, c := range cl.defining[pred] {
				cl.copyClause(c, twin, within)
			}
		})
	}
	return within.copies[pred]
}

// copyClause gives further copies variables of their own, so that their writes are other terms.
func (cl *cloner) copyClause(c *chc.Clause, head *chc.Predicate, within *instance) {
	var vars []*smtlib.Term
	if len(cl.results[c]) > 0 {
		vars = c.Vars()
	}
	result := c.Map(smtlib.NewSubstitution(vars, smtlib.FreshCopies(vars)).Apply)
	result.Head.Pred = head
	for i := range c.Body {
		result.Body[i].Pred = cl.resolve(c, i, within)
	}
	cl.results[c] = append(cl.results[c], result)
}

func (cl *cloner) step(system *chc.System) *pass.Step {
	var predicates []*chc.Predicate
	for _, pred := range system.Predicates {
		predicates = append(predicates, cl.copies[pred]...)
		if !cl.flow.IsSummary(pred) {
			predicates = append(predicates, pred)
		}
	}
	var clauses []*chc.Clause
	origins := map[*chc.Clause]*pass.Origin{}
	for _, c := range system.Clauses {
		for _, result := range cl.results[c] {
			clauses, origins[result] = append(clauses, result), pass.SameShape(c)
		}
	}
	copies := cl.copies
	return &pass.Step{System: system.With(predicates, clauses), Origins: origins, Model: func(model chc.Model) chc.Model {
		return intersectCopies(model, system, copies)
	}}
}

// intersectCopies defines a predicate by what all its copies have in common. One that was left
// out, since nothing calls it, is true.
func intersectCopies(model chc.Model, system *chc.System, copies map[*chc.Predicate][]*chc.Predicate) chc.Model {
	joined := chc.Model{}
	for _, pred := range system.Predicates {
		if definition, kept := model[pred]; kept {
			joined[pred] = definition
			continue
		}
		params := pass.Params(pred)
		var conjuncts []*smtlib.Term
		for _, twin := range copies[pred] {
			conjuncts = append(conjuncts, model[twin].At(params))
		}
		joined[pred] = chc.Definition{Params: params, Body: smtlib.And(conjuncts...)}
	}
	return joined
}
