package pass

// Applying passes: the record of a run, time-outs, faults and taking steps back.

import (
	"context"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/chc"
)

// An Application records one run of a pass.
type Application struct {
	Pass *Pass
	// Step is nil if the pass had nothing to offer, or was taken back.
	Step *Step
	// Changed is false for a step that has only proved facts.
	Changed bool
	// System is what the pass left.
	System *chc.System
	Time   time.Duration
}

// A Runner follows plans on one system.
type Runner struct {
	System  *chc.System
	History []Application
	// Changed, unless nil, is called after each pass that has changed the system.
	Changed func()

	ctx      context.Context
	env      *Env
	selected []string
	stopped  bool
	extent   extent // of System
	// settledOn has the system on which each plan has nothing more to do.
	settledOn map[Plan]*chc.System
	tried     map[Plan]bool
}

// NewRunner returns a runner for the passes that the names in selected turn on. Nil selects all.
func NewRunner(ctx context.Context, env *Env, system *chc.System, selected []string) *Runner {
	return &Runner{System: system, ctx: ctx, env: env, selected: selected, extent: extentOf(system.Clauses), settledOn: map[Plan]*chc.System{}, tried: map[Plan]bool{}}
}

// Follow reports whether the plan has changed the system.
func (r *Runner) Follow(plan Plan) bool {
	if r.settledOn[plan] == r.System {
		return false
	}
	changed := plan.follow(r)
	// A single pass does all that it can at once, so it is not asked about its own output.
	if _, isPass := plan.(*Pass); isPass || !changed {
		r.settledOn[plan] = r.System
	}
	return changed
}

func (r *Runner) isSelected(p *Pass) bool {
	return r.selected == nil || slices.ContainsFunc(p.SelectedBy, func(name string) bool { return slices.Contains(r.selected, name) })
}

func (r *Runner) apply(p *Pass) bool {
	if !r.isSelected(p) || r.isOutOfTime("before", p) {
		return false
	}
	start := time.Now()
	step := r.attempt(p)
	r.env.Prover.Charge(r.extent.visit())
	changed := step != nil && step.System != r.System
	if changed {
		// Each pass bounds its own growth, but several together could multiply theirs.
		if e := extentOf(step.System.Clauses); e.size() <= maxGrowth*r.env.InputSize+growthSlack {
			r.extent = e
		} else {
			r.env.Note("%s was left out: it would make the clauses too large", p.Name)
			step, changed = nil, false
		}
	}
	if step != nil {
		r.System, r.env.Facts = step.System, step.Facts
	}
	r.History = append(r.History, Application{p, step, changed, r.System, time.Since(start)})
	r.isOutOfTime("during", p)
	if changed && r.Changed != nil {
		r.Changed()
	}
	return changed
}

func (r *Runner) isOutOfTime(when string, p *Pass) bool {
	if !r.stopped && r.ctx.Err() != nil {
		r.stopped = true
		r.env.Note("the time was up %s %s: the output is correct, but less split", when, p.Name)
	}
	return r.stopped
}

// attempt survives a fault in a pass, which cannot have changed its input.
func (r *Runner) attempt(p *Pass) (step *Step) {
	defer func() {
		if fault := recover(); fault != nil {
			step = nil
			r.env.Note("internal error in %s, which was left out: %v", p.Name, fault)
		}
	}()
	step = p.Run(r.ctx, r.env, r.System)
	if step != nil && ChecksSteps {
		if err := Check(r.System, step); err != nil {
			panic(err)
		}
	}
	return step
}

type checkpoint struct {
	system  *chc.System
	facts   *Facts
	extent  extent
	history int
}

func (r *Runner) checkpoint() checkpoint {
	return checkpoint{r.System, r.env.Facts, r.extent, len(r.History)}
}

// restore keeps the passes since then in the history, because their time was spent all the same.
func (r *Runner) restore(c checkpoint) {
	r.System, r.env.Facts, r.extent = c.system, c.facts, c.extent
	for i := c.history; i < len(r.History); i++ {
		r.History[i] = Application{Pass: r.History[i].Pass, System: c.system, Time: r.History[i].Time}
	}
}
