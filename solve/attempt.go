package solve

// One solver's work on one part: its verdict, and then the witness.

import (
	"context"
	"errors"
	"maps"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
)

// witnessWeight is the share of the work on a verdict's witness, against 1 for each other run.
const witnessWeight = 4

type attempt struct {
	*race
	ctx   context.Context
	part  *part
	share *timeshare.Share
}

func (r *race) checker(share *timeshare.Share) witness.Checker {
	return witness.Checker{Z3: r.options.Transform.Z3, Share: share}
}

func (a *attempt) solve(solver hornsolver.Solver) {
	if a.part.asWritten != nil && solver.IsZ3() && a.solveText(solver, a.part.asWritten, " as written") {
		return
	}
	a.solveText(solver, a.part.printed, "")
}

// solveText reports whether the solver gave Sat or Unsat.
func (a *attempt) solveText(solver hornsolver.Solver, text func() *hornsolver.Problem, remark string) bool {
	problem, _ := unlessDone(a.part.ctx, text)
	if problem == nil {
		return false
	}
	name := solver.Name + " on the " + a.part.name + remark
	answer, err := solver.Run(a.part.ctx, a.share, problem, hornsolver.Wanted{Model: a.options.Model, Proof: a.options.Counterexample})
	a.record(name, answer.Verdict, err, a.part.ctx.Err() != nil)
	switch answer.Verdict {
	case hornsolver.Sat:
		if solvers, all := a.part.markSat(solver.Name); all {
			if len(a.part.variant.parts) > 1 {
				name = strings.Join(solvers, " and ") + " on the parts of the " + a.part.variant.name
			}
			a.claim(Sat, name)
			a.share.SetWeight(witnessWeight)
		}
		if !a.options.Model {
			a.part.finish()
		} else if !a.takeModel(problem, answer, name) {
			a.retryPlain(solver)
		}
	case hornsolver.Unsat:
		if a.claim(Unsat, name); a.options.Counterexample {
			a.share.SetWeight(witnessWeight)
			a.part.unfolding.Do(func() { a.spawn(func() { a.unfold(name) }) })
			if !a.takeProof(problem, answer, name) {
				a.retryPlain(solver)
			}
		}
	default:
		return false
	}
	return true
}

func (a *attempt) retryPlain(solver hornsolver.Solver) {
	if plain, ok := solver.Plain(); ok {
		a.solveText(plain, a.part.printed, "")
	}
}

// takeModel reports whether the answer has a model of the part.
func (a *attempt) takeModel(problem *hornsolver.Problem, answer hornsolver.Answer, name string) bool {
	model, err := problem.Model(answer.Witness)
	if err == nil {
		err = a.checker(a.share).CheckModel(a.part.ctx, a.part.system, model)
	}
	if err != nil {
		a.reject(a.part.ctx, Sat, name, err)
		return false
	}
	isLast := a.part.setModel(model)
	if a.part.finish(); isLast {
		a.offerModel(a.ctx, a.checker(a.share), a.part.variant, name)
	}
	return true
}

// offerModel joins the models of all parts, and carries them back.
func (r *race) offerModel(ctx context.Context, checker witness.Checker, v *variant, name string) {
	model := chc.Model{}
	for _, p := range v.parts {
		maps.Copy(model, p.model)
	}
	if v.back != nil {
		hornsolver.Complete(v.back.System, model)
		carried, ok := unlessDone(ctx, func() chc.Model { return v.back.Model(model) })
		if !ok {
			return
		}
		model = carried
		if err := checker.CheckModel(ctx, r.input, model); err != nil {
			r.reject(ctx, Sat, name+", carried back", err)
			r.enterUnsplit(ctx, v)
			return
		}
	}
	r.prove(Result{Verdict: Sat, Model: model, By: name})
}

// takeProof reports whether the answer has a derivation of false over the part.
func (a *attempt) takeProof(problem *hornsolver.Problem, answer hornsolver.Answer, name string) bool {
	sketch, err := problem.Sketch(answer.Witness)
	if err != nil {
		return false
	}
	shape, err := a.checker(a.share).Follow(a.ctx, a.part.system, sketch)
	a.offerDerivation(shape, err, name)
	return err == nil
}

// unfold needs no help from the solver, and is often faster than asking it again.
func (a *attempt) unfold(name string) {
	shape, err := a.checker(a.pool.NewShare(witnessWeight/2)).Unfold(a.ctx, a.part.system)
	if errors.Is(err, witness.ErrNoDerivation) {
		a.retract(Unsat, name, err)
		return
	}
	a.offerDerivation(shape, err, name)
}

func (a *attempt) offerDerivation(shape *chc.Derivation, err error, name string) {
	if back := a.part.variant.back; err == nil && back != nil {
		shape = back.Derivation(shape)
	}
	if err == nil {
		shape, err = a.checker(a.share).Evaluate(a.ctx, shape)
	}
	if err != nil {
		a.reject(a.ctx, Unsat, name, err)
		return
	}
	a.prove(Result{Verdict: Unsat, Counterexample: shape, By: name})
}
