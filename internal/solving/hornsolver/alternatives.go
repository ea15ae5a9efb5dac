package hornsolver

// Further settings of Z3, for problems on which the first two go on for long. Spacer's time on one
// problem varies by orders of magnitude with any of them, so a fresh start often beats waiting.

import (
	"fmt"
)

// Alternatives returns other settings of a Z3 without flags, most of which use the seed.
// For any other solver there are none.
func (s Solver) Alternatives(seed int) []Solver {
	if !s.IsZ3() || len(s.args) > 1 {
		return nil
	}
	seeded := s.with(fmt.Sprint(", seed ", seed), "fp.engine=spacer", fmt.Sprint("fp.spacer.random_seed=", seed), fmt.Sprint("smt.random_seed=", seed))
	withLemmas := seeded.with(", quantified lemmas", lemmaFlags[1:]...)
	plain, _ := seeded.Plain()
	return []Solver{
		seeded.with(", global guidance", "fp.spacer.global=true"),
		s.with(", bounded model checking", "fp.engine=bmc"),
		withLemmas.with(", atoms in random order", "fp.spacer.order_children=2"),
		plain,
		seeded.with(", other interpolants", "fp.spacer.iuc.arith=2", "fp.spacer.order_children=1"),
		seeded.with(", quantified lemmas without congruence", "rewriter.pull_cheap_ite=true", "fp.spacer.q3.use_qgen=true", "fp.spacer.mbqi=false", "fp.spacer.ground_pobs=false"),
	}
}
