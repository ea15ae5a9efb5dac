// Package lastwrite partitions the writes of each array family by the accesses that can see them.
//
// It works in three steps, each inductive over the clauses:
//
//  1. support: facts about addresses, such as p ≠ q or p + 2 ≤ top, for each predicate, and for
//     the calling context of each summary;
//  2. footprints: for each write w and array argument, facts about the cells k whose last write
//     may be w;
//  3. partition: a write joins every access that is not proved to miss its footprint.
//
// The last two steps take a first look, which is cheap, and a second where that may split a block.
package lastwrite

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Reason says why a family stays whole. Its values appear in reports.
type Reason string

// The reasons.
const (
	NoWrite   Reason = "no-write"
	OneWrite  Reason = "one-write"
	NoRead    Reason = "no-read"
	OneRead   Reason = "one-read"
	Compared  Reason = "compared"
	MayAlias  Reason = "may-alias"
	Undecided Reason = "undecided"
	OutOfWork Reason = "budget"
	OutOfTime Reason = "timeout"
)

// A Block is a set of writes with all the accesses that may see one of them.
type Block struct {
	Writes   []*flow.Write
	Accesses []*flow.Access
}

// A Link says that an access is not proved to miss a write.
type Link struct {
	Write  *flow.Write
	Access *flow.Access
	// When holds whenever the access sees the write. It is over the variables of the access's clause,
	// and is nil if Unasked.
	When *smtlib.Term
	// Undecided says that a prover gave up, rather than found a state in which they meet.
	Undecided bool
	// Unasked says that no proof was tried, since it could not have split the array.
	Unasked bool
}

// A Partition is the result for one family.
type Partition struct {
	Family *flow.Family
	Blocks []*Block
	// Reason is empty if two or more blocks have both writes and accesses.
	Reason Reason
	// Links span the blocks.
	Links      []Link
	footprints map[*flow.Write]footprints
	passages   map[passage]*invariant.Facts
	joining    *joining // nil if the family was not analysed
	// isByLemmas says that lemmas about a linked heap prove the partition, and no footprints.
	isByLemmas bool
}

// A Result holds the partitions of all families, and the invariants that prove them.
type Result struct {
	Flow         *flow.Flow
	Partitions   []*Partition
	Vocabularies map[*chc.Predicate]*invariant.Vocabulary
	// Contexts hold of every call of a summary. Support holds of every derivation, within its
	// context if it has one. Both are nil if no family needed them.
	Contexts, Support map[*chc.Predicate]*invariant.Facts
	// Work is how much of its limit the analysis used.
	Work   int64
	ghosts map[ghostKey]*smtlib.Term
	// certifyLinked writes the proof of the partitions that are by lemmas, if there are any.
	certifyLinked func(*certificate.Script)
}

type analysis struct {
	*Result
	ctx         context.Context
	prover      *prover.Prover
	budget      *invariant.Budget
	clauses     map[*flow.Clause]*clauseFacts
	addresses   map[*chc.Predicate]*addressSet
	flags       map[*chc.Predicate][]flagMap
	occurrences map[*chc.Predicate][]occurrence
	// counters are the arguments that move an address by constants, and limits are guesses about them.
	counters, limits map[*chc.Predicate][]*smtlib.Term
	moduli           []int64
	// isAlternative has the writes whose footprints may speak of the contents of other cells.
	isAlternative map[*flow.Write]bool
	// hasTooManyForks says that a trace of the current family has given up, which leaves it whole.
	hasTooManyForks bool
}

// InFull allows an analysis all the work that it wants.
func InFull(wanted int64) int64 { return wanted }

// Analyze partitions the families of f within the work that it is allowed. Whatever it cannot prove
// stays in one block.
func Analyze(ctx context.Context, f *flow.Flow, p *prover.Prover, allow func(wanted int64) int64) *Result {
	a := newAnalysis(ctx, f, p, allow(WorkLimit(f.System)))
	linked := a.partitionLinked(allow(lemmaWork))
	candidates := slices.DeleteFunc(slices.Clone(f.Families), func(family *flow.Family) bool { return trivialReason(family) != "" || linked[family] != nil })
	if len(candidates) > 0 {
		a.studyAddresses(candidates)
	}
	for _, family := range f.Families {
		if reason := trivialReason(family); reason != "" {
			a.Partitions = append(a.Partitions, whole(family, reason))
		} else if linked[family] != nil {
			a.Partitions = append(a.Partitions, linked[family])
		} else {
			a.Partitions = append(a.Partitions, a.partition(family))
		}
	}
	for i, p := range a.Partitions {
		a.Partitions[i] = p.withSecondLook()
	}
	a.Work = a.budget.Spent()
	return a.Result
}

