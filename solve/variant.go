package solve

// The systems in the race, and what is known of their parts.

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/transform"
)

// minParts is how many parts may be solved separately however few the workers. More are bundled,
// since starting a solver takes longer than solving a small part.
const minParts = 8

// A variant is a system that is satisfiable exactly when the input is.
type variant struct {
	name  string
	back  *transform.Result // nil for the input
	parts []*part
	// isIntermediate says that the passes were still at work on it.
	isIntermediate bool
	// isSettled says that it is satisfiable only when the input is, since it makes one choice of
	// what SMT-LIB leaves open.
	isSettled bool

	mutex   sync.Mutex
	solvers []string // that found a part satisfiable first
	shares  []*timeshare.Share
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

func (r *race) originalVariant() *variant {
	v := &variant{name: "original"}
	v.setParts(r.ctx, r.input)
	if r.options.Script != "" {
		v.parts[0].asWritten = sync.OnceValue(func() *hornsolver.Problem { return hornsolver.AsWritten(r.input, r.options.Script) })
	}
	return v
}

// variantOf returns nil once the race has ended.
func (r *race) variantOf(name string, back *transform.Result) *variant {
	systems, ok := unlessDone(r.ctx, func() []*chc.System {
		return independentParts(r.ctx, back.System, max(minParts, 2*r.options.Jobs))
	})
	if !ok {
		return nil
	}
	v := &variant{name: name, back: back}
	v.setParts(r.ctx, systems...)
	return v
}

func (v *variant) setParts(ctx context.Context, systems ...*chc.System) {
	for i, system := range systems {
		p := &part{variant: v, name: v.name, system: system, printed: sync.OnceValue(func() *hornsolver.Problem { return hornsolver.Print(system) })}
		if len(systems) > 1 {
			p.name = fmt.Sprintf("%s, part %d of %d", v.name, i+1, len(systems))
		}
		p.ctx, p.finish = context.WithCancel(ctx)
		v.parts = append(v.parts, p)
	}
}

// isLike reports whether solvers would get the same texts for both variants.
func (v *variant) isLike(other *variant) bool {
	return other != nil && slices.EqualFunc(v.parts, other.parts, func(a, b *part) bool {
		return len(a.system.Clauses) == len(b.system.Clauses) && a.printed().Equal(b.printed())
	})
}

func (v *variant) newShare(pool *timeshare.Pool) *timeshare.Share {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.shares = append(v.shares, pool.NewShare(1))
	return v.shares[len(v.shares)-1]
}

// setWeight gives each solver's runs that weight, against 1 on the best variant. v may be nil.
func (v *variant) setWeight(weight float64) {
	if v == nil {
		return
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	for _, share := range v.shares {
		share.SetWeight(weight)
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
