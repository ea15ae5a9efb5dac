// Package localarray replaces the arrays that stay within one clause by scalars.
//
// A read over a write becomes an ite, and the reads of an array variable become variables that
// agree where their indices do (Ackermann's reduction). An equality of arrays is instantiated at
// every index in use, as in Bradley, Manna and Sipma, "What's Decidable About Arrays?". Nested
// arrays lose one dimension at a time.
package localarray

import (
	"maps"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
)

// maxRounds allows for two steps in each of four dimensions.
const maxRounds = 8

// Eliminate returns an equivalent clause with the same predicates in the same order: c itself if
// no array can go, and nil if the constraint turns out false. It leaves a family of arrays alone
// that would take more than budget new terms.
func Eliminate(c *chc.Clause, budget int) *chc.Clause {
	if len(findFamilies(c)) == 0 {
		return c
	}
	result, simple := c, simplify.Clause(c)
	if simple == nil || len(findFamilies(simple)) == 0 {
		return simple
	}
	for range maxRounds {
		local := findFamilies(simple)
		next := separateAllocations(simple, local, budget)
		if next == simple {
			next = reduceWithin(simple, local, budget)
		}
		if next == simple {
			break
		}
		simple = simplify.Clause(next)
		if simple == nil {
			return nil
		}
		result = simple
	}
	return result
}

// reduceWithin reduces the families that fit the budget.
func reduceWithin(c *chc.Clause, local families, budget int) *chc.Clause {
	for len(local) > 0 {
		r := newReducer(c, local, budget)
		reduced := r.clause()
		if len(r.tooLarge) == 0 {
			return reduced
		}
		maps.DeleteFunc(local, func(_ term, f *family) bool { return r.tooLarge[f] })
	}
	return c
}
