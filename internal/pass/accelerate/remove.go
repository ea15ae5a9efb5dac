package accelerate

// Resolving one predicate away.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A removal is a predicate with its rules, and what has been found out about its loop.
type removal struct {
	pred                   *chc.Predicate
	state                  []term
	entries, cycles, exits []rule
	// invariants were proved for this loop alone.
	invariants []term
	form       *closedform.Form // nil if there are no cycles
	escapes    []*pass.Origin
	// shortcuts has for each exit a clause that starts at the state, and takes the rounds first.
	shortcuts []*chc.Clause
}

func (r *removal) place(c *chc.Clause) int {
	return slices.IndexFunc(c.Body, func(atom chc.Atom) bool { return atom.Pred == r.pred })
}

// remove may leave a.progress in any state if it returns false.
func (a *accelerator) remove(pred *chc.Predicate) bool {
	r, others := a.divide(pred)
	if r == nil || len(r.cycles) > 0 && a.stuck[pred] == r.cycles[0].Clause {
		return false
	}
	if slices.ContainsFunc(a.removed, func(old *removal) bool { return old.pred == pred }) {
		return true // It has gone with an inner loop.
	}
	if len(r.cycles) > 0 && !a.close(r) {
		if a.nest(r, others) && a.remove(pred) {
			return true
		}
		a.stuck[pred] = r.cycles[0].Clause
		return false
	}
	old := clausesOf(slices.Concat(r.entries, r.cycles, r.exits))
	a.size -= pass.Size(old)
	mayMultiply := slices.ContainsFunc(old, isNonLinear)
	for _, exit := range r.exits {
		shortcut := a.shortcut(r, exit.Clause)
		r.shortcuts = append(r.shortcuts, shortcut)
		for _, entry := range r.entries {
			c := a.tidy(r.join(entry.Clause, shortcut))
			if c == nil {
				continue
			}
			a.size += pass.Size([]*chc.Clause{c})
			if a.size > a.maxSize || a.budget.Exhausted() || !mayMultiply && isNonLinear(c) {
				return false
			}
			others = append(others, rule{c, r.origin(entry, exit)})
			a.mayEscape = a.mayEscape || r.form != nil && r.form.MayEscape && !c.IsQuery()
		}
	}
	a.rules, a.removed = others, append(slices.Clip(a.removed), r)
	return true
}

// divide returns nil if pred is used twice in one rule, or its loop has a call.
func (a *accelerator) divide(pred *chc.Predicate) (r *removal, others []rule) {
	a.budget.Charge(int64(len(a.rules)))
	r = &removal{pred: pred, state: pass.Params(pred)}
	for _, rule := range a.rules {
		switch at := r.place(rule.Clause); {
		case at < 0 && rule.Head.Pred == pred:
			r.entries = append(r.entries, rule)
		case at < 0:
			others = append(others, rule)
		case rule.Head.Pred == pred && len(rule.Body) == 1:
			r.cycles = append(r.cycles, rule)
		case rule.Head.Pred == pred || r.place(&chc.Clause{Body: rule.Body[at+1:]}) >= 0:
			return nil, nil
		default:
			r.exits = append(r.exits, rule)
		}
	}
	return r, others
}

func clausesOf(rules []rule) (clauses []*chc.Clause) {
	for _, r := range rules {
		clauses = append(clauses, r.Clause)
	}
	return clauses
}

// isNonLinear finds what solvers cannot handle: a loop is worth more to them than its sum as a product.
func isNonLinear(c *chc.Clause) (found bool) {
	smtlib.Walk(func(t term) bool {
		found = found || linear.IsNonLinear(t)
		return !found
	}, c.Terms()...)
	return found
}

func (a *accelerator) shortcut(r *removal, exit *chc.Clause) *chc.Clause {
	at, f := r.place(exit), r.form
	if f == nil {
		return closedform.Bind(exit, at, r.state)
	}
	c := closedform.Bind(exit, at, f.Values)
	c.Body[at].Args, c.Constraint = r.state, smtlib.And(f.Reach, c.Constraint)
	c = c.Map(a.Normal)
	// What is known of the last state holds there, and may tell how the loop is left.
	last := cells.Map(a.known(r), a.Substitute(r.state, f.Values))
	count := a.Count(f.Counter, f.Counts, plain(slices.Concat(a.given(c), r.invariants, last)))
	return c.Map(a.Substitute([]term{f.Counter}, []term{count}))
}

// plain returns the formulas that read no array.
func plain(formulas []term) []term {
	return slices.DeleteFunc(slices.Clone(formulas), term.HasArray)
}

// join puts entry in the place of the predicate's atom in a shortcut, whose other variables are new.
func (r *removal) join(entry, shortcut *chc.Clause) *chc.Clause {
	at := r.place(shortcut)
	c := closedform.Bind(shortcut, at, entry.Head.Args)
	c.Body, c.Constraint = slices.Concat(c.Body[:at], entry.Body, c.Body[at+1:]), smtlib.And(entry.Constraint, c.Constraint)
	return c
}

func (r *removal) origin(entry, exit rule) *pass.Origin {
	at := r.place(exit.Clause)
	holes := func(first, count int) (holes []*pass.Origin) {
		for i := range count {
			holes = append(holes, &pass.Origin{Premise: first + i})
		}
		return holes
	}
	inner := entry.origin.Plugged(holes(at, len(entry.Body)))
	if r.form != nil {
		loop := &pass.LoopOrigin{Escapes: r.escapes}
		for _, cycle := range r.cycles {
			loop.Paths = append(loop.Paths, cycle.origin)
		}
		inner = &pass.Origin{Loop: loop, Children: []*pass.Origin{inner}}
	}
	return exit.origin.Plugged(slices.Concat(holes(0, at), []*pass.Origin{inner}, holes(at+len(entry.Body), len(exit.Body)-at-1)))
}

// tidy returns an equivalent clause under the facts, or nil if it never applies. Most reads are known
// to lie inside or outside of what a loop wrote. Deciding that here keeps a chain of loops from
// piling up cases.
func (a *accelerator) tidy(c *chc.Clause) *chc.Clause {
	c = simplify.Clause(c)
	if c == nil {
		return nil
	}
	c = c.Map(a.Normal)
	conjuncts := smtlib.Conjuncts(c.Constraint)
	context := plain(conjuncts)
	rest := smtlib.And(slices.DeleteFunc(slices.Clone(conjuncts), func(t term) bool { return !t.HasArray() })...)
	resolve := a.Resolve(plain(a.given(c)), append([]term{rest}, c.Head.Args...)...)
	c.Constraint, c.Head.Args = smtlib.And(append(context, resolve(rest))...), cells.Map(c.Head.Args, resolve)
	c = simplify.Clause(c)
	if c == nil {
		return nil
	}
	c = c.Map(a.Normal)
	if a.Proves("The new clause never applies.", a.given(c), smtlib.False) {
		return nil
	}
	return c
}
