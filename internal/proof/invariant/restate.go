package invariant

// Guessing by projection. What a clause says about its own variables is restated over the
// parameters of one of its atoms: equalities are solved by Gaussian elimination, and the other
// variables leave the bounds by Fourier-Motzkin elimination. From s ≥ 2 and the head
// P(top + s, top) this gives top' ≥ p + 2. The results are only candidates, so the projection
// may be optimistic, and gives up quietly on what is too big.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxProjectionWork = 1 << 18 // monomials handled
	maxResolvents     = 16      // for one variable
)

// A Restater restates terms of a clause over a vocabulary.
type Restater struct {
	vocabulary *Vocabulary
	ghosts     []*smtlib.Term
	forms      linear.Cache
	renamed    map[*smtlib.Term]*smtlib.Term
	own        map[*smtlib.Term]bool        // atoms over the vocabulary, but for its parameters
	solved     map[*smtlib.Term]linear.Form // what an atom equals
	equations  []linear.Form
	relations  []linear.Relation
	literals   []*smtlib.Term
	found      []*smtlib.Term
	work       int
}

// NewRestater returns a restater onto an instance, which assumes hints. Each of cells, a select
// over the vocabulary, counts as one more parameter.
func NewRestater(target Instance, cells, hints []*smtlib.Term) *Restater {
	p := &Restater{
		vocabulary: target.Vocabulary, ghosts: target.Ghosts, renamed: make(map[*smtlib.Term]*smtlib.Term, len(target.Args)),
		own: map[*smtlib.Term]bool{}, solved: map[*smtlib.Term]linear.Form{},
	}
	values := slices.Clip(target.Args)
	for _, cell := range cells {
		values = append(values, SkipStores(target.Apply(cell)))
	}
	params := slices.Concat(target.Params, cells, target.Ghosts)
	var computed []int
	for i, value := range append(values, target.Cells...) {
		if i >= len(target.Params) {
			p.own[params[i]] = true
		}
		switch op := value.Op(); {
		case p.renamed[value] == nil && !value.IsGround() && op != smtlib.OpAdd && op != smtlib.OpMul:
			p.renamed[value] = params[i]
		case value.Sort() == smtlib.Int:
			computed = append(computed, i)
		case p.renamed[value] != nil:
			p.found = append(p.found, smtlib.Eq(p.renamed[value], params[i]))
		case value.IsGround():
			p.found = append(p.found, HasValue(params[i], value))
		}
	}
	for i, value := range target.Args {
		if base := baseArray(value); p.renamed[base] == nil && base.Op() == smtlib.OpVar && base.Sort() == value.Sort() {
			p.renamed[base] = params[i]
		}
	}
	for _, i := range computed {
		p.solve(linear.Atom(params[i]).Minus(p.formOf(values[i])))
	}
	for _, hint := range hints {
		p.assume(hint)
	}
	return p
}

// HasValue returns the fact t = value.
func HasValue(t, value *smtlib.Term) *smtlib.Term {
	switch value {
	case smtlib.True:
		return t
	case smtlib.False:
		return smtlib.Not(t)
	}
	return smtlib.Eq(t, value)
}

func (p *Restater) isOwn(atom *smtlib.Term) bool {
	_, isParam := p.vocabulary.index[atom]
	return isParam || p.own[atom]
}

func (p *Restater) isForeign(m linear.Monomial) bool { return !p.isOwn(m.Atom) }

func (p *Restater) assume(hint *smtlib.Term) {
	if hint.Op() == smtlib.OpOr {
		// A guarded formula is taken to hold.
		if rest := slices.DeleteFunc(slices.Clone(hint.Args()), isFlag); len(rest) == 1 {
			hint = rest[0]
		}
	}
	r, isRelation := parseRelation(&p.forms, hint)
	switch {
	case !isRelation:
		p.literals = append(p.literals, hint)
	case r.Is == linear.Zero:
		p.solve(p.rename(r.Form))
	default:
		p.relations = append(p.relations, r)
	}
}

func isFlag(t *smtlib.Term) bool {
	return t.Op() == smtlib.OpVar || t.Op() == smtlib.OpNot && t.Arg(0).Op() == smtlib.OpVar
}

func (p *Restater) formOf(t *smtlib.Term) linear.Form { return p.rename(p.forms.Of(t)) }

// rename restates those atoms of a form that can be restated.
func (p *Restater) rename(form linear.Form) linear.Form {
	parts := []linear.Form{linear.Constant(form.Constant)}
	for _, m := range form.Monomials {
		part := linear.Atom(m.Atom)
		if renamed := p.renamed[m.Atom]; renamed != nil {
			part = linear.Atom(renamed)
		} else if m.Atom.Op() != smtlib.OpVar && isSmall(m.Atom) {
			if restated := p.restateOperands(m.Atom); restated != nil {
				part, p.own[restated] = linear.Atom(restated), true
			}
		}
		parts = append(parts, part.Scale(m.Coefficient))
	}
	p.work += len(parts)
	return linear.Sum(parts...)
}