func newAnalysis(ctx context.Context, f *flow.Flow, p *prover.Prover, limit int64) *analysis {
	return &analysis{
		Result: &Result{Flow: f, ghosts: map[ghostKey]*smtlib.Term{}},
		ctx:    ctx, prover: p, budget: invariant.NewBudget(ctx, p, limit),
	}
}

// studyAddresses finds the addresses of some families, and their support.
func (a *analysis) studyAddresses(families []*flow.Family) {
	a.Vocabularies = invariant.Vocabularies(a.Flow.System)
	a.clauses = make(map[*flow.Clause]*clauseFacts, len(a.Flow.Clauses))
	for _, c := range a.Flow.Clauses {
		a.clauses[c] = newClauseFacts(a, c)
	}
	a.findAddresses(families)
	a.findAlternatives(families)
	if len(a.isAlternative) > 0 {
		a.watchLoads()
	}
	a.findSupport(invariant.NewBudget(a.ctx, a.prover, a.budget.Limit()/2))
}

// WorkLimit returns the usual limit for a system: a constant, and enough more for a large system
// in which every proof is easy.
func WorkLimit(system *chc.System) int64 {
	limit := int64(1_500_000)
	for _, clause := range system.Clauses {
		limit += 16 * int64(len(clause.Head.Args))
	}
	return limit
}

func trivialReason(family *flow.Family) Reason {
	switch {
	case len(family.Writes) == 0:
		return NoWrite
	case len(family.Accesses) == 0:
		return NoRead
	case len(family.Writes) == 1:
		return OneWrite
	}
	return ""
}

func whole(family *flow.Family, reason Reason) *Partition {
	return &Partition{Family: family, Reason: reason, Blocks: []*Block{{Writes: family.Writes, Accesses: family.Accesses}}}
}

// Divides reports whether there is more than one block, be it only one of unread writes.
func (p *Partition) Divides() bool { return len(p.Blocks) > 1 }

// Footprint returns what holds of a cell of the array at a position if write is its last write.
// It is over the predicate's vocabulary and ghost variables for the cell.
func (p *Partition) Footprint(write *flow.Write, position flow.Position) *smtlib.Term {
	found, analysed := p.footprints[write]
	if !analysed {
		return smtlib.True
	}
	if found[position] == nil {
		return smtlib.False
	}
	return found[position].Formula()
}

// FootprintAt returns the Footprint of the cell with the given indices, outermost first.
func (p *Partition) FootprintAt(write *flow.Write, position flow.Position, cell []*smtlib.Term) *smtlib.Term {
	footprint := p.Footprint(write, position)
	if footprint.IsLiteral() {
		return footprint
	}
	return smtlib.NewSubstitution(p.footprints[write][position].ghosts, cell).Apply(footprint)
}

func (r *Result) instance(atom chc.Atom) invariant.Instance {
	return invariant.Instance{Vocabulary: r.Vocabularies[atom.Pred], Args: atom.Args}
}

type ghostKey struct {
	origin bool
	depth  int // counted from the innermost index, so that a row and its array agree
	sort   *smtlib.Sort
}

// ghostCell returns the variables that name a cell of an array. With origin, they name the cell of
// a summary's input that another came from.
func (r *Result) ghostCell(array *smtlib.Sort, origin bool) []*smtlib.Term {
	sorts := flow.IndexSorts(array)
	cell := make([]*smtlib.Term, len(sorts))
	for i, sort := range sorts {
		key := ghostKey{origin, len(sorts) - 1 - i, sort}
		if r.ghosts[key] == nil {
			r.ghosts[key] = smtlib.NewVar(ghostName(key), sort)
		}
		cell[i] = r.ghosts[key]
	}
	return cell
}

func ghostName(key ghostKey) string {
	name := "cell"
	if key.origin {
		name = "origin"
	}
	for range key.depth {
		name += ".row"
	}
	return name
}
