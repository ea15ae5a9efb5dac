// Package flatten replaces records by their fields, which lays open the arrays in them and lets
// slicing drop single fields. A record and the tuple of its fields determine each other, so the
// verdict stays.
package flatten

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/flatten/record"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Pass handles the datatypes that have one constructor and are not recursive.
var Pass = &pass.Pass{
	Name:        "flatten",
	Description: "Replaces records by their fields.",
	SelectedBy:  []string{"split", "scalarize", "slice"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return flattenRecords(ctx, env, system, record.NewLayout(system))
	},
}

// Cells handles a heap whose cells are of a datatype with several constructors. Each derivation
// over tags and fields stands for one over cells, and each one over cells has such a twin.
var Cells = &pass.Pass{
	Name:        "cells",
	Description: "Replaces an array of a datatype by an array of tags and an array for each field.",
	SelectedBy:  []string{"split", "scalarize", "slice"},
	Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		layout := record.NewVariantLayout(system)
		if layout != nil && int64(pass.Size(system.Clauses)) > maxCellsSize*env.Effort {
			env.Note("the cells of the heap stay whole: the system is too large for an array for each field")
			return nil
		}
		return flattenRecords(ctx, env, system, layout)
	},
}

// maxCellsSize bounds the systems whose cells are taken apart, which makes them several times as large.
const maxCellsSize = 50_000

// maxFlatArguments bounds the arguments that flattening adds to all atoms together.
const maxFlatArguments = 1 << 21

func flattenRecords(ctx context.Context, env *pass.Env, system *chc.System, layout *record.Layout) *pass.Step {
	if layout == nil {
		return nil
	}
	predicates := make([]*chc.Predicate, len(system.Predicates))
	flat := map[*chc.Predicate]*chc.Predicate{}
	for i, pred := range system.Predicates {
		predicates[i] = flatPredicate(layout, pred)
		flat[pred] = predicates[i]
	}
	added := 0
	for _, c := range system.Clauses {
		for _, atom := range c.Atoms() {
			added += len(flat[atom.Pred].Sorts) - len(atom.Args)
		}
	}
	if added > maxFlatArguments {
		env.Note("records stay whole: their fields would add %d arguments", added)
		return nil
	}
	s := pass.Restate(ctx, env, system, func(c *chc.Clause) *chc.Clause { return flattenClause(c, layout, flat) })
	if s == nil {
		return nil
	}
	s.System, s.Facts = system.With(predicates, s.System.Clauses), nil
	s.Model = func(model chc.Model) chc.Model {
		restored := chc.Model{}
		for _, pred := range system.Predicates {
			restored[pred] = model[flat[pred]]
			if flat[pred] != pred {
				restored[pred] = layout.Restore(model[flat[pred]], pred.Sorts)
			}
		}
		return restored
	}
	return s
}

func flatPredicate(layout *record.Layout, pred *chc.Predicate) *chc.Predicate {
	if !slices.ContainsFunc(pred.Sorts, layout.Splits) {
		return pred
	}
	flat := &chc.Predicate{Name: pred.Name}
	for _, sort := range pred.Sorts {
		for _, leaf := range layout.Leaves(sort) {
			flat.Sorts = append(flat.Sorts, leaf.Sort)
		}
	}
	return flat
}

// flattenClause returns c if it has nothing to flatten, and nil if it turns out to say nothing.
func flattenClause(c *chc.Clause, layout *record.Layout, flat map[*chc.Predicate]*chc.Predicate) *chc.Clause {
	f := record.NewFlattener(layout, c.Constraint)
	result := &chc.Clause{Constraint: f.Whole(c.Constraint), Pos: c.Pos}
	changed := false
	flatten := func(atom chc.Atom) chc.Atom {
		flatAtom := chc.Atom{Pred: flat[atom.Pred], Args: f.All(atom.Args)}
		changed = changed || flatAtom.Pred != atom.Pred
		return flatAtom
	}
	for _, atom := range c.Body {
		result.Body = append(result.Body, flatten(atom))
	}
	result.Head = flatten(c.Head)
	result = simplify.AroundAccesses(result)
	if result == nil {
		return nil
	}
	if named := record.NameFields(result); named != result {
		return named
	}
	// A record that is only used whole gains nothing by being put together from fields.
	if !changed && countRecordTerms(result, layout) >= countRecordTerms(c, layout) {
		return c
	}
	return result
}

func countRecordTerms(c *chc.Clause, layout *record.Layout) (count int) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		if layout.Splits(t.Sort()) {
			count++
		}
		return true
	}, c.Terms()...)
	return count
}
