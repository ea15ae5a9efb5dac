package pass

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
)

// A Step is the output of a pass, and the way back to its input.
type Step struct {
	// System is the input itself if the pass has only proved Facts.
	System *chc.System
	// Origins explains each output clause that is not itself an input clause.
	Origins map[*chc.Clause]*Origin
	// Model turns a model of the output into one of the input, without changing it. It is nil if
	// the predicates and their meaning are the same.
	Model func(chc.Model) chc.Model
	// Certificate writes what the step has proved, if anything.
	Certificate func(*certificate.Script)
	// Facts are inductive invariants of the output, which later passes may assume. A pass whose
	// output clauses all follow from its input clauses can hand on those of its Env.
	Facts *Facts
	// Minor says that the step only tidies up, and so does not justify a preparation that has made
	// the system larger: see Tentatively.
	Minor bool
}

// An Origin is the fragment of a derivation over input clauses that one output clause stands
// for. A node without a Clause or a Loop is a hole, for the derivation of the output clause's body
// atom number Premise.
type Origin struct {
	Clause   *chc.Clause
	Children []*Origin // There is one for each atom of Clause.Body.
	Premise  int
	// Loop makes the node stand for any number of rounds, which start from its one child.
	Loop *LoopOrigin
}

// SameShape is the origin of an output clause with the body atoms of input, in their order.
func SameShape(input *chc.Clause) *Origin {
	o := &Origin{Clause: input}
	for i := range input.Body {
		o.Children = append(o.Children, &Origin{Premise: i})
	}
	return o
}

// InputModel carries a model of the output back to the input.
func (s *Step) InputModel(model chc.Model) chc.Model {
	if s.Model == nil {
		return model
	}
	return s.Model(model)
}

// InputDerivation carries a derivation over the output back to the input. Values are not carried:
// they follow from the tree, by one satisfiability query over the original clauses.
func (s *Step) InputDerivation(root *chc.Derivation) *chc.Derivation {
	done := map[*chc.Derivation]*chc.Derivation{}
	var carry func(*chc.Derivation) *chc.Derivation
	carry = func(d *chc.Derivation) *chc.Derivation {
		switch {
		case d == nil || done[d] != nil: // A fragment of a loop has a nil premise.
		case d.Loop != nil:
			loop := &chc.Loop{Paths: mapAll(d.Loop.Paths, carry), Escapes: mapAll(d.Loop.Escapes, carry)}
			done[d] = loop.Step(carry(d.Premises[0]))
		default:
			o := s.Origins[d.Clause]
			if o == nil {
				o = SameShape(d.Clause)
			}
			done[d] = o.Derivation(func(i int) *chc.Derivation { return carry(d.Premises[i]) })
		}
		return done[d]
	}
	return carry(root)
}

// FollowedBy returns one step with the effect of s, which may be nil, and then next.
func (s *Step) FollowedBy(next *Step) *Step {
	if s == nil {
		return next
	}
	both := &Step{System: next.System, Origins: map[*chc.Clause]*Origin{}, Facts: next.Facts}
	for _, c := range next.System.Clauses {
		if o := next.Origins[c]; o != nil {
			both.Origins[c] = s.expand(o)
		} else if o := s.Origins[c]; o != nil {
			both.Origins[c] = o
		}
	}
	both.Model = func(model chc.Model) chc.Model { return s.InputModel(next.InputModel(model)) }
	both.Certificate = func(script *certificate.Script) {
		s.Certify(script)
		next.Certify(script)
	}
	return both
}

// Certify writes what the step has proved.
func (s *Step) Certify(script *certificate.Script) {
	if s.Certificate != nil {
		s.Certificate(script)
	}
}

// expand turns a fragment over the output of s into one over its input.
func (s *Step) expand(o *Origin) *Origin {
	if o.isHole() {
		return o
	}
	children := make([]*Origin, len(o.Children))
	for i, child := range o.Children {
		children[i] = s.expand(child)
	}
	if o.Loop != nil {
		return &Origin{Loop: &LoopOrigin{mapAll(o.Loop.Paths, s.expand), mapAll(o.Loop.Escapes, s.expand)}, Children: children}
	}
	if inner := s.Origins[o.Clause]; inner != nil {
		return inner.Plugged(children)
	}
	return &Origin{Clause: o.Clause, Children: children}
}

// Plugged returns o with its holes filled.
func (o *Origin) Plugged(premises []*Origin) *Origin {
	if o.isHole() {
		return premises[o.Premise]
	}
	filled := &Origin{Clause: o.Clause, Loop: o.Loop, Children: make([]*Origin, len(o.Children))}
	for i, child := range o.Children {
		filled.Children[i] = child.Plugged(premises)
	}
	return filled
}
