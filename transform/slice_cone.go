package transform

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

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// An argumentSlot is one argument position of a predicate.
type argumentSlot struct {
	pred  *chc.Predicate
	index int
}

// A coneFinder finds cones in one system.
type coneFinder struct {
	defining map[*chc.Predicate][]*coneClause // the queries are under nil
	inputs   inputPositions
	work     int // steps taken for all cones so far
}

func newConeFinder(system *chc.System, inputs inputPositions) *coneFinder {
	f := &coneFinder{defining: map[*chc.Predicate][]*coneClause{}, inputs: inputs}
	for i, c := range system.Clauses {
		f.defining[c.Head.Pred] = append(f.defining[c.Head.Pred], newConeClause(c, i))
	}
	return f
}

type queryCone struct {
	finder     *coneFinder
	predicates []*chc.Predicate // in the order found
	live       map[*chc.Predicate][]int
	isLive     map[argumentSlot]bool
	pending    []argumentSlot // an index of -1 stands for the predicate itself
	members    []*coneMember
	memberOf   map[*coneClause]*coneMember
	calls      map[*chc.Predicate][]coneCall // the body atoms that have inputs
}

type coneCall struct {
	member *coneMember
	args   []*smtlib.Term
}

// A coneMember is a clause in a cone.
type coneMember struct {
	*coneClause
	needed map[*smtlib.Term]struct{}
	pieces []int // those of the plan that stay
}

func (f *coneFinder) cone(queries ...*coneClause) *queryCone {
	k := &queryCone{
		finder:   f,
		live:     map[*chc.Predicate][]int{},
		isLive:   map[argumentSlot]bool{},
		memberOf: map[*coneClause]*coneMember{},
		calls:    map[*chc.Predicate][]coneCall{},
	}
	for _, query := range queries {
		k.admit(query)
	}
	for len(k.pending) > 0 {
		first := k.pending[0]
		if first.index < 0 {
			k.pending = k.pending[1:]
			k.enter(first.pred)
			continue
		}
		// Many positions at once keep the tables of a wide clause in the cache.
		known := len(k.live[first.pred])
		for ; len(k.pending) > 0 && k.pending[0].pred == first.pred; k.pending = k.pending[1:] {
			k.live[first.pred] = append(k.live[first.pred], k.pending[0].index)
		}
		k.propagate(first.pred, k.live[first.pred][known:])
	}
	for _, live := range k.live {
		slices.Sort(live)
	}
	slices.SortStableFunc(k.members, func(a, b *coneMember) int { return a.order - b.order })
	return k
}

func (k *queryCone) enter(pred *chc.Predicate) {
	k.predicates = append(k.predicates, pred)
	for _, c := range k.finder.defining[pred] {
		if k.finder.work++; c.loop < 0 {
			k.admit(c)
		}
	}
}

// propagate takes positions of pred that have just become live.
func (k *queryCone) propagate(pred *chc.Predicate, positions []int) {
	for _, i := range positions {
		if _, isInput := slices.BinarySearch(k.finder.inputs[pred], i); isInput {
			for _, call := range k.calls[pred] {
				k.need(call.member, call.args[i])
			}
		}
	}
	for _, c := range k.finder.defining[pred] {
		k.finder.work += len(positions)
		head := c.clause.Head.Args
		if member := k.memberOf[c]; member != nil {
			for _, i := range positions {
				k.need(member, head[i])
			}
		} else if slices.ContainsFunc(positions, func(i int) bool { return head[i] != c.clause.Body[c.loop].Args[i] }) {
			k.admit(c)
		}
	}
}

func (k *queryCone) mark(slot argumentSlot) {
	if !k.isLive[slot] {
		k.isLive[slot], k.pending = true, append(k.pending, slot)
	}
}

func (k *queryCone) admit(c *coneClause) {
	c.prepare(k.finder.inputs)
	m := &coneMember{coneClause: c, needed: map[*smtlib.Term]struct{}{}}
	k.memberOf[c], k.members = m, append(k.members, m)
	for _, atom := range c.clause.Body {
		k.mark(argumentSlot{atom.Pred, -1}) // ahead of its positions
	}
	for _, atom := range c.clause.Body {
		k.call(m, atom)
	}
	for _, slot := range c.tested {
		atom := c.atom(slot)
		k.mark(argumentSlot{atom.Pred, int(slot.index)})
		k.need(m, atom.Args[slot.index])
	}
	k.retain(m, c.plan.Fixed)
	for _, i := range k.live[c.clause.Head.Pred] {
		k.need(m, c.clause.Head.Args[i])
	}
}

// call passes on the inputs that are live already, and arranges for those that become so.
func (k *queryCone) call(m *coneMember, atom chc.Atom) {
	inputs := k.finder.inputs[atom.Pred]
	if len(inputs) == 0 {
		return
	}
	k.calls[atom.Pred] = append(k.calls[atom.Pred], coneCall{m, atom.Args})
	for _, i := range k.live[atom.Pred] {
		if _, isInput := slices.BinarySearch(inputs, i); isInput {
			k.need(m, atom.Args[i])
		}
	}
}

func (k *queryCone) retain(m *coneMember, pieces []int) {
	m.pieces = append(m.pieces, pieces...)
	for _, piece := range pieces {
		k.need(m, m.plan.Pieces[piece].Term)
	}
}

func (k *queryCone) need(m *coneMember, t *smtlib.Term) {
	k.finder.work++
	if t.IsGround() {
		return
	}
	if slot, supplied := m.supplier[t]; supplied {
		k.mark(argumentSlot{m.atom(slot).Pred, int(slot.index)})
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

// constraint returns what stays of the clause's constraint.
func (m *coneMember) constraint() *smtlib.Term {
	if len(m.pieces) == len(m.plan.Pieces) {
		return m.clause.Constraint
	}
	return m.plan.Assemble(m.pieces)
}

// sliceDeadArguments takes every position for an output, which its own clauses may constrain.
func sliceDeadArguments(system *chc.System) *step { return sliceToCone(system, nil) }

// sliceDeadInputs sees through calls.
func sliceDeadInputs(system *chc.System) *step {
	inputs := guessInputPositions(system)
	if len(inputs) == 0 {
		return nil
	}
	return sliceToCone(system, inputs)
}

func sliceToCone(system *chc.System, inputs inputPositions) *step {
	finder := newConeFinder(system, inputs)
	cone := finder.cone(finder.defining[nil]...)
	narrowed := newNarrowing()
	for _, pred := range system.Predicates {
		if cone.isLive[argumentSlot{pred, -1}] {
			narrowed.keep(pred, pred.Name, cone.live[pred])
		}
	}
	for _, m := range cone.members {
		narrowed.add(m.clause, m.constraint())
	}
	return narrowed.step(system)
}
