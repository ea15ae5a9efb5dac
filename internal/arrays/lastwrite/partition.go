package lastwrite

import (
	"cmp"
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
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
	// The elements of the accesses and writes.
	accesses map[*flow.Access]int
	writes   map[*flow.Write]int
	// earlier has the blocks of the first look during the second, and is otherwise nil.
	earlier *unionfind.Sets
}

// A question is an access, made ready to be asked about many writes.
type question struct {
	facts *clauseFacts
	cell  *cell
}

// partition takes the first look at a family, in which a footprint is a single cell or any cell.
func (a *analysis) partition(family *flow.Family) *Partition {
	if a.budget.Exhausted() {
		return whole(family, a.whyExhausted())
	}
	j := newJoining(a.newFamilyAnalysis(family))
	if !j.findPassages() || !j.joinAll(family.Writes) {
		return whole(family, a.whyExhausted())
	}
	j.collectBlocks()
	return j.Partition
}

// joinAll joins writes to their readers. It returns false if the budget runs out.
func (j *joining) joinAll(writes []*flow.Write) bool {
	start := j.budget.Spent()
	// Many writes at once keep the tables of a wide clause in the cache.
	for batch := range slices.Chunk(writes, 1+len(writes)/manyWrites*4) {
		if j.groups == 1 && j.budget.Spent()-start > workForUnreadWrites {
			j.joinUnasked(batch)
		} else if !j.joinReaders(batch) {
			return false
		}
	}
	return true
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
	j.accesses, j.writes, f.joining = map[*flow.Access]int{}, map[*flow.Write]int{}, j
	for i, write := range f.Family.Writes {
		j.writes[write] = len(accesses) + i
	}
	for i, access := range accesses {
		j.accesses[access] = i
		facts, indices := f.clauses[access.Clause], []*smtlib.Term{access.Index}
		if access.Index == nil {
			indices = smtlib.FreshCopies(f.ghostCell(access.Array.Sort(), false))
		}
		j.questions = append(j.questions, question{facts, facts.cell(nil, indices...)})
	}
	for i, access := range accesses {
		for _, other := range access.Compared {
			j.join(i, j.accesses[other])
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

// link joins the two ends of l, and records why.
func (j *joining) link(l Link) {
	j.join(j.accesses[l.Access], j.writes[l.Write])
	j.Links = append(j.Links, l)
}

// joinUnasked puts writes into the one block that has all accesses.
func (j *joining) joinUnasked(writes []*flow.Write) {
	for _, write := range writes {
		j.link(Link{Write: write, Access: j.Family.Accesses[0], Unasked: true})
	}
}

// joinReaders joins each of writes to each access that may see it. It returns false if the budget
// runs out.
func (j *joining) joinReaders(writes []*flow.Write) bool {
	elements := make([]int, len(writes))
	for k, write := range writes {
		if !j.studyWrite(write) {
			return false
		}
		elements[k] = j.writes[write]
	}
	for i := range j.Family.Accesses {
		for k, element := range elements {
			if j.sets.Find(i) == j.sets.Find(element) || j.earlier != nil && j.earlier.Find(i) != j.earlier.Find(element) {
				continue
			}
			if l, maySee := j.ask(i, writes[k]); maySee {
				j.link(l)
			}
		}
		if j.exhausted() {
			return false
		}
	}
	return true
}

// ask returns a link unless access number i is proved to miss the write.
func (j *joining) ask(i int, write *flow.Write) (l Link, maySee bool) {
	access, q, found := j.Family.Accesses[i], j.questions[i], j.footprints[write]
	t := tracer{clauseFacts: q.facts, passages: j.passages, write: write, footprints: found, sinceStart: true}
	meets := t.trace(access.Array, q.cell)
	j.steps += t.steps
	if meets == smtlib.False {
		return l, false
	}
	verdict := prover.Refuted
	if meets != smtlib.True || len(j.Family.Writes) <= manyWrites {
		pure := q.facts.pure()
		given := []*smtlib.Term{pure.before[access], pure.guard(access)}
		verdict = q.facts.sessionAt(access.Stage).Prove(given, []*smtlib.Term{smtlib.Not(meets)})[0]
	}
	if verdict == prover.Proved {
		return l, false
	}
	return Link{Write: write, Access: access, When: meets, Undecided: verdict == prover.Unknown || j.restsOnUndecided(access.Clause, found)}, true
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
