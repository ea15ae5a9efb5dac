package randomchc

// Programs pass arguments in orderly ways. These systems do not: they are sparse and arbitrary,
// with joins, patterns and calls that feed each other.

import (
	"math/big"
	"math/rand/v2"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type sparseGenerator struct {
	*rand.Rand
	sort       *smtlib.Sort
	variables  []*smtlib.Term
	predicates []*chc.Predicate
}

// Sparse returns a system of arbitrary clauses over narrow bit-vectors, without arrays.
func Sparse(seed uint64) *chc.System {
	g := &sparseGenerator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.sort = smtlib.BitVec(1 + g.IntN(2))
	for range 3 + g.IntN(4) {
		g.variables = append(g.variables, smtlib.NewVar("x", g.sort))
	}
	for range 1 + g.IntN(3) {
		pred := &chc.Predicate{Name: "P"}
		for range g.IntN(5) {
			pred.Sorts = append(pred.Sorts, g.sort)
		}
		g.predicates = append(g.predicates, pred)
	}
	var clauses []*chc.Clause
	for i, pred := range g.predicates {
		clauses = append(clauses, g.clause(pred, min(i, g.IntN(3)), g.predicates[:i]))
		for range g.IntN(3) {
			clauses = append(clauses, g.clause(pred, 1+g.IntN(2), g.predicates))
		}
	}
	for range 1 + g.IntN(2) {
		clauses = append(clauses, g.clause(nil, 1+g.IntN(2), g.predicates))
	}
	return &chc.System{Predicates: g.predicates, Clauses: clauses}
}

func (g *sparseGenerator) clause(head *chc.Predicate, atoms int, callable []*chc.Predicate) *chc.Clause {
	c := &chc.Clause{Constraint: smtlib.True}
	for range atoms {
		c.Body = append(c.Body, g.atom(callable[g.IntN(len(callable))], 12))
	}
	conjuncts := 1 + g.IntN(2)
	if head != nil {
		c.Head, conjuncts = g.atom(head, 3), g.IntN(5)/2
	}
	for range conjuncts {
		c.Constraint = smtlib.And(c.Constraint, g.formula())
	}
	return c
}

// atom has distinct variables, mostly in their order, but for one argument in every oneIn.
func (g *sparseGenerator) atom(pred *chc.Predicate, oneIn int) chc.Atom {
	atom, offset := chc.Atom{Pred: pred}, g.IntN(2)*g.IntN(len(g.variables))
	for i := range pred.Sorts {
		arg := g.variables[(offset+i)%len(g.variables)]
		if g.IntN(oneIn) == 0 {
			arg = g.term()
		}
		atom.Args = append(atom.Args, arg)
	}
	return atom
}

func (g *sparseGenerator) variable() *smtlib.Term { return g.variables[g.IntN(len(g.variables))] }

func (g *sparseGenerator) number() *smtlib.Term {
	return smtlib.Number(big.NewRat(g.Int64N(4), 1), g.sort)
}

func (g *sparseGenerator) term() *smtlib.Term {
	switch g.IntN(5) {
	case 0, 1:
		return g.number()
	case 2:
		return smtlib.Ite(smtlib.Eq(g.variable(), g.number()), g.number(), g.number())
	}
	return g.variable()
}

func (g *sparseGenerator) formula() *smtlib.Term {
	switch g.IntN(7) {
	case 0, 1:
		return smtlib.Or(g.formula(), g.formula())
	case 2:
		return smtlib.Distinct(g.variable(), g.term(), g.term())
	case 3, 4:
		return smtlib.Distinct(g.variable(), g.term())
	}
	return smtlib.Eq(g.variable(), g.term())
}
