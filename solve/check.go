package solve

// Carrying a model back to the input, and checking it there.

import (
	"context"
	"maps"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
)

const (
	// witnessWeight is the share of the work on a verdict's witness, against 1 for each other run.
	witnessWeight = 8
	// checkLead is the time in which most checks end.
	checkLead = 100 * time.Millisecond
	// hintPatience is the time for checking a model as it came, when a mended one is at hand.
	hintPatience = 2 * time.Second
)

func (r *race) checker() witness.Checker {
	return witness.Checker{
		Z3: r.options.Transform.Z3, Share: r.pool.NewUrgentShare(witnessWeight), Builtin: !r.options.Transform.OnlyZ3, Jobs: r.options.Jobs,
	}
}

// makeRoomForCheck holds the solvers for a moment, since a check starts in this program.
func (r *race) makeRoomForCheck() { r.pool.Hold(checkLead) }

// bounded runs a check, and returns as soon as ctx ends, whatever step the check is in.
func bounded[T any](ctx context.Context, check func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done, ok := unlessDone(ctx, func() outcome {
		value, err := check()
		return outcome{value, err}
	})
	if !ok {
		done.err = ctx.Err()
	}
	return done.value, done.err
}

func (a *attempt) takeModel(problem *hornsolver.Problem, text, name string) {
	p, v := a.part, a.part.variant
	if a.hasClaim() {
		a.makeRoomForCheck()
	}
	model, err := bounded(p.ctx, func() (chc.Model, error) {
		hint, err := problem.Model(text)
		if err != nil {
			return nil, err
		}
		return a.mend(p.ctx, p.system, hint, v.back == nil)
	})
	switch {
	case err != nil:
		a.reject(p.ctx, Sat, name, err)
		a.retryPlain()
	case v.back == nil:
		a.prove(Result{Verdict: Sat, Model: model})
	default:
		isLast := p.setModel(model)
		p.finish()
		if isLast {
			a.offerModel(v, name)
		}
	}
}

// mend returns a valid model that is built on hint. For the input it is nil, unless one is wanted.
func (r *race) mend(ctx context.Context, system *chc.System, hint chc.Model, isInput bool) (chc.Model, error) {
	checker := r.checker()
	valid, isMended, err := checker.Mend(ctx, system, hint)
	if err != nil {
		return nil, err
	}
	if isInput {
		r.confirm(Sat)
	}
	if isInput && !r.options.Model {
		return nil, nil //nolint:nilnil // There is a model, but nobody needs it written out.
	}
	if isMended && r.options.Model { // The hint may be valid too, and is the shorter.
		ctx, cancel := context.WithTimeout(ctx, hintPatience)
		defer cancel()
		checker.Hasty = true
		witness.Complete(system, hint)
		if checker.CheckModel(ctx, system, hint) == nil {
			return hint, nil
		}
	}
	return valid(), nil
}

// offerModel joins the models of all parts, and carries them back.
func (r *race) offerModel(v *variant, name string) {
	r.locked(func() { r.finalChecks++ })
	defer r.locked(func() { r.finalChecks-- })
	model, err := bounded(r.ctx, func() (chc.Model, error) {
		joined := chc.Model{}
		for _, p := range v.parts {
			maps.Copy(joined, p.model)
		}
		witness.Complete(v.back.System, joined)
		return r.mend(r.ctx, r.input, v.back.Model(joined), true)
	})
	if err != nil {
		r.reject(r.ctx, Sat, name+", carried back", err)
		r.enterUnsplit(v)
		return
	}
	if v.isSettled {
		r.warn("sat rests on a choice of what SMT-LIB leaves open: " + unspecified.SimplestChoice + "; a solver may answer unsat")
	}
	r.prove(Result{Verdict: Sat, Model: model})
}
