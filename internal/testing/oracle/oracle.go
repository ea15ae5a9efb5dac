// Package oracle decides Horn clauses over tiny finite sorts exactly: Bool, narrow bit-vectors,
// and arrays and records of these. It needs no solver and shares no code with the passes, which
// it serves to test.
//
// The least model is computed bottom up. Relations are binary decision diagrams rather than sets
// of tuples, because a split summary takes several unrelated copies of an array, and has too many
// tuples to list.
package oracle

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
)

// ErrTooLarge says that the oracle gave up at its bound on work, which is the same on any machine.
var ErrTooLarge = errors.New("too large for the oracle")

// A failure unwinds the recursion, up to catch.
type failure struct{ error }

func catch(err *error) {
	switch thrown := recover().(type) {
	case nil:
	case failure:
		*err = thrown.error
	default:
		panic(thrown)
	}
}

// A Solution is the least model of the clauses of a system that are not queries.
type Solution struct {
	*table
	system *chc.System
	rules  map[*chc.Clause]*rule
	onHead projection
	// history lists how the relations grew. A query makes the relation of nil true.
	history   []growth
	relations map[*chc.Predicate]bdd
}

type growth struct {
	rule     *rule
	premises []bdd // the relations of its body at the time
	added    bdd
}

// Solve computes the least model of system.
func Solve(system *chc.System) (_ *Solution, err error) {
	defer catch(&err)
	s := &Solution{table: newTable(), system: system, rules: map[*chc.Clause]*rule{}, relations: map[*chc.Predicate]bdd{}}
	s.onHead = s.projection(func(o owner) bool { return !o.isParameter() })
	used := make([][]bdd, len(system.Clauses))
	for before := -1; before < len(s.history); {
		before = len(s.history)
		for i, c := range system.Clauses {
			premises := bodyRelations(c, s.relations)
			if used[i] != nil && slices.Equal(used[i], premises) {
				continue
			}
			used[i] = premises
			derived, known := s.image(c, premises), s.relations[c.Head.Pred]
			if grown := s.or(known, derived); grown != known {
				s.relations[c.Head.Pred] = grown
				s.history = append(s.history, growth{s.rules[c], premises, derived})
			}
		}
	}
	return s, nil
}

func bodyRelations(c *chc.Clause, relations map[*chc.Predicate]bdd) []bdd {
	premises := make([]bdd, len(c.Body))
	for i, atom := range c.Body {
		premises[i] = relations[atom.Pred]
	}
	return premises
}

// image returns the heads that c derives when its body atoms range over the given relations.
func (s *Solution) image(c *chc.Clause, relations []bdd) bdd {
	if slices.Contains(relations, never) {
		return never
	}
	r := s.rules[c]
	if r == nil {
		r = s.newRule(c)
		s.rules[c] = r
	}
	return s.project(s.onHead, r.transition, s.premises(r, relations))
}

// Work counts the steps that solving took.
func (s *Solution) Work() int { return s.work }

// Sat reports whether the system is satisfiable: whether no query fires in the least model.
func (s *Solution) Sat() bool { return s.relations[nil] == never }

// Holds reports whether the least model holds a tuple, each of whose values is given by its bits.
func (s *Solution) Holds(p *chc.Predicate, tuple []int) bool {
	f := s.relations[p]
	for f > always {
		n := s.nodes[f]
		f = n.low
		if tuple[n.level.owner().position()]>>n.level.offset()&1 == 1 {
			f = n.high
		}
	}
	return f == always
}

// Derivation returns a derivation of false without values, or nil if the system is satisfiable.
func (s *Solution) Derivation() (_ *chc.Derivation, err error) {
	defer catch(&err)
	if s.Sat() {
		return nil, nil
	}
	return s.derive(nil, nil, map[fact]*chc.Derivation{}), nil
}

type fact struct {
	predicate *chc.Predicate
	tuple     bdd
}

// derive replays the step that first added the tuple, whose premises were all added before it.
func (s *Solution) derive(p *chc.Predicate, values []word, done map[fact]*chc.Derivation) *chc.Derivation {
	tuple := always
	for i, value := range values {
		tuple = s.and(tuple, s.equal(s.variable(parameter(i), p.Sorts[i]), value))
	}
	if d := done[fact{p, tuple}]; d != nil {
		return d
	}
	step := s.history[slices.IndexFunc(s.history, func(g growth) bool {
		return g.rule.clause.Head.Pred == p && s.and(tuple, g.added) != never
	})]
	witness := s.witness(s.and(s.and(tuple, step.rule.transition), s.premises(step.rule, step.premises)))
	d := &chc.Derivation{Clause: step.rule.clause}
	for i, atom := range step.rule.body {
		args := make([]word, len(atom.args))
		for j, arg := range atom.args {
			args[j] = bitwise(arg, arg, func(bit, _ bdd) bdd { return s.evaluate(bit, witness) })
		}
		d.Premises = append(d.Premises, s.derive(d.Clause.Body[i].Pred, args, done))
	}
	done[fact{p, tuple}] = d
	return d
}

// CheckDerivation returns an error unless root is a derivation of false from the clauses of the
// system, for which values exist. A shared subtree may take other values at each use.
func (s *Solution) CheckDerivation(root *chc.Derivation) (err error) {
	defer catch(&err)
	s.work = 0
	s.derivable(root, nil, map[*chc.Derivation]bdd{})
	return nil
}

func (s *Solution) derivable(d *chc.Derivation, p *chc.Predicate, done map[*chc.Derivation]bdd) bdd {
	if d == nil || !slices.Contains(s.system.Clauses, d.Clause) {
		panic(failure{errors.New("the derivation uses a clause that is not in the system")})
	}
	if d.Clause.Head.Pred != p || len(d.Premises) != len(d.Clause.Body) {
		panic(failure{fmt.Errorf("%s does not fit its place in the derivation", s.describe(d.Clause))})
	}
	if done[d] == never {
		premises := make([]bdd, len(d.Premises))
		for i, premise := range d.Premises {
			premises[i] = s.derivable(premise, d.Clause.Body[i].Pred, done)
		}
		done[d] = s.image(d.Clause, premises)
		if done[d] == never {
			panic(failure{fmt.Errorf("the derivation is infeasible at %s", s.describe(d.Clause))})
		}
	}
	return done[d]
}

func (s *Solution) describe(c *chc.Clause) string {
	return fmt.Sprintf("clause %d", slices.Index(s.system.Clauses, c)+1)
}
