package lastwrite

// What a proof may assume about a clause.
//
// A step that derives the head assumes the clause as it is. A question about an access, or about
// the context of a call, must not assume what that access or any later one returns, nor any later
// call: those are the values that a split might change. It assumes the purified clause, in which
// every access is a fresh variable, and then only that each earlier access returns what the
// array holds whenever its guard says that it matters.

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A purified clause has a fresh variable for each access.
type purified struct {
	clause     *flow.Clause
	rewriter   *flow.Rewriter
	values     map[*flow.Access]*smtlib.Term
	constraint *smtlib.Term
	before     map[*flow.Access]*smtlib.Term // all earlier accesses are right
	all        *smtlib.Term
}

func purify(c *flow.Clause) *purified {
	p := &purified{clause: c, values: map[*flow.Access]*smtlib.Term{}, before: map[*flow.Access]*smtlib.Term{}, all: smtlib.True}
	for _, a := range c.Accesses {
		p.values[a] = smtlib.NewVar("observed", a.Observed().Sort())
	}
	p.rewriter = c.NewRewriter(func(a *flow.Access) *smtlib.Term { return p.values[a] })
	p.constraint = p.rewriter.Term(c.Constraint)
	for _, a := range c.Accesses {
		p.before[a] = p.all
		p.all = smtlib.And(p.all, p.isRight(a))
	}
	return p
}

// isRight says that an access returns what the array holds, whenever that matters.
func (p *purified) isRight(a *flow.Access) *smtlib.Term {
	return smtlib.Implies(p.guard(a), smtlib.Eq(p.values[a], a.Observed()))
}

func (p *purified) guard(a *flow.Access) *smtlib.Term {
	conditions := make([]*smtlib.Term, len(a.Guard))
	for i, condition := range a.Guard {
		conditions[i] = p.rewriter.Term(condition)
	}
	return smtlib.And(conditions...)
}

// beforeCall says that the accesses before body atom number stage of the order are right.
func (p *purified) beforeCall(stage int) *smtlib.Term {
	if next := slices.IndexFunc(p.clause.Accesses, func(a *flow.Access) bool { return a.Stage > stage }); next >= 0 {
		return p.before[p.clause.Accesses[next]]
	}
	return p.all
}

// premises returns the invariants that hold after the first atoms of the clause's order.
func (r *Result) premises(c *flow.Clause, stage int) []invariant.Use {
	var uses []invariant.Use
	if r.Flow.IsSummary(c.Head.Pred) {
		uses = append(uses, invariant.Use{Facts: r.Contexts[c.Head.Pred], Instance: r.instance(c.Head)})
	}
	for _, i := range c.Order[:stage] {
		uses = append(uses, invariant.Use{Facts: r.Support[c.Body[i].Pred], Instance: r.instance(c.Body[i])})
	}
	return uses
}

// clauseFacts caches what is known of a clause. Everything is made when first asked for, and all
// but pure and restaters only once the support is final.
type clauseFacts struct {
	*flow.Clause
	analysis  *analysis
	conjuncts []*smtlib.Term
	purified  *purified
	restaters map[int]*invariant.Restater
	sessions  map[int]*prover.Session // by stage, or flow.Head
	apart     *invariant.Apartness
	cells     map[cell]*cell
}

func newClauseFacts(a *analysis, c *flow.Clause) *clauseFacts {
	return &clauseFacts{
		Clause: c, analysis: a, conjuncts: smtlib.Conjuncts(c.Constraint),
		restaters: map[int]*invariant.Restater{}, sessions: map[int]*prover.Session{}, cells: map[cell]*cell{},
	}
}

func (c *clauseFacts) pure() *purified {
	if c.purified == nil {
		c.purified = purify(c.Clause)
	}
	return c.purified
}

func (c *clauseFacts) invariantsAt(stage int) []*smtlib.Term {
	var facts []*smtlib.Term
	for _, use := range c.analysis.premises(c.Clause, stage) {
		facts = append(facts, use.Conjuncts()...)
	}
	return facts
}

// sessionAt returns a session for questions at a stage of the clause. It assumes no access.
func (c *clauseFacts) sessionAt(stage int) *prover.Session {
	if c.sessions[stage] == nil {
		c.sessions[stage] = c.analysis.prover.Open(append(c.invariantsAt(stage), c.pure().constraint)...)
	}
	return c.sessions[stage]
}

// headSession returns a session for questions about the head, which assumes the whole clause.
func (c *clauseFacts) headSession() *prover.Session {
	if c.sessions[flow.Head] == nil {
		c.sessions[flow.Head] = c.analysis.prover.Open(append(c.invariantsAt(len(c.Order)), c.conjuncts...)...)
	}
	return c.sessions[flow.Head]
}

// firstCall returns the stage of the first summary in the body, or else the last stage.
func (c *clauseFacts) firstCall() int {
	if stage := slices.IndexFunc(c.Order, func(i int) bool { return c.analysis.Flow.IsSummary(c.Body[i].Pred) }); stage >= 0 {
		return stage
	}
	return len(c.Order)
}

// apartness knows only what holds before the first call and the first access, and so serves
// every question about the clause.
func (c *clauseFacts) apartness() *invariant.Apartness {
	if c.apart == nil {
		c.apart = invariant.NewApartness(append(c.invariantsAt(c.firstCall()),
			slices.DeleteFunc(slices.Clone(c.conjuncts), (*smtlib.Term).HasArray)...))
	}
	return c.apart
}

// restater restates terms of the clause over one of its atoms, by the clause's equalities.
func (c *clauseFacts) restater(atom int) *invariant.Restater {
	if c.restaters[atom] == nil {
		c.restaters[atom] = invariant.NewRestater(c.analysis.instance(c.Atom(atom)), nil, c.hints(nil))
		c.analysis.budget.Charge(c.restaters[atom].Work())
	}
	return c.restaters[atom]
}

// hints returns formulas and the clause's conjuncts, as material for guesses.
func (c *clauseFacts) hints(formulas []*smtlib.Term) []*smtlib.Term {
	hints := slices.Concat(formulas, c.conjuncts)
	for i, hint := range hints {
		if len(c.Writes) <= manyWrites {
			hints[i] = invariant.SkipStores(hint)
		}
	}
	return hints
}
