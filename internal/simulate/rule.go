package simulate

// Clauses made ready for evaluation, and one application of a clause.

import (
	"cmp"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// maxAttempts is how often random values may fail a clause before it counts as disabled.
	maxAttempts = 4
	// solverLimit is the work that the prover may spend on one application.
	solverLimit = 5_000
)

type rule struct {
	*chc.Clause
	nodes     map[*smtlib.Term]*node
	body      [][]*node
	head      []*node
	conjuncts []*node
	vars      []*node
	carriers  []chc.Atom
	// weight is how much the present run likes the rule.
	weight int
	// The prover is asked about a rule after ever more failures, for as long as it does not help.
	failures, patience int
}

// newRule returns nil for a clause with a variable or an argument that has no concrete values.
func newRule(c *chc.Clause) *rule {
	lacksValues := func(t *smtlib.Term) bool { return !hasValues(t.Sort()) }
	if slices.ContainsFunc(c.Vars(), lacksValues) || slices.ContainsFunc(c.Terms(), lacksValues) {
		return nil
	}
	r := &rule{Clause: c, nodes: map[*smtlib.Term]*node{}, carriers: Carriers(c), patience: 1}
	var compile func(terms []*smtlib.Term) []*node
	compile = func(terms []*smtlib.Term) []*node {
		nodes := make([]*node, len(terms))
		for i, t := range terms {
			if r.nodes[t] == nil {
				n := &node{term: t, op: t.Op()}
				number, isNumber := numberOf(t)
				isDeclared := t.Op() == smtlib.OpApply && t.Func().Kind() != smtlib.FuncTheory
				switch {
				case isNumber:
					n.value.Number, n.known = number, always
				case isDeclared || t.IsLiteral() || t.IsQuantifier() || slices.ContainsFunc(t.Args(), lacksValues):
					n.op = opaque
				default:
					n.args = compile(t.Args())
				}
				r.nodes[t] = n
			}
			nodes[i] = r.nodes[t]
		}
		return nodes
	}
	for _, atom := range c.Body {
		r.body = append(r.body, compile(atom.Args))
	}
	r.head, r.conjuncts = compile(c.Head.Args), compile(smtlib.Conjuncts(c.Constraint))
	r.vars = compile(c.Vars())
	// Equations leave no choice, so they come before the conditions that would make one.
	isCondition := func(n *node) int64 { return truth(n.op != smtlib.OpEq && n.op != smtlib.OpVar).Number }
	slices.SortStableFunc(r.conjuncts, func(a, b *node) int { return cmp.Compare(isCondition(a), isCondition(b)) })
	return r
}

// entry returns the body atom that a run comes in by, if it is at pred, or else -1.
func (r *rule) entry(pred *chc.Predicate) int {
	for _, carrier := range r.carriers {
		if carrier.Pred == pred {
			return slices.IndexFunc(r.Body, func(atom chc.Atom) bool { return atom.Pred == pred && slices.Equal(atom.Args, carrier.Args) })
		}
	}
	return -1
}

// A binding gives values to the arguments of an atom.
type binding struct {
	args   []*node
	values []Value
}

// satisfy looks for values that agree with the bindings and make the constraint true. They stay in
// the rule's nodes until the next attempt.
func (s *Simulator) satisfy(r *rule, bindings []binding) bool {
	for range maxAttempts {
		s.begin()
		if s.holds(r, bindings) {
			return true
		}
		if !s.hasChosen {
			return false
		}
	}
	r.failures++
	if r.failures < r.patience || r.IsQuery() && s.visit != nil {
		return false
	}
	s.begin()
	isSolved := s.solve(r, bindings) && s.holds(r, bindings)
	if !isSolved {
		r.patience *= 2
	}
	r.failures = 0
	return isSolved
}

func (s *Simulator) holds(r *rule, bindings []binding) bool {
	for _, b := range bindings {
		for i, arg := range b.args {
			if arg.op == smtlib.OpVar && !s.isKnown(arg) {
				s.set(arg, b.values[i])
			}
		}
		s.steps += int64(len(b.args))
	}
	// What is settled already is tested first, so that a clause that is disabled fails without a choice.
	for _, conjunct := range r.conjuncts {
		if !s.isOpen(conjunct) && conjunct.value.Number == 0 {
			return false
		}
	}
	for _, b := range bindings {
		for i, arg := range b.args {
			if !s.steer(arg, b.values[i]) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(r.conjuncts, func(n *node) bool { return !s.steer(n, truth(true)) })
}

func (s *Simulator) values(nodes []*node) []Value {
	values := make([]Value, len(nodes))
	for i, n := range nodes {
		values[i] = s.value(n)
	}
	return values
}

// solve takes the values of the variables from the prover. An array gets those at every index
// that the clause uses.
func (s *Simulator) solve(r *rule, bindings []binding) bool {
	formulas, isBound := []*smtlib.Term{r.Constraint}, map[*smtlib.Term]bool{}
	for _, b := range bindings {
		for i, arg := range b.args {
			formulas, isBound[arg.term] = append(formulas, smtlib.Eq(arg.term, b.values[i].Term(arg.term.Sort()))), true
		}
	}
	var indices, observed []*smtlib.Term
	smtlib.Walk(func(t *smtlib.Term) bool {
		if (t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore) && !slices.Contains(indices, t.Arg(1)) && len(indices) < 16 {
			indices = append(indices, t.Arg(1))
		}
		return t.HasArray()
	}, r.Constraint)
	// The walk over the variables runs twice: to list what must be observed, and to read it.
	var read func(t *smtlib.Term, number func(*smtlib.Term) int64) Value
	read = func(t *smtlib.Term, number func(*smtlib.Term) int64) Value {
		switch {
		case t.Sort() == smtlib.Bool:
			return Value{Number: number(smtlib.Ite(t, smtlib.Integer(1), smtlib.Integer(0)))}
		case !t.Sort().IsArray():
			return Value{Number: number(t)}
		}
		array := s.arbitrary(t.Sort()).Array
		for _, index := range indices {
			if index.Sort() == t.Sort().Index() {
				array = array.with(number(index), read(smtlib.Select(t, index), number))
			}
		}
		return Value{Array: array}
	}
	free := slices.DeleteFunc(smtlib.FreeVars(r.Constraint), func(v *smtlib.Term) bool { return isBound[v] })
	for _, v := range free {
		read(v, func(t *smtlib.Term) int64 {
			observed = append(observed, t)
			return 0
		})
	}
	solver := smt.New(s.ctx, formulas)
	result := solver.Check(solverLimit, smtlib.True, observed...)
	s.steps += stepsPerWork * (solver.Work() + int64(len(r.nodes)))
	if result != status.Sat {
		return false
	}
	for _, v := range free {
		s.set(r.nodes[v], read(v, func(t *smtlib.Term) int64 {
			value := solver.Value(t)
			s.isStuck = s.isStuck || value.BitLen() > maxBits
			return value.Int64()
		}))
	}
	return !s.isStuck
}
