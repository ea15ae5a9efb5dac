package flow

// Guarded definitions. The equations g1 ⇒ b = t1 and g2 ⇒ b = t2 are equivalent to replacing b
// by ite(g1, t1, ite(g2, t2, h)) with a fresh h, and keeping g1 ∧ g2 ⇒ b = t2 unless the guards
// exclude each other. That holds whichever side of an equation is taken as defined, as long as
// no variable comes to depend on itself. So the choice of direction here is free to be a guess.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// An equation is a guarded array equality that may become a definition.
type equation struct {
	*guardedFormula
	// needs[i] lists the array variables that defining side i would make it depend on.
	needs   [2][]*smtlib.Term
	defines bool
}

type branch struct {
	guard, value *smtlib.Term
	needs        []*smtlib.Term
}

type definer struct {
	clause   *chc.Clause
	session  *prover.Session
	pending  []*equation
	given    map[*smtlib.Term]bool // variables that will not be defined
	atomOf   map[*smtlib.Term]*chc.Atom
	branches map[*smtlib.Term][]branch
	defined  []*smtlib.Term
	values   map[*smtlib.Term]*smtlib.Term
	proved   []*smtlib.Term
}

// substituteDefinitions returns an equivalent clause without the array variables that
// equations define.
func (f *Flow) substituteDefinitions(clause *chc.Clause, p *prover.Prover) *chc.Clause {
	if !clause.Constraint.HasArray() {
		return clause
	}
	conjuncts := smtlib.Conjuncts(clause.Constraint)
	unfolded := make([][]guardedFormula, len(conjuncts))
	equations := make([][]*equation, len(conjuncts))
	u := unfolder{equating: map[*smtlib.Term]bool{}}
	for i, conjunct := range conjuncts {
		unfolded[i] = u.unfold(conjunct)
		equations[i] = equationsAmong(unfolded[i])
	}
	pending := slices.Concat(equations...)
	if len(pending) == 0 {
		return clause
	}
	facts := slices.DeleteFunc(slices.Clone(conjuncts), (*smtlib.Term).HasArray)
	d := newDefiner(clause, pending, p.Open(facts...))
	d.chooseDefinitions()
	defer func() { f.lemmas = append(f.lemmas, lemmas{clause.Pos, facts, d.proved}) }()

	var kept []*smtlib.Term
	for i, conjunct := range conjuncts {
		if !slices.ContainsFunc(equations[i], func(e *equation) bool { return e.defines }) {
			kept = append(kept, conjunct)
			continue
		}
		for _, leaf := range unfolded[i] {
			kept = append(kept, leaf.term())
		}
	}
	rest := *clause
	rest.Constraint = smtlib.And(kept...)
	return rest.Map(d.substitution(d.defined).Apply)
}

func equationsAmong(leaves []guardedFormula) []*equation {
	var equations []*equation
	for i, leaf := range leaves {
		if isArrayEquation(leaf.formula) {
			leaf.formula = withoutSelfReads(leaf.formula)
			leaves[i] = leaf
			e := &equation{guardedFormula: &leaves[i]}
			for side := range 2 {
				e.needs[side] = ArrayVars(append(slices.Clip(leaf.guard), leaf.formula.Arg(1-side))...)
			}
			equations = append(equations, e)
		}
	}
	return equations
}

func newDefiner(clause *chc.Clause, pending []*equation, session *prover.Session) *definer {
	d := &definer{
		clause: clause, session: session, pending: pending,
		given: map[*smtlib.Term]bool{}, atomOf: map[*smtlib.Term]*chc.Atom{},
		branches: map[*smtlib.Term][]branch{}, values: map[*smtlib.Term]*smtlib.Term{},
	}
	for i, atom := range clause.Body {
		for _, arg := range atom.Args {
			if arg.Sort().IsArray() {
				d.atomOf[arg] = &clause.Body[i]
				// With several atoms, the variable may be the argument of a call instead.
				d.given[arg] = len(clause.Body) == 1
			}
		}
	}
	for _, e := range pending {
		for side, v := range e.formula.Args() {
			// So may a lone atom's, if it is an update of an array from elsewhere.
			if update := e.formula.Arg(1 - side); d.atomOf[v] != nil && d.isUpdateFromElsewhere(update) {
				d.given[v] = false
			}
		}
	}
	return d
}

func (d *definer) isUpdateFromElsewhere(array *smtlib.Term) bool {
	isUpdate := false
	for op := array.Op(); op == smtlib.OpStore || op == smtlib.OpIte; op = array.Op() {
		isUpdate = true
		if op == smtlib.OpStore {
			array = array.Arg(0)
		} else {
			array = array.Arg(1)
		}
	}
	return isUpdate && d.atomOf[array] == nil
}

func (d *definer) isReady(v *smtlib.Term) bool { return d.given[v] || d.branches[v] != nil }

func (d *definer) chooseDefinitions() {
	for len(d.pending) > 0 {
		before := len(d.pending)
		d.pending = slices.DeleteFunc(d.pending, d.settle)
		if len(d.pending) == before {
			d.given[d.likeliestSource()] = true
		}
		// A chain of definitions in either textual order then needs two sweeps, not one for each.
		slices.Reverse(d.pending)
	}
}

