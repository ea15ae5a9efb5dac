package split

// The way back for a model. The array takes the place of each of its copies, but it agrees with a
// copy only on the cells that no other block has written last. So what the model says of a cell of a
// copy is claimed only outside the footprints of the other blocks. With the copy a1 overwritten by
// another block below i,
//
//	∀k. 0 ≤ k < n ⇒ a1[k] = 0      becomes      ∀k. 0 ≤ k < n ⇒ a[k] = 0 ∨ k < i.
//
// That is a guess, which the caller must check. It may fail where a fact relates a cell that is still
// to be read to one that another block has overwritten.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxGuardingWrites bounds the families whose footprints go into the model, since each fact may get
// one for each write.
const maxGuardingWrites = 96

// A standIn is what a variable for a copy stands for.
type standIn struct {
	position flow.Position
	copy     *arrayCopy
}

type polarTerm struct {
	term       *smtlib.Term
	isPositive bool
}

// A guarder weakens the definition of one predicate.
type guarder struct {
	*splitter
	standIns map[*smtlib.Term]standIn
	apart    *invariant.Apartness
	done     map[polarTerm]*smtlib.Term
}

func (s *splitter) model(output chc.Model) chc.Model {
	model := chc.Model{}
	for _, pred := range s.Flow.System.Predicates {
		params := s.Vocabularies[pred].Params
		g := &guarder{s, map[*smtlib.Term]standIn{}, invariant.NewApartness(s.Support[pred].Atoms), map[polarTerm]*smtlib.Term{}}
		var copies, arrays []*smtlib.Term
		body := s.Definition(output, pred, params, func(p flow.Position, c *arrayCopy) *smtlib.Term {
			// What a summary says of its inputs holds whatever they are.
			if s.Flow.IsInput(p) || len(c.partition.Family.Writes) > maxGuardingWrites {
				return params[p.Arg]
			}
			v := smtlib.NewVar("copy", p.Sort())
			g.standIns[v], copies, arrays = standIn{p, c}, append(copies, v), append(arrays, params[p.Arg])
			return v
		})
		model[pred] = chc.Definition{Params: params, Body: smtlib.NewSubstitution(copies, arrays).Apply(g.guard(body, true))}
	}
	return s.Strengthen(model)
}

// guard makes each literal of t true where it reads a cell that another block may have written.
func (g *guarder) guard(t *smtlib.Term, isPositive bool) *smtlib.Term {
	if !t.HasArray() {
		return t
	}
	key := polarTerm{t, isPositive}
	if g.done[key] != nil {
		return g.done[key]
	}
	switch op := t.Op(); {
	case op == smtlib.OpAnd || op == smtlib.OpOr || op == smtlib.OpNot || t.IsQuantifier():
		args := make([]*smtlib.Term, len(t.Args()))
		for i, arg := range t.Args() {
			args[i] = arg
			if arg.Sort() == smtlib.Bool {
				args[i] = g.guard(arg, isPositive != (op == smtlib.OpNot))
			}
		}
		g.done[key] = t.With(args...)
	case op == smtlib.OpEq && t.Arg(0).Sort().IsArray():
		k := smtlib.NewVar("k", t.Arg(0).Sort().Index())
		byCell := smtlib.Forall([]*smtlib.Term{k}, smtlib.Eq(smtlib.Select(t.Arg(0), k), smtlib.Select(t.Arg(1), k)))
		g.done[key] = t
		if guarded := g.guard(byCell, isPositive); guarded != byCell {
			g.done[key] = guarded
		}
	case isPositive:
		g.done[key] = smtlib.Or(t, g.overwritten(t))
	default:
		g.done[key] = smtlib.And(t, smtlib.Not(g.overwritten(t)))
	}
	return g.done[key]
}

// overwritten says that some cell that the atom reads of a copy is in the footprint of another block.
func (g *guarder) overwritten(atom *smtlib.Term) *smtlib.Term {
	var cases []*smtlib.Term
	smtlib.Walk(func(t *smtlib.Term) bool {
		if flow.IsRead(t) {
			cases = append(cases, g.foreignFootprints(t)...)
		}
		return t.HasArray() && !t.IsQuantifier()
	}, atom)
	return smtlib.Or(smtlib.Disjuncts(smtlib.Or(cases...))...)
}

func (g *guarder) foreignFootprints(read *smtlib.Term) (footprints []*smtlib.Term) {
	var cell []*smtlib.Term
	array := read
	for ; array.Op() == smtlib.OpSelect || array.Op() == smtlib.OpStore; array = array.Arg(0) {
		if array.Op() == smtlib.OpSelect {
			cell = slices.Insert(cell, 0, array.Arg(1))
		}
	}
	of, isCopy := g.standIns[array]
	if !isCopy {
		return nil
	}
	for _, write := range of.copy.partition.Family.Writes {
		if g.ofWrite[write] == of.copy {
			continue
		}
		footprint := of.copy.partition.FootprintAt(write, of.position, cell)
		isRefuted := func(t *smtlib.Term) bool { return t.Op() == smtlib.OpEq && g.apart.Apart(t.Arg(0), t.Arg(1)) }
		if !slices.ContainsFunc(smtlib.Conjuncts(footprint), isRefuted) {
			footprints = append(footprints, footprint)
		}
	}
	return footprints
}
