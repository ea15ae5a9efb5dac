package lastwrite

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxCompared is how many addresses a ghost cell is compared with.
const maxCompared = 24

// A footprintGuess proposes facts about the cells that reach a sink along one path.
type footprintGuess struct {
	*familyAnalysis
	sink    *sink
	step    *invariant.Step
	path    []*smtlib.Term
	stage   int
	origins []*smtlib.Term // for a passage
}

// candidates starts with k = p where the path says so, because with the support that usually
// settles everything. Ranges and strides are guessed only where it does not hold.
func (g footprintGuess) candidates(first bool) (candidates []*smtlib.Term, infeasible bool) {
	pred, inContext := g.sink.position.Pred, g.sink.Atom != flow.Head
	addresses, cells := g.addressesAt(pred, inContext)
	addresses = addresses[:min(len(addresses), maxCompared)]
	pins := g.pins()
	pinned := first && g.origins == nil && len(pins) == len(g.sink.ghosts)
	switch {
	case pinned && len(g.Family.Writes) > manyWrites:
		return pins, false
	case pinned:
		if len(g.path) > len(pins) && g.step.Session.Prove(g.step.Given, []*smtlib.Term{smtlib.False})[0] == prover.Proved {
			return nil, true
		}
		candidates = pins
	default:
		if candidates, infeasible = g.ranges(addresses, cells); infeasible {
			return nil, true
		}
		candidates = slices.Concat(pins, candidates, g.flagFacts(pred, g.sink.ghosts))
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

func (g footprintGuess) ranges(addresses, cells []*smtlib.Term) (candidates []*smtlib.Term, infeasible bool) {
	sample, infeasible := g.step.Sample(slices.Concat(g.sink.ghosts, addresses))
	if infeasible {
		return nil, true
	}
	for _, ghost := range g.sink.ghosts {
		candidates = append(candidates, sample.Congruences(ghost, smtlib.Integer(0))...)
		for _, address := range addresses {
			if candidates = append(candidates, sample.Order(ghost, address)); address.Op() == smtlib.OpVar {
				candidates = append(candidates, sample.Congruences(ghost, address)...)
			}
		}
	}
	hints := g.sink.facts.hints(slices.Concat(g.path, g.sink.facts.invariantsAt(g.stage)))
	restater := invariant.NewRestater(g.step.Target, cells, hints)
	for _, fact := range restater.Consequences() {
		vars := smtlib.FreeVars(fact)
		if readsOnly(fact, cells) && slices.ContainsFunc(vars, func(v *smtlib.Term) bool { return slices.Contains(g.sink.ghosts, v) }) &&
			!slices.ContainsFunc(vars, func(v *smtlib.Term) bool { return slices.Contains(g.origins, v) }) {
			candidates = append(candidates, fact)
		}
	}
	g.budget.Charge(restater.Work())
	return candidates, false
}
