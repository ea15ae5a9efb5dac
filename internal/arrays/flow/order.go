package flow

// The order of accesses. A proof about an access may assume what earlier accesses return, and
// the invariants of earlier atoms. It is sound as long as an access comes after the accesses
// within it and the atoms that produce its arrays, and before any call that it feeds. Within
// those bounds an access goes after the atoms and reads that say something about its variables, and
// the accesses of flag maps go first, since it is they that tell addresses apart.

import (
	"cmp"
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

type ordering struct {
	*Clause
	stage    int
	ordered  []*Access
	placed   map[*Access]bool
	visited  map[*smtlib.Term]bool
	earliest map[*smtlib.Term]int // the stage at which all variables of a term are described
}

func (f *Flow) orderAccesses(c *Clause) {
	if len(c.Accesses) == 0 {
		return
	}
	o := &ordering{Clause: c, placed: map[*Access]bool{}, visited: map[*smtlib.Term]bool{}, earliest: map[*smtlib.Term]int{}}
	for o.stage < len(c.Order) && !f.IsSummary(c.Body[c.Order[o.stage]].Pred) {
		o.stage++
	}
	if o.stage < len(c.Order) {
		o.dateVariables()
	}
	preferred := c.definitionsFirst()
	for ; o.stage <= len(c.Order); o.stage++ {
		for _, flagsOnly := range []bool{true, false} {
			for _, a := range preferred {
				if (!flagsOnly || a.Family.IsFlagMap) && (o.stage == len(c.Order) || o.stageOf(a.Observed()) <= o.stage) {
					o.place(a)
				}
			}
		}
		for _, sink := range c.Sinks {
			if o.stage < len(c.Order) && sink.Atom == c.Order[o.stage] {
				o.placeWithin(c.At(sink))
			}
		}
	}
	c.Accesses = o.ordered
}

// definitionsFirst lists the accesses so that m[p] follows m[0] where the clause has p = m[0].
func (c *Clause) definitionsFirst() []*Access {
	definitions := map[*smtlib.Term][]*smtlib.Term{}
	for _, conjunct := range smtlib.Conjuncts(c.Constraint) {
		// A guarded equality counts too.
		for _, t := range smtlib.Disjuncts(conjunct) {
			for side, v := range t.Args() {
				if t.Op() == smtlib.OpEq && v.Op() == smtlib.OpVar && !v.Sort().IsArray() {
					definitions[v] = append(definitions[v], t.Arg(1-side))
				}
			}
		}
	}
	var listed []*Access
	seen := map[*smtlib.Term]bool{}
	var visit func(*smtlib.Term)
	visit = func(t *smtlib.Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		for _, needed := range slices.Concat(operands(t), definitions[t]) {
			visit(needed)
		}
		if access := cmp.Or(c.Reads[t], c.Tests[t]); access != nil {
			listed = append(listed, access)
		}
	}
	for _, a := range c.Accesses {
		visit(a.Observed())
	}
	return listed
}

// Observed returns the term whose value the access yields.
func (a *Access) Observed() *smtlib.Term {
	if a.Index == nil {
		return a.Array
	}
	return a.Term
}

func (o *ordering) dateVariables() {
	for stage, i := range o.Order {
		for arg, v := range o.Body[i].Args {
			source, produced := o.Sources[v]
			_, dated := o.earliest[v]
			if produced && source == (Place{i, arg}) || !dated && v.Op() == smtlib.OpVar && !v.Sort().IsArray() {
				o.earliest[v] = stage + 1
			}
		}
	}
}

func (o *ordering) stageOf(t *smtlib.Term) int {
	stage, known := o.earliest[t]
	if !known {
		for _, arg := range t.Args() {
			stage = max(stage, o.stageOf(arg))
		}
		o.earliest[t] = stage
	}
	return stage
}

func (o *ordering) place(a *Access) {
	if o.placed[a] {
		return
	}
	o.placed[a] = true
	if a.Index == nil {
		o.placeWithin(a.Array)
	} else {
		o.placeOperands(a.Term)
	}
	a.Stage, o.ordered = o.stage, append(o.ordered, a)
}

// placeWithin places every access that the value of t depends on.
func (o *ordering) placeWithin(t *smtlib.Term) {
	if IsRead(t) {
		o.place(o.Reads[t])
	} else if t.HasArray() && !o.visited[t] {
		o.visited[t] = true
		o.placeOperands(t)
	}
}

func (o *ordering) placeOperands(t *smtlib.Term) {
	for i, operand := range operands(t) {
		if t.IsQuantifier() || IsTested(t, i) {
			o.place(o.Tests[operand])
		} else {
			o.placeWithin(operand)
		}
	}
}
