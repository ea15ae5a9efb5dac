package flow

// Input positions. Every array argument starts as an output. Where a body atom receives an array
// that already has a source, its position becomes an input if the predicate's clauses allow it:
// each must have a variable of its own there, and hand it on only to other inputs. Any choice is
// sound, because assignSources turns whatever does not fit into a test.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

type inputInference struct {
	ctx      context.Context
	defining map[*chc.Predicate][]*chc.Clause
	inputs   map[*chc.Predicate][]int
	isInput  map[Position]bool
	refused  map[Position]bool
	// pending has the clauses to look at again, since one of their predicates has gained an input.
	pending  *invariant.Queue
	mentions map[*chc.Predicate][]int
}

// inferInputs returns the inputs that it has found so far if ctx ends.
func inferInputs(ctx context.Context, clauses []*chc.Clause) map[*chc.Predicate][]int {
	in := &inputInference{
		ctx:      ctx,
		defining: map[*chc.Predicate][]*chc.Clause{}, inputs: map[*chc.Predicate][]int{},
		isInput: map[Position]bool{}, refused: map[Position]bool{},
		pending: invariant.NewQueue(len(clauses)), mentions: map[*chc.Predicate][]int{},
	}
	for i, clause := range clauses {
		in.defining[clause.Head.Pred] = append(in.defining[clause.Head.Pred], clause)
		for _, atom := range clause.Atoms() {
			in.mentions[atom.Pred] = append(in.mentions[atom.Pred], i)
		}
		in.pending.Add(i)
	}
	// Guesses wait until nothing is forced, and each may force more.
	for guessed := 0; guessed < len(clauses) && ctx.Err() == nil; {
		if i, ok := in.pending.Next(); ok {
			in.satisfy(clauses[i], false)
		} else if !in.satisfy(clauses[guessed], true) {
			guessed++
		}
	}
	for _, args := range in.inputs {
		slices.Sort(args)
	}
	return in.inputs
}

// satisfy makes inputs of the body positions that cannot be the source of their arrays. With
// guess, it also decides between several that could.
func (in *inputInference) satisfy(clause *chc.Clause, guess bool) (changed bool) {
	if len(clause.Body) == 0 || len(clause.Body) == 1 && len(in.inputs[clause.Head.Pred]) == 0 && !guess {
		// A lone atom with nothing to receive is rarely a call, so it waits for the guesses.
		return false
	}
	if len(clause.Body) == 1 && hasDistinctVariables(clause.Body[0]) {
		return false
	}
	var arrays []*smtlib.Term
	claims := map[*smtlib.Term][]Position{}
	for _, atom := range clause.Body {
		for i, arg := range atom.Args {
			if p := (Position{atom.Pred, i}); arg.Sort().IsArray() && !in.isInput[p] {
				if claims[arg] == nil {
					arrays = append(arrays, arg)
				}
				claims[arg] = append(claims[arg], p)
			}
		}
	}
	for _, array := range arrays {
		positions := claims[array]
		if array.Op() == smtlib.OpVar && len(positions) == 1 {
			continue
		}
		forced := array.Op() != smtlib.OpVar || slices.ContainsFunc(positions, func(p Position) bool { return in.closure(p) == nil })
		if !forced && !guess {
			continue
		}
		for _, p := range slices.Backward(positions) {
			if in.makeInput(p) {
				changed = true
				if !forced {
					return true
				}
			}
		}
	}
	return changed
}

// hasDistinctVariables reports whether each array argument is a variable of its own.
func hasDistinctVariables(atom chc.Atom) bool {
	arrays := slices.DeleteFunc(slices.Clone(atom.Args), func(t *smtlib.Term) bool { return !t.Sort().IsArray() })
	return slices.Equal(smtlib.FreeVars(arrays...), arrays)
}

func (in *inputInference) makeInput(p Position) bool {
	positions := in.closure(p)
	for _, q := range positions {
		in.isInput[q] = true
		in.inputs[q.Pred] = append(in.inputs[q.Pred], q.Arg)
		in.pending.Add(in.mentions[q.Pred]...)
	}
	return len(positions) > 0
}

// closure returns the positions that must become inputs together with p, or nil if one cannot.
func (in *inputInference) closure(p Position) []Position {
	if in.isInput[p] {
		return []Position{}
	}
	positions, added := []Position{p}, map[Position]bool{p: true}
	isInput := func(q Position) bool { return added[q] || in.isInput[q] }
	for next := 0; next < len(positions); next++ {
		if in.ctx.Err() != nil {
			return nil
		}
		q := positions[next]
		for _, clause := range in.defining[q.Pred] {
			v := clause.Head.Args[q.Arg]
			if in.refused[q] || v.Op() != smtlib.OpVar || slices.ContainsFunc(occurrences(clause.Head, v),
				func(other Position) bool { return other != q && isInput(other) }) {
				in.refused[p] = true
				return nil
			}
			for _, atom := range clause.Body {
				for _, below := range occurrences(atom, v) {
					if !isInput(below) {
						positions, added[below] = append(positions, below), true
					}
				}
			}
		}
	}
	return positions
}

func occurrences(atom chc.Atom, v *smtlib.Term) []Position {
	var positions []Position
	for i, arg := range atom.Args {
		if arg == v {
			positions = append(positions, Position{atom.Pred, i})
		}
	}
	return positions
}
