package lastwrite

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxCompared is how many addresses a ghost cell is compared with.
const maxCompared = 24

// A guess splits at most maxSplits disjunctions, and takes maxPerCase facts from each of their cases.
const (
	maxSplits  = 8
	maxPerCase = 3
)

// A footprintGuess proposes facts about the cells that reach a sink along one path.
type footprintGuess struct {
	*familyAnalysis
	sink    *sink
	step    *invariant.Step
	path    []*smtlib.Term
	stage   int
	origins []*smtlib.Term // for a passage
	write   *flow.Write    // for a footprint
}

// candidates has k = p where the path says so, and k ≠ q for the other addresses. With the support
// that usually settles everything. Ranges and strides are for the second look.
func (g footprintGuess) candidates(first bool) (candidates []*smtlib.Term, infeasible bool) {
	pred, inContext := g.sink.position.Pred, g.sink.Atom != flow.Head
	addresses, cells := g.addressesAt(pred, inContext)
	addresses = addresses[:min(len(addresses), maxCompared)]
	pins := g.pins()
	isPinned := len(pins) == len(g.sink.ghosts)
	switch {
	case g.write == nil || g.withRanges:
		candidates, infeasible = g.ranges(addresses, cells, first)
		if infeasible {
			return nil, true
		}
		// What the cell itself holds does not tell it from others.
		isOwn := func(t *smtlib.Term) bool { return slices.Contains(g.step.Target.Support(t), g.sink.position.Arg) }
		candidates = slices.Concat(pins, candidates, slices.DeleteFunc(g.flagFacts(pred, g.sink.ghosts), isOwn))
	case len(g.Family.Writes) > manyWrites:
		return pins, false
	case (!isPinned || len(g.path) > len(pins)) && g.step.Session.Prove(g.step.Given, []*smtlib.Term{smtlib.False})[0] == prover.Proved:
		return nil, true
	default:
		candidates = pins
	}
	candidates = append(candidates, g.samePlace()...)
	for _, ghost := range g.sink.ghosts {
		for _, address := range addresses {
			if address.Sort() == ghost.Sort() && !slices.Contains(pins, smtlib.Eq(ghost, address)) {
				candidates = append(candidates, smtlib.Distinct(ghost, address))
			}
		}
	}
	if inContext {
		candidates = g.withoutOutputs(pred, candidates)
	}
	return candidates, false
}

// pins returns k = t for each index of the ghost cell that the path equates with a term over the
// sink's arguments.
func (g footprintGuess) pins() (pins []*smtlib.Term) {
	for _, ghost := range g.sink.ghosts {
		for _, literal := range g.path {
			if literal.Op() != smtlib.OpEq || literal.Arg(0) != ghost {
				continue
			}
			if t := g.restate(occurrence{g.sink.facts, g.sink.Atom}, invariant.SkipStores(literal.Arg(1))); t != nil {
				pins = append(pins, smtlib.Eq(ghost, t))
				break
			}
		}
	}
	if g.sink.Atom != flow.Head {
		return g.withoutOutputs(g.sink.position.Pred, pins)
	}
	return pins
}

// samePlace guesses that a passage does not move cells.
func (g footprintGuess) samePlace() (facts []*smtlib.Term) {
	for i, j := len(g.origins)-1, len(g.sink.ghosts)-1; i >= 0 && j >= 0; i, j = i-1, j-1 {
		if g.origins[i].Sort() == g.sink.ghosts[j].Sort() {
			facts = append(facts, smtlib.Eq(g.origins[i], g.sink.ghosts[j]))
		}
	}
	return facts
}

func (g footprintGuess) ranges(addresses, cells []*smtlib.Term, first bool) (candidates []*smtlib.Term, infeasible bool) {
	sample, infeasible := g.step.Sample(slices.Concat(g.sink.ghosts, addresses))
	if infeasible {
		return nil, true
	}
	for _, ghost := range g.sink.ghosts {
		candidates = append(candidates, sample.Congruences(ghost, smtlib.Integer(0))...)
		for _, address := range addresses {
			candidates = append(candidates, sample.Order(ghost, address))
		}
		for _, address := range g.incongruent(addresses) {
			candidates = append(candidates, sample.Congruences(ghost, address)...)
		}
	}
	hints := g.sink.facts.hints(slices.Concat(g.path, g.sink.facts.invariantsAt(g.stage)))
	restater := g.newRestater(g.sink.position.Pred, g.step.Target, cells, hints)
	found := restater.Consequences()
	if first && g.write != nil {
		// Houdini can keep a range only if it holds all round the loop, so it must be there from the start.
		found = slices.Concat(found, g.step.Halves(found), g.pastIterations(restater, hints, found), g.byCases(restater, cells, hints, found))
	}
	for _, fact := range found {
		if readsOnly(fact, cells) && g.isAboutCell(fact) {
			candidates = append(candidates, fact)
		}
	}
	if g.isAlternative[g.write] {
		candidates = append(candidates, g.branchConditions(restater, hints)...)
	}
	g.budget.Charge(restater.Work())
	return candidates, false
}

