package invariant

// Counter-models, as the lemmas of one predicate see them.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A view has the values of the arguments of one atom in a counter-model.
type view struct {
	in          *Induction
	model       *smt.Model
	vocabulary  *Vocabulary
	args        []smt.Value
	addresses   []address
	coordinates []address // made when first needed
	matches     map[*trigger][]point
}

// A point is a value for a bound variable. It is the one at which a trigger reads an address, or
// without a trigger, the address itself.
type point struct {
	address address
	trigger *trigger
	value   smt.Value
}

func depthOf(points []point) (depth int) {
	for _, p := range points {
		depth = max(depth, p.address.depth)
	}
	return depth
}

func isTriggered(points []point) bool {
	return !slices.ContainsFunc(points, func(p point) bool { return p.trigger == nil })
}

func (s *search) view(atom chc.Atom) *view {
	v := &view{in: s.in, model: s.model, vocabulary: s.in.Vocabularies[atom.Pred], addresses: s.addresses, matches: map[*trigger][]point{}}
	v.args = make([]smt.Value, len(atom.Args))
	for i, arg := range atom.Args {
		v.args[i] = s.model.Of(arg)
	}
	return v
}

func (v *view) param(variable *smtlib.Term) smt.Value {
	if i, isParam := v.vocabulary.index[variable]; isParam {
		return v.args[i]
	}
	return smt.Value{}
}

// match returns the points at which a trigger reads a cell that the model knows.
func (v *view) match(t *trigger, sort *smtlib.Sort) []point {
	points, known := v.matches[t]
	if known {
		return points
	}
	array, offset := smt.Value{}, smt.NumberValue(rational.Number{})
	if t.array != nil {
		array = v.model.Under(v.param, t.array)
	}
	if t.offset != nil {
		offset = v.model.Under(v.param, t.offset)
	}
	for _, a := range v.addresses {
		index := v.model.Of(a.term)
		if a.term.Sort() != sort || !index.Known || !offset.Known || t.array != nil && !v.model.Select(array, index).Known {
			continue
		}
		if t.offset == nil {
			points = appendPoint(points, point{a, t, index})
		} else if k := index.Number.Sub(offset.Number).Div(t.stride); k.IsInt() {
			points = appendPoint(points, point{a, t, smt.NumberValue(k)})
		}
	}
	v.matches[t] = points
	return points
}

// appendPoint keeps one point of each value, and that of the least depth.
func appendPoint(points []point, p point) []point {
	place := slices.IndexFunc(points, func(q point) bool { return q.value.Number.Equal(p.value.Number) })
	if place < 0 {
		return append(points, p)
	}
	if p.address.depth < points[place].address.depth {
		points[place] = p
	}
	return points
}

// pointsOf returns the values to try for bound variable number i of a lemma.
func (v *view) pointsOf(l *Lemma, i int) (points []point) {
	sort := l.bound[i].Sort()
	if len(l.triggers[i]) == 1 {
		return v.match(l.triggers[i][0], sort)
	}
	for _, t := range l.triggers[i] {
		for _, p := range v.match(t, sort) {
			points = appendPoint(points, p)
		}
	}
	if len(l.triggers[i]) > 0 {
		return points
	}
	for _, a := range v.withCoordinates() {
		if value := v.model.Of(a.term); a.term.Sort() == sort && value.Known {
			points = appendPoint(points, point{address: a, value: value})
		}
	}
	return points
}

// withCoordinates returns the addresses, and the variables of those that are sums. A lemma about
// a[n·k + l] has no trigger, and is needed at k = i and l = j where a clause reads a[n·i + j].
func (v *view) withCoordinates() []address {
	if v.coordinates != nil {
		return v.coordinates
	}
	v.coordinates = slices.Clone(v.addresses)
	for _, a := range v.addresses {
		if a.depth > 0 || a.term.Op() != smtlib.OpAdd || a.term.HasArray() {
			continue
		}
		for _, variable := range smtlib.FreeVars(a.term) {
			v.coordinates = appendAddress(v.coordinates, address{term: variable})
		}
	}
	return v.coordinates
}

