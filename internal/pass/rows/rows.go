// Package rows replaces a nested array by the few rows that are ever read of it. A front end for C
// keeps all objects in one memory m[base][offset]; this gives each object a plain array:
//
//	P(m, a, b) → P(m[b][i] := m[a][i], a, b)      becomes      P(x, y, a, b) → P(x, y[i] := x[i], a, b)
//
// It is the exact projection of package cells, with the last index left open. A write to one row
// would also update each other row under the condition that their addresses are equal. That case is
// left out where an invariant proves that they differ, which is so in every derivation.
package rows

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/arrays/lastwrite"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/cells"
)

// Pass keeps an array whole if the address of a row that is read is no term over the arguments.
var Pass = &pass.Pass{
	Name:        "rows",
	Description: "Replaces a nested array by the few rows that are ever read of it.",
	SelectedBy:  []string{"scalarize"},
	Run:         replaceByRows,
}

const maxRows = 16

func replaceByRows(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
	if !slices.ContainsFunc(system.Predicates, func(p *chc.Predicate) bool { return slices.ContainsFunc(p.Sorts, flow.IsNested) }) {
		return nil
	}
	f := flow.Recover(ctx, system, env.Prover)
	if f == nil {
		return nil
	}
	separation := lastwrite.NewSeparation(ctx, f, env.Prover, env.Allowance(lastwrite.WorkLimit(system)/2))
	limits := cells.Limits{Fixed: maxRows, Relative: maxRows, Aliasing: maxRows}
	step := cells.Projection{Limits: limits, Rows: true, Apart: separation.Apart}.Apply(ctx, env, f)
	if step != nil && separation.HasProved() {
		projected := step.Model
		step.Model = func(model chc.Model) chc.Model { return separation.Strengthen(projected(model)) }
		step.Certificate = separation.Certify
	}
	return step
}
