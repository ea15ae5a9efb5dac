package solve

// One solver's work on one part: its verdict, and then the witness.

import (
	"context"
	"fmt"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
	"github.com/chcsplit/chcsplit/internal/solving/timeshare"
)

type attempt struct {
	*race
	part   *part
	solver hornsolver.Solver
	share  *timeshare.Share
	// isAlternative says that the user has not asked for this run, and need not hear of its faults.
	isAlternative bool
	// asksProof is for a run that repeats an unsat.
	asksProof bool
}

// solve runs the solver until ctx ends. The work on its witness is not bound by that.
func (a *attempt) solve(ctx context.Context) {
	if a.part.asWritten != nil && a.solver.IsZ3() && !a.isAlternative && a.solveText(ctx, a.part.asWritten, " as written") {
		return
	}
	a.solveText(ctx, a.printed, "")
}

func (a *attempt) printed() *hornsolver.Problem { return a.solver.Print(a.part.system, a.part.printed) }

// solveText reports whether the solver gave Sat or Unsat.
func (a *attempt) solveText(ctx context.Context, text func() *hornsolver.Problem, remark string) bool {
	problem, _ := unlessDone(ctx, text)
	if problem == nil {
		return false
	}
	name := a.solver.Name + " on the " + a.part.name + remark
	wanted := hornsolver.Wanted{
		Model: a.wantsWitness(Sat), Proof: a.wantsWitness(Unsat) && (a.asksProof || a.solver.GivesProofFreely(problem)),
		Heard: func(verdict string) { a.hear(Verdict(verdict), name) },
	}
	answer, err := a.solver.Run(ctx, a.share, problem, wanted)
	if err == nil || ctx.Err() != nil || !a.isAlternative {
		a.record(name, answer.Verdict, err, ctx.Err() != nil)
	}
	verdict := Verdict(answer.Verdict)
	if a.asksProof && (verdict == Unknown || verdict == Sat) { // Z3 gives up on a refutation that it cannot replay.
		a.annul(a.part, name, fmt.Errorf("it says %s when it is asked for its refutation", verdict))
	}
	switch {
	case verdict == Unknown && a.asksProof:
		a.retryPlain()
		return false
	case verdict != Sat && verdict != Unsat:
		return false
	case !a.wantsWitness(verdict) || verdict == Unsat && a.part.variant.isSettled:
		a.part.finish()
	case verdict == Sat:
		a.spawn(func() { a.takeModel(problem, answer.Witness, name) })
	case wanted.Proof:
		a.spawn(func() { a.takeProof(problem, answer.Witness, name) })
	default:
		again := a.repeatedBy(a.solver)
		again.asksProof = true
		a.makeRoomForCheck()
		a.spawn(func() {
			a.sleep(unfoldingLead)
			again.solveText(a.part.ctx, text, remark)
		})
	}
	return true
}

// hear takes a verdict on the part, as soon as the solver has printed it.
func (a *attempt) hear(verdict Verdict, name string) {
	v := a.part.variant
	switch {
	case verdict == Sat:
		solvers, isLast := a.part.markSat(a.solver.Name)
		if len(v.parts) > 1 {
			name = strings.Join(solvers, " and ") + " on the parts of the " + v.name
		}
		if isLast {
			a.claim(Sat, name, nil)
		}
	case verdict == Unsat && !v.isSettled:
		a.claim(Unsat, name, a.part)
		if a.wantsWitness(Unsat) {
			a.startUnfolding(a.part, name)
		}
	}
}

// repeatedBy returns an attempt that is made for the sake of a witness.
func (a *attempt) repeatedBy(solver hornsolver.Solver) *attempt {
	again := *a
	again.solver, again.share = solver, a.pool.NewUrgentShare(witnessWeight)
	return &again
}

// retryPlain is for a witness that Z3's own inlining and slicing may have spoilt.
func (a *attempt) retryPlain() {
	if plain, ok := a.solver.Plain(); ok {
		again := a.repeatedBy(plain)
		again.solveText(a.part.ctx, again.printed, "")
	}
}
