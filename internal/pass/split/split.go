// Package split gives each independent group of writes an array of its own.
//
// The method is that of Dietsch, Heizmann, Hoenicke, Nutz and Podelski, "Different Maps for Different
// Uses". Each block of writes gets a copy of the array that only those writes update, and each
// access goes to the copy of its block. That copy agrees with the array on every cell whose last
// write is in the block, and on every cell that was never written, because a havoc stays one
// variable that all copies start from.
package split

import (
	"context"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/reshape"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass leaves an array whole wherever its proofs fail.
var Pass = &pass.Pass{
	Name:        "split",
	Description: "Gives each independent group of writes its own copy of the array.",
	SelectedBy:  []string{"split"},
	Run:         splitArrays,
}

func splitArrays(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasStore(system) {
		return nil
	}
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	result := lastwrite.Analyze(ctx, f, env.Prover, env.Allowance)
	for _, p := range result.Partitions {
		if p.Reason == lastwrite.OutOfWork {
			env.Note("array %s stays whole: the analysis reached its limit on work", p.Family.Name)
		}
	}
	return Apply(result)
}

// An arrayCopy is the copy of one block. Nil stands for the whole of an array that is not split.
type arrayCopy struct {
	partition *lastwrite.Partition
	number    int
}

type splitter struct {
	*lastwrite.Result
	*reshape.Reshaping[*arrayCopy]
	ofWrite  map[*flow.Write]*arrayCopy
	ofAccess map[*flow.Access]*arrayCopy
	// skipsWrite says that some copy goes without a write on its way. Arrays that are apart
	// already may still share a havoc, and so divide once more to no effect.
	skipsWrite bool
}

// Apply returns the step that gives each block of an analysis its copy, or nil if that changes nothing.
func Apply(result *lastwrite.Result) *pass.Step {
	s := &splitter{Result: result, ofWrite: map[*flow.Write]*arrayCopy{}, ofAccess: map[*flow.Access]*arrayCopy{}}
	copies := map[flow.Position][]*arrayCopy{}
	for _, partition := range result.Partitions {
		if partition.Divides() {
			s.assignCopies(partition, copies)
		}
	}
	if len(s.ofWrite) == 0 {
		return nil
	}
	s.Reshaping = reshape.New(result.Flow, copies,
		func(p flow.Position, _ *arrayCopy) *smtlib.Sort { return p.Sort() },
		func(name string, c *arrayCopy) string { return fmt.Sprintf("%s_%d", name, c.number) })
	if s.Arguments() > reshape.MaxArguments {
		return nil
	}
	output := s.Rewrite(func(c *flow.Clause) reshape.Clause[*arrayCopy] {
		r := &clauseSplitter{splitter: s, clause: c, done: map[copiedTerm]*smtlib.Term{}}
		r.Rewriter = c.NewRewriter(r.access)
		return r
	})
	if !s.skipsWrite {
		return nil
	}
	output.Model, output.Certificate = s.model, result.Certify
	output.Minor = !slices.ContainsFunc(result.Partitions, func(p *lastwrite.Partition) bool { return p.Reason == "" })
	return output
}

func (s *splitter) assignCopies(partition *lastwrite.Partition, copies map[flow.Position][]*arrayCopy) {
	for _, position := range partition.Family.Positions {
		copies[position] = nil
	}
	for i, block := range partition.Blocks {
		own := &arrayCopy{partition, i + 1}
		for _, write := range block.Writes {
			s.ofWrite[write] = own
		}
		for _, access := range block.Accesses {
			s.ofAccess[access] = own
		}
		for position := range s.Flow.Demanded(block.Accesses) {
			copies[position] = append(copies[position], own)
		}
	}
}

type copiedTerm struct {
	array *smtlib.Term
	copy  *arrayCopy
}

type clauseSplitter struct {
	*splitter
	*flow.Rewriter
	clause *flow.Clause
	done   map[copiedTerm]*smtlib.Term
}

func (s *clauseSplitter) access(a *flow.Access) *smtlib.Term {
	array := s.copyOf(a.Array, s.ofAccess[a])
	if a.Index == nil {
		return array
	}
	return a.Term.With(array, s.Operand(a.Term, 1))
}

func (s *clauseSplitter) WholeArray(array *smtlib.Term) *smtlib.Term { return s.copyOf(array, nil) }

func (s *clauseSplitter) Part(sink flow.Place, c *arrayCopy) *smtlib.Term {
	return s.copyOf(s.clause.At(sink), c)
}

func (s *clauseSplitter) copyOf(array *smtlib.Term, c *arrayCopy) *smtlib.Term {
	for flow.IsWrite(array) && s.ofWrite[s.clause.Writes[array]] != c {
		array, s.skipsWrite = array.Arg(0), true
	}
	if source, produced := s.clause.Sources[array]; produced && c != nil {
		return s.Variable(s.clause, source, c)
	}
	if !flow.IsCarrier(array) {
		return s.Term(array)
	}
	key := copiedTerm{array, c}
	if s.done[key] == nil {
		s.done[key] = withoutIdleStore(s.Carrier(array, func(t *smtlib.Term) *smtlib.Term { return s.copyOf(t, c) }))
	}
	return s.done[key]
}

// withoutIdleStore drops the store that puts a row back unchanged.
func withoutIdleStore(t *smtlib.Term) *smtlib.Term {
	if t.Op() == smtlib.OpStore && t.Arg(2).Op() == smtlib.OpSelect && slices.Equal(t.Arg(2).Args(), t.Args()[:2]) {
		return t.Arg(0)
	}
	return t
}
