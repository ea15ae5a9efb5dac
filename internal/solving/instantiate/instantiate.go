// Package instantiate turns the question whether a premise implies a conclusion into formulas
// without quantifiers. If one of them is unsatisfiable, the implication holds. If it is
// satisfiable, nothing follows.
//
// Each quantified formula becomes a Boolean variable. Where it claims that a value exists, a new
// constant names that value. Where it speaks of all values, instances are added, round by round:
// those that make it speak of a cell that is accessed elsewhere. So (forall j. a[b + 4j] = 0)
// meets a read of a[p] at j = (p - b) div 4. Any instance is a consequence, so a bad guess of one
// costs only time.
package instantiate

import (
	"context"

	"github.com/chcsplit/chcsplit/smtlib"
)

// instancesPerRound bounds what the first round adds. Round n may add n times as much.
const instancesPerRound = 6000

// A Grounding is the formula of one question, which grows with each round.
type Grounding struct {
	conjuncts  []*smtlib.Term
	proxies    map[*smtlib.Term]*smtlib.Term // for quantified formulas
	abstracted map[signed]*smtlib.Term
	universals []*universal
	// goalConstants stand for the values at which the conclusion fails.
	goalConstants []*smtlib.Term
	twins         map[role][]*smtlib.Term
	// ages has the round in which each address was first accessed.
	ages    map[*smtlib.Term]int
	classes classes
	round   int
}

// A signed term occurs where it is wanted to be true, or false.
type signed struct {
	term     *smtlib.Term
	isWanted bool
}

// A universal says that, if guard is true, body is true for all values of vars.
type universal struct {
	guard, body *smtlib.Term
	vars        []*smtlib.Term
	triggers    *triggers
	instances   map[*smtlib.Term]bool
}

// New returns the grounding of "premise and not conclusion", without any instance yet.
func New(premise, conclusion *smtlib.Term) *Grounding {
	g := &Grounding{proxies: map[*smtlib.Term]*smtlib.Term{}, abstracted: map[signed]*smtlib.Term{}, ages: map[*smtlib.Term]int{}, classes: classes{}}
	conclusion, g.goalConstants, g.twins = atArbitraryValues(conclusion)
	g.assert(smtlib.Not(conclusion))
	g.assert(premise)
	return g
}

// Formula returns what there is so far.
func (g *Grounding) Formula() *smtlib.Term { return smtlib.And(g.conjuncts...) }

// Round adds instances, and reports whether any was new.
func (g *Grounding) Round(ctx context.Context) bool {
	g.round++
	before := len(g.conjuncts)
	pool := g.groundTerms()
	budget := instancesPerRound * g.round
	// An instance may hold further universals, which take part in the same round.
	for i := 0; i < len(g.universals) && budget > 0 && ctx.Err() == nil; i++ {
		u := g.universals[i]
		if u.triggers == nil {
			u.triggers = findTriggers(u.vars, u.body)
		}
		for _, values := range pool.bindings(u, budget/min(4, len(g.universals)-i)) {
			instance := smtlib.NewSubstitution(u.vars, values).Apply(u.body)
			if !u.instances[instance] && ctx.Err() == nil {
				u.instances[instance] = true
				g.assert(smtlib.Implies(u.guard, instance))
				budget--
			}
		}
	}
	return len(g.conjuncts) > before
}

func (g *Grounding) assert(formula *smtlib.Term) {
	g.classes.learn(formula)
	ground := g.abstract(formula, true)
	g.conjuncts = append(g.conjuncts, ground)
}

// abstract replaces the quantified formulas in t by their variables.
func (g *Grounding) abstract(t *smtlib.Term, isWanted bool) *smtlib.Term {
	if !t.HasQuantifier() {
		return t
	}
	key := signed{t, isWanted}
	if done := g.abstracted[key]; done != nil {
		return done
	}
	if t.IsQuantifier() {
		g.abstracted[key] = g.proxy(t, isWanted)
		return g.abstracted[key]
	}
	args := make([]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		for _, sign := range signsOf(t, i, isWanted) {
			args[i] = g.abstract(arg, sign)
		}
	}
	g.abstracted[key] = t.With(args...)
	return g.abstracted[key]
}

// signsOf says whether operand i of t is wanted to be true, false, or either.
func signsOf(t *smtlib.Term, i int, isWanted bool) []bool {
	switch op := t.Op(); {
	case op == smtlib.OpNot:
		return []bool{!isWanted}
	case op == smtlib.OpAnd, op == smtlib.OpOr, t.IsQuantifier(), op == smtlib.OpIte && i > 0 && t.Sort() == smtlib.Bool:
		return []bool{isWanted}
	}
	return []bool{true, false}
}

// proxy returns the variable of a quantified formula, and says what follows if it is as wanted.
func (g *Grounding) proxy(q *smtlib.Term, isWanted bool) *smtlib.Term {
	if g.proxies[q] == nil {
		g.proxies[q] = smtlib.NewVar("quantified", smtlib.Bool)
	}
	vars := smtlib.FreshCopies(q.Bound())
	guard, body := g.proxies[q], smtlib.NewSubstitution(q.Bound(), vars).Apply(q.Body())
	if !isWanted {
		guard, body = smtlib.Not(guard), smtlib.Not(body)
	}
	if (q.Op() == smtlib.OpForall) == isWanted {
		g.classes.learn(body)
		g.universals = append(g.universals, &universal{guard: guard, body: body, vars: vars, instances: map[*smtlib.Term]bool{}})
	} else {
		g.assert(smtlib.Implies(guard, body))
	}
	return g.proxies[q]
}
