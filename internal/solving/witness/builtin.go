package witness

// The built-in solver's turn, on several obligations at once.

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// builtinLimit is the built-in solver's work on one question: about what a start of Z3 costs.
	builtinLimit = 30_000
	// maxGivenUp is how many questions it may spend that on in vain, before Z3 gets the rest.
	maxGivenUp = 3
	// questionsPerRetry allows one more for so many questions, most of which are easy.
	questionsPerRetry = 20
)

type builtinTurn struct {
	ctx           context.Context
	mayGiveUp     int64
	next, givenUp atomic.Int64
	hasFailed     atomic.Bool
}

func (c Checker) proveBuiltin(ctx context.Context, obligations []*obligation) (failed *obligation, open []*obligation) {
	turn := &builtinTurn{ctx: ctx, mayGiveUp: int64(maxGivenUp + len(obligations)/questionsPerRetry)}
	results := make([]status.Status, len(obligations))
	var workers sync.WaitGroup
	for range min(max(1, c.Jobs), len(obligations)) {
		workers.Go(func() {
			defer func() { _ = recover() }() // A fault leaves the obligations to the others, and to Z3.
			for i := turn.next.Add(1) - 1; i < int64(len(obligations)) && !turn.isOver(); i = turn.next.Add(1) - 1 {
				results[i] = turn.decide(obligations[i])
			}
		})
	}
	workers.Wait()
	for i, o := range obligations {
		switch results[i] {
		case status.Sat:
			return o, nil
		case status.Unsat:
		default: // An obligation that the turn did not get to has no status at all.
			open = append(open, o)
		}
	}
	return nil, open
}

func (t *builtinTurn) isOver() bool {
	return t.hasFailed.Load() || t.givenUp.Load() >= t.mayGiveUp || t.ctx.Err() != nil
}

// decide tells whether the violation of o is satisfiable.
func (t *builtinTurn) decide(o *obligation) status.Status {
	if !o.violation().HasQuantifier() {
		result := t.check(o.violation())
		if result == status.Sat {
			t.hasFailed.Store(true)
		}
		return result
	}
	for round := 1; round <= maxRounds && !t.isOver(); round++ {
		if formula := o.instances(t.ctx, round); formula != nil {
			if result := t.check(formula); result != status.Sat {
				return result
			}
			o.exhausted = append(o.exhausted, formula)
		}
	}
	return status.Unknown
}

func (t *builtinTurn) check(formula *smtlib.Term) status.Status {
	solver := smt.New(t.ctx, nil)
	result := solver.Check(builtinLimit, withoutAliases(formula))
	if result == status.Unknown && solver.Work() >= builtinLimit {
		t.givenUp.Add(1)
	}
	return result
}
