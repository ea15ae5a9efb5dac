// Package peel finds the conjuncts of a constraint that can be satisfied whatever the values of
// the variables that matter.
//
// A local variable peels off all the conjuncts that it still occurs in, if some value of it
// satisfies them together: they are lower bounds, or upper bounds, or a constant range, each
// with any disequalities that leave a value over; or one equality; or it is a pure Boolean. A
// disjunction counts as any one of its disjuncts. Peeling frees other variables, and goes on
// until none is left. Values for the peeled conjuncts are then found in the reverse order.
//
// The result is a plan, not a formula: if a local variable turns out to matter after all, the
// conjuncts that it peeled come back, and their variables matter in turn.
package peel

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// Rank says whether a variable may peel.
type Rank uint8

// The ranks.
const (
	Local     Rank = iota
	Reluctant      // local, but likely to matter, so that others go first
	Given          // not local
)

// A Piece is a conjunct, or one argument of a conjunct that is a distinct.
type Piece struct {
	Term     *smtlib.Term
	distinct *smtlib.Term
}

// A Plan divides the pieces of a constraint among the variables that peel them.
type Plan struct {
	Pieces []Piece
	// Fixed lists the pieces that no variable peels.
	Fixed []int
	// By lists the pieces that a variable peels.
	By map[*smtlib.Term][]int
}

// Assemble returns the conjunction of the given pieces, in their original order.
func (p *Plan) Assemble(pieces []int) *smtlib.Term {
	pieces = slices.Sorted(slices.Values(pieces))
	var conjuncts []*smtlib.Term
	for len(pieces) > 0 {
		first := p.Pieces[pieces[0]]
		if first.distinct == nil {
			conjuncts, pieces = append(conjuncts, first.Term), pieces[1:]
			continue
		}
		var members []*smtlib.Term
		for ; len(pieces) > 0 && p.Pieces[pieces[0]].distinct == first.distinct; pieces = pieces[1:] {
			members = append(members, p.Pieces[pieces[0]].Term)
		}
		conjuncts = append(conjuncts, smtlib.Distinct(members...))
	}
	return smtlib.And(conjuncts...)
}

// maxVisits bounds the work on conjuncts that share large terms. Those beyond it stay.
const maxVisits = 1 << 22

type local struct {
	variable *smtlib.Term
	rank     Rank
	uses     []use
	count    [roleCount]int // of the uses in pieces that are not peeled yet
	queued   bool
}

type use struct {
	piece int
	demand
}

type occurrence struct {
	local *local
	role  role
}

type peeler struct {
	plan   *Plan
	rank   func(*smtlib.Term) Rank
	locals map[*smtlib.Term]*local
	inside [][]occurrence // by piece
	peeled []bool
	queues [Given][]*local
	forms  linear.Cache
	visits int
}

// New returns the plan for a constraint.
func New(constraint *smtlib.Term, rank func(variable *smtlib.Term) Rank) *Plan {
	p := &peeler{plan: &Plan{}, rank: rank}
	if constraint == smtlib.True {
		return p.plan
	}
	p.plan.By, p.locals = map[*smtlib.Term][]int{}, map[*smtlib.Term]*local{}
	conjuncts := smtlib.Conjuncts(constraint)
	for i, conjunct := range conjuncts {
		if p.visits > maxVisits {
			p.add(Piece{Term: smtlib.And(conjuncts[i:]...)}, func() demands { return nil })
			break
		}
		if conjunct.Op() != smtlib.OpDistinct {
			p.add(Piece{Term: conjunct}, func() demands { return p.ofConjunct(conjunct) })
			continue
		}
		members := p.ofDistinct(conjunct)
		for _, member := range conjunct.Args() {
			p.add(Piece{Term: member, distinct: conjunct}, func() demands { return members })
		}
	}
	p.peeled = make([]bool, len(p.plan.Pieces))
	for l := p.next(); l != nil; l = p.next() {
		if p.canPeel(l) {
			p.peel(l)
		}
	}
	for i, peeled := range p.peeled {
		if !peeled {
			p.plan.Fixed = append(p.plan.Fixed, i)
		}
	}
	return p.plan
}

func (p *peeler) add(piece Piece, analyse func() demands) {
	vars := slices.DeleteFunc(p.variables(piece.Term), func(v *smtlib.Term) bool { return p.rank(v) == Given })
	var found demands
	if len(vars) > 0 {
		found = analyse()
	}
	inside := make([]occurrence, len(vars))
	for i, v := range vars {
		l := p.locals[v]
		if l == nil {
			l = &local{variable: v, rank: p.rank(v)}
			p.locals[v] = l
		}
		d := found[v]
		l.uses = append(l.uses, use{len(p.plan.Pieces), d})
		l.count[d.role]++
		inside[i] = occurrence{l, d.role}
		p.enqueue(l)
	}
	p.plan.Pieces, p.inside = append(p.plan.Pieces, piece), append(p.inside, inside)
}

// variables returns the variables in t. Bound ones are included, which can only block peeling.
func (p *peeler) variables(t *smtlib.Term) []*smtlib.Term {
	if t.Op() == smtlib.OpVar {
		return []*smtlib.Term{t}
	}
	var vars []*smtlib.Term
	smtlib.Walk(func(t *smtlib.Term) bool {
		p.visits++
		if t.Op() == smtlib.OpVar {
			vars = append(vars, t)
		}
		return !t.IsGround()
	}, t)
	return vars
}

func (p *peeler) enqueue(l *local) {
	if !l.queued {
		l.queued, p.queues[l.rank] = true, append(p.queues[l.rank], l)
	}
}

func (p *peeler) next() *local {
	for rank, queue := range p.queues {
		if len(queue) > 0 {
			queue[0].queued, p.queues[rank] = false, queue[1:]
			return queue[0]
		}
	}
	return nil
}

func (p *peeler) canPeel(l *local) bool {
	total := 0
	for _, count := range l.count {
		total += count
	}
	if total == 0 || l.count[blocked] > 0 || l.count[equal] > 0 && total > 1 {
		return false
	}
	below, above := l.count[atLeast]+l.count[atLeastConstant], l.count[atMost]+l.count[atMostConstant]
	if below > 0 && above > 0 && l.count[atLeast]+l.count[atMost] > 0 || l.count[isTrue] > 0 && l.count[isFalse] > 0 {
		return false
	}
	l.uses = slices.DeleteFunc(l.uses, func(u use) bool { return p.peeled[u.piece] })
	sort, excluded := l.uses[0].sort, 0
	var values Range
	for _, u := range l.uses {
		if u.sort != sort {
			return false
		}
		excluded += u.excluded
		values = values.Intersect(u.bound)
	}
	if sort == smtlib.Bool && excluded > 0 && total > 1 {
		return false
	}
	return values.hasMoreThan(excluded, sort)
}

func (p *peeler) peel(l *local) {
	for _, u := range l.uses {
		p.peeled[u.piece] = true
		p.plan.By[l.variable] = append(p.plan.By[l.variable], u.piece)
		for _, o := range p.inside[u.piece] {
			o.local.count[o.role]--
			p.enqueue(o.local)
		}
	}
}
