package invariant

// The search for the instances that prove one goal. It starts with none. Each counter-model is held
// against the lemmas of the body, at the cells that it knows, and instances that it breaks are added.
// If it breaks none, those that read a cell which it does not know are added, up to a depth. So
// a[k] = b[k+1], used at a read of a[i], makes b[i+1] a cell at which the lemmas about b are used.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/smtlib"
)

// These bound the instances of one round, and those that Z3 gets.
const (
	maxBroken    = 6
	maxUndecided = 48
	maxEager     = 256
)

// An address is an index that a goal, a clause or an instance uses.
type address struct {
	term *smtlib.Term
	// depth counts the instances that led to it.
	depth int
}

func appendAddresses(addresses []address, depth int, terms ...*smtlib.Term) []address {
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore {
			addresses = appendAddress(addresses, address{t.Arg(1), depth})
		}
		return t.HasArray() && !t.IsQuantifier()
	}, terms...)
	return addresses
}

// maxAddresses keeps the search in a huge clause to its first addresses.
const maxAddresses = 256

func appendAddress(addresses []address, a address) []address {
	if len(addresses) >= maxAddresses || slices.ContainsFunc(addresses, func(b address) bool { return b.term == a.term }) {
		return addresses
	}
	return append(addresses, a)
}

type search struct {
	*checker
	goal      *smtlib.Term
	cells     []*smtlib.Term
	addresses []address
	uses      []Premise
	assumed   []*smtlib.Term
	model     *smt.Model
}

func newSearch(c *checker, goal *smtlib.Term, cells []*smtlib.Term) *search {
	s := &search{checker: c, goal: goal, cells: cells}
	for _, cell := range cells {
		s.addresses = append(s.addresses, address{term: cell})
	}
	for _, a := range c.addresses {
		s.addresses = appendAddress(s.addresses, a)
	}
	s.addresses = appendAddresses(s.addresses, 0, goal)
	return s
}

// run reports whether the goal is proved.
func (s *search) run() (proved bool) {
	if s.in.source != nil {
		return s.runWithSource()
	}
	observed := slices.Concat(s.observed, s.cells)
	for range maxRounds {
		proved, s.model = s.session.ProveOrShow(s.assumed, s.goal, observed)
		switch {
		case proved:
			return true
		case s.in.Budget.Exhausted():
			s.model = nil
			return false
		case s.model == nil:
			return s.runEagerly()
		}
		if !s.addInstances() {
			return false
		}
	}
	s.model = nil
	return false
}

// A match is an instance that is not yet a term.
type match struct {
	atom   int
	lemma  *Lemma
	points []point
}

// addInstances reports whether the model calls for an instance that is new.
func (s *search) addInstances() bool {
	added, undecided := s.addBroken()
	if added {
		return true
	}
	before := len(s.uses)
	slices.SortStableFunc(undecided, func(a, b match) int { return depthOf(a.points) - depthOf(b.points) })
	for _, m := range undecided {
		if len(s.uses) < before+maxUndecided {
			s.add(m)
		}
	}
	return len(s.uses) > before
}

// addBroken adds instances that are false in the model, and lists those that it leaves open.
func (s *search) addBroken() (added bool, undecided []match) {
	before := len(s.uses)
	for i, atom := range s.clause.Body {
		v := s.view(atom)
		for _, l := range s.in.places[atom.Pred].lemmas {
			v.eachInstance(l, func(points []point, value smt.Value) bool {
				switch {
				case value.IsFalse():
					s.add(match{i, l, points})
				case !value.Known && len(undecided) < 4*maxUndecided && depthOf(points) < s.in.Depth && isTriggered(points):
					undecided = append(undecided, match{i, l, slices.Clone(points)})
				}
				return len(s.uses) < before+maxBroken
			})
			if len(s.uses) >= before+maxBroken {
				return true, nil
			}
		}
	}
	return len(s.uses) > before, undecided
}

func (s *search) add(m match) {
	cells := make([]*smtlib.Term, len(m.points))
	for i, p := range m.points {
		cells[i] = p.address.term
		if p.trigger != nil {
			cells[i] = p.trigger.cellAt(p.address.term, s.instance(s.clause.Body[m.atom], s.in.never, nil))
		}
	}
	premise := s.premise(m.atom, m.lemma, cells)
	if premise.Formula == smtlib.True || slices.Contains(s.assumed, premise.Formula) {
		return
	}
	s.uses, s.assumed = append(s.uses, premise), append(s.assumed, premise.Formula)
	depth := 0
	if len(m.points) > 0 {
		depth = depthOf(m.points) + 1
	}
	if depth <= s.in.Depth {
		s.addresses = appendAddresses(s.addresses, depth, premise.Formula)
	}
}

// runEagerly is for a goal that the built-in solver cannot decide. There is no model to go by, so it
// uses every lemma at every address so far.
func (s *search) runEagerly() bool {
	addresses := slices.Clone(s.addresses)
	for i, atom := range s.clause.Body {
		for _, l := range s.in.places[atom.Pred].lemmas {
			choices := make([][]point, len(l.bound))
			for j, k := range l.bound {
				choices[j] = allPoints(l.triggers[j], k.Sort(), addresses)
			}
			eachTuple(choices, nil, func(points []point) bool {
				s.add(match{i, l, points})
				return len(s.uses) < maxEager
			})
		}
	}
	return s.session.Prove(s.assumed, []*smtlib.Term{s.goal})[0] == prover.Proved
}

func allPoints(triggers []*trigger, sort *smtlib.Sort, addresses []address) (points []point) {
	for _, a := range addresses {
		if a.term.Sort() != sort || a.depth > 0 {
			continue
		}
		points = append(points, point{address: a})
		for _, t := range triggers {
			if t.offset != nil {
				points = append(points, point{address: a, trigger: t})
			}
		}
	}
	return points
}

// stateOf returns what the counter-model says of an atom, with the bound variables of l at the cells
// of the goal. It is nil if there is no counter-model.
func (s *search) stateOf(atom chc.Atom, l *Lemma) *State {
	if s == nil || s.model == nil {
		return nil
	}
	state := &State{Clause: s.clause, view: s.view(atom), bound: l.bound}
	for _, cell := range s.cells {
		state.cells = append(state.cells, s.model.Of(cell))
	}
	return state
}
