package witness

// A derivation that comes back through the passes holds its clauses by pointer. Replaying it would
// not notice one that a pass has made up.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
)

// CheckClauses returns a *Refutation unless root uses the clauses of system alone.
func CheckClauses(system *chc.System, root *chc.Derivation) error {
	isGiven := map[*chc.Clause]bool{}
	for _, c := range system.Clauses {
		isGiven[c] = true
	}
	for roots := []*chc.Derivation{root}; len(roots) > 0; roots = roots[1:] {
		for _, d := range steps(roots[0]) {
			if d.Loop != nil {
				roots = slices.Concat(roots, d.Loop.Paths, d.Loop.Escapes)
			} else if !isGiven[d.Clause] {
				return &Refutation{Clause: d.Clause, Cause: "is not one of the input"}
			}
		}
	}
	return nil
}
