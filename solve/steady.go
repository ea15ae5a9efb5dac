package solve

// Steady runs in the race: see witness.Checker.Steady. No solver unfolds a search or a sort over
// 100,000 cells in time.

import (
	"context"
	"time"

	"github.com/chcsplit/chcsplit/chc"
)

const (
	// steadyDelay lets a solver be first on an easy problem.
	steadyDelay    = 300 * time.Millisecond
	steadyPatience = 3 * time.Second
)

// runSteadily tries the parts of a transformed system, if that is still the best.
func (r *race) runSteadily(v *variant) {
	select {
	case <-r.ctx.Done():
		return
	case <-r.idle:
		return
	case <-time.After(steadyDelay):
	}
	ctx, cancel := context.WithTimeout(r.ctx, steadyPatience)
	defer cancel()
	checker := r.checker()
	checker.Share, checker.Hasty = r.pool.NewShare(witnessWeight/4), true
	for _, p := range v.parts {
		isBest := false
		r.locked(func() { isBest = r.best == v })
		if !isBest || p.ctx.Err() != nil {
			continue
		}
		if found, err := bounded(ctx, func() (*chc.Derivation, error) { return checker.Steady(ctx, p.system) }); err == nil {
			r.offerRun(p, "a steady run of the "+p.name, found)
			return
		}
	}
}
