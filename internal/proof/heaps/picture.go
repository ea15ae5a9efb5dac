package heaps

// States as the language sees them, whether they come from a run or from a counter-model.

import (
	"math"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// unknown is an entry that a counter-model leaves open. No literal about it is true.
	unknown = math.MinInt64
	// maxCells is the width of a cellSet.
	maxCells = 64
)

type cellSet = uint64

// A literal is twice the number of an atom, plus one if it is negated.
type literal int32

// A picture has the values of all operands in one state.
type picture struct {
	grounds []int64
	cells   [][]int64
	// isTrue tells of each literal about no cell, and where of each about one cell.
	isTrue []bool
	where  []cellSet
}

// truth returns the sign of the true literal of an atom, or -1 if it is unknown.
func (p *picture) truth(at *atom, first, second int) int {
	entry := func(o operand) int64 {
		switch o.cell {
		case 0:
			return p.grounds[o.index]
		case 1:
			return p.cells[first][o.index]
		}
		return p.cells[second][o.index]
	}
	a, b := entry(at.a), entry(at.b)
	switch {
	case a == unknown || b == unknown:
		return -1
	case a == b+at.offset || at.isOrder && a < b+at.offset:
		return 0
	}
	return 1
}

func (l *language) holdsOfPair(p *picture, lit literal, first, second int) bool {
	return p.truth(&l.atoms[2][lit/2], first, second) == int(lit&1)
}

func (l *language) tabulate(p *picture) *picture {
	p.isTrue, p.where = make([]bool, 2*len(l.atoms[0])), make([]cellSet, 2*len(l.atoms[1]))
	for i := range l.atoms[0] {
		if sign := p.truth(&l.atoms[0][i], 0, 0); sign >= 0 {
			p.isTrue[2*i+sign] = true
		}
	}
	for i := range l.atoms[1] {
		for cell := range p.cells {
			if sign := p.truth(&l.atoms[1][i], cell, 0); sign >= 0 {
				p.where[2*i+sign] |= 1 << cell
			}
		}
	}
	return p
}

// ofRun pictures the cells that were written or are pointed to, and a few that stand for all the rest.
func (l *language) ofRun(values []simulate.Value) *picture {
	p := &picture{}
	var addresses []int64
	for _, g := range l.grounds {
		value := g.number
		if g.arg >= 0 {
			value = values[g.arg].Number
		}
		if g.field >= 0 {
			value = l.fields[g.field].in(values, value)
		}
		p.grounds = append(p.grounds, value)
		if g.kind == l.pointer {
			addresses = append(addresses, value)
		}
	}
	for _, f := range l.fields {
		for _, cell := range values[f.arg].Array.Cells {
			if !f.inRow {
				cell.Index -= f.offset
			}
			addresses = append(addresses, cell.Index)
			if f.kind == l.pointer {
				addresses = append(addresses, f.in(values, cell.Index))
			}
		}
	}
	addresses = append(addresses, 0)
	slices.Sort(addresses)
	addresses = slices.Compact(addresses)
	last := addresses[len(addresses)-1]
	addresses = append([]int64{addresses[0] - 1, last + 1, last + 2}, addresses...)
	for _, address := range addresses[:min(len(addresses), maxCells)] {
		cell := []int64{address}
		for _, f := range l.fields {
			cell = append(cell, f.in(values, address))
		}
		p.cells = append(p.cells, cell)
	}
	return l.tabulate(p)
}

// ofModel pictures the cells at which the check can use a lemma. The variable k is any bound one.
func (l *language) ofModel(state *invariant.State, k *smtlib.Term) *picture {
	p := &picture{}
	for _, g := range l.grounds {
		p.grounds = append(p.grounds, entryOf(state, l.groundTerm(g)))
	}
	reads := make([]*smtlib.Term, len(l.fields))
	for i, f := range l.fields {
		reads[i] = f.of(l.params, k)
	}
	var addresses []int64
	for _, address := range state.Addresses() {
		for _, f := range l.fields {
			if f.inRow {
				f.offset = 0
			}
			if cell := small(address); cell != unknown && !slices.Contains(addresses, cell-f.offset) {
				addresses = append(addresses, cell-f.offset)
			}
		}
	}
	for _, address := range addresses[:min(len(addresses), maxCells)] {
		cell, there := []int64{address}, state.At(k, big.NewInt(address))
		for _, read := range reads {
			cell = append(cell, entryOf(there, read))
		}
		p.cells = append(p.cells, cell)
	}
	return l.tabulate(p)
}

func small(n *big.Int) int64 {
	if n == nil || n.BitLen() > 62 {
		return unknown
	}
	return n.Int64()
}

func entryOf(state *invariant.State, t *smtlib.Term) int64 {
	switch {
	case t.Sort() != smtlib.Bool:
		return small(state.Value(t))
	case state.Holds(t):
		return 1
	case state.Refutes(t):
		return 0
	}
	return unknown
}
