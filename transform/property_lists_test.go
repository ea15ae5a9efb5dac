package transform

import (
	"errors"
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
)

// tryLists takes programs on linked lists, whose verdicts hold by construction. A buggy one must
// keep a query, whatever is proved about it.
func tryLists(t *testing.T) tally {
	encodings, twists := heapgen.ListEncodings(), heapgen.ListTwists()
	p := inOrder("simplify", "inline", "flatten", "cells", "simplify", "linked")
	return runTrials(t, len(encodings)*len(twists), func(r *trial) {
		program, err := heapgen.Lists(encodings[r.seed%len(encodings)], twists[r.seed/len(encodings)%len(twists)], 2)
		input := r.read(program.Text, err)
		if input == nil {
			return
		}
		result, err := r.run(p, input)
		if err == nil && !program.Sat && !slices.ContainsFunc(result.System.Clauses, (*chc.Clause).IsQuery) {
			err = errors.New("a buggy program has lost all its queries")
		}
		if err != nil {
			r.fail(p.name, err, input)
			return
		}
		r.countSteps(p, result)
	})
}
