package randomchc

import (
	"fmt"
	"slices"
	"strings"
)

type sort struct {
	name string
	bits int
}

var (
	boolean = sort{"Bool", 1}
	bits1   = sort{"(_ BitVec 1)", 1}
	bits2   = sort{"(_ BitVec 2)", 2}
	record  = sort{name: "Record"}
	// The bits of an infinite sort count the values that serve as its constants.
	integer = sort{"Int", 2}
	pair    = sort{"Pair", 2}
	variant = sort{"Variant", 2}
)

func arrayOf(index, elem sort) sort {
	return sort{apply("Array", index.name, elem.name), elem.bits << index.bits}
}

func (s sort) literal(value int) string {
	switch {
	case s == boolean:
		return fmt.Sprint(value == 1)
	case s == integer:
		return number(value)
	case s == pair:
		return apply("pair", number(value/2), boolean.literal(value%2))
	case s == variant && value == 0:
		return "nothing"
	case s == variant:
		return apply("just", pair.literal(value-1))
	}
	return fmt.Sprintf("#b%0*b", s.bits, value)
}

// filled returns the array of sort s that holds value everywhere.
func (s sort) filled(value string) string { return apply(apply("as const", s.name), value) }

func apply(operator string, args ...string) string {
	if len(args) == 0 {
		return operator
	}
	return "(" + operator + " " + strings.Join(args, " ") + ")"
}

func and(terms ...string) string { return junction("and", "true", terms) }
func or(terms ...string) string  { return junction("or", "false", terms) }
func not(term string) string     { return apply("not", term) }

func junction(operator, neutral string, terms []string) string {
	switch len(terms) {
	case 0:
		return neutral
	case 1:
		return terms[0]
	}
	return apply(operator, terms...)
}

// A variable of a program has a term for its value at each point of a clause.
type variable struct {
	name string
	sort sort
}

// A predicate's parameters are named after the program variables that they hold.
type predicate struct {
	name   string
	params []variable
	// counter is the value of the parameter pc, where several locations share a predicate.
	counter string
}

func (p *predicate) declaration() string {
	var sorts []string
	for _, param := range p.params {
		sorts = append(sorts, param.sort.name)
	}
	return fmt.Sprintf("(declare-fun %s (%s) Bool)\n", p.name, strings.Join(sorts, " "))
}

func (g *generator) declare(name string, params []variable) *predicate {
	p := &predicate{name: name, params: slices.Clone(params)}
	if g.chance(50) {
		shuffle(g, p.params)
	}
	g.predicates = append(g.predicates, p)
	return p
}

// A clause is built by running a program symbolically.
type clause struct {
	*generator
	scope   []variable // of the program
	current map[string]string
	// callable lists the procedures that may be called here.
	callable []*procedure

	vars      []variable
	atoms     []string
	conjuncts []string
	// foretold are variables that have been used already, and wait for their values.
	foretold []variable
}

func (g *generator) newClause(scope []variable) *clause {
	return &clause{generator: g, scope: scope, current: map[string]string{}, callable: g.procedures}
}

func (c *clause) fresh(name string, s sort) string {
	v := variable{fmt.Sprint(name, len(c.vars)), s}
	c.vars = append(c.vars, v)
	return v.name
}

// value returns the term that v holds. A variable without one may hold anything.
func (c *clause) value(v variable) string {
	if c.current[v.name] == "" {
		c.current[v.name] = c.fresh(v.name, v.sort)
	}
	return c.crossed(c.current[v.name], v.sort)
}

// crossed sometimes takes another variable of the clause for term, which leads to data flow that
// no program has.
func (c *clause) crossed(term string, s sort) string {
	if c.risks(crossedWires, 6) {
		if others := ofSort(c.vars, s); len(others) > 0 {
			return pick(c.generator, others...).name
		}
	}
	return term
}

func ofSort(vars []variable, s sort) []variable {
	return slices.DeleteFunc(slices.Clone(vars), func(v variable) bool { return v.sort != s })
}

// named returns the variables in scope that have one of the names.
func (c *clause) named(names ...string) []variable {
	return slices.DeleteFunc(slices.Clone(c.scope), func(v variable) bool { return !slices.Contains(names, v.name) })
}

func (c *clause) heaps() []variable    { return c.named("m", "n") }
func (c *clause) pointers() []variable { return c.named("p", "q", "r") }

func (c *clause) assume(condition string) { c.conjuncts = append(c.conjuncts, condition) }

func (g *generator) equal(a, b string) string {
	if g.chance(50) {
		a, b = b, a
	}
	return apply("=", a, b)
}

// maybeName returns term, or a variable that is defined to equal it.
func (c *clause) maybeName(name string, s sort, term string) string {
	if len(term) < 120 && c.chance(55) {
		return term
	}
	v := c.fresh(name, s)
	c.assume(c.equal(v, term))
	return v
}

func (c *clause) assign(v variable, term string) {
	c.current[v.name] = c.maybeName(v.name, v.sort, term)
}

// enter adds a body atom of p, which gives its parameters their values.
func (c *clause) enter(p *predicate) {
	args := make([]string, len(p.params))
	for i, param := range p.params {
		switch {
		case param.name == "pc":
			args[i] = c.maybeName("pc", param.sort, p.counter)
		case param.sort == record:
			args[i] = c.fresh("h", record)
			c.assign(variable{"m", c.heap}, apply("cells", args[i]))
			c.assign(variable{"x", c.cell}, apply("tag", args[i]))
		default:
			args[i] = c.crossed(c.fresh(param.name, param.sort), param.sort)
			c.current[param.name] = args[i]
		}
	}
	c.atoms = append(c.atoms, apply(p.name, args...))
}

// argument returns the current value of a parameter of p.
func (c *clause) argument(p *predicate, param variable) string {
	switch {
	case param.name == "pc":
		return c.maybeName("pc", param.sort, p.counter)
	case param.sort != record:
		return c.value(param)
	}
	packed := apply("record", c.value(variable{"m", c.heap}), c.value(variable{"x", c.cell}))
	if others := ofSort(c.vars, record); len(others) > 0 && c.chance(25) {
		packed = apply("ite", c.condition(), packed, others[0].name)
	}
	return c.maybeName("h", record, packed)
}

// leave completes the clause with a head of p.
func (c *clause) leave(p *predicate) {
	c.fulfil()
	args := make([]string, len(p.params))
	for i, param := range p.params {
		args[i] = c.argument(p, param)
	}
	c.clauses = append(c.clauses, c.implies(apply(p.name, args...)))
}

// implies prints the clause with a head and further conjuncts.
func (c *clause) implies(head string, more ...string) string {
	premises := slices.Concat(c.atoms, c.conjuncts, more)
	if c.chance(50) {
		shuffle(c.generator, premises)
	}
	formula := apply("=>", and(premises...), head)
	if len(c.vars) > 0 {
		var bound []string
		for _, v := range c.vars {
			bound = append(bound, apply(v.name, v.sort.name))
		}
		formula = fmt.Sprintf("(forall (%s)\n  %s)", strings.Join(bound, " "), formula)
	}
	return apply("assert", formula) + "\n"
}
