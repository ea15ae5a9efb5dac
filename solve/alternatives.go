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
	maxDoublings    = 20
)

// A turn is one setting's time on the best variant, or on the original.
type turn struct {
	solver     hornsolver.Solver
	onOriginal bool
	length     time.Duration
}

type turns struct {
	*race
	lanes int

	mutex        sync.Mutex
	round, seeds int
	waiting      []turn
	underWay     int
	// wasTooShort says that a run of this round was still at work when its turn ended.
	wasTooShort bool
}

func (r *race) startAlternatives() {
	if !slices.ContainsFunc(r.solvers, func(s hornsolver.Solver) bool { return s.Alternatives(1) != nil }) {
		return
	}
	t := &turns{race: r, lanes: max(1, r.options.Jobs-firstRuns+1)}
	delay := sharedLaneDelay
	if r.options.Jobs > firstRuns {
		delay = spareLaneDelay
	}
	for range t.lanes {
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

// startRound takes as many new seeds as give each lane a turn.
func (t *turns) startRound() {
	length := firstTurn << min(t.round, maxDoublings)
	t.round, t.wasTooShort = t.round+1, false
	for len(t.waiting) < t.lanes {
		t.seeds++
		for _, onOriginal := range []bool{false, true} {
			for _, solver := range t.solvers {
				for _, alternative := range solver.Alternatives(t.seeds) {
					isListed := func(other turn) bool { return other.solver.Name == alternative.Name && other.onOriginal == onOriginal }
					if !slices.ContainsFunc(t.waiting, isListed) {
						t.waiting = append(t.waiting, turn{alternative, onOriginal, length})
					}
				}
			}
		}
	}
}

// next starts a further round only while that can help. Without a deadline, the lanes alone do not
// keep a race going in which all other runs have given up.
func (t *turns) next() (next *turn, isOver bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	isBusy := t.busy.Load() > 0
	if t.hasClaim() {
		return nil, !isBusy
	}
	_, hasDeadline := t.ctx.Deadline()
	if len(t.waiting) == 0 && (t.round == 0 || t.wasTooShort && (hasDeadline || isBusy)) {
		t.startRound()
	}
	if len(t.waiting) == 0 {
		return nil, t.underWay == 0
	}
	next, t.waiting = &t.waiting[0], t.waiting[1:]
	t.underWay++
	return next, false
}

func (t *turns) takeTurns() {
	for t.ctx.Err() == nil {
		switch next, isOver := t.next(); {
		case isOver:
			return
		case next == nil:
			t.sleep(pollInterval)
		default:
			t.take(next)
		}
	}
}

// take runs one setting on all parts that are still open.
func (t *turns) take(next *turn) {
	var parts []*part
	t.locked(func() {
		v := t.best
		if next.onOriginal {
			v = t.original
		}
		if v != nil {
			parts = slices.DeleteFunc(slices.Clone(v.parts), func(p *part) bool { return p.ctx.Err() != nil })
		}
	})
	share, end := t.pool.NewShare(laneWeight), time.Now().Add(next.length)
	var runs sync.WaitGroup
	for _, p := range parts {
		runs.Go(func() {
			ctx, cancel := context.WithDeadline(p.ctx, end)
			defer cancel()
			t.survive(func() {
				(&attempt{race: t.race, part: p, solver: next.solver, share: share, isAlternative: true}).solve(ctx)
			})
		})
	}
	runs.Wait()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.underWay--
	t.wasTooShort = t.wasTooShort || time.Now().After(end)
}
