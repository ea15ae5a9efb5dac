package solve

// The passes in the race. They decide most hard problems alone, so they keep a worker, and start
// again with more effort for as long as they use it. The solvers get each new system, and their
// runs on older ones yield.

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/transform"
)

const (
	// headStart is how long the solvers may wait for a first system, and then have all workers.
	headStart    = 400 * time.Millisecond
	effortFactor = 4
	maxEffort    = 1 << 12
	// The weights of the runs on superseded systems. The original is the only one that Z3 alone is
	// known to solve, if it does.
	originalWeight     = 0.5
	supersededWeight   = 0.35
	intermediateWeight = 0.1
)

func (r *race) transformEverHarder() {
	options := r.options.Transform
	options.Effort = max(1, options.Effort)
	first := r.startPasses(r.input, options, true)
	if !r.options.NoPortfolio {
		original := r.originalVariant()
		r.locked(func() { r.original = original })
		r.enter(original)
	}
	r.report("transforming")
	last := first()
	if last.back == nil {
		return
	}
	for _, warning := range last.back.Warnings {
		r.warnIfUndecided(warning)
	}
	r.report("solving")
	r.promote(r.variantOf("transformed", last.back))
	if options.Passes != nil && len(options.Passes) == 0 {
		return
	}
	r.sleep(headStart)
	for !last.wasCutShort && options.Effort < maxEffort && r.awaitOpenQuestion() {
		options.Effort *= effortFactor
		next := r.startPasses(r.input, options, false)()
		if next.back == nil {
			return
		}
		// A run that was cut short may well have got less far than the one before.
		isNew := (!next.wasCutShort || countQueries(next.back.System) < countQueries(last.back.System)) &&
			r.promote(r.variantOf(fmt.Sprint("transformed with effort ", options.Effort), next.back))
		if !isNew && next.took < last.took*3/2 {
			return // No limit on work was in the way.
		}
		last = next
	}
}

func countQueries(system *chc.System) (count int) {
	for _, c := range system.Clauses {
		if c.IsQuery() {
			count++
		}
	}
	return count
}

// sleep returns early when the race ends.
func (r *race) sleep(duration time.Duration) {
	select {
	case <-r.ctx.Done():
	case <-time.After(duration):
	}
}

// awaitOpenQuestion waits while a verdict is being checked, and reports whether the race still lacks one.
func (r *race) awaitOpenQuestion() bool {
	for r.hasClaim() && r.busy.Load() > 1 && r.ctx.Err() == nil {
		r.sleep(headStart / 4)
	}
	return r.ctx.Err() == nil && !r.hasClaim()
}

// A transformation has no result if the race ended first.
type transformation struct {
	back        *transform.Result
	took        time.Duration
	wasCutShort bool
}

// startPasses takes a worker at once, and returns the function that runs the passes on it. They
// leave a tenth of the time to the solvers and the check.
func (r *race) startPasses(system *chc.System, options transform.Options, showsIntermediate bool) func() transformation {
	ctx, cancel := context.WithCancel(r.ctx)
	release := r.pool.Reserve(func() {
		r.warnIfUndecided("the passes were stopped at the limit on memory")
		cancel()
	})
	return func() transformation {
		defer release()
		defer cancel()
		if deadline, ok := ctx.Deadline(); ok {
			defer time.AfterFunc(time.Until(deadline)/10*9, cancel).Stop()
		}
		if showsIntermediate {
			var stop func()
			options.Intermediate, stop = r.watchIntermediate(ctx)
			defer stop()
		}
		start := time.Now()
		back, _ := unlessDone(r.ctx, func() *transform.Result {
			back, _ := transform.Run(ctx, system, options) // Solve has checked the options.
			return back
		})
		if ctx.Err() != nil && r.ctx.Err() == nil {
			debug.FreeOSMemory()
		}
		return transformation{back, time.Since(start), ctx.Err() != nil}
	}
}

// watchIntermediate enters the latest system that it was shown, at ever longer intervals.
func (r *race) watchIntermediate(ctx context.Context) (show func(*transform.Result), stop func()) {
	var latest atomic.Pointer[transform.Result]
	ctx, cancel := context.WithCancel(ctx)
	stopped := make(chan struct{})
	r.spawn(func() {
		defer close(stopped)
		for wait, count := headStart, 0; ; wait *= 2 {
			select {
			case <-ctx.Done():
				return
			case <-time.After(wait):
			}
			if back := latest.Swap(nil); back != nil {
				count++
				if v := r.variantOf(fmt.Sprint("partly transformed ", count), back); v != nil {
					v.isIntermediate = true
					r.promote(v)
				}
			}
		}
	})
	return latest.Store, func() {
		cancel()
		<-stopped
	}
}

// promote enters v as the best variant, unless it is nil or is in the race already.
func (r *race) promote(v *variant) bool {
	var original, previous *variant
	r.locked(func() { original, previous = r.original, r.best })
	if v == nil || original != nil && v.back.System == r.input && len(v.parts) == 1 {
		return false
	}
	if isKnown, _ := unlessDone(r.ctx, func() bool { return v.isLike(previous) }); isKnown {
		previous.isIntermediate = v.isIntermediate
		return false
	}
	original.setWeight(originalWeight)
	if previous != nil && previous.isIntermediate {
		previous.setWeight(intermediateWeight)
	} else {
		previous.setWeight(supersededWeight)
	}
	r.locked(func() { r.best = v })
	r.enter(v)
	return true
}

// enterUnsplit is for a model that did not come back from v. Only across a split is the way back
// a guess, so the other passes run again without it.
func (r *race) enterUnsplit(v *variant) {
	const split = "split"
	if !v.isIntermediate && !slices.ContainsFunc(v.back.Stages, func(s transform.Stage) bool { return s.Pass == split && s.Changed }) {
		return
	}
	options := r.options.Transform
	options.Passes = slices.DeleteFunc(transform.Passes(), func(pass string) bool {
		return pass == split || options.Passes != nil && !slices.Contains(options.Passes, pass)
	})
	r.unsplitting.Do(func() { r.spawn(func() { r.enterAside("transformed without the split", r.input, options) }) })
}

// enterSettled is for a counterexample that rests on a choice. Under another the clauses may be
// satisfiable, and the simplest is worth a try.
func (r *race) enterSettled() {
	r.settling.Do(func() {
		settle, isChanged := unspecified.Settler(), false
		var clauses []*chc.Clause
		for _, c := range r.input.Clauses {
			settled := c.Map(settle)
			clauses, isChanged = append(clauses, settled), isChanged || !slices.Equal(settled.Terms(), c.Terms())
		}
		if isChanged {
			r.spawn(func() {
				r.enterAside("clauses under the simplest choice", r.input.With(r.input.Predicates, clauses), r.options.Transform)
			})
		}
	})
}

// enterAside transforms a system, and enters it without superseding any other.
func (r *race) enterAside(name string, system *chc.System, options transform.Options) {
	if back := r.startPasses(system, options, false)().back; back != nil {
		if v := r.variantOf(name, back); v != nil {
			v.isSettled = system != r.input
			r.enter(v)
		}
	}
}
