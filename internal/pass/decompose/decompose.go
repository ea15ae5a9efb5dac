// Package decompose gives independent queries systems of their own.
//
// Decomposition splits the queries into goals, one for each disjunct, and finds the cone of each.
// Goals whose cones are nearly the same form a part, and each part gets its own copies of the
// predicates, with the positions that are live for it. False is derivable exactly if it is in
// some part, and the conjunction of the parts' models is a model.
package decompose

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/cone"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass applies only if the parts are clearly narrower than the whole, and the system stays within
// a few times its size.
var Pass = &pass.Pass{
	Name:        "decompose",
	Description: "Splits queries by their disjuncts, and gives independent ones their own predicates.",
	SelectedBy:  []string{"decompose"},
	Run:         decomposeQueries,
}

func decomposeQueries(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	lifted := liftErrorClauses(system)
	if lifted != nil {
		system = lifted.System
	}
	goals := queryGoals(system)
	if len(goals) < 2 {
		return nil
	}
	size := pass.Size(system.Clauses)
	d := &decomposer{finder: cone.NewFinder(system, nil, &env.Peeled), maxWork: 32*size + 1<<20}
	for _, goal := range goals {
		needed := d.coneOf(goal)
		if ctx.Err() != nil || d.finder.Work > d.maxWork {
			return nil
		}
		goal.slots = liveSlots(needed)
	}
	groups := d.group(goals)
	if len(groups) < 2 {
		return nil
	}
	parts := d.build(ctx, system, groups, 3*size+200)
	if parts == nil {
		return nil
	}
	return lifted.FollowedBy(parts)
}

type decomposer struct {
	finder  *cone.Finder
	maxWork int
}

func (d *decomposer) coneOf(goal *queryGoal) *cone.Cone {
	d.finder.Work += pass.BodyArity(goal.query)
	return d.finder.Of(cone.NewClause(joinGoals([]*queryGoal{goal}), 0))
}

func liveSlots(k *cone.Cone) []trim.Slot {
	var slots []trim.Slot
	for _, pred := range k.Predicates {
		for _, i := range k.Live[pred] {
			slots = append(slots, trim.Slot{Pred: pred, Index: i})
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
	holders := map[trim.Slot][]int{}
	for _, goal := range goals {
		shared := make([]int, len(groups))
		for _, slot := range goal.slots {
			d.finder.Work += len(holders[slot])
			for _, g := range holders[slot] {
				shared[g]++
			}
		}
		d.finder.Work += len(groups)
		if d.finder.Work > d.maxWork {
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
func (d *decomposer) build(ctx context.Context, system *chc.System, groups [][]*queryGoal, maxSize int) *pass.Step {
	var predicates []*chc.Predicate
	var clauses []*chc.Clause
	var parts []map[*chc.Predicate]trim.Predicate
	origins := map[*chc.Clause]*pass.Origin{}
	live, widest := map[trim.Slot]bool{}, map[*chc.Predicate]int{}
	twins := newTwinFinder()
	for number, group := range groups {
		part, needed := d.part(group, number+1, len(system.Clauses))
		if !twins.adopt(part) {
			maxSize -= pass.Size(part.Clauses)
			predicates, clauses = append(predicates, part.Predicates...), append(clauses, part.Clauses...)
			maps.Copy(origins, part.Origins)
		}
		if maxSize < 0 || ctx.Err() != nil {
			return nil
		}
		for _, slot := range liveSlots(needed) {
			live[slot], widest[slot.Pred] = true, max(widest[slot.Pred], len(needed.Live[slot.Pred]))
		}
		parts = append(parts, part.Trimmed)
	}
	width := 0
	for _, w := range widest {
		width += w
	}
	if 3*width > 2*len(live) {
		return nil
	}
	wide := system.Predicates
	return &pass.Step{
		System:  system.With(predicates, clauses),
		Origins: origins,
		Model:   func(model chc.Model) chc.Model { return trim.WidenModel(wide, model, parts...) },
	}
}

// part builds the system for a group of goals. Its queries come last, at queryOrder.
func (d *decomposer) part(goals []*queryGoal, number, queryOrder int) (*trim.Builder, *cone.Cone) {
	var queries []*cone.Clause
	sources := map[*chc.Clause]*chc.Clause{}
	for len(goals) > 0 {
		count := 1
		for count < len(goals) && goals[count].query == goals[0].query {
			count++
		}
		query := joinGoals(goals[:count])
		sources[query], queries = goals[0].query, append(queries, cone.NewClause(query, queryOrder))
		goals = goals[count:]
	}
	needed := d.finder.Of(queries...)
	part := trim.New()
	for _, pred := range needed.Predicates {
		part.Keep(pred, fmt.Sprintf("%s_part%d", pred.Name, number), needed.Live[pred])
	}
	for _, m := range needed.Members {
		source := m.Source
		if source.IsQuery() {
			source = sources[source]
		}
		part.Emit(part.Project(m.Source, m.Constraint()), source)
	}
	return part, needed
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
