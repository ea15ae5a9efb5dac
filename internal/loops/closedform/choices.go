package closedform

// Arbitrary values. A path may assume something of them, as in "some y > i". That would have to hold
// in every round, which takes a quantifier. But given a value w that is right whenever any is, such
// as i + 1, the term ite(y > i, y, w) ranges over exactly the right values while y ranges over all.
// The guard then speaks of the state alone.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxFallbacks bounds the values that are tried for one variable.
const maxFallbacks = 8

// freeChoices returns an equivalent path whose guard has no local variable.
func (e *Engine) freeChoices(loop *Loop, p Path) (Path, bool) {
	for _, v := range without(smtlib.FreeVars(p.guard...), loop.State) {
		rest := slices.DeleteFunc(slices.Clone(p.guard), func(conjunct term) bool { return occurs.In(v, conjunct) })
		assumed := smtlib.And(without(p.guard, rest)...)
		fallback := e.fallback(v, assumed, with(loop.Facts, p.guard...))
		if fallback == nil {
			return p, false
		}
		needed := smtlib.Conjuncts(e.at(assumed, v, fallback))
		needed = without(needed, e.Follow("An arbitrary value can be chosen.", with(loop.Facts, rest...), needed))
		p.guard = with(rest, needed...)
		p.Head = cells.Map(p.Head, e.Substitute([]term{v}, []term{smtlib.Ite(assumed, v, fallback)}))
	}
	return p, true
}

// fallback returns a term without v that satisfies assumed wherever given holds, or nil.
func (e *Engine) fallback(v, assumed term, given []term) term {
	var candidates []term
	switch v.Sort().Kind() {
	case smtlib.KindBool:
		candidates = []term{smtlib.False, smtlib.True}
	case smtlib.KindInt:
		candidates = with([]term{zero}, e.turningPoints(v, assumed)...)
		candidates = candidates[:min(len(candidates), maxFallbacks)]
	default:
		return nil
	}
	fits := func(w term) bool {
		return e.Proves("If any value satisfies the assumption, this one does.", given, e.at(assumed, v, w))
	}
	if i := slices.IndexFunc(candidates, fits); i >= 0 {
		return candidates[i]
	}
	first := candidates[0]
	if v.Sort() == smtlib.Int && !e.budget.Exhausted() {
		verdict, values := e.prover.Open(given...).Counterexample(nil, smtlib.False, []term{v})
		if verdict == prover.Refuted && values[0] != nil {
			first = smtlib.Number(new(big.Rat).SetInt(values[0]), smtlib.Int)
		}
		if fits(first) {
			return first
		}
	}
	for _, w := range candidates {
		first = smtlib.Ite(e.at(assumed, v, w), w, first)
	}
	if !fits(first) {
		return nil
	}
	return e.Normal(first)
}
