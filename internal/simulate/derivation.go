package simulate

// From a run to a derivation.
//
// Some front ends repeat each read of the heap as an atom, such as Written(p, heap[p]), which a
// clause at each write derives. A run could hardly meet such an atom by chance. So it assumes the
// atom, and looks for a derivation only once it has reached a query.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxJustifications bounds the clauses that are tried for the assumed atoms of one run.
const maxJustifications = 20_000

// SideConditions returns the predicates without arrays that stand in some body beside an atom with
// arrays.
func SideConditions(system *chc.System) map[*chc.Predicate]bool {
	hasArray := func(atom chc.Atom) bool { return slices.ContainsFunc(atom.Pred.Sorts, (*smtlib.Sort).IsArray) }
	sides := map[*chc.Predicate]bool{}
	for _, c := range system.Clauses {
		if len(c.Body) < 2 || !slices.ContainsFunc(c.Body, hasArray) {
			continue
		}
		for _, atom := range c.Body {
			if !hasArray(atom) {
				sides[atom.Pred] = true
			}
		}
	}
	return sides
}

// Carriers returns the body atoms whose arrays a clause reads or hands on. If there is none it
// returns those with arrays, or else all. The others only restrict the scalars.
func Carriers(c *chc.Clause) []chc.Atom {
	if len(c.Body) < 2 {
		return c.Body
	}
	used := smtlib.FreeVars(append(slices.Clip(c.Head.Args), c.Constraint)...)
	for _, counts := range []func(*smtlib.Term) bool{
		func(arg *smtlib.Term) bool {
			return arg.Sort().IsArray() && (arg.Op() != smtlib.OpVar || slices.Contains(used, arg))
		},
		func(arg *smtlib.Term) bool { return arg.Sort().IsArray() },
	} {
		atoms := slices.DeleteFunc(slices.Clone(c.Body), func(atom chc.Atom) bool { return !slices.ContainsFunc(atom.Args, counts) })
		if len(atoms) > 0 {
			return atoms
		}
	}
	return c.Body
}

type justifier struct {
	*Simulator
	done map[*State]*chc.Derivation
	// atoms has the assumed atoms that are derived, and a nil derivation for those under way.
	atoms map[stateKey]justified
	tries int
}

type justified struct {
	values     []Value
	derivation *chc.Derivation
}

// derivation returns nil if it finds none for some atom that the run has assumed.
func (s *Simulator) derivation(end *State) *chc.Derivation {
	j := &justifier{Simulator: s, done: map[*State]*chc.Derivation{}, atoms: map[stateKey]justified{}}
	var run []*State
	for state := end; state != nil; state = state.previous {
		run = append(run, state)
	}
	for _, state := range slices.Backward(run) {
		if j.derive(state) == nil {
			return nil
		}
	}
	return j.done[end]
}

func (j *justifier) derive(state *State) *chc.Derivation {
	if j.done[state] != nil {
		return j.done[state]
	}
	d := &chc.Derivation{Clause: state.Clause, Premises: make([]*chc.Derivation, len(state.premises))}
	for i, premise := range state.premises {
		if premise.Clause != nil {
			d.Premises[i] = j.derive(premise)
		} else {
			d.Premises[i] = j.justify(state.Clause.Body[i].Pred, premise.Values, state.previous)
		}
		if d.Premises[i] == nil {
			return nil
		}
	}
	d.Values = map[*smtlib.Term]*smtlib.Term{}
	for i, v := range state.Clause.Vars() {
		d.Values[v] = state.vars[i].Term(v.Sort())
	}
	j.done[state] = d
	return d
}

// justify derives an assumed atom by one clause, from the state latest or one before it.
func (j *justifier) justify(pred *chc.Predicate, values []Value, latest *State) *chc.Derivation {
	key := stateKey{pred: pred}
	for _, v := range values {
		key.hash = v.hash(key.hash)
	}
	if known, ok := j.atoms[key]; ok && slices.Equal(known.values, values) {
		return known.derivation
	}
	j.atoms[key] = justified{values: values}
	for from := latest; j.tries < maxJustifications && j.ctx.Err() == nil; from = from.previous {
		for _, r := range j.defining[pred] {
			if !j.startsFrom(r, from) {
				continue
			}
			j.tries++
			if state := j.apply(r, from, values); state != nil && j.derive(state) != nil {
				j.atoms[key] = justified{values, j.done[state]}
				return j.done[state]
			}
		}
		if from == nil {
			break
		}
	}
	delete(j.atoms, key)
	return nil
}

func (j *justifier) startsFrom(r *rule, from *State) bool {
	j.steps++
	if from == nil {
		return !slices.ContainsFunc(r.Body, func(atom chc.Atom) bool { return !j.assumed[atom.Pred] })
	}
	return r.entry(from.Clause.Head.Pred) >= 0
}
