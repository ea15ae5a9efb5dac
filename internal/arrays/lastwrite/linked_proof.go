package lastwrite

// The proof that the guessed blocks of a linked heap are right.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/labels"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/heaps"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// lemmaWork is several times the work for footprints. The runs have already shown blocks, so it is
// seldom spent in vain.
const lemmaWork = 6_000_000

// proveByLemmas returns those of the guesses that are right.
func (a *analysis) proveByLemmas(guesses []*Partition, work int64) (proved []*Partition) {
	if len(guesses) == 0 {
		return nil
	}
	// The writes that nothing reads share label 1, which no access may see.
	var families []*flow.Family
	numbers, own := map[*flow.Write]int64{}, map[*flow.Access]int64{}
	for _, p := range guesses {
		families = append(families, p.Family)
		last := int64(1)
		for _, block := range p.Blocks {
			number := int64(min(1, len(block.Writes)))
			if len(block.Writes) > 0 && len(block.Accesses) > 0 {
				last++
				number = last
			}
			for _, write := range block.Writes {
				numbers[write] = number
			}
			for _, access := range block.Accesses {
				own[access] = number
			}
		}
	}
	system := labels.New(a.Flow, families, func(w *flow.Write) int64 { return numbers[w] })
	pureOf, queries := purifier(), map[*flow.Family][]*chc.Clause{}
	var groups [][]*chc.Clause
	for _, family := range families {
		for _, access := range family.Accesses {
			query, label := seenBy(system, access, pureOf(access.Clause))
			query.Constraint = smtlib.And(query.Constraint, smtlib.Distinct(label, unwritten), smtlib.Distinct(label, smtlib.Integer(own[access])))
			queries[family] = append(queries[family], query)
		}
		groups = append(groups, queries[family])
	}
	nothing := func(*chc.Clause) []*smtlib.Term { return nil }
	in := invariant.NewInduction(system.With(system.Predicates, append(withoutQueries(system.System), slices.Concat(groups...)...)), nothing, invariant.NewBudget(a.ctx, a.prover, work))
	heaps.Prove(a.ctx, in, groups...)
	var instances []invariant.Premise
	contradicted := map[*chc.Clause]bool{}
	for _, p := range guesses {
		if slices.ContainsFunc(queries[p.Family], func(query *chc.Clause) bool { return in.Proof(query, nil) == nil }) {
			continue
		}
		p.isByLemmas, proved = true, append(proved, p)
		for _, query := range queries[p.Family] {
			contradicted[query], instances = true, append(instances, in.Proof(query, nil).Uses...)
		}
	}
	if len(proved) > 0 {
		a.certifyLinked = func(script *certificate.Script) {
			script.Heading("Split of a linked heap: each array has a ghost, with the block of each cell's last write, or 0 for none.",
				"A clause that never applies says that the access at its place sees the label of another block.")
			in.Certify(script, in.Support(instances), contradicted)
		}
	}
	return proved
}
