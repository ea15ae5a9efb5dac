package cells

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Limits bound the cells that replace one array.
type Limits struct {
	Fixed    int // at constant addresses
	Relative int // at addresses that depend on arguments, and plainly differ
	Aliasing int // if two may be the same, which costs a case split at each write
}

// The search may visit visitsPerSize reads for each unit of the input's size, and visitSlack more.
// Each may become an ite, so that also bounds the size of the output.
const (
	visitsPerSize = 2
	visitSlack    = 1 << 10
)

// A cellSearch finds, backwards from the reads, which cells of each array argument matter. A cell
// is a select over the vocabulary of the predicate, such as m[p + 1].
type cellSearch struct {
	Projection
	flow         *flow.Flow
	vocabularies map[*chc.Predicate]*invariant.Vocabulary
	forms        linear.Cache
	cells        map[flow.Position][]*smtlib.Term
	support      map[*smtlib.Term][]int // of a cell: the arguments that its address mentions
	aliasing     map[flow.Position]bool
	// whole has the arguments of which no list of cells is enough.
	whole map[flow.Position]bool
	// havocRows counts the rows that are taken of each havoc.
	havocRows  map[clauseTerm]int
	pending    []func()
	visitsLeft int
	visited    map[clauseTerm]bool
	restaters  map[clauseAtom]*invariant.Restater
}

type clauseTerm struct {
	clause *flow.Clause
	term   *smtlib.Term
}

type clauseAtom struct {
	clause *flow.Clause
	atom   int
}

// findCells returns nil if that takes too much work, or ctx ends.
func findCells(ctx context.Context, f *flow.Flow, projection Projection, inputSize int) *cellSearch {
	s := &cellSearch{
		flow: f, Projection: projection, havocRows: map[clauseTerm]int{},
		visitsLeft: visitsPerSize*inputSize + visitSlack, vocabularies: invariant.Vocabularies(f.System),
		cells: map[flow.Position][]*smtlib.Term{}, support: map[*smtlib.Term][]int{},
		aliasing: map[flow.Position]bool{}, whole: map[flow.Position]bool{},
		visited: map[clauseTerm]bool{}, restaters: map[clauseAtom]*invariant.Restater{},
	}
	for _, family := range f.Families {
		for _, position := range family.Positions {
			s.cells[position] = nil
		}
	}
	// A read may lead to another family, through a value that is stored.
	for _, family := range f.Families {
		for _, access := range family.Accesses {
			if access.Index == nil || s.Limits == (Limits{}) || s.Rows {
				s.need(access.Clause, access.Array)
			} else {
				s.needCell(access.Clause, access.Term)
			}
		}
	}
	for ; len(s.pending) > 0; s.pending = s.pending[1:] {
		if s.visitsLeft < 0 || ctx.Err() != nil {
			return nil
		}
		s.pending[0]()
	}
	if s.visitsLeft < 0 {
		return nil
	}
	return s
}

func (s *cellSearch) firstVisit(c *flow.Clause, t *smtlib.Term) bool {
	first := !s.visited[clauseTerm{c, t}]
	s.visited[clauseTerm{c, t}] = true
	return first
}

// isCell reports whether t selects what the projection takes for a cell.
func (s *cellSearch) isCell(t *smtlib.Term) bool {
	if s.Rows {
		return t.Op() == smtlib.OpSelect && t.Sort().IsArray() && !t.Sort().Elem().IsArray()
	}
	return flow.IsRead(t)
}

// need records that the whole value of t matters. Reads within a term that is not an array are
// accesses of their own, and so need no visit.
func (s *cellSearch) need(c *flow.Clause, t *smtlib.Term) {
	switch {
	case t == nil:
	case s.isCell(t):
		s.needCell(c, t)
	case t.Sort().IsArray():
		s.needWhole(c, t)
	}
}

func (s *cellSearch) needWhole(c *flow.Clause, array *smtlib.Term) {
	if source, produced := c.Sources[array]; produced {
		s.keepWhole(c.Position(source))
	} else if s.firstVisit(c, array) {
		for i, arg := range array.Args() {
			if flow.Carries(array, i) {
				s.need(c, arg)
			}
		}
	}
}

func (s *cellSearch) keepWhole(p flow.Position) {
	if s.whole[p] {
		return
	}
	s.whole[p] = true
	delete(s.cells, p)
	s.pending = append(s.pending, func() {
		for _, sink := range s.flow.Feeding(p) {
			s.need(sink.Clause, sink.Term())
		}
	})
}

