package closedform

// Guessing the condition under which t rounds can take place. The guard must hold in each of them.
// For a linear bound one end suffices, and for any Boolean combination of such bounds the rounds at
// which one of them turns. A condition on the contents of an array stays open.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxTurningPoints bounds the instances of one condition.
const maxTurningPoints = 12

// guessReach sets f.Reach, f.Open and f.Counts.
func (e *Engine) guessReach(f *Form, guard []term) {
	t, last := f.Counter, e.plus(f.Counter, -1)
	var instances, limits []term
	for _, condition := range smtlib.Conjuncts(smtlib.And(guard...)) {
		at := func(round term) term { return e.at(condition, t, round) }
		b, isBound := e.boundOn(t, condition)
		switch {
		case !occurs.In(t, condition):
			instances = append(instances, condition)
		case readsByRound(condition, t):
			f.Open = append(f.Open, condition)
			if first := at(zero); !first.HasArray() {
				instances = append(instances, first)
			}
		case isBound && b.side == atLeast:
			instances = append(instances, at(zero))
		case isBound && b.side == atMost:
			instances, limits = append(instances, at(last)), append(limits, e.plus(e.edge(b), 1))
		case isBound && b.side == anyBut:
			instances = append(instances, smtlib.Implies(among(e.edge(b), t), at(e.edge(b))))
			f.Counts = append(f.Counts, e.edge(b))
		default:
			instances = append(instances, at(zero), at(last))
			points := e.turningPoints(t, condition)
			for _, point := range points[:min(len(points), maxTurningPoints)] {
				instances = append(instances, smtlib.Implies(among(point, t), at(point)))
			}
		}
	}
	f.Reach = e.Normal(smtlib.And(smtlib.Le(zero, t), smtlib.Or(smtlib.Le(t, zero), smtlib.And(instances...))))
	if len(limits) > 1 {
		nearest := limits[0]
		for _, limit := range limits[1:] {
			nearest = e.least(nearest, limit)
		}
		limits = append(limits, nearest)
	}
	f.Counts = slices.Concat(f.Counts, limits, cells.Map(limits, func(limit term) term { return e.greatest(limit, zero) }))
}

// readsByRound reports whether formula reads a cell whose address depends on the counter.
func readsByRound(formula, counter term) (found bool) {
	smtlib.Walk(func(t term) bool {
		found = found || t.Op() == smtlib.OpSelect && occurs.In(counter, t)
		return !found && t.HasArray()
	}, formula)
	return found
}

// Count returns one of counts that given, which says how a loop is left, proves to be its number of
// rounds. Otherwise it returns that variable.
func (e *Engine) Count(rounds term, counts, given []term) term {
	for _, count := range counts {
		if e.Proves("The loop is left after this many rounds.", given, e.Normal(smtlib.Eq(rounds, count))) {
			return count
		}
	}
	return rounds
}
