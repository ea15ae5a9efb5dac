package pass

import (
	"context"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
)

// A run may spend baseWork, and workPerSize more for each unit of the input's Size, up to maxWork.
// On top of that comes workPerArgument for each argument of a head, which is enough for a large
// system in which every proof is easy. A unit of work is about a microsecond.
const (
	baseWork        = 1_200_000
	workPerSize     = 200
	maxWork         = 4_000_000
	workPerArgument = 32
)

// No system on the way may be more than maxGrowth times as large as the input, and growthSlack larger.
const (
	maxGrowth   = 16
	growthSlack = 1 << 15
)

// An Env is what the passes of one run share.
type Env struct {
	// Prover also keeps the count of all work so far.
	Prover *prover.Prover
	// Facts are proved invariants of the system that the pass is given, or nil.
	Facts *Facts
	// Effort multiplies every limit on work. It is at least 1.
	Effort int64
	// Peeled remembers how constraints peel, which is most of the work of slicing.
	Peeled peel.Cache
	// Compared has the clauses that were last searched for special cases of each other.
	Compared map[*chc.Clause]bool
	// InputSize is the Size of the system that the run began with.
	InputSize int
	limit     int64
	// simple has the clauses that the simplifier has left. Most are handed on by many passes.
	simple map[*chc.Clause]bool
	notes  []string
}

// NewEnv returns the environment for a run on system.
func NewEnv(p *prover.Prover, system *chc.System, effort int) *Env {
	env := &Env{Prover: p, Effort: int64(max(1, effort)), InputSize: Size(system.Clauses)}
	env.limit = min(maxWork, baseWork+workPerSize*int64(env.InputSize))
	for _, c := range system.Clauses {
		env.limit += workPerArgument * int64(len(c.Head.Args))
	}
	env.limit *= env.Effort
	return env
}

// Allowance returns the work that a pass may spend, given what it wants at an effort of 1. Once the
// run has used up its own limit a pass still gets an eighth of that, which is enough for an easy
// analysis.
func (e *Env) Allowance(wanted int64) int64 {
	wanted *= e.Effort
	return max(wanted/8, min(wanted, e.limit-e.Prover.Work()))
}

// Budget returns a budget of Allowance(wanted).
func (e *Env) Budget(ctx context.Context, wanted int64) *invariant.Budget {
	return invariant.NewBudget(ctx, e.Prover, e.Allowance(wanted))
}

// Simplify is simplify.Clause, but takes no time over its own results.
func (e *Env) Simplify(c *chc.Clause) *chc.Clause {
	if e.simple[c] {
		return c
	}
	if e.simple == nil {
		e.simple = map[*chc.Clause]bool{}
	}
	c = simplify.Clause(c)
	e.simple[c] = true
	return c
}

func (e *Env) isSpent() bool { return e.Prover.Work() >= e.limit }

// Note records, once, why a pass did less than it might have. Users see it as a warning.
func (e *Env) Note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(e.notes, note) {
		e.notes = append(e.notes, note)
	}
}

// Warnings returns those of the prover, and the notes.
func (e *Env) Warnings() []string { return slices.Concat(e.Prover.Warnings(), e.notes) }