func (s *cellSearch) needCell(c *flow.Clause, read *smtlib.Term) {
	if s.visitsLeft < 0 || !s.firstVisit(c, read) {
		return
	}
	s.visitsLeft--
	array, selects := splitRead(read)
	if slices.ContainsFunc(selects, hasArrayIndex) {
		s.needWhole(c, array)
	} else if source, produced := c.Sources[array]; produced {
		s.addCell(c.Position(source), s.cellAt(c, source, selects))
	} else if flow.IsCarrier(array) {
		_, hit, miss := s.lookThrough(read)
		s.need(c, hit)
		s.need(c, miss)
	} else {
		s.havocRows[clauseTerm{c, array}]++
	}
}

func hasArrayIndex(selection *smtlib.Term) bool { return selection.Arg(1).Sort().IsArray() }

func (s *cellSearch) instance(atom chc.Atom) invariant.Instance {
	return invariant.Instance{Vocabulary: s.vocabularies[atom.Pred], Args: atom.Args}
}

// cellAt restates a read of the array from source as a cell, or returns nil.
func (s *cellSearch) cellAt(c *flow.Clause, source flow.Place, selects []*smtlib.Term) *smtlib.Term {
	instance := s.instance(c.Atom(source.Atom))
	cell := instance.Params[source.Arg]
	for _, t := range selects {
		index := s.guessIndex(clauseAtom{c, source.Atom}, instance, t.Arg(1))
		if index == nil || index.HasArray() {
			return nil
		}
		if equal, _ := s.forms.Compare(instance.Apply(index), t.Arg(1)); !equal {
			return nil
		}
		cell = smtlib.Select(cell, index)
	}
	return cell
}

func (s *cellSearch) guessIndex(at clauseAtom, instance invariant.Instance, index *smtlib.Term) *smtlib.Term {
	if index.IsLiteral() {
		return index
	}
	if i := slices.Index(instance.Args, index); i >= 0 {
		return instance.Params[i]
	}
	if s.restaters[at] == nil {
		s.restaters[at] = invariant.NewRestater(instance, nil, nil)
	}
	return s.restaters[at].Restate(index)
}

func (s *cellSearch) addCell(p flow.Position, cell *smtlib.Term) {
	if s.whole[p] || s.support[cell] != nil {
		return
	}
	if cell == nil || !s.hasRoom(p, cell) {
		s.keepWhole(p)
		return
	}
	s.cells[p], s.support[cell] = append(s.cells[p], cell), s.vocabularies[p.Pred].Support(cell)
	s.pending = append(s.pending, func() {
		for _, sink := range s.flow.Feeding(p) {
			if _, same := s.passesOn(sink, cell); !same && !s.whole[p] {
				s.needCell(sink.Clause, s.instance(sink.Clause.Atom(sink.Atom)).Apply(cell))
			}
		}
	})
}

func (s *cellSearch) hasRoom(p flow.Position, cell *smtlib.Term) bool {
	_, selects := splitRead(cell)
	limit := s.Fixed
	if slices.ContainsFunc(selects, func(t *smtlib.Term) bool { return !t.Arg(1).IsLiteral() }) {
		limit = s.Relative
	}
	s.aliasing[p] = s.aliasing[p] || slices.ContainsFunc(s.cells[p], func(other *smtlib.Term) bool {
		for t := cell; t.Op() == smtlib.OpSelect; t, other = t.Arg(0), other.Arg(0) {
			if _, different := s.forms.Compare(t.Arg(1), other.Arg(1)); different {
				return false
			}
		}
		return true
	})
	if s.aliasing[p] {
		limit = s.Aliasing
	}
	return len(s.cells[p]) < limit
}

// passesOn reports whether the head of a loop clause has the array and the address of a cell
// straight from its body. Most cells of a wide predicate pass through most clauses like that.
func (s *cellSearch) passesOn(sink flow.Sink, cell *smtlib.Term) (source flow.Place, same bool) {
	c := sink.Clause
	if sink.Atom != flow.Head || len(c.Body) != 1 || c.Body[0].Pred != c.Head.Pred {
		return source, false
	}
	return flow.Place{Atom: 0, Arg: sink.Arg},
		!slices.ContainsFunc(s.support[cell], func(arg int) bool { return c.Body[0].Args[arg] != c.Head.Args[arg] })
}