// settle makes e a definition or leaves it a test. It returns false if that must wait.
func (d *definer) settle(e *equation) bool {
	unready := func(v *smtlib.Term) bool { return !d.isReady(v) }
	for side, v := range e.formula.Args() {
		if v.Op() != smtlib.OpVar || d.isReady(v) || slices.ContainsFunc(e.needs[side], unready) {
			continue
		}
		switch other := e.formula.Arg(1 - side); {
		case d.looksLikeOutput(v, other, e):
			d.given[v] = true
		case d.branches[other] != nil && d.implies(e.guard, smtlib.Not(d.definedWhen(other))):
			return false // Under this guard other has no value yet, so it is v that gives it one.
		default:
			d.define(e, side)
			return true
		}
	}
	if slices.ContainsFunc(e.needs[0], unready) || slices.ContainsFunc(e.needs[1], unready) {
		return false
	}
	for side, v := range e.formula.Args() {
		if d.branches[v] != nil && !d.covers(v, e.guard) && !d.reaches(e.needs[side], v, map[*smtlib.Term]bool{}) {
			d.define(e, side)
			break
		}
	}
	return true
}

// looksLikeOutput guesses that a call produces v, and that e copies it to other.
func (d *definer) looksLikeOutput(v, other *smtlib.Term, e *equation) bool {
	atom := d.atomOf[v]
	return atom != nil && d.branches[other] != nil && !d.covers(other, e.guard) &&
		slices.ContainsFunc(atom.Args, func(arg *smtlib.Term) bool { return arg.Sort() == v.Sort() && d.isReady(arg) })
}

// likeliestSource picks the variable to take as given when no equation can be settled: one that
// is updated rather than the result of an update, and nearer to the body than to the head.
func (d *definer) likeliestSource() *smtlib.Term {
	var candidates []*smtlib.Term
	updated, result := map[*smtlib.Term]bool{}, map[*smtlib.Term]bool{}
	for _, e := range d.pending {
		for side, v := range e.formula.Args() {
			candidates = append(candidates, e.needs[side]...)
			if e.formula.Arg(1-side).Op() != smtlib.OpVar {
				result[v] = true
				for _, need := range e.needs[side] {
					updated[need] = true
				}
			}
		}
	}
	rank := func(v *smtlib.Term) (bits int) {
		for _, sign := range []bool{!result[v], updated[v], d.atomOf[v] != nil, !slices.Contains(d.clause.Head.Args, v)} {
			bits *= 2
			if sign {
				bits++
			}
		}
		return bits
	}
	return slices.MaxFunc(slices.DeleteFunc(candidates, d.isReady), func(a, b *smtlib.Term) int { return rank(a) - rank(b) })
}

func (d *definer) define(e *equation, side int) {
	v, value := e.formula.Arg(side), e.formula.Arg(1-side)
	if earlier := d.branches[value]; earlier != nil && d.implies(e.guard, earlier[0].guard) {
		// Skipping the intermediate variable keeps its havoc out of the flow.
		e.needs[side], value = slices.Concat(e.needs[side], earlier[0].needs), earlier[0].value
	}
	guard, overlap := smtlib.And(e.guard...), d.definedWhen(v)
	if d.branches[v] == nil {
		d.defined = append(d.defined, v)
	}
	d.branches[v] = append(d.branches[v], branch{guard, value, e.needs[side]})
	e.defines = true
	if d.implies(e.guard, smtlib.Not(overlap)) {
		e.formula = smtlib.True
	} else {
		e.guard = append(slices.Clip(e.guard), overlap)
	}
}

// definedWhen returns the condition under which the branches so far define v.
func (d *definer) definedWhen(v *smtlib.Term) *smtlib.Term {
	var guards []*smtlib.Term
	for _, b := range d.branches[v] {
		guards = append(guards, b.guard)
	}
	return smtlib.Or(guards...)
}

func (d *definer) covers(v *smtlib.Term, guard []*smtlib.Term) bool {
	return d.implies(guard, d.definedWhen(v))
}

// implies may assume the conjuncts without arrays, which all stay in the clause.
func (d *definer) implies(guard []*smtlib.Term, goal *smtlib.Term) bool {
	if goal == smtlib.True || goal == smtlib.And(guard...) || slices.Contains(guard, goal) {
		return true
	}
	if d.session.Prove(guard, []*smtlib.Term{goal})[0] != prover.Proved {
		return false
	}
	d.proved = append(d.proved, guardedFormula{guard, goal}.term())
	return true
}

// reaches reports whether one of vars is target or depends on it.
func (d *definer) reaches(vars []*smtlib.Term, target *smtlib.Term, seen map[*smtlib.Term]bool) bool {
	return slices.ContainsFunc(vars, func(v *smtlib.Term) bool {
		if seen[v] {
			return false
		}
		seen[v] = true
		return v == target || slices.ContainsFunc(d.branches[v], func(b branch) bool { return d.reaches(b.needs, target, seen) })
	})
}

func (d *definer) substitution(vars []*smtlib.Term) *smtlib.Substitution {
	values := make([]*smtlib.Term, len(vars))
	for i, v := range vars {
		values[i] = d.value(v)
	}
	return smtlib.NewSubstitution(vars, values)
}

// value returns what replaces v.
func (d *definer) value(v *smtlib.Term) *smtlib.Term {
	if d.branches[v] == nil {
		return v
	}
	if d.values[v] == nil {
		var value *smtlib.Term
		if !d.covers(v, nil) {
			value = smtlib.NewVar(v.Name(), v.Sort())
		}
		for _, b := range slices.Backward(d.branches[v]) {
			if s := d.substitution(b.needs); value == nil {
				value = s.Apply(b.value)
			} else {
				value = smtlib.Ite(s.Apply(b.guard), s.Apply(b.value), value)
			}
		}
		d.values[v] = value
	}
	return d.values[v]
}
