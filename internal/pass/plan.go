package pass

// Plans put passes in order. A pass is a plan, and the functions here make plans of plans.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
)

// maxRounds bounds every repetition, in case two passes undo each other's work.
const maxRounds = 6

// A Plan is an order of passes.
type Plan interface {
	// follow reports whether the system has changed.
	follow(r *Runner) bool
	// Passes returns each pass of the plan once, in the order in which they first appear.
	Passes() []*Pass
}

// Passes returns p alone.
func (p *Pass) Passes() []*Pass { return []*Pass{p} }

func (p *Pass) follow(r *Runner) bool { return r.apply(p) }

type composite struct {
	parts []Plan
	run   func(r *Runner) bool
}

func (c *composite) follow(r *Runner) bool { return c.run(r) }

func (c *composite) Passes() (passes []*Pass) {
	for _, part := range c.parts {
		for _, p := range part.Passes() {
			if !slices.Contains(passes, p) {
				passes = append(passes, p)
			}
		}
	}
	return passes
}

// Sequence follows each plan in turn.
func Sequence(plans ...Plan) Plan {
	return &composite{plans, func(r *Runner) (changed bool) {
		for _, plan := range plans {
			changed = r.Follow(plan) || changed
		}
		return changed
	}}
}

// After follows first, and then the rest only if first has changed the system.
func After(first Plan, rest ...Plan) Plan {
	then := Sequence(rest...)
	return &composite{[]Plan{first, then}, func(r *Runner) bool {
		changed := r.Follow(first)
		if changed {
			r.Follow(then)
		}
		return changed
	}}
}

// If follows the plans where the system meets the condition.
func If(condition func(*chc.System) bool, plans ...Plan) Plan {
	then := Sequence(plans...)
	return &composite{plans, func(r *Runner) bool { return condition(r.System) && r.Follow(then) }}
}

// Repeat follows the plans again until they change nothing, or the work of the run is spent.
func Repeat(plans ...Plan) Plan {
	round := Sequence(plans...)
	return &composite{plans, func(r *Runner) bool {
		changed := r.Follow(round)
		for count, again := 1, changed; again && count < maxRounds && !r.env.isSpent(); count++ {
			again = r.Follow(round)
		}
		return changed
	}}
}

// Tentatively follows preparation and then payoff, and takes the preparation back unless the payoff
// takes a step that is not Minor. A preparation is tried only once.
func Tentatively(preparation, payoff Plan) Plan {
	return &composite{[]Plan{preparation, payoff}, func(r *Runner) bool {
		before := r.checkpoint()
		if r.tried[preparation] || !r.Follow(preparation) {
			return r.Follow(payoff)
		}
		r.tried[preparation] = true
		prepared := len(r.History)
		changed := r.Follow(payoff)
		if slices.ContainsFunc(r.History[prepared:], func(a Application) bool { return a.Changed && !a.Step.Minor }) {
			return true
		}
		r.restore(before)
		return changed && r.Follow(payoff)
	}}
}
