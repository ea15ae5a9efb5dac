package solve

// Random runs in the race. They find a bug that lies hundreds of easy steps deep, where a solver would
// unfold for long. They are work of this process, which the pool cannot pause, so they rest for most of
// the time, and end once they have had their share.

import (
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/simulate"
)

const (
	// The runs on one variant come in bursts. The first has firstBurst units of work, of about a
	// microsecond, and each has twice that of the one before.
	firstBurst = 25_000
	bursts     = 6
	// restPerWork is the pause before a burst, which also lets a solver be first on an easy problem.
	restPerWork = 6 * time.Microsecond
)

// runAtRandom runs the parts of a transformed system for as long as that is the best.
func (r *race) runAtRandom(v *variant) {
	simulators := map[*part]*simulate.Simulator{}
	for burst := range bursts {
		work := int64(firstBurst) << burst
		select {
		case <-r.ctx.Done():
			return
		case <-r.idle:
			return
		case <-time.After(time.Duration(work) * restPerWork):
		}
		isBest := false
		r.locked(func() { isBest = r.best == v })
		if !isBest {
			return
		}
		for _, p := range v.parts {
			if p.ctx.Err() != nil {
				continue
			}
			if simulators[p] == nil {
				simulators[p] = simulate.New(p.ctx, p.system)
			}
			found := simulators[p].Search(work / int64(len(v.parts)))
			if found == nil {
				continue
			}
			r.offerRun(p, "a random run of the "+p.name, found)
			return
		}
	}
}

// offerRun takes a derivation that is known to hold of a part.
func (r *race) offerRun(p *part, name string, found *chc.Derivation) {
	r.claim(Unsat, name, p)
	if r.wantsWitness(Unsat) {
		r.judgeDerivation(p, name, r.offerDerivation(p, found))
	}
}
