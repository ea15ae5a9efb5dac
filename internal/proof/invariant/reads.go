package invariant

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxReads bounds the reads of a clause at which InstancesAtReads uses lemmas.
const maxReads = 8

// InstancesAtReads returns the lemmas of the body of a clause that bind no variable, and then the
// others at each cell that the clause reads of an array which they speak of.
func (in *Induction) InstancesAtReads(clause *chc.Clause) []Premise {
	var reads []*smtlib.Term
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpSelect && len(reads) < maxReads {
			reads = append(reads, t)
		}
		return t.HasArray() && !t.IsQuantifier()
	}, clause.Terms()...)
	s := &search{checker: in.byClause[clause]}
	for i, atom := range clause.Body {
		instance := s.instance(atom, in.never, nil)
		for _, l := range in.places[atom.Pred].lemmas {
			choices := make([][]point, len(l.bound))
			for j, triggers := range l.triggers {
				for _, t := range triggers {
					for _, read := range reads {
						if t.array != nil && instance.Apply(t.array) == baseArray(read.Arg(0)) {
							choices[j] = append(choices[j], point{address: address{term: read.Arg(1)}, trigger: t})
						}
					}
				}
			}
			eachTuple(choices, nil, func(points []point) bool {
				s.add(match{i, l, points})
				return len(s.uses) < maxEager
			})
		}
	}
	slices.SortStableFunc(s.uses, func(a, b Premise) int { return len(a.Cells) - len(b.Cells) })
	return s.uses
}
