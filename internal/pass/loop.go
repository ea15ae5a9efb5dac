package pass

// Carrying the loops of a derivation back. A loop over the output of a pass is one over its input,
// in which each path has become the fragment that it stands for.

import (
	"errors"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
)

// A LoopOrigin is to an Origin what a chc.Loop is to a derivation. The one hole of each of its
// fragments stands for the fact before a round.
type LoopOrigin struct{ Paths, Escapes []*Origin }

func (o *Origin) isHole() bool { return o.Clause == nil && o.Loop == nil }

func mapAll[From, To any](items []From, f func(From) To) []To {
	results := make([]To, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

// Derivation returns the derivation that has premise(i) in the place of each hole number i.
func (o *Origin) Derivation(premise func(int) *chc.Derivation) *chc.Derivation {
	// A fragment may share its parts, and would be exponential as a tree.
	done := map[*Origin]*chc.Derivation{}
	fragment := func(o *Origin) *chc.Derivation { return o.Derivation(func(int) *chc.Derivation { return nil }) }
	var fill func(*Origin) *chc.Derivation
	fill = func(o *Origin) *chc.Derivation {
		switch {
		case o.isHole():
			return premise(o.Premise)
		case done[o] != nil:
		case o.Loop != nil:
			loop := &chc.Loop{Paths: mapAll(o.Loop.Paths, fragment), Escapes: mapAll(o.Loop.Escapes, fragment)}
			done[o] = loop.Step(fill(o.Children[0]))
		default:
			done[o] = &chc.Derivation{Clause: o.Clause, Premises: mapAll(o.Children, fill)}
		}
		return done[o]
	}
	return fill(o)
}

// derives returns the predicate at the root of a fragment that is not just a hole.
func (o *Origin) derives() *chc.Predicate {
	if o.Loop != nil {
		return o.Loop.Paths[0].derives()
	}
	return o.Clause.Head.Pred
}

// checkLoop applies check to the entry of a loop and to each of its fragments.
func checkLoop(o *Origin, check, inFragment func(*Origin) error) error {
	if len(o.Children) != 1 || len(o.Loop.Paths) == 0 || slices.ContainsFunc(slices.Concat(o.Loop.Paths, o.Loop.Escapes), (*Origin).isHole) {
		return errors.New("has an origin with a loop that lacks its entry or its paths")
	}
	leavesLoop := func(part *Origin) bool { return !part.isHole() && part.derives() != o.derives() }
	if slices.ContainsFunc(slices.Concat(o.Loop.Paths, o.Children), leavesLoop) ||
		slices.ContainsFunc(o.Loop.Escapes, func(escape *Origin) bool { return escape.derives() != nil }) {
		return errors.New("has an origin with a loop whose parts derive the wrong predicates")
	}
	return errors.Join(check(o.Children[0]), errors.Join(mapAll(slices.Concat(o.Loop.Paths, o.Loop.Escapes), inFragment)...))
}
