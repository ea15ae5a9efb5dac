package lastwrite

// Why an array stays whole. The partition stops asking once two writes are in one block, so its links
// do not tell which of them matters. Here every read is asked about every write, and then one fact,
// or else one read, is looked for without which the block would fall into two.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxPairs bounds the pairs of a write and an access that are asked about.
const maxPairs = 1 << 10

// An Extent says how much would have to change for an array to split. Its values appear in reports.
type Extent string

// The extents.
const (
	OneFact   Extent = "fact" // the condition of the link would have to be refuted
	OneAccess Extent = "read" // the access would have to go
	More      Extent = "more" // no one access is enough, or it is not known
)

// An Obstacle is an access that may see the write of its Link, and another one.
type Obstacle struct {
	Link
	Other  *flow.Write
	Extent Extent
}

// A graph has the links of one block.
type graph struct {
	*joining
	links []Link
}

// Obstacle returns nil unless the family stays whole because some access sees several writes. The
// When of its link has only the conditions that the clause leaves open.
func (p *Partition) Obstacle(budget *invariant.Budget) *Obstacle {
	block := slices.IndexFunc(p.Blocks, func(b *Block) bool { return len(b.Writes) > 1 && len(b.Accesses) > 0 })
	if p.Reason == "" || p.joining == nil || block < 0 {
		return nil
	}
	g := &graph{joining: p.joining}
	g.budget = budget
	if !g.askAll(p.Blocks[block]) {
		g.links = slices.DeleteFunc(slices.Clone(p.Links), func(l Link) bool { return l.Unasked })
		return g.firstOf(More, func(Link) bool { return true })
	}
	if o := g.firstOf(OneFact, func(l Link) bool { return g.splitsWithout(g.refutedWith(l)) }); o != nil {
		return o
	}
	if o := g.firstOf(OneAccess, func(l Link) bool { return g.splitsWithout(func(m Link) bool { return m.Access == l.Access }) }); o != nil {
		return o
	}
	return g.firstOf(More, func(Link) bool { return true })
}

// askAll returns false if the block is too large, or the budget runs out.
func (g *graph) askAll(block *Block) bool {
	if len(block.Writes)*len(block.Accesses) > maxPairs {
		return false
	}
	for _, write := range block.Writes {
		wasUnasked := slices.ContainsFunc(g.Links, func(l Link) bool { return l.Write == write && l.Unasked })
		if g.exhausted() || wasUnasked && !g.studyWrite(write) {
			return false
		}
		for _, access := range block.Accesses {
			if l, maySee := g.ask(g.accesses[access], write); maySee {
				g.links = append(g.links, l)
			}
		}
	}
	return true
}

// refutedWith tells which links would go if the condition of l were known to be false, at each
// predicate that has its variables.
func (g *graph) refutedWith(l Link) func(Link) bool {
	known := &carrier{analysis: g.analysis, terms: map[*chc.Predicate][]*smtlib.Term{}}
	known.seed(g.clauses[l.Access.Clause], smtlib.Not(l.When))
	known.carry()
	return func(m Link) bool {
		c := g.clauses[m.Access.Clause]
		var facts []*smtlib.Term
		for _, atom := range c.Body {
			facts = append(facts, g.instance(atom).ApplyAll(known.terms[atom.Pred])...)
		}
		if m.Access.Clause == l.Access.Clause && l.When != smtlib.True {
			facts = append(facts, smtlib.Not(l.When))
		}
		return m.Access == l.Access && m.Write == l.Write ||
			len(facts) > 0 && !g.exhausted() && c.sessionAt(m.Access.Stage).Prove(facts, []*smtlib.Term{smtlib.Not(m.When)})[0] == prover.Proved
	}
}

// splitsWithout reports whether two blocks would have a write and an access, if some links went.
func (g *graph) splitsWithout(isGone func(Link) bool) bool {
	sets := unionfind.New(len(g.accesses) + len(g.writes))
	kept := slices.DeleteFunc(slices.Clone(g.links), isGone)
	for _, l := range kept {
		sets.Union(g.accesses[l.Access], g.writes[l.Write])
		for _, other := range l.Access.Compared {
			sets.Union(g.accesses[l.Access], g.accesses[other])
		}
	}
	return slices.ContainsFunc(kept, func(l Link) bool { return sets.Find(g.writes[l.Write]) != sets.Find(g.writes[kept[0].Write]) })
}

// firstOf picks among the links that qualify. It prefers a test, then a link that holds only if two
// addresses are equal, to one that always holds, which is likely to be meant.
func (g *graph) firstOf(extent Extent, qualifies func(Link) bool) (best *Obstacle) {
	rank := func(o *Obstacle) int {
		switch {
		case o.Access.Index == nil || slices.ContainsFunc(smtlib.Conjuncts(o.When), func(t *smtlib.Term) bool { return t.Op() == smtlib.OpEq }):
			return 2
		case o.When != smtlib.True:
			return 1
		}
		return 0
	}
	for _, l := range g.links[:min(len(g.links), maxPairs)] {
		other := slices.IndexFunc(g.links, func(m Link) bool {
			return m.Write != l.Write && (m.Access == l.Access || slices.Contains(l.Access.Compared, m.Access))
		})
		if other < 0 {
			continue
		}
		o := &Obstacle{l, g.links[other].Write, extent}
		facts := g.clauses[l.Access.Clause]
		given := append(facts.invariantsAt(l.Access.Stage), facts.pure().constraint, facts.pure().before[l.Access])
		o.When = smtlib.And(invariant.Minimal(smtlib.Conjuncts(l.When), given, g.budget)...)
		if (best == nil || rank(o) > rank(best)) && qualifies(o.Link) {
			best = o
		}
		if best != nil && rank(best) == 2 {
			break
		}
	}
	return best
}
