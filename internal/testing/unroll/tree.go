package unroll

// All derivations up to a height, as one formula. A node stands for a predicate at one place of
// the tree, and chooses one of its clauses. Alternatives share the nodes below them, so that a
// linear system grows only linearly with the height.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

const maxChoices = 300

type place struct {
	pred   *chc.Predicate
	height int
	path   string // a byte for each step down from the root
}

type node struct {
	args    []*smtlib.Term
	choices []choice
}

type choice struct {
	selector *smtlib.Term
	clause   *chc.Clause
	premises []*node
}

func (n *node) selectors() (selectors []*smtlib.Term) {
	for _, c := range n.choices {
		selectors = append(selectors, c.selector)
	}
	return selectors
}

type unrolling struct {
	system *chc.System
	// lowest has the height of each predicate's lowest tree, whatever the constraints.
	lowest   map[*chc.Predicate]int
	nodes    map[place]*node
	formulas []*smtlib.Term
}

// unroll returns no root if no tree is low enough. A nil goal stands for false.
func unroll(system *chc.System, goal *chc.Predicate, height int) (u *unrolling, root *node, err error) {
	u = &unrolling{system: system, lowest: map[*chc.Predicate]int{}, nodes: map[place]*node{}}
	for h := 1; h <= height; h++ {
		for _, c := range system.Clauses {
			if u.lowest[c.Head.Pred] == 0 && u.fits(c, h) {
				u.lowest[c.Head.Pred] = h
			}
		}
	}
	if u.lowest[goal] == 0 {
		return u, nil, nil
	}
	root = u.node(place{goal, height, ""})
	if len(u.formulas) > maxChoices {
		return nil, nil, ErrUndecided
	}
	u.formulas = append(u.formulas, smtlib.Or(root.selectors()...))
	return u, root, nil
}

func (u *unrolling) fits(c *chc.Clause, height int) bool {
	return !slices.ContainsFunc(c.Body, func(a chc.Atom) bool { return u.lowest[a.Pred] == 0 || u.lowest[a.Pred] >= height })
}

func (u *unrolling) node(at place) *node {
	if u.nodes[at] != nil {
		return u.nodes[at]
	}
	n := &node{}
	u.nodes[at] = n
	if at.pred != nil {
		for _, sort := range at.pred.Sorts {
			n.args = append(n.args, smtlib.NewVar("arg", sort))
		}
	}
	for _, c := range u.system.Clauses {
		if c.Head.Pred == at.pred && u.fits(c, at.height) && len(u.formulas) <= maxChoices {
			n.choices = append(n.choices, u.choice(c, at, n.args))
		}
	}
	return n
}

func (u *unrolling) choice(c *chc.Clause, at place, head []*smtlib.Term) choice {
	result := choice{selector: smtlib.NewVar("taken", smtlib.Bool), clause: c}
	vars := c.Vars()
	values := smtlib.FreshCopies(vars)
	var conjuncts []*smtlib.Term
	for i, atom := range c.Body {
		premise := u.node(place{atom.Pred, at.height - 1, at.path + string(u.branch(c, i))})
		result.premises, conjuncts = append(result.premises, premise), append(conjuncts, smtlib.Or(premise.selectors()...))
		for j, arg := range atom.Args {
			if v := slices.Index(vars, arg); v >= 0 {
				values[v] = premise.args[j]
			}
		}
	}
	c = c.Map(smtlib.NewSubstitution(vars, values).Apply)
	for i, atom := range c.Body {
		conjuncts = append(conjuncts, equal(atom.Args, result.premises[i].args))
	}
	u.formulas = append(u.formulas, smtlib.Implies(result.selector, smtlib.And(append(conjuncts, c.Constraint, equal(head, c.Head.Args))...)))
	return result
}

// branch ranks a body atom, by the declarations from the last to the first. Callers tend to be
// declared after callees, so the main line of a program keeps one path however bodies are ordered.
func (u *unrolling) branch(c *chc.Clause, atom int) (rank rune) {
	order := func(i int) int { return slices.Index(u.system.Predicates, c.Body[i].Pred) }
	for other := range c.Body {
		if order(other) > order(atom) || order(other) == order(atom) && other < atom {
			rank++
		}
	}
	return rank
}

func equal(a, b []*smtlib.Term) *smtlib.Term {
	var equalities []*smtlib.Term
	for i := range a {
		if a[i] != b[i] {
			equalities = append(equalities, smtlib.Eq(a[i], b[i]))
		}
	}
	return smtlib.And(equalities...)
}