// incongruent returns the arguments among addresses, but only one of those that the support ties
// together by a congruence. Each congruence makes all later proofs slower.
func (g footprintGuess) incongruent(addresses []*smtlib.Term) (chosen []*smtlib.Term) {
	pred := g.sink.position.Pred
	vocabulary, tied := g.Vocabularies[pred], unionfind.New(len(pred.Sorts))
	for _, fact := range g.Support[pred].Atoms {
		if fact.Op() == smtlib.OpEq && fact.Arg(0).Op() == smtlib.OpMod && len(g.moduli) == 1 {
			if args := vocabulary.Support(fact); len(args) == 2 {
				tied.Union(args[0], args[1])
			}
		}
	}
	isTaken := map[int]bool{}
	for _, address := range addresses {
		if arg := slices.Index(vocabulary.Params, address); arg >= 0 && !isTaken[tied.Find(arg)] {
			chosen, isTaken[tied.Find(arg)] = append(chosen, address), true
		}
	}
	return chosen
}

// pastIterations turns the address of a write that has just taken place, in this clause or in a
// call, into the range that it covers as its counters move.
func (g footprintGuess) pastIterations(restater *invariant.Restater, hints, found []*smtlib.Term) []*smtlib.Term {
	if c := g.sink.facts; g.write.Clause != c.Clause && c.firstCall() == len(c.Order) {
		return nil
	}
	known, ranges := comparisons(hints), g.step.Ranges(found, g.counters[g.sink.position.Pred])
	for _, literal := range g.path {
		if literal.Op() != smtlib.OpEq || !slices.Contains(g.sink.ghosts, literal.Arg(0)) || !isWord(literal.Arg(0)) {
			continue
		}
		for _, fact := range wordRanges(literal.Arg(0), literal.Arg(1), known) {
			if restated := restater.Restate(fact); restated != nil {
				ranges = append(ranges, restated)
			}
		}
	}
	return ranges
}

func (g footprintGuess) isAboutCell(fact *smtlib.Term) bool {
	vars := smtlib.FreeVars(fact)
	return slices.ContainsFunc(vars, func(v *smtlib.Term) bool { return slices.Contains(g.sink.ghosts, v) }) &&
		!slices.ContainsFunc(vars, func(v *smtlib.Term) bool { return slices.Contains(g.origins, v) })
}

// isEitherOrder reports whether t is a disjunction of two bounds.
func isEitherOrder(t *smtlib.Term) bool {
	isOrder := func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpNot {
			t = t.Arg(0)
		}
		return t.Op() == smtlib.OpLe || t.Op() == smtlib.OpLt
	}
	return t.Op() == smtlib.OpOr && len(t.Args()) == 2 && isOrder(t.Arg(0)) && isOrder(t.Arg(1))
}

// byCases projects each side of a disjunction that the sink cannot state. A helper that is given
// one of two buffers, which lie in either order, so learns that cell < p or p + n ≤ cell.
func (g footprintGuess) byCases(restater *invariant.Restater, cells, hints, found []*smtlib.Term) (facts []*smtlib.Term) {
	splits := 0
	for _, hint := range hints {
		if splits == maxSplits || !isEitherOrder(hint) || restater.Restate(hint) != nil {
			continue
		}
		splits++
		var cases [2][]*smtlib.Term
		for side, disjunct := range hint.Args() {
			within := g.newRestater(g.sink.position.Pred, g.step.Target, cells, append(slices.Clip(hints), disjunct))
			cases[side] = slices.DeleteFunc(within.Consequences(), func(t *smtlib.Term) bool { return !g.isAboutCell(t) || slices.Contains(found, t) })
			cases[side] = g.step.Strongest(cases[side], maxPerCase)
			g.budget.Charge(within.Work())
		}
		for _, a := range cases[0] {
			for _, b := range cases[1] {
				facts = append(facts, smtlib.Or(a, b))
			}
		}
	}
	return facts
}
