package inline

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
)

// A clauseDraft stands for an input clause, or for the resolvent of two drafts.
type clauseDraft struct {
	head  *chc.Predicate
	body  []*chc.Predicate
	terms int // the size, less that of the atoms
	order int // the place of the input clause that gives the head
	// replaced says that the draft is no longer part of the system.
	replaced bool

	input        *chc.Clause
	outer, inner *clauseDraft // inner derives body atom number at of outer
	at           int
}

// tree returns the fragment of a derivation that d stands for, and its holes.
func (d *clauseDraft) tree() (root *pass.Origin, holes []*pass.Origin) {
	if d.input != nil {
		root = pass.SameShape(d.input)
		return root, slices.Clone(root.Children)
	}
	root, holes = d.outer.tree()
	inner, innerHoles := d.inner.tree()
	*holes[d.at] = *inner
	return root, slices.Replace(holes, d.at, d.at+1, innerHoles...)
}

func (d *clauseDraft) size() int {
	size := d.terms + pass.AtomSize(d.head)
	for _, pred := range d.body {
		size += pass.AtomSize(pred)
	}
	return size
}

func newClauseDraft(c *chc.Clause, order int) *clauseDraft {
	d := &clauseDraft{head: c.Head.Pred, terms: pass.TermSize(c), order: order, input: c}
	for _, atom := range c.Body {
		d.body = append(d.body, atom.Pred)
	}
	return d
}

// An inlinePlan is a system of drafts, from which predicates are eliminated one by one.
type inlinePlan struct {
	predicates []*chc.Predicate
	drafts     []*clauseDraft
	// These two may still list replaced drafts. A user is listed once.
	definitions, users map[*chc.Predicate][]*clauseDraft
	eliminated         map[*chc.Predicate]bool
	size               int
}

func newInlinePlan(system *chc.System) *inlinePlan {
	p := &inlinePlan{
		predicates:  system.Predicates,
		definitions: map[*chc.Predicate][]*clauseDraft{},
		users:       map[*chc.Predicate][]*clauseDraft{},
		eliminated:  map[*chc.Predicate]bool{},
	}
	for i, c := range system.Clauses {
		p.add(newClauseDraft(c, i))
	}
	return p
}

func (p *inlinePlan) add(d *clauseDraft) {
	p.drafts, p.size = append(p.drafts, d), p.size+d.size()
	p.definitions[d.head] = append(p.definitions[d.head], d)
	for _, pred := range d.body {
		if users := p.users[pred]; len(users) == 0 || users[len(users)-1] != d {
			p.users[pred] = append(users, d)
		}
	}
}

func currentDrafts(drafts []*clauseDraft) []*clauseDraft {
	return slices.DeleteFunc(drafts, func(d *clauseDraft) bool { return d.replaced })
}

func (p *inlinePlan) survivors() []*clauseDraft {
	p.drafts = currentDrafts(p.drafts)
	slices.SortStableFunc(p.drafts, func(a, b *clauseDraft) int { return a.order - b.order })
	return p.drafts
}

// An inlineEffect describes a predicate, and what eliminating it would do.
type inlineEffect struct {
	definitions, uses    int
	usesInQueries        int
	isLinear             bool // no clause that defines or uses it has two body atoms
	size                 int  // of the definitions
	isSummary            bool // it is defined without predicates, and a non-linear clause uses it
	addedClauses, growth int
}

// maxInlinedCases bounds the clauses that one clause may become by one elimination.
const maxInlinedCases = 1 << 12

// effect reports false if pred cannot be eliminated.
func (p *inlinePlan) effect(pred *chc.Predicate) (inlineEffect, bool) {
	p.definitions[pred], p.users[pred] = currentDrafts(p.definitions[pred]), currentDrafts(p.users[pred])
	e := inlineEffect{definitions: len(p.definitions[pred]), isLinear: true}
	closed := true
	for _, d := range p.definitions[pred] {
		if slices.Contains(d.body, pred) {
			return e, false
		}
		e.size, closed = e.size+d.size(), closed && len(d.body) == 0
		e.isLinear = e.isLinear && len(d.body) <= 1
	}
	e.addedClauses, e.growth = -e.definitions, -e.size
	for _, user := range p.users[pred] {
		cases, size := 1, user.size()
		for _, called := range user.body {
			if called == pred {
				e.uses++
				size = size*e.definitions + cases*(e.size-2*e.definitions*pass.AtomSize(pred))
				cases *= e.definitions
				if cases > maxInlinedCases {
					return e, false
				}
			}
		}
		e.addedClauses, e.growth = e.addedClauses+cases-1, e.growth+size-user.size()
		e.isLinear = e.isLinear && len(user.body) == 1
		if user.head == nil {
			e.usesInQueries++
		}
		e.isSummary = e.isSummary || closed && len(user.body) > 1
	}
	return e, true
}

// eliminateWhile eliminates predicates until none is worth it.
func (p *inlinePlan) eliminateWhile(ctx context.Context, worthwhile func(*chc.Predicate, inlineEffect) bool) {
	queued := map[*chc.Predicate]bool{nil: true}
	var queue []*chc.Predicate
	enqueue := func(preds ...*chc.Predicate) {
		for _, pred := range preds {
			if !queued[pred] && !p.eliminated[pred] {
				queued[pred], queue = true, append(queue, pred)
			}
		}
	}
	for enqueue(p.predicates...); len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		pred := queue[0]
		queued[pred] = false
		if e, possible := p.effect(pred); possible && worthwhile(pred, e) {
			for _, d := range p.eliminate(pred) {
				enqueue(d.head)
				enqueue(d.body...)
			}
		}
	}
}

// eliminate returns the drafts that it replaced.
func (p *inlinePlan) eliminate(pred *chc.Predicate) []*clauseDraft {
	p.eliminated[pred] = true
	var resolve func(user *clauseDraft)
	resolve = func(user *clauseDraft) {
		at := slices.Index(user.body, pred)
		if at < 0 {
			p.add(user)
			return
		}
		for _, d := range p.definitions[pred] {
			resolve(&clauseDraft{
				head:  user.head,
				body:  slices.Concat(user.body[:at], d.body, user.body[at+1:]),
				terms: user.terms + d.terms,
				order: user.order,
				outer: user, inner: d, at: at,
			})
		}
	}
	for _, user := range p.users[pred] {
		resolve(user)
	}
	replaced := slices.Concat(p.definitions[pred], p.users[pred])
	for _, d := range replaced {
		d.replaced, p.size = true, p.size-d.size()
	}
	return replaced
}
