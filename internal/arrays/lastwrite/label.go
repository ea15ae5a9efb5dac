package lastwrite

// The last write of a cell as a term, for the certificate. This is the plain definition, with one
// integer label for each cell, and takes none of the shortcuts of the tracer that it checks.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/smtlib"
)

var unwritten = smtlib.Integer(0)

// inputLabel marks a value that comes from the cell "origin" of an input of the clause's head.
func inputLabel(arg int) *smtlib.Term { return smtlib.Integer(int64(-arg - 1)) }

type labelling struct {
	*certifier
	clause *flow.Clause
	// withinCall labels the head's inputs as such, rather than by the writes before the call.
	withinCall bool
	known      []*smtlib.Term // what the invariants say about the labels of arguments
	done       map[*smtlib.Term][]labelledCell
}

type labelledCell struct {
	cell  []*smtlib.Term
	label *smtlib.Term
}

func (c *certifier) newLabelling(clause *flow.Clause, withinCall bool) *labelling {
	return &labelling{certifier: c, clause: clause, withinCall: withinCall, done: map[*smtlib.Term][]labelledCell{}}
}

func (l *labelling) label(array *smtlib.Term, cell []*smtlib.Term) *smtlib.Term {
	for _, earlier := range l.done[array] {
		if slices.Equal(earlier.cell, cell) {
			return earlier.label
		}
	}
	label := l.compute(array, cell)
	l.done[array] = append(l.done[array], labelledCell{cell, label})
	return label
}

func (l *labelling) compute(array *smtlib.Term, cell []*smtlib.Term) *smtlib.Term {
	if source, produced := l.clause.Sources[array]; produced {
		return l.argument(source, cell)
	}
	switch array.Op() {
	case smtlib.OpIte:
		return smtlib.Ite(array.Arg(0), l.label(array.Arg(1), cell), l.label(array.Arg(2), cell))
	case smtlib.OpSelect:
		return l.label(array.Arg(0), slices.Concat(array.Args()[1:], cell))
	case smtlib.OpConstArray:
		if len(cell) > 1 {
			return l.label(array.Arg(0), cell[1:])
		}
	case smtlib.OpStore:
		stored := l.labels[l.clause.Writes[array]]
		if len(cell) > 1 {
			stored = l.label(array.Arg(2), cell[1:])
		}
		return smtlib.Ite(smtlib.Eq(cell[0], array.Arg(1)), stored, l.label(array.Arg(0), cell))
	}
	return unwritten
}

func (l *labelling) argument(source flow.Place, cell []*smtlib.Term) *smtlib.Term {
	position, atom := l.clause.Position(source), l.clause.Atom(source.Atom)
	if source.Atom == flow.Head && l.withinCall {
		var same []*smtlib.Term
		for i, origin := range l.ghostCell(position.Sort(), true) {
			same = append(same, smtlib.Eq(cell[i], origin))
		}
		return smtlib.Ite(smtlib.And(same...), inputLabel(source.Arg), unwritten)
	}
	label := smtlib.NewVar("lw."+l.clause.At(source).Name(), smtlib.Int)
	args := slices.Concat(atom.Args, cell)
	cases := []*smtlib.Term{smtlib.Apply(l.lastWrites[position], append(slices.Clip(args), label)...)}
	for _, input := range l.inputsFeeding(position) {
		if passes := l.passes[passage{position, input}]; passes != nil {
			from := smtlib.FreshCopies(l.ghostCell(atom.Pred.Sorts[input], true))
			cases = append(cases, smtlib.And(smtlib.Apply(passes, slices.Concat(args, from)...), smtlib.Eq(label, l.label(atom.Args[input], from))))
		}
	}
	l.known = append(l.known, smtlib.Or(cases...))
	return label
}
