package transform

// Decomposition splits the queries into goals, one for each disjunct, and finds the cone of each.
// Goals whose cones are nearly the same form a part, and each part gets its own copies of the
// predicates, with the positions that are live for it. False is derivable exactly if it is in
// some part, and the conjunction of the parts' models is a model.

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// decomposeQueries gives independent queries predicates of their own, if these are clearly
// narrower and the system stays within a few times its size.
func decomposeQueries(ctx context.Context, _ *environment, system *chc.System) *step {
	lifted := liftErrorClauses(system)
	if lifted != nil {
		system = lifted.system
	}
	goals := queryGoals(system)
	if len(goals) < 2 {
		return nil
	}
	size := sizeOfClauses(system.Clauses)
	d := &decomposer{finder: newConeFinder(system, nil), maxWork: 32*size + 1<<20}
	for _, goal := range goals {
		cone := d.coneOf(goal)
		if ctx.Err() != nil || d.finder.work > d.maxWork {
			return nil
		}
		goal.slots = cone.slots()
	}
	groups := d.group(goals)
	if len(groups) < 2 {
		return nil
	}
	parts := d.build(ctx, system, groups, 3*size+200)
	if parts == nil {
		return nil
	}
	return lifted.followedBy(parts)
}

type decomposer struct {
	finder  *coneFinder
	maxWork int
}

func (d *decomposer) coneOf(goal *queryGoal) *queryCone {
	d.finder.work += bodyArity(goal.query)
	return d.finder.cone(newConeClause(joinGoals([]*queryGoal{goal}), 0))
}

func (k *queryCone) slots() []argumentSlot {
	var slots []argumentSlot
	for _, pred := range k.predicates {
		for _, i := range k.live[pred] {
			slots = append(slots, argumentSlot{pred, i})
		}
	}
	return slots
}

// group takes the goals from the largest cone down. Each joins the group that it widens least,
// as long as that stays within an eighth of the cone that began it.
func (d *decomposer) group(goals []*queryGoal) [][]*queryGoal {
	slices.SortStableFunc(goals, func(a, b *queryGoal) int { return len(b.slots) - len(a.slots) })
	var groups [][]*queryGoal
	var room []int
	holders := map[argumentSlot][]int{}
	for _, goal := range goals {
		shared := make([]int, len(groups))
		for _, slot := range goal.slots {
			d.finder.work += len(holders[slot])
			for _, g := range holders[slot] {
				shared[g]++
			}
		}
		if d.finder.work += len(groups); d.finder.work > d.maxWork {
			return nil
		}
		best := -1
		for g := range groups {
			if len(goal.slots)-shared[g] <= min(room[g], shared[g]) && (best < 0 || shared[g] > shared[best]) {
				best = g
			}
		}
		if best < 0 {
			best, groups, room = len(groups), append(groups, nil), append(room, len(goal.slots)/8)
		} else {
			room[best] -= len(goal.slots) - shared[best]
		}
		groups[best] = append(groups[best], goal)
		for _, slot := range goal.slots {
			if !slices.Contains(holders[slot], best) {
				holders[slot] = append(holders[slot], best)
			}
		}
	}
	for _, group := range groups {
		slices.SortFunc(group, func(a, b *queryGoal) int { return a.order - b.order })
	}
	slices.SortFunc(groups, func(a, b []*queryGoal) int { return a[0].order - b[0].order })
	return groups
}

// build returns nil if the parts are too large together, or not clearly narrower than the whole.
func (d *decomposer) build(ctx context.Context, system *chc.System, groups [][]*queryGoal, maxSize int) *step {
	var predicates []*chc.Predicate
	var clauses []*chc.Clause
	var parts []map[*chc.Predicate]narrowPredicate
	origins := map[*chc.Clause]*origin{}
	live, widest := map[argumentSlot]bool{}, map[*chc.Predicate]int{}
	twins := newTwinFinder()
	for number, group := range groups {
		part, cone := d.part(group, number+1, len(system.Clauses))
		if !twins.adopt(part) {
			maxSize -= sizeOfClauses(part.clauses)
			predicates, clauses = append(predicates, part.predicates...), append(clauses, part.clauses...)
			maps.Copy(origins, part.origins)
		}
		if maxSize < 0 || ctx.Err() != nil {
			return nil
		}
		for _, slot := range cone.slots() {
			live[slot], widest[slot.pred] = true, max(widest[slot.pred], len(cone.live[slot.pred]))
		}
		parts = append(parts, part.narrower)
	}
	width := 0
	for _, w := range widest {
		width += w
	}
	if 3*width > 2*len(live) {
		return nil
	}
	wide := system.Predicates
	return &step{
		system:  system.With(predicates, clauses),
		origins: origins,
		model:   func(model chc.Model) chc.Model { return widenModel(wide, model, parts...) },
	}
}

// part builds the system for a group of goals. Its queries come last, at queryOrder.
func (d *decomposer) part(goals []*queryGoal, number, queryOrder int) (*narrowing, *queryCone) {
	var queries []*coneClause
	sources := map[*chc.Clause]*chc.Clause{}
	for len(goals) > 0 {
		count := 1
		for count < len(goals) && goals[count].query == goals[0].query {
			count++
		}
		query := joinGoals(goals[:count])
		sources[query], queries = goals[0].query, append(queries, newConeClause(query, queryOrder))
		goals = goals[count:]
	}
	cone := d.finder.cone(queries...)
	part := newNarrowing()
	for _, pred := range cone.predicates {
		part.keep(pred, fmt.Sprintf("%s_part%d", pred.Name, number), cone.live[pred])
	}
	for _, m := range cone.members {
		source := m.clause
		if source.IsQuery() {
			source = sources[source]
		}
		part.emit(part.project(m.clause, m.constraint()), source)
	}
	return part, cone
}

// joinGoals returns the query that stands for some goals of one query.
func joinGoals(goals []*queryGoal) *chc.Clause {
	cases := make([]*smtlib.Term, len(goals))
	for i, goal := range goals {
		cases[i] = goal.disjunct
	}
	query := goals[0].query
	return &chc.Clause{Body: query.Body, Constraint: smtlib.And(goals[0].common, smtlib.Or(cases...)), Pos: query.Pos}
}
