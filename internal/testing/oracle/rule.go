package oracle

// A clause becomes one relation between the bits of its body arguments and the parameters of its
// head. Three things keep that relation small, and none is needed for its meaning: a defined
// variable is replaced by its definition, a variable in the head is the parameter itself, and
// the other variables are quantified away one by one, each over just the conjuncts that hold it.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type rule struct {
	clause     *chc.Clause
	body       []application
	transition bdd
}

func (t *table) newRule(c *chc.Clause) *rule {
	s := t.newScope()
	conjuncts := smtlib.Conjuncts(c.Constraint)
	s.definitions = definitions(c, conjuncts)
	head := make([]word, len(c.Head.Args))
	for i, arg := range c.Head.Args {
		head[i] = t.variable(parameter(i), c.Head.Pred.Sorts[i])
		for s.definitions[arg] != nil {
			arg = s.definitions[arg]
		}
		if arg.Op() == smtlib.OpVar && s.words[arg] == nil {
			s.words[arg] = head[i]
		}
	}
	for _, atom := range c.Body {
		for i, arg := range atom.Args {
			if arg.Op() == smtlib.OpVar && s.words[arg] == nil {
				s.bind(arg, i)
			}
		}
	}
	r := &rule{clause: c}
	var arguments word
	for _, atom := range c.Body {
		args := s.wordsOf(atom.Args)
		r.body = append(r.body, application{t.newOperation(), args})
		arguments = append(arguments, slices.Concat(args...)...)
	}
	parts := slices.Concat(s.wordsOf(conjuncts)...)
	for i, arg := range c.Head.Args {
		parts = append(parts, t.equal(head[i], s.word(arg)))
	}
	r.transition = t.eliminate(parts, t.support(arguments...))
	return r
}

// definitions picks an equality for variables that no body atom binds. A variable is defined as
// another only once that one has a source, so no chain of variables is a cycle.
func definitions(c *chc.Clause, conjuncts []*smtlib.Term) map[*smtlib.Term]*smtlib.Term {
	defined, produced := map[*smtlib.Term]*smtlib.Term{}, map[*smtlib.Term]bool{}
	for _, atom := range c.Body {
		for _, arg := range atom.Args {
			produced[arg] = true
		}
	}
	open := func(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar && !produced[t] && defined[t] == nil }
	for before := -1; before < len(defined); {
		before = len(defined)
		for _, conjunct := range conjuncts {
			if conjunct.Op() != smtlib.OpEq {
				continue
			}
			if a, b := conjunct.Arg(0), conjunct.Arg(1); open(a) && !open(b) {
				defined[a] = b
			} else if open(b) && !open(a) {
				defined[b] = a
			}
		}
	}
	return defined
}

// support returns the set of owners that roots depend on.
func (t *table) support(roots ...bdd) *big.Int {
	owners, seen := new(big.Int), t.newOperation()
	var visit func(bdd)
	visit = func(f bdd) {
		if f <= always {
			return
		}
		if _, ok := t.recall(f, never, seen); !ok {
			n := t.nodes[f]
			owners.SetBit(owners, int(n.level.owner()), 1)
			visit(n.low)
			visit(n.high)
			t.remember(f, never, seen, always)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	return owners
}

type part struct {
	formula bdd
	owners  *big.Int
}

// eliminate conjoins formulas, and quantifies all owners but the parameters and those in keep.
func (t *table) eliminate(formulas []bdd, keep *big.Int) bdd {
	var parts []part
	for _, f := range formulas {
		if f != always {
			parts = append(parts, part{f, t.support(f)})
		}
	}
	for {
		victim, found := rarest(parts, keep)
		if !found {
			break
		}
		joint, last := always, always
		parts = slices.DeleteFunc(parts, func(p part) bool {
			holds := p.owners.Bit(int(victim)) == 1
			if holds {
				joint, last = t.and(joint, last), p.formula
			}
			return holds
		})
		joint = t.project(t.projection(func(o owner) bool { return o == victim }), joint, last)
		parts = append(parts, part{joint, t.support(joint)})
	}
	result := always
	for _, p := range parts {
		result = t.and(result, p.formula)
	}
	return result
}

// rarest returns the owner to eliminate that the fewest parts depend on.
func rarest(parts []part, keep *big.Int) (best owner, found bool) {
	var counts []int
	for _, p := range parts {
		for o := range p.owners.BitLen() {
			if o == len(counts) {
				counts = append(counts, 0)
			}
			counts[o] += int(p.owners.Bit(o))
		}
	}
	for o, count := range counts {
		if count > 0 && !owner(o).isParameter() && keep.Bit(o) == 0 && (!found || count < counts[best]) {
			best, found = owner(o), true
		}
	}
	return best, found
}

// premises says that body atom i holds in relations[i], for each i.
func (t *table) premises(r *rule, relations []bdd) bdd {
	result := always
	for i, atom := range r.body {
		result = t.and(result, t.apply(atom, relations[i]))
	}
	return result
}
