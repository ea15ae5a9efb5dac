package transform

import (
	"context"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
)

// A pass turns a system into an equisatisfiable one. It returns nil to leave the system alone,
// as it must when it cannot help or ctx is done. It never changes its input.
type pass func(ctx context.Context, env *environment, system *chc.System) *step

// An environment is what the passes of one run share.
type environment struct {
	prover *prover.Prover
	notes  []string
	// splitWork is what the analyses of all rounds have used.
	splitWork int64
}

// note records, once, why a pass did less than it might have.
func (e *environment) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(e.notes, note) {
		e.notes = append(e.notes, note)
	}
}

// A step is the output of a pass, and the way back to its input.
type step struct {
	system *chc.System
	// origins explains each output clause that is not itself an input clause.
	origins map[*chc.Clause]*origin
	// model turns a model of the output into one of the input, without changing it. It is nil if
	// the predicates and their meaning are the same.
	model func(chc.Model) chc.Model
	// certificate writes what the step has proved, if anything.
	certificate func(*certificate.Script)
}

// An origin is the fragment of a derivation over input clauses that one output clause stands
// for. A node without a clause is a hole, for the derivation of the output clause's body atom
// number premise.
type origin struct {
	clause   *chc.Clause
	children []*origin // one for each atom of clause.Body
	premise  int
}

// sameShape is the origin of an output clause with the body atoms of input, in their order.
func sameShape(input *chc.Clause) *origin {
	o := &origin{clause: input}
	for i := range input.Body {
		o.children = append(o.children, &origin{premise: i})
	}
	return o
}

// derivation carries a derivation over the output back to the input. Values are not carried:
// they follow from the tree, by one satisfiability query over the original clauses.
func (s *step) derivation(root *chc.Derivation) *chc.Derivation {
	done := map[*chc.Derivation]*chc.Derivation{}
	var carry func(*chc.Derivation) *chc.Derivation
	var fill func(*origin, *chc.Derivation) *chc.Derivation
	carry = func(d *chc.Derivation) *chc.Derivation {
		if done[d] == nil {
			o := s.origins[d.Clause]
			if o == nil {
				o = sameShape(d.Clause)
			}
			done[d] = fill(o, d)
		}
		return done[d]
	}
	fill = func(o *origin, d *chc.Derivation) *chc.Derivation {
		if o.clause == nil {
			return carry(d.Premises[o.premise])
		}
		filled := &chc.Derivation{Clause: o.clause}
		for _, child := range o.children {
			filled.Premises = append(filled.Premises, fill(child, d))
		}
		return filled
	}
	return carry(root)
}
