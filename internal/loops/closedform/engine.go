// Package closedform gives the state of a loop after t rounds as terms over t and the state before
// it. The work does not depend on the number of rounds.
//
//  1. The clauses of the loop become paths, whose next state is a function of the state and of free
//     choices (paths.go, choices.go), and the paths become one round (round.go).
//  2. The value of each variable is guessed from the last round that wrote it (values.go), and so is
//     the condition under which t rounds can take place (reach.go).
//  3. The guess is proved by induction on t (form.go). Nothing else vouches for it, so overlapping
//     writes or a counter that wraps around can make a loop fail, but not make a form wrong.
package closedform

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

var zero, one = smtlib.Integer(0), smtlib.Integer(1)

// workPerTerm is what it costs to bring one term into normal form.
const workPerTerm = 2

// An Engine finds the closed forms of the loops of one system.
type Engine struct {
	*cells.Table
	// Proofs has all that the results so far rely on.
	Proofs []Proof

	forms  linear.Cache
	bounds map[term]linear.Form // for plainBound
	prover *prover.Prover
	budget *invariant.Budget
}

// A Proof says that each of Goals follows from Given.
type Proof struct {
	Claim        string
	Given, Goals []term
}

// NewEngine returns an engine that proves nothing more once the budget is spent.
func NewEngine(p *prover.Prover, budget *invariant.Budget) *Engine {
	spend := func() bool {
		budget.Charge(workPerTerm)
		return !budget.Exhausted()
	}
	return &Engine{Table: cells.NewTable(spend), bounds: map[term]linear.Form{}, prover: p, budget: budget}
}

// Exhausted reports whether the budget is spent.
func (e *Engine) Exhausted() bool { return e.budget.Exhausted() }

// Follow returns those of goals that it can prove from given, and records the proof.
func (e *Engine) Follow(claim string, given, goals []term) (proved []term) {
	if len(goals) == 0 || e.budget.Exhausted() {
		return nil
	}
	isPlain := func(goal term) bool { return goal == smtlib.True || slices.Contains(given, goal) }
	asked := slices.DeleteFunc(slices.Clone(goals), isPlain)
	var shown []term
	if len(asked) > 0 {
		for i, verdict := range e.prover.Open(e.focus(given, asked)...).Prove(nil, asked) {
			if verdict == prover.Proved {
				shown = append(shown, asked[i])
			}
		}
	}
	if len(shown) > 0 {
		e.Proofs = append(e.Proofs, Proof{claim, slices.Clone(given), shown})
	}
	return slices.DeleteFunc(slices.Clone(goals), func(goal term) bool { return !isPlain(goal) && !slices.Contains(shown, goal) })
}

// Proves reports whether all goals follow from given.
func (e *Engine) Proves(claim string, given []term, goals ...term) bool {
	return !slices.ContainsFunc(goals, func(goal term) bool { return len(e.Follow(claim, given, []term{goal})) == 0 })
}

// maxResolved bounds the conditions that Resolve asks about.
const maxResolved = 96

// Resolve returns a function that keeps the value of each of terms wherever context holds. It takes
// the branch of each ite that the context decides, and drops each mod that changes nothing.
func (e *Engine) Resolve(context []term, terms ...term) func(term) term {
	type rule struct{ condition, from, to term }
	var rules []rule
	smtlib.Walk(func(t term) bool {
		switch {
		case t.Op() == smtlib.OpIte:
			rules = append(rules, rule{smtlib.Not(t.Arg(0)), t.Arg(0), smtlib.False})
			for _, part := range smtlib.Conjuncts(t.Arg(0)) {
				rules = append(rules, rule{part, part, smtlib.True})
			}
		case isWrap(t):
			rules = append(rules, rule{smtlib.And(smtlib.Le(zero, t.Arg(0)), smtlib.Lt(t.Arg(0), t.Arg(1))), t, t.Arg(0)})
		}
		return !t.IsQuantifier() && len(rules) < maxResolved
	}, terms...)
	var conditions []term
	for _, r := range rules {
		if !slices.Contains(conditions, r.condition) {
			conditions = append(conditions, r.condition)
		}
	}
	proved, values := e.Follow("The context decides a case.", context, conditions), map[term]term{}
	for _, r := range rules {
		if slices.Contains(proved, r.condition) {
			values[r.from] = r.to
		}
	}
	// The operand of a mod that goes may hold another one.
	for _, r := range slices.Backward(rules) {
		if values[r.from] == r.to {
			values[r.from] = cells.Replace(values)(r.to)
		}
	}
	replace := cells.Replace(values)
	return func(t term) term {
		if t.HasQuantifier() {
			return t
		}
		return e.Normal(replace(t))
	}
}

func isWrap(t term) bool {
	return t.Op() == smtlib.OpMod && t.Arg(1).Op() == smtlib.OpNumber && t.Arg(1).Number().Sign() > 0
}

// without returns the terms that are not among others.
func without(terms, others []term) []term {
	return slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return slices.Contains(others, t) })
}

func with(terms []term, more ...term) []term { return slices.Concat(terms, more) }

// at returns t with value for the variable v.
func (e *Engine) at(t, v, value term) term { return e.Substitute([]term{v}, []term{value})(t) }

func (e *Engine) plus(t term, offset int64) term { return e.Sum(e.Form(t).Shift(offset)) }

func (e *Engine) minus(a, b term) term { return e.Sum(e.Form(a).Minus(e.Form(b))) }

func (e *Engine) least(a, b term) term { return e.Normal(smtlib.Ite(smtlib.Le(a, b), a, b)) }

func (e *Engine) greatest(a, b term) term { return e.Normal(smtlib.Ite(smtlib.Le(b, a), a, b)) }

// among says that round is one of the first count.
func among(round, count term) term {
	return smtlib.And(smtlib.Le(zero, round), smtlib.Lt(round, count))
}