// eachInstance evaluates a lemma at the cells that the model knows, until visit returns false.
func (v *view) eachInstance(l *Lemma, visit func([]point, smt.Value) bool) {
	var choices [maxBound][]point
	var chosen [maxBound]point
	for i := range l.bound {
		choices[i] = v.pointsOf(l, i)
	}
	binding := func(variable *smtlib.Term) smt.Value {
		if i := slices.Index(l.bound, variable); i >= 0 {
			return chosen[i].value
		}
		return v.param(variable)
	}
	eachTuple(choices[:len(l.bound)], chosen[:0], func(points []point) bool { return visit(points, v.model.Under(binding, l.Body)) })
}

// eachTuple extends chosen by one point of each choice, in every way, until visit returns false.
func eachTuple(choices [][]point, chosen []point, visit func([]point) bool) bool {
	if len(choices) == 0 {
		return visit(chosen)
	}
	for _, p := range choices[0] {
		if !eachTuple(choices[1:], append(chosen, p), visit) {
			return false
		}
	}
	return true
}

// A State is what a counter-model says of the arguments of a predicate. It knows only the cells that
// the check has looked at, and is valid until the next check. A nil State knows nothing.
type State struct {
	// Clause is the clause that leads to the state.
	Clause *chc.Clause
	view   *view
	// The bound variables of the lemma that has failed stand for the cells at which it has.
	bound []*smtlib.Term
	cells []smt.Value
}

func (s *State) evaluate(t *smtlib.Term) smt.Value {
	if s == nil {
		return smt.Value{}
	}
	return s.view.model.Under(func(variable *smtlib.Term) smt.Value {
		if i := slices.Index(s.bound, variable); i >= 0 {
			return s.cells[i]
		}
		return s.view.param(variable)
	}, t)
}

// Holds reports whether a formula over the vocabulary and the bound variables is known to be true.
func (s *State) Holds(formula *smtlib.Term) bool { return s.evaluate(formula).IsTrue() }

// Refutes reports whether such a formula is known to be false.
func (s *State) Refutes(formula *smtlib.Term) bool { return s.evaluate(formula).IsFalse() }

// Value returns the value of an Int term, or nil if it is unknown.
func (s *State) Value(t *smtlib.Term) *big.Int {
	if value := s.evaluate(t); value.Known {
		return new(big.Int).Set(value.Number.Rat().Num())
	}
	return nil
}

// Addresses returns the different values of the Int addresses of the check.
func (s *State) Addresses() (values []*big.Int) {
	if s == nil {
		return nil
	}
	var points []point
	for _, a := range s.view.addresses {
		if value := s.view.model.Of(a.term); a.term.Sort() == smtlib.Int && value.Known {
			points = appendPoint(points, point{address: a, value: value})
		}
	}
	for _, p := range points {
		values = append(values, new(big.Int).Set(p.value.Number.Rat().Num()))
	}
	return values
}

// At returns the same state, with another value for a bound variable of sort Int.
func (s *State) At(variable *smtlib.Term, value *big.Int) *State {
	if s == nil {
		return nil
	}
	cell := smt.NumberValue(rational.FromRat(new(big.Rat).SetInt(value)))
	return &State{s.Clause, s.view, append([]*smtlib.Term{variable}, s.bound...), append([]smt.Value{cell}, s.cells...)}
}

// Breaks reports whether a lemma, which need not have been proposed, is false at some known cells.
func (s *State) Breaks(l *Lemma) bool {
	if s != nil && l.pred == nil && !s.view.in.analyze(l, s.view.vocabulary) {
		return false
	}
	return s.breaking(l) != nil
}

// breaking returns the state at cells where a lemma is false, or nil. It leaves out the cells that
// only instances have read, since the premises may not have been used at them.
func (s *State) breaking(l *Lemma) (where *State) {
	if s == nil {
		return nil
	}
	s.view.eachInstance(l, func(points []point, value smt.Value) bool {
		if !value.IsFalse() || depthOf(points) > 0 {
			return true
		}
		where = &State{Clause: s.Clause, view: s.view, bound: l.bound}
		for _, p := range points {
			where.cells = append(where.cells, p.value)
		}
		return false
	})
	return where
}
