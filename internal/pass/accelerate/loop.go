package accelerate

// Setting a loop up for package closedform: what holds in it, where it may escape, and how it nests.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/project"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// close reports whether it has found r.form.
func (a *accelerator) close(r *removal) bool {
	// A loop without an Int counts nothing, and its system should not gain that theory.
	if !slices.Contains(r.pred.Sorts, smtlib.Int) || a.writesIntoStuckLoop(r) {
		return false
	}
	loop := &closedform.Loop{State: r.state, Facts: a.known(r), Clauses: clausesOf(r.cycles)}
	r.invariants = a.invariants(r, slices.Concat(a.Ranges(loop), r.startingValues()))
	loop.Facts = a.known(r)
	loop.Escape = r.escape
	r.form = a.Close(loop)
	if r.form != nil && !r.form.MayEscape {
		r.escapes = nil
	}
	return r.form != nil && !slices.ContainsFunc(r.form.Flags, func(flag closedform.Flag) bool { return !a.onlyHelps(r, flag) })
}

// onlyHelps reports whether each exit is a query that still applies once the flag is set. Then a form
// that overlooks the setting of the flag makes no query reachable that was not.
func (a *accelerator) onlyHelps(r *removal, flag closedform.Flag) bool {
	return !slices.ContainsFunc(r.exits, func(exit rule) bool {
		if !exit.IsQuery() || len(exit.Body) > 1 {
			return true
		}
		c := closedform.Bind(exit.Clause, 0, r.state)
		once := a.Substitute(r.state[flag.Place:flag.Place+1], []term{flag.Set})
		return !a.Proves("The query applies all the more once the flag is set.", []term{c.Constraint}, once(c.Constraint))
	})
}

// writesIntoStuckLoop saves the search for a form that could not be used.
func (a *accelerator) writesIntoStuckLoop(r *removal) bool {
	for _, exit := range r.exits {
		if a.stuck[exit.Head.Pred] == nil {
			continue
		}
		for i, arg := range exit.Body[r.place(exit.Clause)].Args {
			isWritten := slices.ContainsFunc(r.cycles, func(c rule) bool { return c.Head.Args[i].Op() == smtlib.OpStore })
			if isWritten && slices.Contains(exit.Head.Args, arg) {
				return true
			}
		}
	}
	return false
}

// known returns what holds of the state of a loop.
func (a *accelerator) known(r *removal) []term {
	return slices.Concat(cells.Map(a.factsAt(chc.Atom{Pred: r.pred, Args: r.state}), a.Normal), r.invariants)
}

// startingValues guesses that an argument which starts as a constant stays so, or moves one way.
func (r *removal) startingValues() (guesses []term) {
	for _, entry := range r.entries {
		for i, value := range entry.Head.Args {
			if value.IsLiteral() {
				guesses = append(guesses, closedform.Is(r.state[i], value))
			}
			if value.IsLiteral() && value.Sort() == smtlib.Int {
				guesses = append(guesses, smtlib.Le(r.state[i], value), smtlib.Le(value, r.state[i]))
			}
		}
	}
	return guesses
}

// invariants returns the greatest set of guesses that the entries establish and the cycles preserve.
func (a *accelerator) invariants(r *removal, guesses []term) []term {
	known := a.known(r)
	guesses = slices.DeleteFunc(smtlib.Conjuncts(smtlib.And(guesses...)), func(guess term) bool { return slices.Contains(known, guess) })
	keep := func(c *chc.Clause, given []term) {
		instance := smtlib.NewSubstitution(r.state, c.Head.Args)
		proved := a.Follow("The clause preserves these bounds.", given, instance.ApplyAll(guesses))
		guesses = slices.DeleteFunc(guesses, func(guess term) bool { return !slices.Contains(proved, instance.Apply(guess)) })
	}
	for _, entry := range r.entries {
		keep(entry.Clause, a.given(entry.Clause))
	}
	for before := -1; len(guesses) != before; {
		before = len(guesses)
		for _, cycle := range r.cycles {
			keep(cycle.Clause, append(a.given(cycle.Clause), smtlib.NewSubstitution(r.state, cycle.Body[0].Args).ApplyAll(guesses)...))
		}
	}
	return guesses
}

// escape returns the states at which a query applies, and sets r.escapes to those queries.
func (r *removal) escape() term {
	var cases []term
	r.escapes = nil
	for _, exit := range r.exits {
		if !exit.IsQuery() || len(exit.Body) > 1 {
			continue
		}
		if states := project.Image(exit.Constraint, exit.Body[0].Args, r.state); !states.HasQuantifier() {
			cases, r.escapes = append(cases, states), append(r.escapes, exit.origin)
		}
	}
	return smtlib.Or(cases...)
}

// nest takes apart two nested loops that have come to share a predicate. The cycles that reset a
// counter which all others advance get a new predicate for their head, and so do the entries. One
// more rule leads from there to the inner loop.
func (a *accelerator) nest(r *removal, others []rule) bool {
	for i, sort := range r.pred.Sorts {
		inner := slices.DeleteFunc(slices.Clone(r.cycles), func(c rule) bool {
			return sort != smtlib.Int || !slices.Contains(smtlib.FreeVars(c.Head.Args[i]), c.Body[0].Args[i])
		})
		staysPut := func(c rule) bool { return c.Head.Args[i] == c.Body[0].Args[i] }
		if len(inner) == 0 || len(inner) == len(r.cycles) || slices.ContainsFunc(inner, staysPut) {
			continue
		}
		outer := &chc.Predicate{Name: r.pred.Name, Sorts: r.pred.Sorts}
		a.inner[outer] = r.pred
		enter := &chc.Clause{Body: []chc.Atom{{Pred: outer, Args: r.state}}, Constraint: smtlib.True, Head: chc.Atom{Pred: r.pred, Args: r.state}}
		a.rules, a.size = slices.Concat(others, inner, r.exits, []rule{{enter, &pass.Origin{}}}), a.size+pass.Size([]*chc.Clause{enter})
		for _, old := range slices.Concat(r.entries, r.cycles) {
			if !slices.Contains(inner, old) {
				c := *old.Clause
				c.Head.Pred = outer
				a.rules = append(a.rules, rule{&c, old.origin})
			}
		}
		return true
	}
	return false
}
