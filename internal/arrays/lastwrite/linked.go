package lastwrite

// The blocks of a linked heap. No footprint says "the nodes of this list", so the partition is guessed
// first and proved afterwards.
//
//  1. Random runs, with a label for each write, show which accesses see which writes.
//  2. Each write is labelled with its block instead. For each access a query asks whether it can see the
//     label of another block, assuming no more of its clause than any question about an access may.
//  3. Lemmas about labels and links contradict these queries: "a node links to one with the same label".
//
// Where the runs show a single block, no proof could split the array, and none is tried.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/labels"
	"github.com/chcsplit/chcsplit/internal/proof/heaps"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/simulate"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// manyNodes is how many links one write must have made in one state, for a heap to count as growing.
	manyNodes = 3
	// maxProbes bounds the states on which one access is tried.
	maxProbes = 120
	// guessWork bounds the runs and the probes together, and maxAccesses the heaps that they are made for.
	guessWork   = 300_000
	maxAccesses = 1_000
	// fewPairs bounds the pairs of a write and an access in a family that is always worth its footprints.
	fewPairs = 100
)

// partitionLinked returns the partitions of those families that need no footprints.
func (a *analysis) partitionLinked(workForProof int64) map[*flow.Family]*Partition {
	families, links := a.linkedFamilies()
	accesses := 0
	for _, family := range families {
		accesses += len(family.Accesses)
	}
	if len(links) == 0 || accesses > maxAccesses {
		return nil
	}
	a.Vocabularies = invariant.Vocabularies(a.Flow.System)
	settled := map[*flow.Family]*Partition{}
	var promising []*Partition
	for _, p := range a.guessByRuns(families, links) {
		if p.Reason == "" {
			promising = append(promising, p)
		} else if len(p.Family.Writes)*len(p.Family.Accesses) > fewPairs {
			settled[p.Family] = joinedWhole(p)
		}
	}
	for _, p := range a.proveByLemmas(promising, workForProof) {
		settled[p.Family] = p
	}
	return settled
}

// linkedFamilies returns the arrays that are indexed by pointers and only read cell by cell, and those
// of them that hold pointers, which come first.
func (a *analysis) linkedFamilies() (families, links []*flow.Family) {
	if slices.ContainsFunc(a.Flow.Clauses, func(c *flow.Clause) bool { return len(c.Body) > 1 || a.Flow.IsSummary(c.Head.Pred) }) {
		return nil, nil
	}
	roleOf := heaps.Roles(a.Flow.System)
	for _, family := range a.Flow.Families {
		isTest := func(access *flow.Access) bool { return access.Index == nil }
		if trivialReason(family) != "" || len(family.Positions) == 0 || slices.ContainsFunc(family.Accesses, isTest) {
			continue
		}
		role := roleOf(family.Positions[0].Pred, family.Positions[0].Arg)
		if role == heaps.Links {
			links = append(links, family)
		} else if role != heaps.Unrelated {
			families = append(families, family)
		}
	}
	return slices.Concat(links, families), links
}

// seenBy returns the clause that applies whenever an access takes place, with no head yet, and the
// label that the access then sees.
func seenBy(system *labels.System, access *flow.Access, pure *purified) (*chc.Clause, *smtlib.Term) {
	c := system.Clause(access.Clause)
	constraint := smtlib.And(pure.constraint, pure.before[access], pure.guard(access))
	return &chc.Clause{Body: c.Body[:access.Stage], Constraint: constraint, Pos: access.Pos()}, smtlib.Select(c.Ghost(access.Array), access.Index)
}

func purifier() func(*flow.Clause) *purified {
	done := map[*flow.Clause]*purified{}
	return func(c *flow.Clause) *purified {
		if done[c] == nil {
			done[c] = purify(c)
		}
		return done[c]
	}
}

func withoutQueries(system *chc.System) []*chc.Clause {
	return slices.DeleteFunc(slices.Clone(system.Clauses), (*chc.Clause).IsQuery)
}

// guessByRuns returns nothing if no run makes the heap grow. Footprints may then do better. It
// leaves out the families that it has no work left for.
func (a *analysis) guessByRuns(families, links []*flow.Family) (guesses []*Partition) {
	numbers := map[*flow.Write]int64{}
	for _, family := range families {
		for i, write := range family.Writes {
			numbers[write] = int64(i + 1)
		}
	}
	system := labels.New(a.Flow, families, func(w *flow.Write) int64 { return numbers[w] })
	if system == nil {
		return nil
	}
	simulator := simulate.New(a.ctx, system.With(system.Predicates, withoutQueries(system.System)))
	defer func() { a.budget.Charge(simulator.Work()) }()
	states, _ := simulator.Sample(maxProbes)
	if !slices.ContainsFunc(links, func(family *flow.Family) bool { return grows(system, family, states) }) {
		return nil
	}
	pureOf := purifier()
	for _, family := range families {
		j := &joining{familyAnalysis: &familyAnalysis{Partition: &Partition{Family: family}}, sets: unionfind.New(len(family.Accesses) + len(family.Writes))}
		for i, access := range family.Accesses {
			if simulator.Work() > guessWork || a.budget.Exhausted() {
				return guesses
			}
			probe, label := seenBy(system, access, pureOf(access.Clause))
			probe.Head = chc.Atom{Pred: &chc.Predicate{Sorts: []*smtlib.Sort{smtlib.Int}}, Args: []*smtlib.Term{label}}
			for _, seen := range simulator.Probe(probe, states) {
				if number := int(seen[0].Number); number > 0 && j.sets.Find(i) != j.sets.Find(len(family.Accesses)+number-1) {
					j.join(i, len(family.Accesses)+number-1)
					j.Links = append(j.Links, Link{Write: family.Writes[number-1], Access: access, When: smtlib.True})
				}
			}
		}
		j.collectBlocks()
		guesses = append(guesses, j.Partition)
	}
	return guesses
}

// grows reports whether some state has many cells of a family from one write.
func grows(system *labels.System, family *flow.Family, states map[*chc.Predicate][]*simulate.State) bool {
	for _, position := range family.Positions {
		for _, state := range states[system.Of[position.Pred]] {
			counts := map[int64]int{}
			var count func(simulate.Value) bool
			count = func(v simulate.Value) bool {
				if v.Array != nil {
					return slices.ContainsFunc(v.Array.Cells, func(c simulate.Cell) bool { return count(c.Value) })
				}
				counts[v.Number]++
				return v.Number != 0 && counts[v.Number] >= manyNodes
			}
			if count(state.Values[system.GhostOf(position)]) {
				return true
			}
		}
	}
	return false
}

// joinedWhole puts the writes and accesses that the runs have left apart into the one block.
func joinedWhole(guess *Partition) *Partition {
	p := whole(guess.Family, guess.Reason)
	p.Links = guess.Links
	main := slices.MaxFunc(guess.Blocks, func(a, b *Block) int { return len(a.Writes)*len(a.Accesses) - len(b.Writes)*len(b.Accesses) })
	if len(main.Writes) == 0 || len(main.Accesses) == 0 {
		return nil
	}
	for _, block := range guess.Blocks {
		for _, write := range block.Writes {
			if block != main {
				p.Links = append(p.Links, Link{Write: write, Access: main.Accesses[0], Unasked: true})
			}
		}
		for _, access := range block.Accesses {
			if block != main {
				p.Links = append(p.Links, Link{Write: main.Writes[0], Access: access, Unasked: true})
			}
		}
	}
	p.Reason = MayAlias
	return p
}
