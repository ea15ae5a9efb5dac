package solve

// The race: every solver on the original at once, and on each part of each transformed system as
// soon as that is there. A verdict ends the race when its witness has been checked.

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/process"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
)

type race struct {
	*ledger
	ctx     context.Context
	input   *chc.System
	solvers []hornsolver.Solver
	options Options
	pool    *timeshare.Pool

	running sync.WaitGroup
	// busy counts the work that spawn has started, and idle is closed when there is none left.
	busy      atomic.Int64
	idle      chan struct{}
	closeIdle sync.Once

	unsplitting, settling sync.Once

	// original is nil without the portfolio, and best until the passes have given a system. The
	// ledger guards both.
	original, best *variant
}

func runRace(ctx context.Context, input *chc.System, solvers []hornsolver.Solver, options Options, warnings []string) (*Result, error) {
	r := &race{input: input, solvers: solvers, options: options, pool: timeshare.NewPool(options.Jobs), idle: make(chan struct{})}
	var end context.CancelFunc
	r.ctx, end = context.WithCancel(ctx)
	defer end()
	r.ledger = newLedger(ctx, end, options, warnings)
	go r.pool.LimitMemory(r.ctx, sync.OnceValue(r.memoryLimit))
	r.spawn(r.transformEverHarder)
	r.startAlternatives()
	r.running.Wait()
	end()
	r.pool.Wait() // for the Z3 of a check that was abandoned
	return r.result(ctx.Err() != nil)
}

// memoryLimit leaves a fifth of the memory, by default, to others and to growth between two looks.
func (r *race) memoryLimit() int64 {
	if r.options.Memory > 0 {
		return r.options.Memory
	}
	return process.AvailableMemory() / 5 * 4
}

// spawn starts work that the race waits for.
func (r *race) spawn(work func()) {
	r.busy.Add(1)
	r.running.Go(func() {
		r.survive(work)
		if r.busy.Add(-1) == 0 {
			r.closeIdle.Do(func() { close(r.idle) })
		}
	})
}

// survive keeps a fault in one run from ending the others.
func (r *race) survive(work func()) {
	defer func() {
		if fault := recover(); fault != nil {
			r.warn(fmt.Sprintf("internal error in a run, which was left out: %v", fault))
		}
	}()
	work()
}

// enter starts every solver on every part of v. A solver's runs on one variant share their time.
func (r *race) enter(v *variant) {
	if len(v.parts) == 0 {
		const by = "the passes, which left no query"
		r.claim(Sat, by, nil)
		if r.wantsWitness(Sat) {
			r.makeRoomForCheck()
			r.spawn(func() { r.offerModel(v, by) })
		}
		return
	}
	if v.back != nil && len(v.back.Stages) > 0 && !v.isSettled && !r.options.Transform.OnlyZ3 {
		r.glanceAt(v)
	}
	if v.back != nil && !v.isSettled {
		r.running.Go(func() { r.survive(func() { r.runAtRandom(v) }) })
		r.running.Go(func() { r.survive(func() { r.runSteadily(v) }) })
	}
	for _, solver := range r.solvers {
		share := v.newShare(r.pool)
		for _, p := range v.parts {
			r.spawn(func() { r.runOn(p, solver, share) })
		}
	}
}

func (r *race) runOn(p *part, solver hornsolver.Solver, share *timeshare.Share) {
	fitted, err := solver.For(p.system)
	if err != nil {
		r.record(solver.Name+" on the "+p.name, "", err, false)
	}
	for _, solver := range fitted {
		r.spawn(func() { (&attempt{race: r, part: p, solver: solver, share: share}).solve(p.ctx) })
	}
}

// unlessDone returns the result of work, or false as soon as ctx ends. It is for long work in this
// process, which then runs out unseen.
func unlessDone[T any](ctx context.Context, work func() T) (result T, ok bool) {
	if ctx.Err() != nil {
		return result, false
	}
	results, faults := make(chan T, 1), make(chan any, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil {
				faults <- fault
			}
		}()
		results <- work()
	}()
	select {
	case result = <-results:
		return result, true
	case fault := <-faults:
		panic(fault)
	case <-ctx.Done():
		return result, false
	}
}
