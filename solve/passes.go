package solve

// The passes in the race. They decide most hard problems alone, so they keep a worker, and start
// again with more effort for as long as they use it. The solvers get each new system, and their
// runs on older ones yield.

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/transform"
)

const (
	// headStart is how long the solvers may wait for a first system, and then have all workers.
	headStart = 400 * time.Millisecond
	// handover is the time that new runs need to queue for a worker.
	handover = 2 * time.Millisecond
	// pollInterval is how often work that waits for the outcome of a check looks for it.
	pollInterval = 50 * time.Millisecond
	effortFactor = 4
	maxEffort    = 1 << 12
	// The weights of the runs on superseded systems. The original is the only one that Z3 alone is
	// known to solve, if it does.
	originalWeight     = 0.5
	supersededWeight   = 0.35
	intermediateWeight = 0.1
)

// transformEverHarder also enters the original, once the passes have their worker.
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
	last := first(func(t transformation) {
		for _, warning := range t.back.Warnings {
			r.warnIfUndecided(warning)
		}
		r.report("solving")
		r.promote(r.variantOf("transformed", t.back))
	})
	hasPasses := options.Passes == nil || len(options.Passes) > 0
	if last.back != nil && hasPasses {
		r.sleep(headStart)
		r.raiseEffort(options, last)
	}
}

// raiseEffort runs the passes again and again, until their limits on work are no longer in the way.
func (r *race) raiseEffort(options transform.Options, last transformation) {
	for !last.wasCutShort && options.Effort < maxEffort && r.awaitOpenQuestion() {
		options.Effort *= effortFactor
		var isNew, isCloser bool
		next := r.startPasses(r.input, options, false)(func(t transformation) {
			isCloser = countQueries(t.back.System) < countQueries(last.back.System)
			// A run that was cut short may well have got less far than the one before.
			if isCloser || !t.wasCutShort {
				isNew = r.promote(r.variantOf(fmt.Sprint("transformed with effort ", options.Effort), t.back))
			}
		})
		if next.back == nil || !isNew && next.took < last.took*3/2 {
			return
		}
		// Where more effort has settled no query, the solvers are the better bet for a scarce worker.
		if !isCloser && r.options.Jobs <= firstRuns && r.busy.Load() > 1 {
			r.sleep(next.took)
			if deadline, ok := r.ctx.Deadline(); ok && time.Until(deadline) < next.took*effortFactor/2 {
				return
			}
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
		r.sleep(pollInterval)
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
// leave a tenth of the time to the solvers and the check. The worker is kept while use enters their
// result, or it would go to a run that is about to be superseded.
func (r *race) startPasses(system *chc.System, options transform.Options, showsIntermediate bool) func(use func(transformation)) transformation {
	ctx, cancel := context.WithCancel(r.ctx)
	release := r.pool.Reserve(func() {
		r.warnIfUndecided("the passes were stopped at the limit on memory")
		cancel()
	})
	return func(use func(transformation)) transformation {
		defer time.AfterFunc(handover, release)
		defer cancel()
		if deadline, ok := ctx.Deadline(); ok {
			defer time.AfterFunc(time.Until(deadline)/10*9, cancel).Stop()
		}
		stopWatching := func() {}
		if showsIntermediate {
			options.Intermediate, stopWatching = r.watchIntermediate(ctx)
		}
		start := time.Now()
		back, _ := unlessDone(r.ctx, func() *transform.Result {
			back, _ := transform.Run(ctx, system, options) // Solve has checked the options.
			return back
		})
		stopWatching()
		done := transformation{back, time.Since(start), ctx.Err() != nil}
		if back != nil {
			use(done)
		}
		if done.wasCutShort && r.ctx.Err() == nil {
			debug.FreeOSMemory()
		}
		return done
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
