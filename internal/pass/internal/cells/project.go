// Package cells projects array arguments onto the few cells, or rows, that are ever read of them.
//
// The addresses of those cells must be terms over the other arguments. The projection is exact and
// needs no invariant: a read over a write becomes an ite on their addresses.
package cells

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/reshape"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Projection says what to replace arrays by. The zero value only drops those that are not read.
type Projection struct {
	Limits
	// Rows makes the cells one-dimensional arrays, and so leaves the last index open.
	Rows bool
	// Apart may be nil. It reports whether two addresses are proved to differ in a clause.
	Apart func(c *flow.Clause, a, b *smtlib.Term) bool
}

type scalarizer struct {
	*cellSearch
	*reshape.Reshaping[*smtlib.Term]
}

// Run recovers the flow of a system, and applies the projection to it.
func (p Projection) Run(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasArrayArgument(system) {
		return nil
	}
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	return p.Apply(ctx, env, f)
}

// Apply returns the step that replaces what it can, or nil if that is nothing.
func (p Projection) Apply(ctx context.Context, env *pass.Env, f *flow.Flow) *pass.Step {
	s := scalarizer{cellSearch: findCells(ctx, f, p, env.InputSize)}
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
	output.Certificate, output.Minor = f.Certify, true
	for _, found := range s.cells {
		output.Minor = output.Minor && len(found) == 0
	}
	output.Model = func(scalar chc.Model) chc.Model {
		model := chc.Model{}
		for _, pred := range f.System.Predicates {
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
	rowsTaken  []havocRow
}

func (s *clauseScalarizer) access(a *flow.Access) *smtlib.Term {
	if a.Index == nil {
		return s.WholeArray(a.Array)
	}
	if s.Rows {
		return a.Term.With(s.WholeArray(a.Array), s.Operand(a.Term, 1))
	}
	return s.value(a.Term)
}

func (s *clauseScalarizer) WholeArray(array *smtlib.Term) *smtlib.Term {
	if !flow.IsCarrier(array) {
		return s.Term(array)
	}
	if s.isCell(array) {
		return s.value(array)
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
	if s.Rows && array.Op() == smtlib.OpVar {
		key := clauseTerm{s.clause, array}
		return !s.visited[key] && s.havocRows[key] <= s.Relative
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

// value restates a term of the sort of a cell. Unlike Term, it takes reads that are not in the clause.
func (s *clauseScalarizer) value(t *smtlib.Term) *smtlib.Term {
	switch {
	case !s.isCell(t) && t.Sort().IsArray():
		return s.WholeArray(t)
	case !s.isCell(t):
		return s.Term(t)
	case s.done[t] == nil:
		s.done[t] = s.read(t)
	}
	return s.done[t]
}

func (s *clauseScalarizer) read(t *smtlib.Term) *smtlib.Term {
	array, selects := splitRead(t)
	// A row is always looked for among the stores, because the search has done so.
	isProjected := s.Rows && flow.IsCarrier(array) || s.isScalarized(array)
	if slices.ContainsFunc(selects, hasArrayIndex) || !isProjected {
		result := s.WholeArray(array)
		for _, selection := range selects {
			result = selection.With(result, s.Operand(selection, 1))
		}
		return result
	}
	if source, produced := s.clause.Sources[array]; produced {
		return s.Variable(s.clause, source, s.cellAt(s.clause, source, selects))
	}
	if array.Op() == smtlib.OpVar {
		return s.takeRow(t)
	}
	condition, hit, miss := s.lookThrough(t)
	switch {
	case miss == nil:
		return s.value(hit)
	case array.Op() == smtlib.OpStore && s.areApart(selects[0].Arg(1), array.Arg(1)):
		return s.value(miss)
	}
	return smtlib.Ite(s.Term(condition), s.value(hit), s.value(miss))
}

func (s *clauseScalarizer) areApart(a, b *smtlib.Term) bool {
	_, different := s.forms.Compare(a, b)
	return different || s.Apart != nil && s.Apart(s.clause, a, b)
}

// A havocRow is a row of a havoc, and the variable that stands for it unless an earlier row has
// the same address.
type havocRow struct{ row, variable *smtlib.Term }

// takeRow restates a row of a havoc that is used in no other way. Rows at different addresses are
// independent, so h[a] and h[b] become x and ite(b = a, x, y).
func (s *clauseScalarizer) takeRow(row *smtlib.Term) *smtlib.Term {
	havoc, selects := splitRead(row)
	// An address may itself read a row, which must then come first.
	for _, selection := range selects {
		s.Term(selection.Arg(1))
	}
	own := havocRow{row, smtlib.NewVar(cellName(havoc.Name(), row), row.Sort())}
	value := own.variable
	for _, earlier := range slices.Backward(s.rowsTaken) {
		if other, others := splitRead(earlier.row); other == havoc {
			value = smtlib.Ite(s.sameAddress(selects, others), earlier.variable, value)
		}
	}
	s.rowsTaken = append(s.rowsTaken, own)
	return value
}

func (s *clauseScalarizer) sameAddress(selects, others []*smtlib.Term) *smtlib.Term {
	var equalities []*smtlib.Term
	for i, selection := range selects {
		a, b := selection.Arg(1), others[i].Arg(1)
		if s.areApart(a, b) {
			return smtlib.False
		}
		equalities = append(equalities, smtlib.Eq(s.Term(a), s.Term(b)))
	}
	return smtlib.And(equalities...)
}
