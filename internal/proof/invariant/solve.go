package invariant

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Budget limits an analysis by work rather than time, so that its result does not depend on
// the machine. A unit is about a microsecond.
type Budget struct {
	ctx    context.Context
	prover *prover.Prover
	limit  int64
	before int64 // what the prover had counted at the start
}

// NewBudget returns a budget for the work that is charged to it, and all that p does from now on.
func NewBudget(ctx context.Context, p *prover.Prover, limit int64) *Budget {
	return &Budget{ctx: ctx, prover: p, limit: limit, before: p.Work()}
}

// Part returns a budget for the work from now on, which counts towards b as well.
func (b *Budget) Part(limit int64) *Budget { return NewBudget(b.ctx, b.prover, limit) }

// Refutes reports whether the built-in solver shows that formulas cannot all hold.
func (b *Budget) Refutes(formulas []*smtlib.Term) bool {
	b.Charge(int64(8 + 2*len(formulas)))
	proved, _ := b.prover.Open(formulas...).ProveOrShow(nil, smtlib.False, nil)
	return proved
}

// Irredundant drops, from the first on, each of formulas that the built-in solver shows to follow from
// the others and given.
func (b *Budget) Irredundant(given, formulas []*smtlib.Term) (kept []*smtlib.Term) {
	session := b.prover.Open(given...)
	for i, formula := range formulas {
		b.Charge(4)
		if implied, _ := session.ProveOrShow(slices.Concat(kept, formulas[i+1:]), formula, nil); !implied {
			kept = append(kept, formula)
		}
	}
	return kept
}

// Charge records work done outside the prover.
func (b *Budget) Charge(work int64) { b.prover.Charge(work) }

// Spent returns the work so far.
func (b *Budget) Spent() int64 { return b.prover.Work() - b.before }

// Limit returns the work that the budget allows.
func (b *Budget) Limit() int64 { return b.limit }

// Exhausted reports whether the analysis must stop.
func (b *Budget) Exhausted() bool { return b.Spent() > b.limit || b.ctx.Err() != nil }

// A Use states facts of the arguments of an atom.
type Use struct {
	*Facts
	Instance
}

// Conjuncts returns the facts of the arguments.
func (u Use) Conjuncts() []*smtlib.Term {
	if !u.Reached {
		return []*smtlib.Term{smtlib.False}
	}
	return u.ApplyAll(u.Atoms)
}

// A Rule says that its premises and Formulas imply its conclusion.
type Rule struct {
	Premises   []Use
	Formulas   []*smtlib.Term
	Conclusion Use
	// Guess is Step.Guess, given the step and the facts of the premises.
	Guess func(step *Step, premises []*smtlib.Term, first bool) (candidates []*smtlib.Term, infeasible bool)
}

// Solve finds facts that satisfy all rules. If the budget runs out it returns false, and makes
// true the facts of every rule that it has not finished with, and of all that depend on them.
func Solve(rules []*Rule, moduli []int64, budget *Budget) bool {
	assuming, concluding := map[*Facts][]int{}, map[*Facts][]int{}
	sessions := make([]*prover.Session, len(rules))
	queue := NewQueue(len(rules))
	for i, rule := range rules {
		for _, premise := range rule.Premises {
			assuming[premise.Facts] = append(assuming[premise.Facts], i)
		}
		concluding[rule.Conclusion.Facts] = append(concluding[rule.Conclusion.Facts], i)
		sessions[i] = budget.prover.Open(rule.Formulas...)
		queue.Add(i)
	}
	complete := true
	for i, ok := queue.Next(); ok; i, ok = queue.Next() {
		facts := rules[i].Conclusion.Facts
		var change Change
		complete = complete && !budget.Exhausted()
		if complete {
			change = rules[i].apply(sessions[i], moduli, budget)
		} else {
			change.Weakened = !facts.Reached || len(facts.Atoms) > 0
			facts.Reached, facts.Atoms, facts.Undecided = true, nil, true
		}
		if change.Grew {
			queue.Add(concluding[facts]...)
		}
		if change.Weakened {
			queue.Add(assuming[facts]...)
		}
	}
	return complete
}

func (r *Rule) apply(session *prover.Session, moduli []int64, budget *Budget) Change {
	if r.Conclusion.Reached && len(r.Conclusion.Atoms) == 0 {
		return Change{}
	}
	step := &Step{Session: session, Target: r.Conclusion.Instance, Moduli: moduli}
	for _, premise := range r.Premises {
		if !premise.Reached {
			return Change{}
		}
		step.Given = append(step.Given, premise.Conjuncts()...)
	}
	step.Assume(append(step.Given[:len(step.Given):len(step.Given)], r.Formulas...))
	step.Guess = func(first bool) ([]*smtlib.Term, bool) { return r.Guess(step, step.Given, first) }
	budget.Charge(int64(1 + len(step.Given) + len(r.Conclusion.Atoms)))
	return r.Conclusion.Refine(step)
}

// A Queue holds integers below a bound, each at most once, first in first out.
type Queue struct {
	items   []int
	waiting []bool
}

// NewQueue returns an empty queue for the integers below n.
func NewQueue(n int) *Queue { return &Queue{waiting: make([]bool, n)} }

// Add appends those of items that are not waiting already.
func (q *Queue) Add(items ...int) {
	for _, item := range items {
		if !q.waiting[item] {
			q.items, q.waiting[item] = append(q.items, item), true
		}
	}
}

// Next removes the oldest item.
func (q *Queue) Next() (item int, ok bool) {
	if len(q.items) == 0 {
		return 0, false
	}
	item, q.items = q.items[0], q.items[1:]
	q.waiting[item] = false
	return item, true
}
