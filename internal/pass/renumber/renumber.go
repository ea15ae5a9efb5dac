// Package renumber indexes an array by i if it is only used at base + stride*i.
//
// The base is a sum of arguments that travel with the array unchanged. If every address has the
// form base + stride*i + field, with a constant field below the stride, then each field gets an
// array of its own, whose cell i is that cell of the old one:
//
//	P(m, p, i) → P(m[p + 4i] := 0, p, i + 1)      becomes      P(a, p, i) → P(a[i] := 0, p, i + 1)
//
// The map from the old addresses to pairs of a field and an index is a bijection, so the new arrays
// are the old one under other names, less the fields that nothing reads.
package renumber

import (
	"context"
	"fmt"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/reshape"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass takes one-dimensional arrays over Int that are never used as a whole.
var Pass = &pass.Pass{
	Name:        "renumber",
	Description: "Indexes an array by `i` if it is only used at `base + c*i`.",
	SelectedBy:  []string{"scalarize"},
	Run:         renumberArrays,
}

type renumberer struct {
	*reshape.Reshaping[*field]
	flow    *flow.Flow
	layouts map[*flow.Family]*layout
}

func renumberArrays(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !pass.HasArrayArgument(system) {
		return nil
	}
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	r := &renumberer{flow: f, layouts: map[*flow.Family]*layout{}}
	fields, users := map[flow.Position][]*field{}, usersOf(f)
	for _, family := range f.Families {
		if ctx.Err() != nil {
			return nil
		}
		if l := findLayout(f, family, users); l != nil {
			r.layouts[family] = l
			for _, position := range family.Positions {
				fields[position] = l.fields
			}
		}
	}
	if len(fields) == 0 {
		return nil
	}
	r.Reshaping = reshape.New(f, fields, func(p flow.Position, _ *field) *smtlib.Sort { return p.Sort() }, fieldName)
	if r.Arguments() > reshape.MaxArguments {
		return nil
	}
	step := r.Rewrite(func(c *flow.Clause) reshape.Clause[*field] {
		terms := &clauseRenumberer{renumberer: r, clause: c, done: map[fieldOfTerm]*smtlib.Term{}}
		terms.Rewriter = c.NewRewriter(terms.access)
		return terms
	})
	step.Model, step.Certificate = r.model, f.Certify
	return step
}

func fieldName(array string, f *field) string {
	if len(f.fields) == 1 {
		return array
	}
	return fmt.Sprintf("%s.%s", array, f.offset)
}

type fieldOfTerm struct {
	array *smtlib.Term
	field *field
}

type clauseRenumberer struct {
	*renumberer
	*flow.Rewriter
	clause *flow.Clause
	done   map[fieldOfTerm]*smtlib.Term
}

func (r *clauseRenumberer) access(a *flow.Access) *smtlib.Term {
	if l := r.layouts[a.Family]; l != nil {
		field, index := l.locate(r.clause, a.Index)
		return a.Term.With(r.fieldOf(a.Array, field), r.Term(index))
	}
	if a.Index == nil {
		return r.WholeArray(a.Array)
	}
	return a.Term.With(r.WholeArray(a.Array), r.Operand(a.Term, 1))
}

func (r *clauseRenumberer) WholeArray(array *smtlib.Term) *smtlib.Term { return r.fieldOf(array, nil) }

func (r *clauseRenumberer) Part(sink flow.Place, f *field) *smtlib.Term {
	return r.fieldOf(r.clause.At(sink), f)
}

// fieldOf restates an array term for one field. Nil stands for all of an array that has no layout.
func (r *clauseRenumberer) fieldOf(array *smtlib.Term, f *field) *smtlib.Term {
	key := fieldOfTerm{array, f}
	if r.done[key] == nil {
		r.done[key] = r.restate(array, f)
	}
	return r.done[key]
}

func (r *clauseRenumberer) restate(array *smtlib.Term, f *field) *smtlib.Term {
	source, produced := r.clause.Sources[array]
	switch {
	case f != nil && produced:
		return r.Variable(r.clause, source, f)
	case f != nil && array.Op() == smtlib.OpVar:
		return smtlib.NewVar(fieldName(array.Name(), f), array.Sort())
	case f != nil && array.Op() == smtlib.OpStore:
		before := r.fieldOf(array.Arg(0), f)
		if written, index := f.locate(r.clause, array.Arg(1)); written == f {
			return array.With(before, r.Term(index), r.Term(array.Arg(2)))
		}
		return before
	case flow.IsCarrier(array):
		return r.Carrier(array, func(t *smtlib.Term) *smtlib.Term { return r.fieldOf(t, f) })
	}
	return r.Term(array)
}
