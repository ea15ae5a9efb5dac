// Package analysis reports how arrays flow through Horn clauses, and how their writes fall into
// blocks that no read connects. It changes nothing.
package analysis

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
)

// Options configure Explain. The zero value uses the built-in prover and the z3 on PATH.
type Options struct {
	// Z3 is the name or path of the Z3 binary; empty means "z3".
	Z3 string
	// OnlyZ3 sends every check to Z3, and none to the built-in prover.
	OnlyZ3 bool
}

// workForReport bounds the search for obstacles, and again that for minimal facts.
const workForReport = 300_000

var sentences = map[lastwrite.Reason]string{
	lastwrite.NoWrite:   "nothing writes to it",
	lastwrite.OneWrite:  "at most one of its writes is ever read",
	lastwrite.NoRead:    "nothing reads what is written to it",
	lastwrite.OneRead:   "one read sees all of its writes that are read",
	lastwrite.Compared:  "it is used as a whole, as in a comparison of arrays, and that reads every cell",
	lastwrite.MayAlias:  "no invariant was found that keeps its reads and writes apart",
	lastwrite.Undecided: "a prover gave up on a proof that might have kept its reads and writes apart",
	lastwrite.OutOfWork: "the analysis reached its limit on work",
	lastwrite.OutOfTime: "the time was up",
}

// Explain analyses the arrays of a system as it stands. To see those inside records, and to tell
// program locations and callers apart, pass it the result of transform.Expose. When ctx ends or
// Z3 fails, the arrays that are left stay whole, with the reason.
func Explain(ctx context.Context, system *chc.System, options Options) *Report {
	p := prover.New(ctx, prover.Options{Z3: options.Z3, OnlyZ3: options.OnlyZ3})
	defer p.Close()
	f := flow.RecoverInAnyCase(ctx, system, p)
	result := lastwrite.Analyze(ctx, f, p, lastwrite.InFull)
	report := &Report{Arrays: []Array{}, Warnings: append([]string{}, p.Warnings()...)}
	// The obstacles come first, since they are worth the most.
	d := newDescriber(result, invariant.NewBudget(ctx, p, workForReport))
	obstacles := make([]*Obstacle, len(result.Partitions))
	for i, partition := range result.Partitions {
		obstacles[i] = d.obstacle(partition)
	}
	d.budget = invariant.NewBudget(ctx, p, workForReport)
	for i, partition := range result.Partitions {
		report.Arrays = append(report.Arrays, d.array(partition, obstacles[i]))
	}
	report.Invariants = d.invariants()
	return report
}

func (d *describer) array(p *lastwrite.Partition, obstacle *Obstacle) Array {
	array := Array{
		Name: p.Family.Name, Sort: p.Family.Sort.String(),
		Split: p.Reason == "", Reason: string(p.Reason), Why: sentences[p.Reason],
		Arguments: []Argument{}, Havocs: []Site{}, Obstacle: obstacle,
	}
	for _, position := range p.Family.Positions {
		array.Arguments = append(array.Arguments, argument(d.Flow, position))
	}
	for _, havoc := range p.Family.Havocs {
		array.Havocs = append(array.Havocs, site("havoc", havoc.Clause.Pos, havoc.Var.Name()))
	}
	links, isRead := linksByBlock(p), readPositions(p.Family)
	for _, block := range p.Blocks {
		described := Block{Writes: []Write{}, Reads: []Site{}}
		described.Links, described.Joins = connect(block, links[block])
		for _, write := range block.Writes {
			described.Writes = append(described.Writes, Write{writeSite(write), d.footprints(p, write, isRead)})
		}
		for _, access := range block.Accesses {
			described.Reads = append(described.Reads, accessSite(access))
		}
		array.Blocks = append(array.Blocks, described)
	}
	return array
}

func argument(f *flow.Flow, p flow.Position) Argument {
	return Argument{Predicate: p.Pred.Name, Index: p.Arg + 1, Input: f.IsInput(p)}
}

// obstacle returns nil where no read is to blame.
func (d *describer) obstacle(p *lastwrite.Partition) *Obstacle {
	o := p.Obstacle(d.budget)
	if o == nil {
		return nil
	}
	return &Obstacle{
		Read: accessSite(o.Access), Writes: [2]Site{writeSite(o.Other), writeSite(o.Write)}, Cause: cause(o.Link), Extent: string(o.Extent),
		When: o.When.String(), WhenText: infix(o.When, factDepth, disjunction),
	}
}
