package smt

// The arrays of a candidate form a graph. An equality joins two arrays in all cells, and a store
// in all but one. Reads of one cell that a path joins must return the same.

import (
	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/smtlib"
)

type vertex struct {
	edges []edge
	// visit names the last search that came here. It started at source, and came by back.
	visit  int
	source *read
	back   edge
}

type edge struct {
	to       *node
	equality sat.Lit // or else the index of a store, and its value
	except   *node
	cell     rational.Key
}

// A read says what a cell holds. Each select is one, and so is each store. For a constant array
// the index is nil.
type read struct{ array, index, value *node }

func (s *Solver) examineArrays(leaves []*node, lits []sat.Lit) {
	constants := s.connectArrays(leaves, lits)
	var cells []rational.Key
	readsOf := map[rational.Key][]*read{}
	for _, n := range leaves {
		if len(n.args) < 2 || n.term.Op() != smtlib.OpSelect && n.term.Op() != smtlib.OpStore {
			continue
		}
		r, cell := &read{n.args[0], n.args[1], n}, s.valueOf(n.args[1]).Key()
		if n.term.Op() == smtlib.OpStore {
			r.array, r.value = n, n.args[2]
		}
		readsOf[cell] = append(readsOf[cell], r)
		if len(readsOf[cell]) == 1 {
			cells = append(cells, cell)
		}
	}
	for _, cell := range cells {
		if len(readsOf[cell]) > 1 || len(constants) > 0 {
			s.examineCell(&cell, readsOf[cell])
		}
	}
	s.examineCell(nil, constants)
}

func (s *Solver) connectArrays(leaves []*node, lits []sat.Lit) (constants []*read) {
	for _, n := range leaves {
		n.edges = n.edges[:0]
	}
	connect := func(a, b *node, e edge) {
		e.to = b
		a.edges = append(a.edges, e)
		e.to = a
		b.edges = append(b.edges, e)
	}
	for _, l := range lits {
		if m := &s.meanings[l.Var()]; m.kind == sameArray && !l.Negated() {
			connect(m.nodes[0], m.nodes[1], edge{equality: l})
		}
	}
	for _, n := range leaves {
		if len(n.args) > 0 && n.term.Op() == smtlib.OpStore {
			connect(n, n.args[0], edge{except: n.args[1], cell: s.valueOf(n.args[1]).Key()})
		} else if len(n.args) > 0 && n.term.Op() == smtlib.OpConstArray {
			constants = append(constants, &read{array: n, value: n.args[0]})
		}
	}
	return constants
}

// examineCell compares the reads of one cell. A nil cell is one that no store touches.
func (s *Solver) examineCell(cell *rational.Key, reads []*read) {
	s.visits++
	for _, r := range reads {
		if r.array.visit == s.visits {
			s.compareReads(r)
			continue
		}
		r.array.visit, r.array.source = s.visits, r
		for queue := []*node{r.array}; len(queue) > 0; queue = queue[1:] {
			array := queue[0]
			s.steps += 2
			if cell != nil && array.term.Op() == smtlib.OpConstArray {
				s.compareReads(&read{array: array, value: array.args[0]})
			}
			for _, e := range array.edges {
				if next := e.to; next.visit != s.visits && (e.except == nil || cell == nil || e.cell != *cell) {
					e.to = array
					next.visit, next.source, next.back, queue = s.visits, r, e, append(queue, next)
				}
			}
		}
	}
}

// compareReads compares r with the read whose search came to r's array.
func (s *Solver) compareReads(r *read) {
	source := r.array.source
	if s.agree(r.value, source.value) {
		return
	}
	lemma := []sat.Lit{s.equal(r.value, source.value)}
	if r.index != nil {
		lemma = append(lemma, s.equal(r.index, source.index).Not())
	}
	for array := r.array; array != source.array; array = array.back.to {
		switch e := array.back; {
		case e.except == nil:
			lemma = append(lemma, e.equality.Not())
		case source.index != nil:
			lemma = append(lemma, s.equal(source.index, e.except))
		case e.except.term.Sort() != smtlib.Int:
			// Stores can cover all of a finite sort.
			s.exact = false
			return
		}
	}
	s.faults = append(s.faults, lemma)
}
