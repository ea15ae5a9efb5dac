package lastwrite

import (
	"cmp"
	"slices"

	"github.com/chcsplit/chcsplit/internal/flow"
	"github.com/chcsplit/chcsplit/internal/prover"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Once all accesses are in one block, only unread writes are left to find. That is worth this
// much work and no more.
const workForUnreadWrites = 10_000

// joining builds the blocks of a family. The elements of sets are its accesses, then its writes.
type joining struct {
	*familyAnalysis
	sets      *unionfind.Sets
	questions []question
	groups    int // of accesses
}

// A question is an access, made ready to be asked about many writes.
type question struct {
	facts *clauseFacts
	cell  *cell
}

func (a *analysis) partition(family *flow.Family) *Partition {
	if a.budget.Exhausted() {
		return whole(family, a.whyExhausted())
	}
	j := newJoining(a.newFamilyAnalysis(family))
	start := a.budget.Spent()
	if !j.findPassages() {
		return whole(family, a.whyExhausted())
	}
	for i, write := range family.Writes {
		element := len(family.Accesses) + i
		if j.groups == 1 && a.budget.Spent()-start > workForUnreadWrites {
			j.sets.Union(0, element)
			j.Links = append(j.Links, Link{Write: write, Access: family.Accesses[0], Unasked: true})
			continue
		}
		found := j.findFootprints(write)
		if found == nil || !j.joinReaders(element, write, found) {
			return whole(family, a.whyExhausted())
		}
		j.footprints[write] = found
	}
	j.collectBlocks()
	return j.Partition
}

func (a *analysis) whyExhausted() Reason {
	if a.ctx.Err() != nil {
		return OutOfTime
	}
	return OutOfWork
}

func newJoining(f *familyAnalysis) *joining {
	accesses := f.Family.Accesses
	j := &joining{familyAnalysis: f, sets: unionfind.New(len(accesses) + len(f.Family.Writes)), groups: len(accesses)}
	elements := map[*flow.Access]int{}
	for i, access := range accesses {
		elements[access] = i
		facts, indices := f.clauses[access.Clause], []*smtlib.Term{access.Index}
		if access.Index == nil {
			indices = smtlib.FreshCopies(f.ghostCell(access.Array.Sort(), false))
		}
		j.questions = append(j.questions, question{facts, facts.cell(nil, indices...)})
	}
	for i, access := range accesses {
		for _, other := range access.Compared {
			j.join(i, elements[other])
		}
	}
	return j
}

func (j *joining) join(access, element int) {
	// A set is named by its least element, so it has an access if its name is one.
	hadAccess := j.sets.Find(element) < len(j.Family.Accesses)
	if j.sets.Union(access, element) && hadAccess {
		j.groups--
	}
}

// joinReaders joins a write to each access that may see it. It returns false if the budget runs out.
func (j *joining) joinReaders(element int, write *flow.Write, found footprints) bool {
	for i, access := range j.Family.Accesses {
		if j.sets.Find(i) == j.sets.Find(element) {
			continue
		}
		q := j.questions[i]
		t := tracer{clauseFacts: q.facts, passages: j.passages, write: write, footprints: found, sinceStart: true}
		meets := t.trace(access.Array, q.cell)
		if j.steps += t.steps; meets == smtlib.False {
			continue
		}
		verdict := prover.Refuted
		if meets != smtlib.True || len(j.Family.Writes) <= manyWrites {
			pure := q.facts.pure()
			given := []*smtlib.Term{pure.before[access], pure.guard(access)}
			verdict = q.facts.sessionAt(access.Stage).Prove(given, []*smtlib.Term{smtlib.Not(meets)})[0]
		}
		if verdict != prover.Proved {
			j.join(i, element)
			j.Links = append(j.Links, Link{Write: write, Access: access, Undecided: verdict == prover.Unknown || j.restsOnUndecided(access.Clause, found)})
		}
		if j.exhausted() {
			return false
		}
	}
	return !j.exhausted()
}

func (j *joining) restsOnUndecided(c *flow.Clause, found footprints) bool {
	for _, f := range found {
		if f.Undecided {
			return true
		}
	}
	for _, premise := range j.premises(c, len(c.Order)) {
		if premise.Undecided {
			return true
		}
	}
	return false
}

// collectBlocks lists the blocks by their first writes. The accesses that see no write come last,
// in one block.
func (j *joining) collectBlocks() {
	blocks := map[int]*Block{}
	for i, write := range j.Family.Writes {
		root := j.sets.Find(len(j.Family.Accesses) + i)
		if blocks[root] == nil {
			blocks[root] = &Block{}
			j.Blocks = append(j.Blocks, blocks[root])
		}
		blocks[root].Writes = append(blocks[root].Writes, write)
	}
	unwritten := &Block{}
	for i, access := range j.Family.Accesses {
		block := cmp.Or(blocks[j.sets.Find(i)], unwritten)
		block.Accesses = append(block.Accesses, access)
	}
	j.Reason = j.whyWhole(slices.DeleteFunc(slices.Clone(j.Blocks), func(b *Block) bool { return len(b.Accesses) == 0 }))
	if len(unwritten.Accesses) > 0 {
		j.Blocks = append(j.Blocks, unwritten)
	}
}

// whyWhole takes the blocks that are both written and read.
func (j *joining) whyWhole(blocks []*Block) Reason {
	switch {
	case len(blocks) > 1:
		return ""
	case len(blocks) == 0:
		return NoRead
	case len(blocks[0].Writes) == 1:
		return OneWrite
	case slices.ContainsFunc(blocks[0].Accesses, func(a *flow.Access) bool { return a.Index == nil }):
		return Compared
	case len(blocks[0].Accesses) == 1:
		return OneRead
	case slices.ContainsFunc(j.Links, func(link Link) bool { return link.Undecided }):
		return Undecided
	}
	return MayAlias
}
