package peel

import "github.com/chcsplit/chcsplit/smtlib"

// A Cache remembers plans. The zero value is ready.
type Cache struct {
	variables map[*smtlib.Term][]*smtlib.Term
	plans     map[rankedConstraint]*Plan
}

// A rankedConstraint has one byte for the rank of each of its variables, bound ones included.
type rankedConstraint struct {
	constraint *smtlib.Term
	ranks      string
}

// Plan returns what New does. The plan must not be changed.
func (c *Cache) Plan(constraint *smtlib.Term, rank func(variable *smtlib.Term) Rank) *Plan {
	if c.plans == nil {
		c.variables, c.plans = map[*smtlib.Term][]*smtlib.Term{}, map[rankedConstraint]*Plan{}
	}
	if _, known := c.variables[constraint]; !known {
		c.variables[constraint] = new(peeler).variables(constraint)
	}
	ranks := make([]byte, len(c.variables[constraint]))
	for i, v := range c.variables[constraint] {
		ranks[i] = byte(rank(v))
	}
	key := rankedConstraint{constraint, string(ranks)}
	if c.plans[key] == nil {
		c.plans[key] = New(constraint, rank)
	}
	return c.plans[key]
}
