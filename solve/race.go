package solve

// The race: every solver on the original at once, and on each part of the transformed system as
// soon as that is there.

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/transform"
)

// minParts is how many parts may be solved separately however few the workers. More are bundled,
// since starting a solver takes longer than solving a small part.
const minParts = 8

type race struct {
	*ledger
	input   *chc.System
	solvers []hornsolver.Solver
	options Options
	pool    *timeshare.Pool
	running sync.WaitGroup
}

// A variant is a system that is satisfiable exactly when the input is.
type variant struct {
	name  string
	back  *transform.Result // nil for the input
	parts []*part

	mutex   sync.Mutex
	solvers []string // that found a part satisfiable first
}

type part struct {
	variant *variant
	name    string
	system  *chc.System
	// asWritten is nil, or returns nil, if there is no such text.
	printed, asWritten func() *hornsolver.Problem
	// ctx ends when nothing more is wanted of the part.
	ctx       context.Context
	finish    context.CancelFunc
	unfolding sync.Once

	isSat bool // guarded by the variant, as is model
	model chc.Model
}

func newRace(input *chc.System, solvers []hornsolver.Solver, options Options, warnings []string) *race {
	return &race{
		ledger: newLedger(options, warnings), input: input, solvers: solvers, options: options,
		pool: timeshare.NewPool(options.Jobs),
	}
}

func (r *race) run(ctx context.Context) (*Result, error) {
	ctx, r.end = context.WithCancel(ctx)
	defer r.end()
	release := r.pool.Reserve()
	if !r.options.NoPortfolio {
		r.enter(ctx, &variant{name: "original"}, []*chc.System{r.input})
	}
	r.spawn(func() { r.enterTransformed(ctx, "transformed", r.options.Transform, release) })
	r.running.Wait()
	return r.result(ctx.Err() != nil)
}

// spawn keeps a fault in one run from ending the others.
func (r *race) spawn(work func()) {
	r.running.Go(func() {
		defer func() {
			if fault := recover(); fault != nil {
				r.warn(fmt.Sprintf("internal error in a run, which was left out: %v", fault))
			}
		}()
		work()
	})
}

func (r *race) enterTransformed(ctx context.Context, name string, options transform.Options, release func()) {
	r.report("transforming")
	var parts []*chc.System
	back, ok := func() (*transform.Result, bool) {
		defer release()
		return unlessDone(ctx, func() *transform.Result {
			back := r.transform(ctx, options)
			parts = independentParts(back.System, max(minParts, 2*r.options.Jobs))
			return back
		})
	}()
	if !ok {
		return
	}
	for _, warning := range back.Warnings {
		r.warnIfUndecided(warning)
	}
	r.report("solving")
	if back.System != r.input || len(parts) != 1 || r.options.NoPortfolio {
		r.enter(ctx, &variant{name: name, back: back}, parts)
	}
}

// enterUnsplit is for a model that did not come back from v. Only across a split is the way back
// a guess, so the other passes run again without it.
func (r *race) enterUnsplit(ctx context.Context, v *variant) {
	const split = "split"
	if !slices.ContainsFunc(v.back.Stages, func(s transform.Stage) bool { return s.Pass == split && s.Changed }) {
		return
	}
	options := r.options.Transform
	options.Passes = slices.DeleteFunc(transform.Passes(), func(pass string) bool {
		return pass == split || options.Passes != nil && !slices.Contains(options.Passes, pass)
	})
	r.spawn(func() { r.enterTransformed(ctx, "transformed without the split", options, r.pool.Reserve()) })
}

// transform leaves at least half of the time to the solvers.
func (r *race) transform(ctx context.Context, options transform.Options) *transform.Result {
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	back, _ := transform.Run(ctx, r.input, options) // Solve has checked the options.
	return back
}

// enter starts every solver on every part. A solver's runs on one variant share their time.
func (r *race) enter(ctx context.Context, v *variant, systems []*chc.System) {
	for i, system := range systems {
		p := &part{variant: v, name: v.name, system: system, printed: sync.OnceValue(func() *hornsolver.Problem { return hornsolver.Print(system) })}
		if len(systems) > 1 {
			p.name = fmt.Sprintf("%s, part %d of %d", v.name, i+1, len(systems))
		}
		if v.back == nil && r.options.Script != "" {
			p.asWritten = sync.OnceValue(func() *hornsolver.Problem { return hornsolver.AsWritten(system, r.options.Script) })
		}
		p.ctx, p.finish = context.WithCancel(ctx)
		v.parts = append(v.parts, p)
	}
	if len(systems) == 0 {
		const by = "the passes, which left no query"
		if r.claim(Sat, by); r.options.Model {
			r.offerModel(ctx, r.checker(r.pool.NewShare(witnessWeight)), v, by)
		}
	}
	for _, solver := range r.solvers {
		share := r.pool.NewShare(1)
		for _, p := range v.parts {
			r.spawn(func() { (&attempt{race: r, ctx: ctx, part: p, share: share}).solve(solver) })
		}
	}
}

// markSat reports whether all parts are now known to be satisfiable, and by which solvers.
func (p *part) markSat(solver string) (solvers []string, all bool) {
	v := p.variant
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if !p.isSat && !slices.Contains(v.solvers, solver) {
		v.solvers = append(v.solvers, solver)
	}
	p.isSat = true
	return slices.Clone(v.solvers), !slices.ContainsFunc(v.parts, func(p *part) bool { return !p.isSat })
}

// setModel reports whether p was the last part without a model.
func (p *part) setModel(model chc.Model) bool {
	v := p.variant
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if p.model != nil {
		return false
	}
	p.model = model
	return !slices.ContainsFunc(v.parts, func(p *part) bool { return p.model == nil })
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
