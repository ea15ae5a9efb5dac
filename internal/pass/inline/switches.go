package inline

// Switches. A tool that turns a large disjunction into clauses may name it by a predicate, and pass
// it each atom of the disjunction as a Boolean:
//
//	S(b1, b2, x) ∧ b1 = (n = m) ∧ b2 = (n = m[x] := 0) → P(n);      S(true, b, 0);      S(b, true, 1).
//
// The flow of the arrays is then a comparison, which keeps them whole. Inlining brings it back, and
// most of each new clause goes with the Booleans that its case leaves open.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxSwitchedPaths bounds the clauses that take the place of a switch.
const maxSwitchedPaths = 256

// findSwitches returns the predicates that are passed the truth of an equation between arrays.
func findSwitches(system *chc.System) map[*chc.Predicate]bool {
	switches := map[*chc.Predicate]bool{}
	for _, c := range system.Clauses {
		if !c.Constraint.HasArray() {
			continue
		}
		names := map[*smtlib.Term]bool{}
		for _, conjunct := range smtlib.Conjuncts(c.Constraint) {
			for i, side := range conjunct.Args() {
				if conjunct.Op() == smtlib.OpEq && equatesArrays(side) {
					names[conjunct.Arg(1-i)] = true
				}
			}
		}
		for _, atom := range c.Body {
			if len(names) > 0 && slices.ContainsFunc(atom.Args, func(arg *smtlib.Term) bool { return names[arg] }) {
				switches[atom.Pred] = true
			}
		}
	}
	return switches
}

func equatesArrays(t *smtlib.Term) bool { return t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray() }
