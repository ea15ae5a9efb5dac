package flow

// Guards. A subterm matters to its clause only on some paths: a branch of an ite when it is
// taken, a disjunct when no other is true. The guard of a term is what all its uses have in
// common. If every access within a term returns the right value whenever its own guard holds,
// then so does the term whenever its guard holds. Fewer conditions are always safe.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

const maxGuardSize = 8

func (c *Clause) guardAccesses() {
	if len(c.Accesses) == 0 {
		return
	}
	guards := map[*smtlib.Term][]*smtlib.Term{}
	use := func(t *smtlib.Term, guard []*smtlib.Term) {
		if earlier, used := guards[t]; used {
			guard = slices.DeleteFunc(slices.Clone(earlier), func(g *smtlib.Term) bool { return !slices.Contains(guard, g) })
		}
		guards[t] = guard
	}
	roots := slices.DeleteFunc(c.Terms(), func(t *smtlib.Term) bool { return !t.HasArray() || t.Op() == smtlib.OpVar })
	for _, root := range roots {
		use(root, nil)
	}
	for _, t := range slices.Backward(postorder(roots)) {
		guard := guards[t]
		if t.Op() == smtlib.OpAnd && t != c.Constraint || t.Op() == smtlib.OpOr {
			guard = extendGuard(guard, undecidedBy(t)...)
		}
		for i, operand := range operands(t) {
			switch {
			case !operand.HasArray():
			case t.Op() == smtlib.OpIte && i == 1:
				use(operand, extendGuard(guard, t.Arg(0)))
			case t.Op() == smtlib.OpIte && i == 2:
				use(operand, extendGuard(guard, smtlib.Not(t.Arg(0))))
			default:
				use(operand, guard)
			}
		}
	}
	for _, a := range c.Accesses {
		a.Guard = guards[a.Array]
		if a.Index != nil {
			a.Guard = guards[a.Term]
		}
	}
}

// undecidedBy says that no operand without accesses decides the and or or.
func undecidedBy(junction *smtlib.Term) []*smtlib.Term {
	var conditions []*smtlib.Term
	for _, arg := range junction.Args() {
		if arg.HasArray() {
			continue
		}
		if junction.Op() == smtlib.OpOr {
			arg = smtlib.Not(arg)
		}
		conditions = append(conditions, arg)
	}
	return conditions
}

func extendGuard(guard []*smtlib.Term, conditions ...*smtlib.Term) []*smtlib.Term {
	guard = slices.Concat(guard, conditions)
	return guard[max(0, len(guard)-maxGuardSize):]
}

// operands returns the arguments of t. A quantifier is opaque, and observes its free arrays.
func operands(t *smtlib.Term) []*smtlib.Term {
	if t.IsQuantifier() {
		return ArrayVars(t)
	}
	return t.Args()
}

// postorder lists the subterms of roots that hold arrays, each after its operands.
func postorder(roots []*smtlib.Term) []*smtlib.Term {
	var order []*smtlib.Term
	seen := map[*smtlib.Term]bool{}
	var visit func([]*smtlib.Term)
	visit = func(terms []*smtlib.Term) {
		for _, t := range terms {
			if t.HasArray() && !seen[t] {
				seen[t] = true
				visit(operands(t))
				order = append(order, t)
			}
		}
	}
	visit(roots)
	return order
}
