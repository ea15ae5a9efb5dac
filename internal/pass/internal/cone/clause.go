package cone

// The dependencies within one clause, which are the same in every cone.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A clauseSlot is one argument position in a clause.
type clauseSlot struct{ atom, index int32 }

// headAtom is the atom number of the head.
const headAtom = -1

// A Clause is a clause of the system, with what all cones need to know about it.
type Clause struct {
	Source *chc.Clause
	order  int
	loop   int // a body atom of the head's predicate, or -1
	// The rest is filled when the clause first enters a cone.
	plan *peel.Plan
	// supplier gives the input of the head, or else the first output in the body, that is a variable.
	supplier map[*smtlib.Term]clauseSlot
	tested   []clauseSlot // live whatever the head needs
}

// NewClause prepares c. The members of a cone are sorted by their order.
func NewClause(c *chc.Clause, order int) *Clause {
	return &Clause{Source: c, order: order, loop: closestToHead(c)}
}

// closestToHead returns the body atom of the head's predicate that shares most arguments with the
// head, or -1 if there is none.
func closestToHead(c *chc.Clause) int {
	closest, most := -1, -1
	for i, atom := range c.Body {
		if atom.Pred != c.Head.Pred {
			continue
		}
		same := 0
		for j, arg := range atom.Args {
			if arg == c.Head.Args[j] {
				same++
			}
		}
		if same > most {
			closest, most = i, same
		}
	}
	return closest
}

func (c *Clause) atom(slot clauseSlot) chc.Atom {
	if slot.atom == headAtom {
		return c.Source.Head
	}
	return c.Source.Body[slot.atom]
}

func (c *Clause) prepare(inputs Inputs, peeled *peel.Cache) {
	if c.plan != nil {
		return
	}
	c.supplier = make(map[*smtlib.Term]clauseSlot, pass.BodyArity(c.Source))
	for _, i := range inputs[c.Source.Head.Pred] {
		c.supplier[c.Source.Head.Args[i]] = clauseSlot{headAtom, int32(i)}
	}
	var patterns []*smtlib.Term
	passed := make([][]*smtlib.Term, len(c.Source.Body))
	for a, atom := range c.Source.Body {
		nextInputs := inputs[atom.Pred]
		for i, arg := range atom.Args {
			slot := clauseSlot{int32(a), int32(i)}
			if len(nextInputs) > 0 && nextInputs[0] == i {
				nextInputs, passed[a] = nextInputs[1:], append(passed[a], arg)
			} else if _, joined := c.supplier[arg]; joined || arg.Op() != smtlib.OpVar {
				c.tested, patterns = append(c.tested, slot), append(patterns, arg)
			} else {
				c.supplier[arg] = slot
			}
		}
	}
	c.breakCycles(passed)
	ranks := map[*smtlib.Term]peel.Rank{}
	if c.Source.Constraint != smtlib.True {
		for _, v := range smtlib.FreeVars(c.Source.Head.Args...) {
			ranks[v] = peel.Reluctant
		}
		// A variable that peels gets its value last, too late to be passed to a body atom.
		for _, v := range smtlib.FreeVars(slices.Concat(append(passed, patterns)...)...) {
			ranks[v] = peel.Given
		}
	}
	c.plan = peeled.Plan(c.Source.Constraint, func(v *smtlib.Term) peel.Rank {
		if _, supplied := c.supplier[v]; supplied {
			return peel.Given
		}
		return ranks[v]
	})
}

// breakCycles tests outputs until the body atoms have an order in which each is passed only what
// earlier ones supply.
func (c *Clause) breakCycles(passed [][]*smtlib.Term) {
	entered, left := make([]bool, len(passed)), make([]bool, len(passed))
	var visit func(atom int32)
	visit = func(atom int32) {
		entered[atom] = true
		for _, v := range smtlib.FreeVars(passed[atom]...) {
			switch slot, supplied := c.supplier[v]; {
			case !supplied || slot.atom == headAtom:
			case !entered[slot.atom]:
				visit(slot.atom)
			case !left[slot.atom]:
				c.tested = append(c.tested, slot)
			}
		}
		left[atom] = true
	}
	for atom := range passed {
		if !entered[atom] {
			visit(int32(atom))
		}
	}
}
