// Package scalarize replaces array arguments by their cells.
//
// If all that is ever read of an array argument is a few cells whose addresses are
// terms over the other arguments, the predicate can carry those cells instead. That is an exact
// projection and needs no invariant: a read over a write becomes an ite on their addresses. After
// a split, a copy usually has one such cell, and the ite disappears.
package scalarize

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/reshape"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass keeps an array whole if too many of its cells are read.
var Pass = &pass.Pass{
	Name:        "scalarize",
	Description: "Replaces an array argument by the few cells that are ever read of it.",
	SelectedBy:  []string{"scalarize"},
	Run:         scalarizeArrays,
}

// Unread is the cheap case of Pass, in which no cell is read at all.
var Unread = &pass.Pass{
	Name:        "unread",
	Description: "Drops the array arguments that flow to no read, and the writes to them.",
	SelectedBy:  []string{"slice"},
	Run:         dropUnreadArrays,
}

func scalarizeArrays(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	return replaceByCells(ctx, env, system, cellLimits{fixed: 2048, relative: 16, aliasing: 8})
}

func dropUnreadArrays(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	return replaceByCells(ctx, env, system, cellLimits{})
}

type scalarizer struct {
	*cellSearch
	*reshape.Reshaping[*smtlib.Term]
}

func replaceByCells(ctx context.Context, env *pass.Env, system *chc.System, limits cellLimits) *pass.Step {
	if !pass.HasArrayArgument(system) {
		return nil
	}
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	s := scalarizer{cellSearch: findCells(ctx, f, limits, env.InputSize)}
	if s.cellSearch == nil || len(s.cells) == 0 {
		return nil
	}
	s.Reshaping = reshape.New(f, s.cells, func(_ flow.Position, cell *smtlib.Term) *smtlib.Sort { return cell.Sort() }, cellName)
	if s.Arguments() > reshape.MaxArguments {
		return nil
	}
	output := s.Rewrite(func(c *flow.Clause) reshape.Clause[*smtlib.Term] {
		r := &clauseScalarizer{scalarizer: s, clause: c, done: map[*smtlib.Term]*smtlib.Term{}, scalarized: map[*smtlib.Term]bool{}}
		r.Rewriter = c.NewRewriter(r.access)
		return r
	})
	output.Certificate = f.Certify
	output.Model = func(scalar chc.Model) chc.Model {
		model := chc.Model{}
		for _, pred := range system.Predicates {
			params := s.vocabularies[pred].Params
			body := s.Definition(scalar, pred, params, func(_ flow.Position, cell *smtlib.Term) *smtlib.Term { return cell })
			model[pred] = chc.Definition{Params: params, Body: body}
		}
		return model
	}
	return output
}

// cellName names the scalar for m[p] m.p, and that for m[8] m.8.
func cellName(array string, cell *smtlib.Term) string {
	_, selects := splitRead(cell)
	for _, t := range selects {
		if index := t.Arg(1); index.Op() == smtlib.OpNumber {
			array += "." + index.Number().RatString()
		} else if vars := smtlib.FreeVars(index); len(vars) > 0 {
			array += "." + vars[0].Name()
		}
	}
	return array
}

type clauseScalarizer struct {
	scalarizer
	*flow.Rewriter
	clause     *flow.Clause
	done       map[*smtlib.Term]*smtlib.Term
	scalarized map[*smtlib.Term]bool
}

func (s *clauseScalarizer) access(a *flow.Access) *smtlib.Term {
	if a.Index == nil {
		return s.WholeArray(a.Array)
	}
	return s.value(a.Term)
}

func (s *clauseScalarizer) WholeArray(array *smtlib.Term) *smtlib.Term {
	if !flow.IsCarrier(array) {
		return s.Term(array)
	}
	if s.done[array] == nil {
		s.done[array] = s.Carrier(array, s.WholeArray)
	}
	return s.done[array]
}

func (s *clauseScalarizer) Part(sink flow.Place, cell *smtlib.Term) *smtlib.Term {
	if source, same := s.passesOn(flow.Sink{Clause: s.clause, Place: sink}, cell); same {
		return s.Variable(s.clause, source, cell)
	}
	return s.value(s.instance(s.clause.Atom(sink.Atom)).Apply(cell))
}

// isScalarized reports whether cells of the array come from an argument that is replaced.
func (s *clauseScalarizer) isScalarized(array *smtlib.Term) bool {
	if source, produced := s.clause.Sources[array]; produced {
		return s.Replaces(s.clause.Position(source))
	}
	result, known := s.scalarized[array]
	if !known {
		for i, arg := range array.Args() {
			result = result || flow.Carries(array, i) && s.isScalarized(arg)
		}
		s.scalarized[array] = result
	}
	return result
}

// value restates a term that is not an array. Unlike Term, it takes reads that are not in the clause.
func (s *clauseScalarizer) value(t *smtlib.Term) *smtlib.Term {
	if !flow.IsRead(t) {
		return s.Term(t)
	}
	if s.done[t] == nil {
		s.done[t] = s.read(t)
	}
	return s.done[t]
}

func (s *clauseScalarizer) read(t *smtlib.Term) *smtlib.Term {
	array, selects := splitRead(t)
	if !s.isScalarized(array) {
		result := s.WholeArray(array)
		for _, selection := range selects {
			result = selection.With(result, s.Operand(selection, 1))
		}
		return result
	}
	if source, produced := s.clause.Sources[array]; produced {
		return s.Variable(s.clause, source, s.cellAt(s.clause, source, selects))
	}
	condition, hit, miss := s.lookThrough(t)
	if miss == nil {
		return s.value(hit)
	}
	return smtlib.Ite(s.Term(condition), s.value(hit), s.value(miss))
}
