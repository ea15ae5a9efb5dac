package lastwrite

// Tracing a cell back through the array terms of one clause.
//
// The footprint of a write at an output argument covers only the times that the write happens
// within the derivation of that atom. What a summary merely passes on is covered by its passages:
// facts that relate a cell of an output to the cell of an input that it may have come from. So a
// caller's footprints survive a call without the summary having to name them. The footprint at an
// input argument covers all that happened before the call.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// footprints are those of one write, over the vocabulary of each position and its ghost cell.
type footprints map[flow.Position]*footprint

type footprint struct {
	invariant.Facts
	ghosts  []*smtlib.Term
	support []int // the arguments that the facts mention
}

// A passage leads from an input of a summary to an output.
type passage struct {
	output flow.Position
	input  int
}

// A cell is a list of indices, outermost first. Equal cells of a clause are one pointer.
type cell struct {
	index *smtlib.Term
	inner *cell
}

func (c *clauseFacts) cell(inner *cell, outer ...*smtlib.Term) *cell {
	for _, index := range slices.Backward(outer) {
		key := cell{index, inner}
		inner = c.cells[key]
		if inner == nil {
			inner = &cell{key.index, key.inner}
			c.cells[key] = inner
		}
	}
	return inner
}

func (c *cell) appendTo(indices []*smtlib.Term) []*smtlib.Term {
	for ; c != nil; c = c.inner {
		indices = append(indices, c.index)
	}
	return indices
}

type tracedCell struct {
	array *smtlib.Term
	cell  *cell
}

// maxForks bounds the cells that one trace follows. Each call that moves cells may double them.
const maxForks = 1 << 12

// A tracer looks either for a write or, if that is nil, for an input of the clause's head.
type tracer struct {
	*clauseFacts
	passages   map[passage]*invariant.Facts
	write      *flow.Write
	footprints footprints
	// sinceStart includes the times that the write happened before the clause's head was called.
	sinceStart bool
	input      int
	done       map[tracedCell]*smtlib.Term // only where paths fork
	steps      int64
}

// trace returns a formula that holds whenever what the tracer looks for is the last thing that
// gave this cell of the array its value.
func (t *tracer) trace(array *smtlib.Term, at *cell) *smtlib.Term {
	t.steps++
	switch array.Op() {
	case smtlib.OpVar:
		if source, produced := t.Sources[array]; !produced {
			return smtlib.False
		} else if source.Atom == flow.Head {
			return t.traceInput(source, at)
		} else if !t.analysis.Flow.IsSummary(t.Body[source.Atom].Pred) {
			return t.footprintAt(source, at)
		}
	case smtlib.OpSelect:
		return t.trace(array.Arg(0), t.cell(at, array.Arg(1)))
	case smtlib.OpConstArray:
		if at.inner == nil {
			return smtlib.False
		}
		return t.trace(array.Arg(0), at.inner)
	case smtlib.OpStore:
		if at.inner == nil {
			return t.traceStore(array, at)
		}
	case smtlib.OpIte:
	default:
		return smtlib.False
	}
	key := tracedCell{array, at}
	if t.done[key] == nil {
		if len(t.done) > maxForks {
			t.analysis.hasTooManyForks = true
			return smtlib.True
		}
		result := t.traceFork(array, at)
		if t.done == nil {
			t.done = map[tracedCell]*smtlib.Term{}
		}
		t.done[key] = result
	}
	return t.done[key]
}

func (t *tracer) traceFork(array *smtlib.Term, at *cell) *smtlib.Term {
	switch array.Op() {
	case smtlib.OpStore:
		return t.traceStore(array, at)
	case smtlib.OpIte:
		return choose(array.Arg(0), t.trace(array.Arg(1), at), t.trace(array.Arg(2), at))
	}
	return t.traceCall(t.Sources[array], at)
}

func choose(condition, then, otherwise *smtlib.Term) *smtlib.Term {
	switch {
	case then == otherwise:
		return then
	case then == smtlib.True && otherwise == condition:
		// A write in a loop meets its own footprint. Seeing that spares a solver for each clause.
		return condition
	}
	return smtlib.Or(smtlib.And(condition, then), smtlib.And(smtlib.Not(condition), otherwise))
}

// An update is a store, and the indices of the rows that it changes in place.
type update struct {
	rows  []*smtlib.Term
	store *smtlib.Term
}

// updatesOf reads store(m, b, store(select(m, b), o, v)) as one update of m at (b, o). The latest
// comes first.
func updatesOf(store *smtlib.Term, rows []*smtlib.Term) (updates []update) {
	base := store.Arg(2)
	for base.Op() == smtlib.OpStore {
		base = base.Arg(0)
	}
	if flow.IsWrite(store) || base.Op() != smtlib.OpSelect || !slices.Equal(base.Args(), store.Args()[:2]) {
		return []update{{rows, store}}
	}
	for row := store.Arg(2); row != base; row = row.Arg(0) {
		updates = append(updates, updatesOf(row, append(slices.Clip(rows), store.Arg(1)))...)
	}
	return updates
}

