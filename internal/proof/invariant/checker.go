package invariant

// Showing that one clause preserves the lemmas of its head.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// goalsPerSession bounds the life of a solver, whose checks slow down with all that it has seen.
	goalsPerSession = 24
	// maxRounds bounds how often one goal is tried again with more instances.
	maxRounds = 40
)

// A checker holds the proofs of one clause.
type checker struct {
	in      *Induction
	clause  *chc.Clause
	rank    int
	waiting bool
	proofs  map[*Lemma]*Proof

	// The rest is made when first needed.
	formulas  []*smtlib.Term
	witnesses []*smtlib.Term
	observed  []*smtlib.Term
	addresses []address
	constants map[*smtlib.Term]*smtlib.Term // for each bound variable
	// unchanged has the instances of the premises at those constants. A goal among them needs no check.
	unchanged map[*smtlib.Term]Premise
	listed    map[atomLemma]bool
	session   *prover.Session
	goals     int
}

type atomLemma struct {
	atom  int
	lemma *Lemma
}

// establish proves or drops each lemma of the head, and then those that replace them.
func (c *checker) establish() {
	in, head := c.in, c.clause.Head.Pred
	pending := slices.DeleteFunc(in.Lemmas(head), func(l *Lemma) bool { return c.proofs[l].stands() })
	if len(pending) > 0 && !in.Budget.Exhausted() {
		c.listUnchanged()
	}
	for i, l := range pending {
		if in.Budget.Exhausted() {
			in.drop(slices.DeleteFunc(pending[i:], func(l *Lemma) bool { return !l.alive }))
			return
		}
		if !l.alive || c.proofs[l].stands() {
			continue
		}
		proof, failure := c.prove(l)
		if proof != nil {
			c.proofs[l] = proof
			continue
		}
		c.refute(l, failure, pending[i+1:])
	}
}

// refute drops a lemma, and those of the others that the same counter-model breaks.
func (c *checker) refute(l *Lemma, failure *search, others []*Lemma) {
	state := failure.stateOf(c.clause.Head, l)
	broken, states := []*Lemma{l}, []*State{state}
	for _, other := range others {
		if !other.alive {
			continue
		}
		if where := state.breaking(other); where != nil {
			broken, states = append(broken, other), append(states, where)
		}
	}
	c.in.drop(broken)
	for i, l := range broken {
		if l.Weaken != nil {
			c.in.Propose(l.pred, l.Weaken(states[i])...)
		}
	}
	c.session.Settle()
}

func (c *checker) prepare() {
	if c.constants != nil {
		return
	}
	c.constants, c.unchanged, c.listed = map[*smtlib.Term]*smtlib.Term{}, map[*smtlib.Term]Premise{}, map[atomLemma]bool{}
	c.witnesses = differenceWitnesses(c.clause.Constraint)
	c.formulas = slices.Concat(c.in.Given(c.clause), []*smtlib.Term{c.clause.Constraint}, c.witnesses)
	for _, atom := range c.clause.Atoms() {
		c.observed = append(c.observed, atom.Args...)
	}
	c.addresses = appendAddresses(nil, 0, append(c.clause.Terms(), c.witnesses...)...)
}

// differenceWitnesses names a cell in which two arrays differ, if they do, for each comparison of arrays
// that may be false. Lemmas can then be used at that cell. The names are new, so this assumes nothing.
func differenceWitnesses(constraint *smtlib.Term) (witnesses []*smtlib.Term) {
	stated := smtlib.Conjuncts(constraint)
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpEq && t.Arg(0).Sort().IsArray() && !slices.Contains(stated, t) {
			x, y := t.Arg(0), t.Arg(1)
			for x.Sort().IsArray() {
				cell := smtlib.NewVar("differing", x.Sort().Index())
				x, y = smtlib.Select(x, cell), smtlib.Select(y, cell)
			}
			witnesses = append(witnesses, smtlib.Or(t, smtlib.Distinct(x, y)))
		}
		return t.HasArray() && !t.IsQuantifier()
	}, constraint)
	return witnesses
}

// cellsOf returns the constants that stand for the bound variables of a goal.
func (c *checker) cellsOf(l *Lemma) []*smtlib.Term {
	cells := make([]*smtlib.Term, len(l.bound))
	for i, k := range l.bound {
		if c.constants[k] == nil {
			c.constants[k] = smtlib.NewVar("cell", k.Sort())
		}
		cells[i] = c.constants[k]
	}
	return cells
}

func (c *checker) instance(atom chc.Atom, l *Lemma, cells []*smtlib.Term) Instance {
	return Instance{Vocabulary: c.in.Vocabularies[atom.Pred], Args: atom.Args, Ghosts: l.bound, Cells: cells}
}

func (c *checker) premise(atom int, l *Lemma, cells []*smtlib.Term) Premise {
	c.in.Budget.Charge(4)
	return Premise{atom, l, cells, c.instance(c.clause.Body[atom], l, cells).Apply(l.Body)}
}

func (c *checker) listUnchanged() {
	c.prepare()
	for i, atom := range c.clause.Body {
		for _, l := range c.in.places[atom.Pred].lemmas {
			if key := (atomLemma{i, l}); !c.listed[key] {
				premise := c.premise(i, l, c.cellsOf(l))
				c.listed[key], c.unchanged[premise.Formula] = true, premise
			}
		}
	}
}

// prove returns a proof, or else the search that ended in a counter-model, or neither.
func (c *checker) prove(l *Lemma) (*Proof, *search) {
	c.prepare()
	c.in.Budget.Charge(4)
	cells := c.cellsOf(l)
	goal := c.instance(c.clause.Head, l, cells).Apply(l.Body)
	if goal == smtlib.True {
		return &Proof{Cells: cells}, nil
	}
	for _, formula := range []*smtlib.Term{smtlib.False, goal} {
		if premise, known := c.unchanged[formula]; known && premise.Lemma.alive {
			return &Proof{Uses: []Premise{premise}, Cells: cells}, nil
		}
	}
	if c.goals%goalsPerSession == 0 {
		c.session = c.in.Budget.prover.Open(c.formulas...)
	}
	c.goals++
	s := newSearch(c, goal, cells)
	if s.run() {
		return &Proof{Uses: s.uses, Cells: cells}, nil
	}
	return nil, s
}
