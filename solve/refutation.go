package solve

// Finding a derivation of false, carrying it back to the input, and replaying it there.

import (
	"context"
	"errors"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
)

// unfoldingLead is the time in which an unfolding mostly ends, so that no second run is needed.
const unfoldingLead = 40 * time.Millisecond

// glanceAt looks for a short derivation before the solvers start on v. After the passes most bugs
// have one, and finding it takes less time than to start a solver.
func (r *race) glanceAt(v *variant) {
	for _, p := range v.parts {
		shape, _ := unlessDone(r.ctx, func() *chc.Derivation { return witness.Glance(r.ctx, p.system) })
		if shape == nil {
			continue
		}
		name := "unfolding the " + p.name
		r.claim(Unsat, name, p)
		if r.wantsWitness(Unsat) {
			r.makeRoomForCheck()
			r.spawn(func() { r.judgeDerivation(p, name, r.offerDerivation(p, shape)) })
			r.sleep(unfoldingLead)
		}
		return
	}
}

// judgeDerivation takes the outcome of the check of a run's own refutation.
func (r *race) judgeDerivation(p *part, name string, err error) {
	if witness.IsRefuted(err) {
		r.annul(p, name, err)
	}
	if err != nil {
		r.reject(r.ctx, Unsat, name, err)
	}
}

func (a *attempt) takeProof(problem *hornsolver.Problem, text, name string) {
	shape, err := bounded(a.ctx, func() (*chc.Derivation, error) {
		sketch, err := problem.Sketch(text)
		if err != nil {
			return nil, err
		}
		return a.checker().Follow(a.ctx, a.part.system, sketch)
	})
	if err == nil {
		err = a.offerDerivation(a.part, shape)
	}
	a.judgeDerivation(a.part, name, err)
	if err != nil && !witness.RestsOnChoice(err) {
		a.asksProof = true
		a.retryPlain()
	}
}

// startUnfolding also unfolds the best variant for an unsat on another, since its derivations are
// mostly far shorter.
func (r *race) startUnfolding(p *part, name string) {
	parts := []*part{p}
	r.locked(func() {
		if r.best != nil && r.best != p.variant {
			parts = append(parts, r.best.parts...)
		}
	})
	for _, p := range parts {
		p.unfolding.Do(func() { r.spawn(func() { r.unfold(p, name) }) })
	}
}

// unfold needs no help from the solver, and is often faster than asking it again. It has a limit of
// its own, since the race goes on without one if the verdict is annulled.
func (r *race) unfold(p *part, name string) {
	ctx, cancel := context.WithTimeout(p.ctx, r.patienceFor(Unsat))
	defer cancel()
	checker := r.checker()
	checker.Share = r.pool.NewUrgentShare(witnessWeight / 4)
	shape, err := bounded(ctx, func() (*chc.Derivation, error) { return checker.Unfold(ctx, p.system) })
	if err == nil {
		err = r.offerDerivation(p, shape)
	}
	if errors.Is(err, witness.ErrNoDerivation) {
		r.annul(p, "", err)
	} else if err != nil {
		r.reject(ctx, Unsat, name+", unfolded", err)
	}
}

// offerDerivation carries a derivation over a part back, and ends the race if it replays.
func (r *race) offerDerivation(p *part, shape *chc.Derivation) error {
	derivation, err := bounded(r.ctx, func() (*chc.Derivation, error) {
		if back := p.variant.back; back != nil {
			shape = back.DerivationWithLoops(shape)
		}
		if err := witness.CheckClauses(r.input, shape); err != nil {
			return nil, err
		}
		if !r.options.Counterexample {
			return nil, r.checker().HasValues(r.ctx, shape)
		}
		derivation, err := r.checker().Evaluate(r.ctx, shape)
		// Z3 may find values that SMT-LIB cannot spell.
		if err != nil && r.checker().HasValues(r.ctx, shape) == nil {
			r.confirm(Unsat)
		}
		return derivation, err
	})
	if err == nil {
		r.prove(Result{Verdict: Unsat, Counterexample: derivation})
	} else if witness.RestsOnChoice(err) {
		// The solvers take this for a counterexample, so from now on their word counts for nothing.
		r.annul(nil, "", err)
		r.enterSettled()
	}
	return err
}
