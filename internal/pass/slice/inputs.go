package slice

// A summary holds for any value of its inputs, as far as it does not test them. A caller that
// passes it a value does not thereby depend on that value, although the clause has a join.
//
// The inputs are guessed: the largest set of positions at which every head has a variable that
// neither an earlier argument, an equality nor a body position outside the set gives a value.

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass/internal/cone"
	"github.com/chcsplit/chcsplit/smtlib"
)

func guessInputPositions(system *chc.System) cone.Inputs {
	first, count := slotNumbers(system)
	isOutput := make([]bool, count)
	copiedTo := make([][]int32, count)
	var pending []int
	markOutput := func(slot int) {
		if !isOutput[slot] {
			isOutput[slot], pending = true, append(pending, slot)
		}
	}
	slotOf := map[*smtlib.Term]int{}
	for _, c := range system.Clauses {
		clear(slotOf)
		head := first[c.Head.Pred]
		for i, arg := range c.Head.Args {
			if _, repeated := slotOf[arg]; repeated || arg.Op() != smtlib.OpVar {
				markOutput(head + i)
			} else if !isOutput[head+i] {
				slotOf[arg] = head + i
			}
		}
		for _, atom := range c.Body {
			base := first[atom.Pred]
			for i, arg := range atom.Args {
				if slot, copied := slotOf[arg]; copied && slot != base+i {
					copiedTo[base+i] = append(copiedTo[base+i], int32(slot))
				}
			}
		}
		for _, side := range equatedTerms(c.Constraint) {
			if slot, inHead := slotOf[side]; inHead {
				markOutput(slot)
			}
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, slot := range copiedTo[pending[0]] {
			markOutput(int(slot))
		}
	}
	inputs := cone.Inputs{}
	for _, pred := range system.Predicates {
		for i, output := range isOutput[first[pred]:][:len(pred.Sorts)] {
			if !output {
				inputs[pred] = append(inputs[pred], i)
			}
		}
	}
	return inputs
}

func equatedTerms(constraint *smtlib.Term) (sides []*smtlib.Term) {
	for _, conjunct := range smtlib.Conjuncts(constraint) {
		if conjunct.Op() == smtlib.OpEq {
			sides = append(sides, conjunct.Args()...)
		}
	}
	return sides
}

// slotNumbers numbers the argument positions of a system: those of a predicate follow each other.
func slotNumbers(system *chc.System) (first map[*chc.Predicate]int, count int) {
	first = make(map[*chc.Predicate]int, len(system.Predicates))
	for _, pred := range system.Predicates {
		first[pred] = count
		count += len(pred.Sorts)
	}
	return first, count
}
