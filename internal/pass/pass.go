// Package pass says what a pass is, and runs passes in the order of a Plan. Each pass lives in a
// package below this one, and package transform lists them.
package pass

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
)

// A Pass turns a system into one that is satisfiable exactly when it is.
type Pass struct {
	// Name stands for the pass in statistics and warnings.
	Name string
	// Description says in one sentence what it does. The docs' table of steps repeats it.
	Description string
	// SelectedBy has the names in --passes that turn it on. Any one of them is enough.
	SelectedBy []string
	// Run returns nil to leave the system alone, as it must when it cannot help or ctx is done.
	// It never changes its input.
	Run func(ctx context.Context, env *Env, system *chc.System) *Step
}
