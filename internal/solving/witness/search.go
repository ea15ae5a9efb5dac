package witness

// Finding a derivation, as a choice of clauses in a graph of goals. The graph comes from a solver's
// sketch, or from an unfolding.

import (
	"context"
	"errors"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A goal is an atom over variables, which must be derived if needed is true.
type goal struct {
	needed  *smtlib.Term
	args    []*smtlib.Term
	choices []choice
}

// A choice is a copy of a clause that may derive a goal.
type choice struct {
	taken    *smtlib.Term
	clause   *chc.Clause
	premises [][]link // the candidates for each body atom
}

type link struct {
	taken *smtlib.Term
	goal  *goal
}

type search struct {
	ctx      context.Context
	deriving map[*chc.Predicate][]*chc.Clause
	formulas []*smtlib.Term
	switches []*smtlib.Term
	choices  int
}

func newSearch(ctx context.Context, system *chc.System) *search {
	return &search{ctx: ctx, deriving: clausesByHead(system)}
}

// clausesByHead has the queries under nil.
func clausesByHead(system *chc.System) map[*chc.Predicate][]*chc.Clause {
	deriving := map[*chc.Predicate][]*chc.Clause{}
	for _, c := range system.Clauses {
		deriving[c.Head.Pred] = append(deriving[c.Head.Pred], c)
	}
	return deriving
}

func (s *search) newSwitch() *smtlib.Term {
	s.switches = append(s.switches, smtlib.NewVar("taken", smtlib.Bool))
	return s.switches[len(s.switches)-1]
}

// newGoal returns a goal for pred. candidates gives the goals that may derive body atom i.
func (s *search) newGoal(pred *chc.Predicate, candidates func(c *chc.Clause, i int) []*goal) *goal {
	g := &goal{needed: smtlib.NewVar("needed", smtlib.Bool)}
	if pred != nil {
		g.args = argumentsOf(pred)
	}
	ways := []*smtlib.Term{smtlib.Not(g.needed)}
clauses:
	for _, c := range s.deriving[pred] {
		if s.ctx.Err() != nil {
			break
		}
		goals := make([][]*goal, len(c.Body))
		for i := range c.Body {
			goals[i] = candidates(c, i)
			if len(goals[i]) == 0 {
				continue clauses
			}
		}
		g.choices = append(g.choices, s.newChoice(g, c, goals))
		ways = append(ways, g.choices[len(g.choices)-1].taken)
	}
	s.formulas = append(s.formulas, smtlib.Or(ways...))
	return g
}

func (s *search) newChoice(g *goal, c *chc.Clause, candidates [][]*goal) choice {
	s.choices++
	ch := choice{taken: s.newSwitch(), clause: c, premises: make([][]link, len(c.Body))}
	fresh := c.Map(smtlib.NewSubstitution(c.Vars(), smtlib.FreshCopies(c.Vars())).Apply)
	conditions := []*smtlib.Term{fresh.Constraint, equal(g.args, fresh.Head.Args)}
	for i, atom := range fresh.Body {
		var ways []*smtlib.Term
		for _, premise := range candidates[i] {
			l := link{ch.taken, premise}
			if len(candidates[i]) > 1 {
				l.taken = s.newSwitch()
			}
			s.formulas = append(s.formulas, smtlib.Implies(l.taken, smtlib.And(premise.needed, equal(premise.args, atom.Args))))
			ch.premises[i], ways = append(ch.premises[i], l), append(ways, l.taken)
		}
		conditions = append(conditions, smtlib.Or(ways...))
	}
	s.formulas = append(s.formulas, smtlib.Implies(ch.taken, smtlib.And(conditions...)))
	return ch
}

func equal(left, right []*smtlib.Term) *smtlib.Term {
	equations := make([]*smtlib.Term, len(left))
	for i := range left {
		equations[i] = smtlib.Eq(left[i], right[i])
	}
	return smtlib.And(equations...)
}

// A chooser finds values of the switches under which formula can be true.
type chooser func(formula *smtlib.Term, switches []*smtlib.Term) (map[*smtlib.Term]*smtlib.Term, error)

func (c Checker) chooser(ctx context.Context) chooser {
	return func(formula *smtlib.Term, switches []*smtlib.Term) (map[*smtlib.Term]*smtlib.Term, error) {
		return c.truthValues(ctx, formula, switches)
	}
}

// derive returns a derivation of root, without values.
func (c Checker) derive(ctx context.Context, s *search, root *goal, hints ...*smtlib.Term) (*chc.Derivation, error) {
	return s.deriveBy(c.chooser(ctx), root, hints...)
}

func (s *search) deriveBy(choose chooser, root *goal, hints ...*smtlib.Term) (*chc.Derivation, error) {
	if s.ctx.Err() != nil {
		return nil, s.ctx.Err()
	}
	values, err := choose(smtlib.And(root.needed, smtlib.And(s.formulas...), smtlib.And(hints...)), s.switches)
	if err != nil {
		return nil, err
	}
	done := map[*goal]*chc.Derivation{}
	var follow func(*goal) *chc.Derivation
	follow = func(g *goal) *chc.Derivation {
		for _, ch := range g.choices {
			if done[g] != nil || values[ch.taken] != smtlib.True {
				continue
			}
			done[g] = &chc.Derivation{Clause: ch.clause, Premises: make([]*chc.Derivation, len(ch.premises))}
			for i, links := range ch.premises {
				for _, l := range links {
					if values[l.taken] == smtlib.True {
						done[g].Premises[i] = follow(l.goal)
					}
				}
				if done[g].Premises[i] == nil {
					err = errBadValues
				}
			}
		}
		return done[g]
	}
	if derivation := follow(root); derivation != nil && err == nil {
		return derivation, nil
	}
	return nil, errBadValues
}

var errBadValues = errors.New("Z3 gave values that do not satisfy its question")