func (t *tracer) traceStore(store *smtlib.Term, at *cell) *smtlib.Term {
	if at.inner == nil {
		return t.traceUpdates([]update{{store: store}}, store.Arg(0), at)
	}
	return t.traceUpdates(updatesOf(store, nil), store.Arg(0), at)
}

func (t *tracer) traceUpdates(updates []update, before *smtlib.Term, at *cell) *smtlib.Term {
	if len(updates) == 0 {
		return t.trace(before, at)
	}
	store := updates[0].store
	hits, rest := smtlib.True, at
	for _, row := range updates[0].rows {
		hits, rest = smtlib.And(hits, t.same(rest.index, row)), rest.inner
	}
	stored := smtlib.Boolean(t.write != nil && t.write.Term == store && t.write.Clause == t.Clause)
	hits = smtlib.And(hits, t.same(rest.index, store.Arg(1)))
	if hits == smtlib.False {
		return t.traceUpdates(updates[1:], before, at)
	} else if rest.inner != nil {
		stored = t.trace(store.Arg(2), rest.inner)
	}
	if hits == smtlib.True {
		return stored
	}
	return choose(hits, stored, t.traceUpdates(updates[1:], before, at))
}

func (t *tracer) same(a, b *smtlib.Term) *smtlib.Term {
	if equal, different := t.apartness().Compare(a, b); equal || different {
		return smtlib.Boolean(equal)
	}
	return smtlib.Eq(a, b)
}

func (t *tracer) traceInput(source flow.Place, at *cell) *smtlib.Term {
	if t.sinceStart {
		return t.footprintAt(source, at)
	}
	if t.write != nil || t.input != source.Arg {
		return smtlib.False
	}
	var equalities []*smtlib.Term
	for _, origin := range t.analysis.ghostCell(t.At(source).Sort(), true) {
		equalities, at = append(equalities, smtlib.Eq(origin, at.index)), at.inner
	}
	return smtlib.And(equalities...)
}

func (t *tracer) footprintAt(source flow.Place, at *cell) *smtlib.Term {
	f := t.footprints[t.Position(source)]
	if f == nil {
		return smtlib.False
	}
	instance := t.analysis.instance(t.Atom(source.Atom))
	instance.Ghosts, instance.Cells = f.ghosts, at.appendTo(make([]*smtlib.Term, 0, 4))
	return t.instantiate(&f.Facts, instance)
}

// instantiate settles plain comparisons on the way, which is all that most questions need.
func (t *tracer) instantiate(facts *invariant.Facts, instance invariant.Instance) *smtlib.Term {
	if !facts.Reached {
		return smtlib.False
	}
	var conjuncts []*smtlib.Term
	for _, fact := range facts.Atoms {
		atom, positive := fact, fact.Op() != smtlib.OpNot
		if !positive {
			atom = fact.Arg(0)
		}
		if atom.Op() == smtlib.OpEq {
			if equal, different := t.apartness().Compare(instance.Apply(atom.Arg(0)), instance.Apply(atom.Arg(1))); equal || different {
				if equal != positive {
					return smtlib.False
				}
				continue
			}
		}
		conjuncts = append(conjuncts, instance.Apply(fact))
	}
	t.steps += int64(len(conjuncts))
	return smtlib.And(conjuncts...)
}

func (t *tracer) traceCall(source flow.Place, at *cell) *smtlib.Term {
	atom, output := t.Body[source.Atom], t.Position(source)
	ways := []*smtlib.Term{t.footprintAt(source, at)}
	for _, input := range t.analysis.Flow.Inputs(atom.Pred) {
		facts := t.passages[passage{output, input}]
		if facts == nil || !facts.Reached {
			continue
		}
		ghosts, origins := t.analysis.ghostCell(output.Sort(), false), t.analysis.ghostCell(atom.Pred.Sorts[input], true)
		indices, from := at.appendTo(nil), smtlib.FreshCopies(origins)
		for i, origin := range origins {
			if j := slices.IndexFunc(ghosts, func(g *smtlib.Term) bool { return slices.Contains(facts.Atoms, smtlib.Eq(origin, g)) }); j >= 0 {
				from[i] = indices[j]
			}
		}
		instance := t.analysis.instance(atom)
		instance.Ghosts, instance.Cells = slices.Concat(ghosts, origins), slices.Concat(indices, from)
		if passes := t.instantiate(facts, instance); passes != smtlib.False {
			ways = append(ways, smtlib.And(passes, t.trace(atom.Args[input], t.cell(nil, from...))))
		}
	}
	return smtlib.Or(ways...)
}
