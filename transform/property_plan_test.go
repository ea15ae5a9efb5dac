package transform

// The ways in which a generated system goes through the passes.

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/split"
	"github.com/chcsplit/chcsplit/smtlib"
)

// stepsByName has every pass of the pipeline, under the name of its stage.
var stepsByName = func() map[string]*pass.Pass {
	steps := map[string]*pass.Pass{}
	for _, p := range pass.Sequence(pipeline, paperPipeline).Passes() {
		steps[p.Name] = p
	}
	return steps
}()

func init() { pass.ChecksSteps = true }

type plan struct {
	name   string
	passes []string
	order  pass.Plan
	// patience is how often the passes may ask for the time before it is up, or 0 for no limit.
	patience int
}

func wholePipeline() plan { return plan{name: "all passes", order: pipeline} }

// selected is what --passes makes of one name.
func selected(name string) plan {
	return plan{name: name, passes: []string{name}, order: planFor([]string{name})}
}

// inOrder applies steps without those that prepare for them.
func inOrder(names ...string) plan {
	var steps []pass.Plan
	for _, name := range names {
		steps = append(steps, stepsByName[name])
	}
	return plan{name: "the steps " + strings.Join(names, ", "), order: pass.Sequence(steps...)}
}

// shuffledSteps has the split twice as often as other steps, since it has the most to get wrong.
func (r *trial) shuffledSteps(count int) plan {
	choices := append(slices.Sorted(maps.Keys(stepsByName)), "split")
	names := make([]string, count)
	for i := range names {
		names[i] = r.oneOf(choices)
	}
	return inOrder(names...)
}

// cutShort ends the time or the work of the passes at some point.
func (r *trial) cutShort() plan {
	if limit := r.random.Int64N(400); r.random.IntN(2) == 0 {
		return plan{name: fmt.Sprint("the steps of a split with work ", limit), order: &pass.Pass{
			Name: "split",
			Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
				return split.Apply(lastwrite.Analyze(ctx, flow.Recover(ctx, system, env.Prover), env.Prover, func(int64) int64 { return limit }))
			},
		}}
	}
	p := selected(r.oneOf([]string{"split", "strengthen", r.oneOf(Passes())}))
	p.patience = 1 + r.random.IntN(80)
	p.name = fmt.Sprint("the steps of ", p.name, " with patience ", p.patience)
	return p
}

// An impatientContext ends at the same point in every run.
type impatientContext struct {
	context.Context
	cancel   func()
	patience atomic.Int64
}

func (c *impatientContext) Err() error {
	if c.patience.Add(-1) == 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// variety returns the plans that each program goes through.
func (r *trial) variety() []plan {
	last := selected(r.oneOf(Passes()[1:]))
	if r.random.IntN(4) == 0 {
		last = r.cutShort()
	}
	return []plan{wholePipeline(), selected("split"), r.shuffledSteps(3), last}
}

// sharingVariables returns the same system, with the same variables in all clauses.
func sharingVariables(system *chc.System) *chc.System {
	pool := map[*smtlib.Sort][]*smtlib.Term{}
	clauses := make([]*chc.Clause, len(system.Clauses))
	for i, c := range system.Clauses {
		own, used := c.Vars(), map[*smtlib.Sort]int{}
		shared := make([]*smtlib.Term, len(own))
		for j, v := range own {
			if used[v.Sort()] == len(pool[v.Sort()]) {
				pool[v.Sort()] = append(pool[v.Sort()], v)
			}
			shared[j] = pool[v.Sort()][used[v.Sort()]]
			used[v.Sort()]++
		}
		clauses[i] = c.Map(smtlib.NewSubstitution(own, shared).Apply)
	}
	return system.With(system.Predicates, clauses)
}

// options leave Z3 out for most seeds, since starting it costs more than all the rest.
func (r *trial) options() Options {
	if r.seed%100 < 2 {
		return Options{OnlyZ3: r.seed%100 == 0}
	}
	return Options{Z3: "no-such-z3"}
}

// run takes a fault that the pipeline has survived for an error.
func (r *trial) run(p plan, system *chc.System) (*Result, error) {
	options := r.options()
	options.Passes = p.passes
	ctx := &impatientContext{}
	ctx.Context, ctx.cancel = context.WithCancel(r.t.Context())
	defer ctx.cancel()
	ctx.patience.Store(int64(p.patience))
	result := run(ctx, system, options, p.order)
	for _, warning := range result.Warnings {
		if strings.Contains(warning, "internal error") {
			return nil, errors.New(warning)
		}
	}
	return result, nil
}

func stepNames(result *Result) (names []string) {
	if result == nil {
		return nil
	}
	for _, s := range result.steps {
		names = append(names, s.Pass.Name)
	}
	return names
}

// reallySplit is for a split that adds array arguments, and so does more than drop unread writes.
const reallySplit = "more arrays after the split"

func (r *trial) countSteps(p plan, result *Result) {
	for i, stage := range result.Stages {
		if stage.Changed {
			r.count("step " + stage.Pass)
		}
		if stage.Changed && stage.Pass == "split" && i > 0 && stage.Arrays > result.Stages[i-1].Arrays && !strings.HasPrefix(p.name, "the steps") {
			r.count(p.name + ": " + reallySplit)
		}
	}
}
