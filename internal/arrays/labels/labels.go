// Package labels gives arrays a ghost: an array of the same shape, in which each cell holds a label for
// its last write, or 0 if it was never written. With label 1, P(m, p) → P(m[p] := 7, p) becomes
// P(m, p, g) → P(m[p] := 7, p, g[p] := 1).
//
// No constraint reads a ghost, so the labelled system has the same derivations. Its lemmas can say
// what those over the arguments cannot, such as "a node from this list links to one from this list".
package labels

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A System is a labelled system. It has a clause for each clause of the flow, in the same order.
type System struct {
	*chc.System
	// Of has the labelled form of each predicate, whose further arguments are the ghosts.
	Of      map[*chc.Predicate]*chc.Predicate
	ghosted map[*chc.Predicate][]int
	label   func(*flow.Write) int64
	clauses map[*flow.Clause]*Clause
}

// A Clause is a labelled clause, and the ghosts of its array terms.
type Clause struct {
	*chc.Clause
	system *System
	source *flow.Clause
	ghosts map[*smtlib.Term]*smtlib.Term
}

// New labels some families of a flow. It returns nil if there is a summary, whose input would have to
// get its labels from the caller.
func New(f *flow.Flow, families []*flow.Family, label func(*flow.Write) int64) *System {
	if slices.ContainsFunc(f.System.Predicates, f.IsSummary) {
		return nil
	}
	s := &System{Of: map[*chc.Predicate]*chc.Predicate{}, ghosted: map[*chc.Predicate][]int{}, label: label, clauses: map[*flow.Clause]*Clause{}}
	var predicates []*chc.Predicate
	for _, pred := range f.System.Predicates {
		labelled := &chc.Predicate{Name: pred.Name, Sorts: slices.Clone(pred.Sorts)}
		for i, sort := range pred.Sorts {
			if sort.IsArray() && slices.Contains(families, f.FamilyAt(flow.Position{Pred: pred, Arg: i})) {
				s.ghosted[pred], labelled.Sorts = append(s.ghosted[pred], i), append(labelled.Sorts, ghostSort(sort))
			}
		}
		s.Of[pred], predicates = labelled, append(predicates, labelled)
	}
	var clauses []*chc.Clause
	for _, c := range f.Clauses {
		s.clauses[c] = s.newClause(c)
		clauses = append(clauses, s.clauses[c].Clause)
	}
	s.System = f.System.With(predicates, clauses)
	return s
}

// GhostOf returns the argument of the labelled predicate that has the labels of a position.
func (s *System) GhostOf(p flow.Position) int {
	return len(p.Pred.Sorts) + slices.Index(s.ghosted[p.Pred], p.Arg)
}

// Clause returns the labelled form of a clause.
func (s *System) Clause(c *flow.Clause) *Clause { return s.clauses[c] }

func (s *System) newClause(source *flow.Clause) *Clause {
	c := &Clause{Clause: &chc.Clause{Constraint: source.Constraint, Pos: source.Pos}, system: s, source: source, ghosts: map[*smtlib.Term]*smtlib.Term{}}
	for i, atom := range source.Body {
		args := slices.Clone(atom.Args)
		for _, arg := range s.ghosted[atom.Pred] {
			array := atom.Args[arg]
			ghost := smtlib.NewVar("label."+array.Name(), ghostSort(array.Sort()))
			if place, isProduced := source.Sources[array]; isProduced && place == (flow.Place{Atom: i, Arg: arg}) {
				c.ghosts[array] = ghost
			}
			args = append(args, ghost)
		}
		c.Body = append(c.Body, chc.Atom{Pred: s.Of[atom.Pred], Args: args})
	}
	c.Head = chc.Atom{Pred: s.Of[source.Head.Pred], Args: slices.Clone(source.Head.Args)}
	for _, arg := range s.ghosted[source.Head.Pred] {
		c.Head.Args = append(c.Head.Args, c.Ghost(source.Head.Args[arg]))
	}
	return c
}

// Ghost returns the labels of an array term of a labelled family.
func (c *Clause) Ghost(array *smtlib.Term) *smtlib.Term {
	if c.ghosts[array] == nil {
		c.ghosts[array] = c.mirror(array)
	}
	return c.ghosts[array]
}

func (c *Clause) mirror(array *smtlib.Term) *smtlib.Term {
	switch op := array.Op(); {
	case op == smtlib.OpIte:
		return smtlib.Ite(array.Arg(0), c.Ghost(array.Arg(1)), c.Ghost(array.Arg(2)))
	case op == smtlib.OpSelect:
		return smtlib.Select(c.Ghost(array.Arg(0)), array.Arg(1))
	case flow.IsWrite(array):
		return smtlib.Store(c.Ghost(array.Arg(0)), array.Arg(1), smtlib.Integer(c.system.label(c.source.Writes[array])))
	case op == smtlib.OpStore:
		return smtlib.Store(c.Ghost(array.Arg(0)), array.Arg(1), c.Ghost(array.Arg(2)))
	case op == smtlib.OpConstArray && array.Sort().Elem().IsArray():
		return smtlib.ConstArray(ghostSort(array.Sort()), c.Ghost(array.Arg(0)))
	}
	return unwritten(ghostSort(array.Sort()))
}

func ghostSort(sort *smtlib.Sort) *smtlib.Sort {
	if !sort.IsArray() {
		return smtlib.Int
	}
	return smtlib.Array(sort.Index(), ghostSort(sort.Elem()))
}

func unwritten(sort *smtlib.Sort) *smtlib.Term {
	if !sort.IsArray() {
		return smtlib.Integer(0)
	}
	return smtlib.ConstArray(sort, unwritten(sort.Elem()))
}

// Hide turns a model of the labelled system into one of the system without ghosts: some labels exist.
func (s *System) Hide(labelled chc.Model) chc.Model {
	model := chc.Model{}
	for pred, own := range s.Of {
		d, count := labelled[own], len(pred.Sorts)
		model[pred] = chc.Definition{Params: d.Params[:count:count], Body: smtlib.Exists(d.Params[count:], d.Body)}
	}
	return model
}
