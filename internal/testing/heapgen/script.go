package heapgen

import (
	"fmt"
	"slices"
	"strings"
)

// A script is a program on its way to becoming clauses.
type script struct {
	*program
	clauses []*clause
}

// An atom's arguments are terms with their sorts, from which its predicate is declared.
type atom struct {
	predicate string
	args      []variable
}

// after returns a with first in front of its arguments.
func (a atom) after(first ...variable) atom { return atom{a.predicate, slices.Concat(first, a.args)} }

func (a atom) String() string { return apply(a.predicate, renaming{}.values(a.args)...) }

// A clause is built by symbolic execution. It is a query until it gets a head.
type clause struct {
	vars      []variable
	body      []atom
	conjuncts []string
	head      atom
	current   renaming // the value of each variable of the program
}

func (s *script) clause(state []variable) *clause {
	c := &clause{vars: slices.Clone(state), current: renaming{}}
	s.clauses = append(s.clauses, c)
	return c
}

func (c *clause) atom(predicate string, vars []variable) atom {
	a := atom{predicate: predicate}
	for _, v := range vars {
		a.args = append(a.args, variable{c.current.of(v.name), v.sort})
	}
	return a
}

func (c *clause) call(a atom) { c.body = append(c.body, a) }

// fresh makes a new variable of the clause the value of v.
func (c *clause) fresh(v variable) string {
	name := numbered(v.name+"_", len(c.vars))
	c.vars = append(c.vars, variable{name, v.sort})
	c.current[v.name] = name
	return name
}

func (c *clause) assume(conditions ...string) {
	for _, condition := range conditions {
		c.conjuncts = append(c.conjuncts, c.current.of(condition))
	}
}

func (c *clause) pick(s statement) {
	for _, local := range s.locals {
		c.fresh(local)
	}
	c.assume(s.guards...)
}

func (c *clause) assign(assigns []assignment) {
	values := make([]string, len(assigns))
	for i, a := range assigns {
		values[i] = c.current.of(a.value)
	}
	for i, a := range assigns {
		target := c.vars[slices.IndexFunc(c.vars, func(v variable) bool { return v.name == a.target })]
		c.conjuncts = append(c.conjuncts, apply("=", c.fresh(target), values[i]))
	}
}

func (c *clause) execute(s statement) {
	c.pick(s)
	c.assign(s.assigns)
}

// atoms returns the body, and the head if there is one.
func (c *clause) atoms() []*atom {
	var atoms []*atom
	for i := range c.body {
		atoms = append(atoms, &c.body[i])
	}
	if c.head.predicate != "" {
		atoms = append(atoms, &c.head)
	}
	return atoms
}

func (c *clause) String() string {
	var bound, premises []string
	for _, v := range c.vars {
		bound = append(bound, apply(v.name, v.sort))
	}
	for _, a := range c.body {
		premises = append(premises, a.String())
	}
	premise, head := "true", "false"
	premises = append(premises, c.conjuncts...)
	if len(premises) > 0 {
		premise = apply("and", premises...)
	}
	if c.head.predicate != "" {
		head = c.head.String()
	}
	return fmt.Sprintf("(assert (forall (%s)\n  (=> %s %s)))\n", strings.Join(bound, " "), premise, head)
}

func (s *script) text(known Case) string {
	var text strings.Builder
	if known.Blocks > 0 {
		fmt.Fprintf(&text, "; blocks: %d\n", known.Blocks)
	}
	status := "unsat"
	if known.Sat {
		status = "sat"
	}
	fmt.Fprintf(&text, "(set-logic HORN)\n(set-info :status %s)\n%s", status, s.datatypes)
	declared := map[string]bool{}
	for _, c := range s.clauses {
		for _, a := range c.atoms() {
			if declared[a.predicate] {
				continue
			}
			declared[a.predicate] = true
			var sorts []string
			for _, arg := range a.args {
				sorts = append(sorts, arg.sort)
			}
			fmt.Fprintf(&text, "(declare-fun %s (%s) Bool)\n", a.predicate, strings.Join(sorts, " "))
		}
	}
	for _, c := range s.clauses {
		text.WriteString(c.String())
	}
	return text.String() + "(check-sat)\n"
}
