package slice

// A position is determined if, in every derivation, it holds one constant or the value of an
// earlier position. Its callers can state that themselves, and the position can go.
//
// The facts are a least fixed point. A predicate starts with what its first clause to fire
// gives it, and each further firing can only split its classes of equal positions. Two arguments
// of a head are equal if they are the same term, once the facts of the body are substituted.

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// argumentFacts say what determines each position of a predicate.
type argumentFacts struct {
	leader   []int          // the first position that is equal
	constant []*smtlib.Term // nil if there is none
	count    int            // of determined positions
}

func (f *argumentFacts) isDetermined(i int) bool { return f.constant[i] != nil || f.leader[i] != i }

// value returns what position i must equal, in an atom with the given arguments.
func (f *argumentFacts) value(i int, args []*smtlib.Term) *smtlib.Term {
	if f.constant[i] != nil {
		return f.constant[i]
	}
	return args[f.leader[i]]
}

func (f *argumentFacts) equalities(args []*smtlib.Term) []*smtlib.Term {
	var equalities []*smtlib.Term
	for i, arg := range args {
		if value := f.value(i, args); value != arg {
			equalities = append(equalities, smtlib.Eq(arg, value))
		}
	}
	return equalities
}

// weakened returns the facts of f that also hold of args. A nil f holds all facts.
func (f *argumentFacts) weakened(args []*smtlib.Term) *argumentFacts {
	type class struct {
		leader int
		arg    *smtlib.Term
	}
	next := &argumentFacts{leader: make([]int, len(args)), constant: make([]*smtlib.Term, len(args))}
	leaders := map[class]int{}
	for i, arg := range args {
		key := class{arg: arg}
		if f != nil {
			key.leader = f.leader[i]
		}
		if _, known := leaders[key]; !known {
			leaders[key] = i
		}
		next.leader[i] = leaders[key]
		if arg.IsGround() && (f == nil || f.constant[i] == arg) {
			next.constant[i] = arg
		}
		if next.isDetermined(i) {
			next.count++
		}
	}
	return next
}

// maxFactRounds bounds the firings per clause, on average. A shift register needs one a position.
const maxFactRounds = 32

// findArgumentFacts has no entry for a predicate without a derivation.
func findArgumentFacts(system *chc.System) map[*chc.Predicate]*argumentFacts {
	facts := map[*chc.Predicate]*argumentFacts{}
	users := pass.ByBody(system)
	queued := map[*chc.Clause]bool{}
	var queue []*chc.Clause
	enqueue := func(c *chc.Clause) {
		if !queued[c] && !c.IsQuery() {
			queued[c], queue = true, append(queue, c)
		}
	}
	for _, c := range system.Clauses {
		if len(c.Body) == 0 {
			enqueue(c)
		}
	}
	for firings := 0; len(queue) > 0; firings++ {
		if firings > maxFactRounds*len(system.Clauses) {
			return nil
		}
		c := queue[0]
		queued[c], queue = false, queue[1:]
		old := facts[c.Head.Pred]
		if old != nil && old.count == 0 {
			continue
		}
		args, fires := headUnderFacts(c, facts)
		if !fires {
			continue
		}
		// Whatever is lost, some position ceases to be determined: the first of its new class.
		if next := old.weakened(args); old == nil || next.count < old.count {
			facts[c.Head.Pred] = next
			for _, user := range users[c.Head.Pred] {
				enqueue(user)
			}
		}
	}
	return facts
}

// headUnderFacts returns terms that equal the arguments of the head whenever the body holds.
func headUnderFacts(c *chc.Clause, facts map[*chc.Predicate]*argumentFacts) (args []*smtlib.Term, fires bool) {
	equalTo := map[*smtlib.Term]*smtlib.Term{}
	resolve := func(t *smtlib.Term) *smtlib.Term {
		for equalTo[t] != nil {
			t = equalTo[t]
		}
		return t
	}
	var from []*smtlib.Term
	for _, atom := range c.Body {
		known := facts[atom.Pred]
		if known == nil {
			return nil, false
		}
		for i, arg := range atom.Args {
			if !known.isDetermined(i) {
				continue
			}
			a, b := resolve(arg), resolve(known.value(i, atom.Args))
			if a.Op() != smtlib.OpVar {
				a, b = b, a
			}
			if a != b && a.Op() == smtlib.OpVar {
				equalTo[a], from = b, append(from, a)
			}
		}
	}
	if len(from) == 0 {
		return c.Head.Args, true
	}
	to := make([]*smtlib.Term, len(from))
	for i, v := range from {
		to[i] = resolve(v)
	}
	return smtlib.NewSubstitution(from, to).ApplyAll(c.Head.Args), true
}

func sliceDeterminedArguments(system *chc.System) *pass.Step {
	facts := findArgumentFacts(system)
	trimmed := trim.Without(system, func(s trim.Slot) bool {
		return facts[s.Pred] != nil && facts[s.Pred].isDetermined(s.Index)
	})
	if trimmed == nil {
		return nil
	}
	for _, c := range system.Clauses {
		conjuncts := []*smtlib.Term{c.Constraint}
		for _, atom := range c.Body {
			if known := facts[atom.Pred]; known == nil {
				conjuncts = append(conjuncts, smtlib.False)
			} else {
				conjuncts = append(conjuncts, known.equalities(atom.Args)...)
			}
		}
		if len(conjuncts) == 1 {
			trimmed.Add(c, c.Constraint)
		} else if simple := simplify.Clause(trimmed.Project(c, smtlib.And(conjuncts...))); simple != nil {
			trimmed.Emit(simple, c)
		}
	}
	result := trimmed.Step(system)
	widen := result.Model
	result.Model = func(model chc.Model) chc.Model {
		wide := widen(model)
		for pred, d := range wide {
			body := smtlib.False
			if known := facts[pred]; known != nil {
				body = smtlib.And(append(known.equalities(d.Params), d.Body)...)
			}
			wide[pred] = chc.Definition{Params: d.Params, Body: body}
		}
		return wide
	}
	return result
}