// reduce eliminates the solved atoms.
func (p *Restater) reduce(form linear.Form) linear.Form {
	for p.work < maxProjectionWork {
		parts := []linear.Form{form}
		for _, m := range form.Monomials {
			if value, solved := p.solved[m.Atom]; solved {
				parts = append(parts, value.Minus(linear.Atom(m.Atom)).Scale(m.Coefficient))
				p.work += 1 + len(value.Monomials)
			}
		}
		if len(parts) == 1 {
			break
		}
		form = linear.Sum(parts...)
	}
	return form
}

func (p *Restater) solve(zero linear.Form) {
	zero = p.reduce(zero)
	if p.work >= maxProjectionWork {
		return
	}
	pivot := slices.IndexFunc(zero.Monomials, func(m linear.Monomial) bool {
		return p.isForeign(m) && linear.IsUnit(m.Coefficient) && m.Atom.Op() == smtlib.OpVar
	})
	if pivot < 0 {
		pivot = slices.IndexFunc(zero.Monomials, p.isForeign)
	}
	if pivot < 0 {
		p.equations = append(p.equations, zero)
		return
	}
	m := zero.Monomials[pivot]
	p.solved[m.Atom] = zero.SolveFor(m.Atom)
	rest := zero.Minus(linear.Atom(m.Atom).Scale(m.Coefficient))
	if stride := new(big.Int).Abs(m.Coefficient.Num()); stride.BitLen() > 1 && stride.BitLen() < 16 &&
		m.Coefficient.IsInt() && !slices.ContainsFunc(rest.Monomials, p.isForeign) {
		p.found = append(p.found, p.vocabulary.congruence(rest, stride.Int64()))
	}
}

// Restate returns t over the vocabulary, or nil.
func (p *Restater) Restate(t *smtlib.Term) *smtlib.Term {
	if renamed := p.renamed[t]; renamed != nil {
		return renamed
	}
	if !isSmall(t) {
		return nil
	}
	if restated := p.restate(t); restated != nil && isSmall(restated) {
		return restated
	}
	return nil
}

func (p *Restater) restate(t *smtlib.Term) *smtlib.Term {
	switch {
	case p.renamed[t] != nil:
		return p.renamed[t]
	case t.IsLiteral():
		return t
	case t.Sort() != smtlib.Int:
		return p.restateOperands(t)
	}
	form := p.reduce(p.formOf(t))
	if slices.ContainsFunc(form.Monomials, p.isForeign) || !form.IsWhole() {
		return nil
	}
	return p.vocabulary.sorted(form).Term(smtlib.Int)
}

func (p *Restater) restateOperands(t *smtlib.Term) *smtlib.Term {
	if t.Op() == smtlib.OpVar {
		return nil
	}
	args := make([]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		args[i] = p.restate(arg)
		if args[i] == nil {
			return nil
		}
	}
	return t.With(args...)
}

// Consequences returns what the instance and the hints suggest about the vocabulary.
func (p *Restater) Consequences() []*smtlib.Term {
	found := slices.Clone(p.found)
	add := func(form linear.Form, is linear.Kind) {
		if len(form.Monomials) <= maxTreeSize/4 && !slices.ContainsFunc(form.Monomials, p.isForeign) {
			found = append(found, p.vocabulary.fact(form, is))
		}
	}
	for _, zero := range p.equations {
		add(zero, linear.Zero)
	}
	var bounds []linear.Form
	for _, r := range p.relations {
		form := p.reduce(p.rename(r.Form))
		if r.Is == linear.AtMostZero {
			bounds = append(bounds, form)
		} else if len(form.Monomials) == len(r.Form.Monomials) && form.Constant.Cmp(r.Form.Constant) == 0 {
			// A disequality that was shifted would come back shifted once more after each loop.
			add(form, r.Is)
		}
	}
	for _, bound := range p.eliminateForeign(bounds) {
		add(bound, linear.AtMostZero)
	}
	for _, literal := range p.literals {
		if restated := p.Restate(literal); restated != nil {
			found = append(found, restated)
		}
	}
	return found
}

func (p *Restater) eliminateForeign(bounds []linear.Form) (own []linear.Form) {
	for len(bounds) > 0 && p.work < maxProjectionWork {
		foreign := slices.IndexFunc(bounds[0].Monomials, p.isForeign)
		if foreign < 0 {
			own, bounds = append(own, bounds[0]), bounds[1:]
			continue
		}
		atom := bounds[0].Monomials[foreign].Atom
		bySign := map[int][]linear.Form{}
		for _, bound := range bounds {
			sign := bound.Coefficient(atom).Sign()
			bySign[sign] = append(bySign[sign], bound)
		}
		p.work += len(bounds)
		bounds = bySign[0]
		if len(bySign[1])*len(bySign[-1]) > maxResolvents {
			bounds = append(bounds, p.ghostResolvents(atom, bySign[1], bySign[-1])...)
			continue
		}
		for _, upper := range bySign[1] {
			for _, lower := range bySign[-1] {
				bounds = append(bounds, upper.Eliminate(atom, lower))
				p.work += len(upper.Monomials) + len(lower.Monomials)
			}
		}
	}
	return own
}

// Work returns the effort so far, in the units of a Budget.
func (p *Restater) Work() int64 { return int64(p.work + len(p.renamed)/8) }
