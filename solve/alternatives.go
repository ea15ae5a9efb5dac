package solve

// Using long limits and many cores. Beside the first runs, which are never given up, a few lanes
// try other settings of Z3 in turn. Each round has new seeds, and twice the time for each run.

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
)

const (
	// firstRuns is how many workers the passes and the first runs can keep busy for long.
	firstRuns = 4
	// The lanes wait that long, if they have workers of their own and if they have not.
	spareLaneDelay  = time.Second
	sharedLaneDelay = 4 * time.Second
	laneWeight      = 0.75
	firstTurn       = 3 * time.Second
)

// A turn is one setting's time on the best variant, or on the original.
type turn struct {
	solver     hornsolver.Solver
	onOriginal bool
	length     time.Duration
}

type turns struct {
	*race
	mutex   sync.Mutex
	round   int
	waiting []turn
	// wasTooShort says that a run of this round was still at work when its turn ended.
	wasTooShort bool
}

func (r *race) startAlternatives() {
	t := &turns{race: r}
	if len(t.ofRound(0)) == 0 {
		return
	}
	delay := sharedLaneDelay
	if r.options.Jobs > firstRuns {
		delay = spareLaneDelay
	}
	for range max(1, r.options.Jobs-firstRuns+1) {
		r.running.Go(func() {
			select {
			case <-r.ctx.Done():
			case <-r.idle:
			case <-time.After(delay):
			}
			r.survive(t.takeTurns)
		})
	}
}

func (t *turns) ofRound(round int) (all []turn) {
	for _, onOriginal := range []bool{false, true} {
		for _, solver := range t.solvers {
			for _, alternative := range solver.Alternatives(round) {
				all = append(all, turn{alternative, onOriginal, firstTurn << min(round, 20)})
			}
		}
	}
	return all
}

// next starts a further round only while that can help. Without a deadline, the lanes alone do not
// keep a race going in which all other runs have given up.
func (t *turns) next() (next turn, ok bool) {
	for t.hasClaim() && t.busy.Load() > 0 && t.ctx.Err() == nil {
		t.sleep(headStart / 4)
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	_, hasDeadline := t.ctx.Deadline()
	if len(t.waiting) == 0 && (t.round == 0 || t.wasTooShort && (hasDeadline || t.busy.Load() > 0)) {
		t.waiting, t.wasTooShort = t.ofRound(t.round), false
		t.round++
	}
	if len(t.waiting) == 0 || t.ctx.Err() != nil || t.hasClaim() {
		return next, false
	}
	next, t.waiting = t.waiting[0], t.waiting[1:]
	return next, true
}

func (t *turns) takeTurns() {
	for next, ok := t.next(); ok; next, ok = t.next() {
		var v *variant
		t.locked(func() { v = t.best })
		if next.onOriginal {
			t.locked(func() { v = t.original })
		}
		if v != nil {
			t.take(next, v)
		}
	}
}

func (t *turns) take(next turn, v *variant) {
	share := t.pool.NewShare(laneWeight)
	var runs sync.WaitGroup
	for _, p := range slices.DeleteFunc(slices.Clone(v.parts), func(p *part) bool { return p.ctx.Err() != nil }) {
		runs.Go(func() {
			ctx, cancel := context.WithTimeout(p.ctx, next.length)
			defer cancel()
			t.survive(func() {
				(&attempt{race: t.race, part: p, solver: next.solver, share: share, isAlternative: true}).solve(ctx)
			})
			t.mutex.Lock()
			defer t.mutex.Unlock()
			t.wasTooShort = t.wasTooShort || ctx.Err() != nil
		})
	}
	runs.Wait()
}
