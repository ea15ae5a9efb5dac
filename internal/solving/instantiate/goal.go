package instantiate

// Proving a formula of all values by proving it of new constants. The conjuncts share them, since
// (forall j. A) and (forall k. B) is (forall j. A and B). So the instances that the premises need
// do not grow with the number of lemmas in the conclusion. Disjuncts must not share them.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

type opener struct {
	constants []*smtlib.Term
	numbered  map[slot]*smtlib.Term
	done      map[opening]opened
	twins     map[role][]*smtlib.Term
}

// A role tells a bound variable by its name, and by how many of that name come before it. The
// definition that a loop preserves has variables of the same roles in the premise and in the goal.
type role struct {
	name string
	rank int
	sort *smtlib.Sort
}

func roleOf(v *smtlib.Term, bound []*smtlib.Term) role {
	r := role{name: v.Name(), sort: v.Sort()}
	for _, earlier := range bound[:slices.Index(bound, v)] {
		if earlier.Name() == v.Name() {
			r.rank++
		}
	}
	return r
}

type slot struct {
	number int
	sort   *smtlib.Sort
}

// An opening asks for a formula that may use the constants from the number first on.
type opening struct {
	formula *smtlib.Term
	first   int
}

// An opened formula uses no constant from the number next on.
type opened struct {
	formula *smtlib.Term
	next    int
}

// atArbitraryValues returns a formula that holds for all values of constants exactly if goal does.
// twins has the constants that took the place of the variables of each role.
func atArbitraryValues(goal *smtlib.Term) (formula *smtlib.Term, constants []*smtlib.Term, twins map[role][]*smtlib.Term) {
	o := &opener{numbered: map[slot]*smtlib.Term{}, done: map[opening]opened{}, twins: map[role][]*smtlib.Term{}}
	formula = o.open(goal, 0).formula
	return formula, o.constants, o.twins
}

func (o *opener) constant(number int, sort *smtlib.Sort) *smtlib.Term {
	key := slot{number, sort}
	if o.numbered[key] == nil {
		o.numbered[key] = smtlib.NewVar("any", sort)
		o.constants = append(o.constants, o.numbered[key])
	}
	return o.numbered[key]
}

func (o *opener) open(t *smtlib.Term, first int) opened {
	key := opening{t, first}
	if _, known := o.done[key]; !known {
		o.done[key] = o.compute(t, first)
	}
	return o.done[key]
}

func (o *opener) compute(t *smtlib.Term, first int) opened {
	switch {
	case t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray():
		cell := o.constant(first, t.Arg(0).Sort().Index())
		cells := o.open(smtlib.Eq(smtlib.Select(t.Arg(0), cell), smtlib.Select(t.Arg(1), cell)), first+1)
		return opened{smtlib.Or(t, cells.formula), cells.next}
	case t.Op() == smtlib.OpForall:
		return o.openBody(t.Bound(), t.Body(), first)
	case t.Op() == smtlib.OpNot && t.Arg(0).Op() == smtlib.OpExists:
		return o.openBody(t.Arg(0).Bound(), smtlib.Not(t.Arg(0).Body()), first)
	case !t.HasQuantifier():
		return opened{t, first}
	}
	next := first
	if conjuncts := smtlib.Conjuncts(t); len(conjuncts) > 1 {
		for i, conjunct := range conjuncts {
			part := o.open(conjunct, first)
			conjuncts[i], next = part.formula, max(next, part.next)
		}
		return opened{smtlib.And(conjuncts...), next}
	}
	if disjuncts := smtlib.Disjuncts(t); len(disjuncts) > 1 {
		for i, disjunct := range disjuncts {
			part := o.open(disjunct, next)
			disjuncts[i], next = part.formula, part.next
		}
		return opened{smtlib.Or(disjuncts...), next}
	}
	return opened{t, first}
}

func (o *opener) openBody(vars []*smtlib.Term, body *smtlib.Term, first int) opened {
	constants := make([]*smtlib.Term, len(vars))
	for i, v := range vars {
		constants[i] = o.constant(first+i, v.Sort())
		if r := roleOf(v, vars); !slices.Contains(o.twins[r], constants[i]) {
			o.twins[r] = append(o.twins[r], constants[i])
		}
	}
	return o.open(smtlib.NewSubstitution(vars, constants).Apply(body), first+len(vars))
}
