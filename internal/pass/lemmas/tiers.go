package lemmas

import (
	"github.com/chcsplit/chcsplit/internal/pass/lemmas/loops"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
)

// A tier is a source of candidates. What it proposes is proved or dropped before the next one starts,
// which may build on the lemmas that are left.
type tier struct {
	propose func(*invariant.Induction)
	// work bounds guessing and proving together, at an effort of 1.
	work int64
	// effort is the least at which the tier is tried.
	effort int64
}

// tiers are in the order of their cost.
var tiers = []tier{
	{propose: loops.FromQueries, work: 300_000},
	{propose: loops.FromLoops, work: 200_000},
	{propose: loops.FromBothEnds, work: 300_000},
	{propose: loops.WithAnyRange, work: 300_000},
	{propose: loops.AtLength, work: 600_000, effort: 2},
}
