// Package cone finds what queries depend on.
//
// The cone of some queries is the part of a system that they depend on, found by backward
// liveness.
//
// In a clause, a variable is needed if it occurs in a live argument of the head, in a live input
// of a body atom, or in a conjunct that stays. A conjunct stays unless a local variable that is
// not needed peels it (package peel). An input of the head is live if its variable is needed. An
// output of a body atom is live if its argument is needed, is not a variable, or is joined with
// another. A clause that repeats the live arguments of its head in a body atom of the same
// predicate is a tautology, and makes nothing live.
//
// Every derivation in the cone extends to one of the same shape in the system, for any values at
// the dead inputs of its root: by induction the premises, taken in order, have some values at
// their dead outputs, nothing that stays mentions those, and the peeled conjuncts can be
// satisfied whatever they are.
//
// What does not depend on the queries is computed once per clause, so that a further cone costs
// its own size, and a look at each clause for each live position of its head.
package cone

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Inputs lists the input positions of the predicates that have some, in ascending order. Cones
// are sound for any choice in which the inputs of each head are distinct variables.
type Inputs map[*chc.Predicate][]int

// A Finder finds cones in one system.
type Finder struct {
	defining map[*chc.Predicate][]*Clause // the queries are under nil
	inputs   Inputs
	peeled   *peel.Cache
	// Work counts the steps taken for all cones so far.
	Work int
}

// NewFinder returns a finder that takes all positions other than inputs for outputs.
func NewFinder(system *chc.System, inputs Inputs, peeled *peel.Cache) *Finder {
	f := &Finder{defining: map[*chc.Predicate][]*Clause{}, inputs: inputs, peeled: peeled}
	for i, c := range system.Clauses {
		f.defining[c.Head.Pred] = append(f.defining[c.Head.Pred], NewClause(c, i))
	}
	return f
}

// A Cone has the predicates, positions and clauses that some queries depend on.
type Cone struct {
	finder     *Finder
	Predicates []*chc.Predicate // in the order found
	Live       map[*chc.Predicate][]int
	isLive     map[trim.Slot]bool
	pending    []trim.Slot // an index of -1 stands for the predicate itself
	Members    []*Member
	memberOf   map[*Clause]*Member
	calls      map[*chc.Predicate][]call // the body atoms that have inputs
}

type call struct {
	member *Member
	args   []*smtlib.Term
}

// A Member is a clause in a cone.
type Member struct {
	*Clause
	needed map[*smtlib.Term]struct{}
	pieces []int // those of the plan that stay
}

// OfAllQueries returns the cone of the whole system.
func (f *Finder) OfAllQueries() *Cone { return f.Of(f.defining[nil]...) }

// Contains reports whether the queries depend on pred.
func (k *Cone) Contains(pred *chc.Predicate) bool { return k.isLive[trim.Slot{Pred: pred, Index: -1}] }

// Of returns the cone of some queries.
func (f *Finder) Of(queries ...*Clause) *Cone {
	k := &Cone{
		finder:   f,
		Live:     map[*chc.Predicate][]int{},
		isLive:   map[trim.Slot]bool{},
		memberOf: map[*Clause]*Member{},
		calls:    map[*chc.Predicate][]call{},
	}
	for _, query := range queries {
		k.admit(query)
	}
	for len(k.pending) > 0 {
		first := k.pending[0]
		if first.Index < 0 {
			k.pending = k.pending[1:]
			k.enter(first.Pred)
			continue
		}
		// Many positions at once keep the tables of a wide clause in the cache.
		known := len(k.Live[first.Pred])
		for ; len(k.pending) > 0 && k.pending[0].Pred == first.Pred; k.pending = k.pending[1:] {
			k.Live[first.Pred] = append(k.Live[first.Pred], k.pending[0].Index)
		}
		k.propagate(first.Pred, k.Live[first.Pred][known:])
	}
	for _, live := range k.Live {
		slices.Sort(live)
	}
	slices.SortStableFunc(k.Members, func(a, b *Member) int { return a.order - b.order })
	return k
}

func (k *Cone) enter(pred *chc.Predicate) {
	k.Predicates = append(k.Predicates, pred)
	for _, c := range k.finder.defining[pred] {
		k.finder.Work++
		if c.loop < 0 {
			k.admit(c)
		}
	}
}

// propagate takes positions of pred that have just become live.
func (k *Cone) propagate(pred *chc.Predicate, positions []int) {
	for _, i := range positions {
		if _, isInput := slices.BinarySearch(k.finder.inputs[pred], i); isInput {
			for _, call := range k.calls[pred] {
				k.need(call.member, call.args[i])
			}
		}
	}
	for _, c := range k.finder.defining[pred] {
		k.finder.Work += len(positions)
		head := c.Source.Head.Args
		if member := k.memberOf[c]; member != nil {
			for _, i := range positions {
				k.need(member, head[i])
			}
		} else if slices.ContainsFunc(positions, func(i int) bool { return head[i] != c.Source.Body[c.loop].Args[i] }) {
			k.admit(c)
		}
	}
}

func (k *Cone) mark(slot trim.Slot) {
	if !k.isLive[slot] {
		k.isLive[slot], k.pending = true, append(k.pending, slot)
	}
}

func (k *Cone) admit(c *Clause) {
	c.prepare(k.finder.inputs, k.finder.peeled)
	m := &Member{Clause: c, needed: map[*smtlib.Term]struct{}{}}
	k.memberOf[c], k.Members = m, append(k.Members, m)
	for _, atom := range c.Source.Body {
		k.mark(trim.Slot{Pred: atom.Pred, Index: -1}) // ahead of its positions
	}
	for _, atom := range c.Source.Body {
		k.call(m, atom)
	}
	for _, slot := range c.tested {
		atom := c.atom(slot)
		k.mark(trim.Slot{Pred: atom.Pred, Index: int(slot.index)})
		k.need(m, atom.Args[slot.index])
	}
	k.retain(m, c.plan.Fixed)
	for _, i := range k.Live[c.Source.Head.Pred] {
		k.need(m, c.Source.Head.Args[i])
	}
}

// call passes on the inputs that are live already, and arranges for those that become so.
func (k *Cone) call(m *Member, atom chc.Atom) {
	inputs := k.finder.inputs[atom.Pred]
	if len(inputs) == 0 {
		return
	}
	k.calls[atom.Pred] = append(k.calls[atom.Pred], call{m, atom.Args})
	for _, i := range k.Live[atom.Pred] {
		if _, isInput := slices.BinarySearch(inputs, i); isInput {
			k.need(m, atom.Args[i])
		}
	}
}

func (k *Cone) retain(m *Member, pieces []int) {
	m.pieces = append(m.pieces, pieces...)
	for _, piece := range pieces {
		k.need(m, m.plan.Pieces[piece].Term)
	}
}

func (k *Cone) need(m *Member, t *smtlib.Term) {
	k.finder.Work++
	if t.IsGround() {
		return
	}
	if slot, supplied := m.supplier[t]; supplied {
		k.mark(trim.Slot{Pred: m.atom(slot).Pred, Index: int(slot.index)})
		return
	}
	if _, known := m.needed[t]; known {
		return
	}
	m.needed[t] = struct{}{}
	k.retain(m, m.plan.By[t])
	for _, arg := range t.Args() {
		k.need(m, arg)
	}
}

// Constraint returns what stays of the clause's constraint.
func (m *Member) Constraint() *smtlib.Term {
	if len(m.pieces) == len(m.plan.Pieces) {
		return m.Source.Constraint
	}
	return m.plan.Assemble(m.pieces)
}
