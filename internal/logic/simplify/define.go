package simplify

// Eliminating the variables that a conjunct defines.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type definer struct {
	// atoms has, for a variable, a bit for each body atom that it is an argument of.
	atoms    map[*smtlib.Term]uint64
	aliases  replacements
	values   replacements
	conjunct map[*smtlib.Term]int // that defines a variable
}

// findDefinitions returns variables to replace, and the conjuncts that remain once they are.
func findDefinitions(c *chc.Clause, conjuncts []*smtlib.Term, sparesAccesses bool) (replacements, []*smtlib.Term) {
	d := newDefiner(c, conjuncts)
	if d == nil {
		return nil, conjuncts
	}
	rest := slices.DeleteFunc(slices.Clone(conjuncts), d.alias)
	// Solving for a variable comes second, so that it takes none that has a plain definition.
	used := make([]bool, len(rest))
	for _, solve := range []func(*smtlib.Term, Taker) bool{solvePlainly, solveSum} {
		for i, conjunct := range rest {
			if !used[i] && (!sparesAccesses || !conjunct.HasArray()) {
				used[i] = solve(conjunct, func(t *smtlib.Term, value func() *smtlib.Term) bool {
					v := d.undefined(t)
					if v != nil {
						d.values[v], d.conjunct[v] = value(), i
					}
					return v != nil
				})
			}
		}
	}
	d.breakCycles(rest)
	for v, value := range d.values {
		d.aliases[v], rest[d.conjunct[v]] = value, smtlib.True
	}
	return d.aliases, rest
}

// newDefiner returns nil if no conjunct could define a variable.
func newDefiner(c *chc.Clause, conjuncts []*smtlib.Term) *definer {
	var atoms map[*smtlib.Term]uint64
	for _, conjunct := range conjuncts {
		if atom, _ := splitSign(conjunct); atom.Op() == smtlib.OpVar || atom.Op() == smtlib.OpEq {
			visitNear(atom, func(v *smtlib.Term) { put(&atoms, v, 0) })
		}
	}
	if atoms == nil {
		return nil
	}
	for i, atom := range c.Body {
		for _, arg := range atom.Args {
			if bits, matters := atoms[arg]; matters {
				atoms[arg] = bits | 1<<(i%64)
			}
		}
	}
	return &definer{atoms, replacements{}, replacements{}, map[*smtlib.Term]int{}}
}

// visitNear visits the variables that an atom might be solved for.
func visitNear(atom *smtlib.Term, visit func(*smtlib.Term)) {
	var descend func(*smtlib.Term, int)
	descend = func(t *smtlib.Term, depth int) {
		switch op := t.Op(); {
		case op == smtlib.OpVar:
			visit(t)
		case depth == 0 || depth < 3 && (op == smtlib.OpAdd || op == smtlib.OpMul || op == smtlib.OpNot):
			for _, arg := range t.Args() {
				descend(arg, depth+1)
			}
		}
	}
	descend(atom, 0)
}

// find returns the variable that stands for v and all its aliases.
func (d *definer) find(v *smtlib.Term) *smtlib.Term {
	root := v
	for d.aliases[root] != nil {
		root = d.aliases[root]
	}
	for v != root {
		v, d.aliases[v] = d.aliases[v], root
	}
	return root
}

// alias merges the sides of x = y, unless that would repeat an argument of a body atom.
func (d *definer) alias(conjunct *smtlib.Term) bool {
	if conjunct.Op() != smtlib.OpEq || conjunct.Arg(0).Op() != smtlib.OpVar || conjunct.Arg(1).Op() != smtlib.OpVar {
		return false
	}
	gone, kept := d.find(conjunct.Arg(0)), d.find(conjunct.Arg(1))
	if gone == kept {
		return true
	}
	if d.atoms[gone]&d.atoms[kept] != 0 {
		return false
	}
	if d.atoms[gone] != 0 && (d.atoms[kept] == 0 || d.atoms[gone] < d.atoms[kept]) {
		gone, kept = kept, gone
	}
	d.aliases[gone] = kept
	d.atoms[kept] |= d.atoms[gone]
	return true
}

// undefined returns the variable that stands for t if it may be given a value, and else nil.
func (d *definer) undefined(t *smtlib.Term) *smtlib.Term {
	v := d.find(t)
	if atoms, known := d.atoms[v]; !known || atoms != 0 || d.values[v] != nil {
		return nil
	}
	return v
}

// breakCycles gives up the value of each variable that a search from it comes back to.
func (d *definer) breakCycles(conjuncts []*smtlib.Term) {
	if len(d.values) == 0 {
		return
	}
	finished := map[*smtlib.Term]bool{} // false for a variable that is being searched from
	var search func(*smtlib.Term)
	search = func(t *smtlib.Term) {
		if t.Op() == smtlib.OpVar {
			t = d.find(t)
			if d.values[t] == nil {
				return
			}
		}
		done, entered := finished[t]
		switch {
		case done || t.IsGround():
			return
		case entered:
			delete(d.values, t)
		case t.Op() == smtlib.OpVar:
			finished[t] = false
			search(d.values[t])
		default:
			for _, arg := range t.Args() {
				search(arg)
			}
		}
		finished[t] = true
	}
	for _, conjunct := range conjuncts {
		search(conjunct)
	}
}
