package unroll

// The search for all states. It goes depth first, and round a loop before it leaves it, so that a
// loop without a small bound ends the search soon.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/inline"
	"github.com/chcsplit/chcsplit/internal/pass/internal/canonical"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// maxRounds bounds the steps in a row that stay in one predicate, at an effort of 1.
	maxRounds = 32
	// workPerTerm is roughly what a term costs to build and simplify, and again to hand to the prover.
	workPerTerm = 2
)

type state struct {
	*chc.Clause
	origin *pass.Origin
	// rounds counts the last steps that led from its predicate to itself.
	rounds int64
}

type search struct {
	system    *chc.System
	prover    *prover.Prover
	budget    *invariant.Budget
	maxRounds int64
	// states has those that all clauses have been applied to, and pending the others.
	states  map[*chc.Predicate][]*state
	pending []*state
	// undecided has the queries on which the prover gave up.
	undecided []*state
	// refuted has the resolvents whose constraints the prover has shown to be false.
	refuted []*chc.Clause
	speller *canonical.Speller
	places  map[*chc.Predicate]int
	seen    map[string]bool
	// bug is the first query that the prover has found a way to satisfy.
	bug         *state
	hasLongLoop bool
}

func newSearch(env *pass.Env, system *chc.System, budget *invariant.Budget) *search {
	return &search{
		system: system, prover: env.Prover, budget: budget, maxRounds: maxRounds * env.Effort, states: map[*chc.Predicate][]*state{},
		speller: canonical.NewSpeller(), places: canonical.Places(system.Predicates), seen: map[string]bool{},
	}
}

// findAll reports false if it has stopped before it has seen all states.
func (s *search) findAll() bool {
	users := pass.ByBody(s.system)
	for _, c := range s.system.Clauses {
		if len(c.Body) == 0 && !s.mustStop() {
			s.record(c, c, nil)
		}
	}
	for len(s.pending) > 0 && !s.mustStop() {
		before := len(s.pending) - 1
		next := s.pending[before]
		pred := next.Head.Pred
		s.pending, s.states[pred] = s.pending[:before], append(s.states[pred], next)
		for _, c := range slices.Compact(slices.Clone(users[pred])) {
			for i, atom := range c.Body {
				if atom.Pred == pred {
					s.resolve(c, c, make([]*state, len(c.Body)), i, next)
				}
			}
		}
		slices.SortStableFunc(s.pending[before:], func(a, b *state) int { return int(a.rounds - b.rounds) })
	}
	return !s.mustStop()
}

// mustStop stays true once it is.
func (s *search) mustStop() bool { return s.bug != nil || s.hasLongLoop || s.budget.Exhausted() }

// resolve takes premise for one atom of the input clause, and then every known state for each atom
// that is still open. So far the premises have made partial of the clause, and those that are
// missing are nil.
func (s *search) resolve(input, partial *chc.Clause, premises []*state, atom int, premise *state) {
	if s.mustStop() {
		return
	}
	place := 0
	for _, earlier := range premises[:atom] {
		if earlier == nil {
			place++
		}
	}
	partial = inline.Resolve(partial, place, premise.Clause)
	s.budget.Charge(workPerTerm * int64(pass.Size([]*chc.Clause{partial})))
	partial = simplify.Clause(partial)
	if partial == nil {
		return
	}
	premises = slices.Clone(premises)
	premises[atom] = premise
	if len(partial.Body) == 0 {
		s.record(input, partial, premises)
		return
	}
	open, values := partial.Body[0], simplify.Pinned(partial.Constraint)
	fits := func(arg, value *smtlib.Term) bool {
		return !value.IsLiteral() || values[arg] == nil || values[arg] == value
	}
	s.budget.Charge(int64(len(s.states[open.Pred]) / 8))
	for _, known := range s.states[open.Pred] {
		if slices.EqualFunc(open.Args, known.Head.Args, fits) {
			s.resolve(input, partial, premises, slices.Index(premises, nil), known)
		}
	}
}

// record keeps the state or query that the premises make of the input clause, if it is new and possible.
func (s *search) record(input, resolvent *chc.Clause, premises []*state) {
	key := s.speller.Key(resolvent, s.places)
	if s.seen[key] {
		return
	}
	s.seen[key] = true
	s.budget.Charge(workPerTerm * int64(pass.TermSize(resolvent)))
	isImpossible, example := s.prover.Open().ProveOrShow(nil, smtlib.Not(resolvent.Constraint), nil)
	if isImpossible {
		s.refuted = append(s.refuted, resolvent)
		return
	}
	next := &state{Clause: resolvent, origin: &pass.Origin{Clause: input}}
	for _, premise := range premises {
		next.origin.Children = append(next.origin.Children, premise.origin)
		if premise.Head.Pred == input.Head.Pred {
			next.rounds = max(next.rounds, premise.rounds+1)
		}
	}
	switch {
	case !input.IsQuery():
		s.pending, s.hasLongLoop = append(s.pending, next), s.hasLongLoop || next.rounds > s.maxRounds
	case example != nil:
		s.bug = next
	default:
		s.undecided = append(s.undecided, next)
	}
}
