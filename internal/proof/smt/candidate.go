package smt

// Examining a candidate model, once all needs are met.

import (
	"encoding/binary"
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// stepsPerNeed is the effort of examining one node or literal.
const stepsPerNeed = 4

type candidate struct {
	rounds int // of the current check
	// exact says that a candidate without faults is a model.
	exact  bool
	faults [][]sat.Lit // valid clauses that it makes false
	visits int
	truths map[int]truth
}

// examine accepts the candidate, or rules it out by a decision or by lemmas.
func (s *Solver) examine() (sat.Lit, status.Status) {
	s.steps += int64(stepsPerNeed * len(s.needs))
	var leaves []*node
	var lits []sat.Lit
	for _, n := range s.needs {
		if n.node != nil && n.node.leaf {
			leaves = append(leaves, n.node)
		} else if n.node == nil && n.clause == nil {
			lits = append(lits, n.lit)
		}
	}
	s.tableau.Spread(s.rounds == 0)
	s.rounds++
	for _, n := range leaves {
		if !s.valueOfSum(n.value).IsInt() && !s.tableau.Round(n.value.monomials[0].Var) {
			return s.branch(n), sat.Open
		}
	}
	s.faults, s.exact = s.faults[:0], !slices.ContainsFunc(leaves, func(n *node) bool { return !n.isUnderstood() })
	s.examineDisequalities(lits)
	if len(s.faults) == 0 {
		s.examineFunctions(leaves)
		s.examineArrays(leaves, lits)
	}
	if len(s.faults) == 0 {
		return sat.True, status.Sat
	}
	for _, lemma := range s.faults {
		s.learn(lemma)
	}
	return sat.True, sat.Open
}

func (s *Solver) learn(lemma []sat.Lit) {
	s.key = s.key[:0]
	for _, l := range lemma {
		s.key = binary.AppendUvarint(s.key, uint64(l))
	}
	s.lemmas = append(s.lemmas, lemma)
	if !s.learnt[string(s.key)] {
		s.learnt[string(s.key)] = true
		s.sat.Add(lemma...)
	}
}

// branch returns a bound that excludes the fractional value of n, on the nearer side.
func (s *Solver) branch(n *node) sat.Lit {
	var split sum
	for _, m := range s.tableau.Branch(n.value.monomials[0].Var) {
		split = split.plus(m.Factor, sum{monomials: s.unknowns[m.Var].parts})
	}
	value := s.valueOfSum(split)
	if value.IsInt() || split.isHuge() {
		split, value = n.value, s.valueOfSum(n.value)
	}
	below := s.lessOrEqual(split, constant(value.Floor()))
	if value.Sub(value.Floor()).Cmp(value.Ceil().Sub(value)) > 0 {
		return below.Not()
	}
	return below
}

func (s *Solver) examineDisequalities(lits []sat.Lit) {
	for _, l := range lits {
		switch m := s.meanings[l.Var()]; {
		case m.kind == equalTo && l.Negated() && s.compare(&m):
			below, above := s.atom(atMost, m.subject, m.limit.Add(minusOne)), s.atom(atMost, m.subject, m.limit).Not()
			s.faults = append(s.faults, []sat.Lit{above, below, l.Not()})
		case m.kind == allDistinct && !l.Negated():
			s.steps += int64(stepsPerNeed * len(m.nodes))
			holders := make(map[rational.Key]*node, len(m.nodes))
			for _, n := range m.nodes {
				value := s.valueOf(n).Key()
				if other := holders[value]; other != nil {
					s.faults = append(s.faults, []sat.Lit{s.equal(n, other).Not(), l.Not()})
				}
				holders[value] = n
			}
		}
	}
}

// valueOf returns a number that stands for the value of a relevant node. All arrays differ.
func (s *Solver) valueOf(n *node) rational.Number {
	switch sort := n.term.Sort(); {
	case sort.IsArray():
		return rational.Int(int64(n.id))
	case sort == smtlib.Bool && s.sat.IsTrue(n.truth):
		return rational.One
	}
	return s.valueOfSum(n.value)
}

func (s *Solver) agree(a, b *node) bool {
	if a == b || !a.term.Sort().IsArray() {
		return s.valueOf(a).Equal(s.valueOf(b))
	}
	l, known := s.equalities[ordered(a, b)]
	return known && s.meanings[l.Var()].relevant && s.sat.IsTrue(l)
}

type application struct {
	op       smtlib.Op
	function *smtlib.Func
	sort     *smtlib.Sort // of the first operand, which tells overloaded operators apart
	operands string
}

// examineFunctions finds applications whose operands agree, and whose results do not.
func (s *Solver) examineFunctions(leaves []*node) {
	first := map[application]*node{}
	for _, n := range leaves {
		if len(n.args) == 0 || n.term.Op() == smtlib.OpSelect || n.term.Op() == smtlib.OpStore || n.term.Op() == smtlib.OpConstArray {
			continue
		}
		s.steps += stepsPerNeed
		s.key = s.key[:0]
		for _, arg := range n.args {
			s.key = s.valueOf(arg).AppendKey(s.key)
		}
		key := application{n.term.Op(), n.term.Func(), n.term.Arg(0).Sort(), string(s.key)}
		if other := first[key]; other == nil {
			first[key] = n
		} else if !s.agree(n, other) {
			lemma := []sat.Lit{s.equal(n, other)}
			for i, arg := range n.args {
				lemma = append(lemma, s.equal(arg, other.args[i]).Not())
			}
			s.faults = append(s.faults, lemma)
		}
	}
}
