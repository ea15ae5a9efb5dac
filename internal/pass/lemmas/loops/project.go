package loops

// Projection of a conjunction onto the arguments of a predicate. The local variables that choose cells
// stay, as the bound variables of a lemma. The others leave by Fourier-Motzkin elimination, and take
// along the literals in which they are not linear.

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxResolvents = 12 // for one variable
	maxCubeBound  = 2
	maxLiterals   = 32
	maxTreeSize   = 400
)

// A cube is a sorted conjunction over the arguments of a predicate and bound variables. It describes
// the states in which some cells satisfy it. The lemma for a cube says that none of them is reached.
type cube []term

func (a *algebra) lemmaFor(c cube) term { return a.not(smtlib.And(c...)) }

// project returns the cube for a conjunction. It fails if that is contradictory, or too large.
func (a *algebra) project(literals []term, isLocal func(term) bool) (cube, bool) {
	p, ok := a.solve(piece{literals: a.withoutLocalArrays(literals, isLocal)}, isLocal)
	if ok {
		literals, ok = a.tidy(a.rebase(p.literals, isLocal))
	}
	if ok {
		literals, ok = a.eliminateAll(literals, func(v term) bool { return isLocal(v) && !slices.Contains(a.indexVars(literals, isLocal), v) })
	}
	if !ok {
		return nil, false
	}
	return a.canonical(literals, isLocal)
}

// withoutLocalArrays puts a new variable for each read of a local array.
func (a *algebra) withoutLocalArrays(literals []term, isLocal func(term) bool) []term {
	return a.forgetReads(literals, func(read term) bool { return isLocal(rootOf(read)) })
}

func (a *algebra) forgetReads(literals []term, is func(read term) bool) []term {
	if !slices.ContainsFunc(readsIn(literals...), is) {
		return literals
	}
	return a.replace(literals, func(t term) term {
		if t.Op() == smtlib.OpSelect && !t.Sort().IsArray() && is(t) {
			return smtlib.NewVar("content", t.Sort())
		}
		return nil
	})
}

// indexVars returns the local variables in the addresses of reads.
func (a *algebra) indexVars(literals []term, isLocal func(term) bool) (vars []term) {
	for _, read := range readsIn(literals...) {
		vars = appendNew(vars, filter(a.varsOf(read.Arg(1)), func(v term) bool { return isLocal(v) && !v.Sort().IsArray() })...)
	}
	return vars
}

// rebase changes variables so that addresses become plain ones: a[i+n] ∧ n ≥ 0 is a[k] ∧ k ≥ i. An address
// with several local variables is taken only if that leaves no such address.
func (a *algebra) rebase(literals []term, isLocal func(term) bool) []term {
	var plain []term
	for range maxCubeBound + 1 {
		reads := readsIn(literals...)
		slices.SortStableFunc(reads, func(x, y term) int { return len(a.varsOf(x.Arg(1))) - len(a.varsOf(y.Arg(1))) })
		for _, read := range reads {
			if address := read.Arg(1); address.Op() == smtlib.OpVar {
				plain = append(plain, address)
			}
		}
		var changed []term
		for i := 0; i < len(reads) && changed == nil; i++ {
			changed = a.rebaseOn(reads[i].Arg(1), literals, isLocal, plain)
		}
		if changed == nil {
			break
		}
		literals = changed
	}
	return literals
}

func (a *algebra) rebaseOn(address term, literals []term, isLocal func(term) bool, plain []term) []term {
	if address.Sort() != smtlib.Int || address.HasArray() {
		return nil
	}
	form, locals := a.forms.Of(address), filter(a.varsOf(address), isLocal)
	for _, v := range locals {
		if slices.Contains(plain, v) || !linear.IsUnit(form.Coefficient(v)) || a.isNested(v, form) {
			continue
		}
		cell := smtlib.NewVar("k", smtlib.Int)
		changed := a.substitute(literals, []term{v}, []term{form.Minus(linear.Atom(cell)).SolveFor(v).Term(smtlib.Int)})
		isMixed := func(read term) bool { return len(filter(a.varsOf(read.Arg(1)), isLocal)) > 1 }
		if len(locals) == 1 || !slices.ContainsFunc(readsIn(changed...), isMixed) {
			return changed
		}
	}
	return nil
}

// eliminateAll fails on a plain contradiction.
func (a *algebra) eliminateAll(literals []term, goes func(term) bool) (rest []term, ok bool) {
	rest, ok = literals, true
	for _, v := range filter(smtlib.FreeVars(literals...), goes) {
		if ok {
			rest, ok = a.tidy(a.eliminate(rest, v))
		}
	}
	return rest, ok
}

func (a *algebra) eliminate(literals []term, v term) (rest []term) {
	var relations []linear.Relation
	for _, literal := range literals {
		if !a.has(literal, v) {
			rest = append(rest, literal)
		} else if r, isRelation := a.relation(literal); isRelation && !a.isNested(v, r.Form) {
			relations = append(relations, r)
		}
	}
	if place := slices.IndexFunc(relations, func(r linear.Relation) bool { return r.Is == linear.Zero }); place >= 0 {
		zero := relations[place].Form
		for _, r := range relations {
			rest = append(rest, a.literal(linear.Relation{Form: r.Form.Eliminate(v, zero), Is: r.Is}))
		}
		modulus := smtlib.Number(new(big.Rat).Abs(zero.Coefficient(v)), smtlib.Int)
		return append(rest, smtlib.Eq(smtlib.Mod(zero.Eliminate(v, linear.Atom(v)).Term(smtlib.Int), modulus), smtlib.Integer(0)))
	}
	side := func(sign int) []linear.Relation {
		return filter(relations, func(r linear.Relation) bool { return r.Is == linear.AtMostZero && r.Form.Coefficient(v).Sign() == sign })
	}
	uppers, lowers := side(1), side(-1)
	if len(uppers)*len(lowers) > maxResolvents {
		return rest
	}
	for _, upper := range uppers {
		for _, lower := range lowers {
			rest = append(rest, a.literal(linear.Relation{Form: upper.Form.Eliminate(v, lower.Form), Is: linear.AtMostZero}))
		}
	}
	return rest
}

// canonical gives the local variables the names of bound ones, in the same way for two cubes that
// differ only in which variable is which.
func (a *algebra) canonical(literals []term, isLocal func(term) bool) (cube, bool) {
	locals := appendNew(a.indexVars(literals, isLocal), filter(smtlib.FreeVars(literals...), isLocal)...)
	size := 0
	if len(locals) > maxCubeBound || len(literals) > maxLiterals || !fitsTree(literals, &size) {
		return nil, false
	}
	bound := make([]term, len(locals))
	for i, v := range locals {
		bound[i] = a.in.Bound(i, v.Sort())
	}
	c := a.ordered(a.substitute(literals, locals, bound))
	if len(bound) == 2 && bound[0].Sort() == bound[1].Sort() {
		swapped := a.ordered(a.substitute(literals, locals, []term{bound[1], bound[0]}))
		if slices.CompareFunc(swapped, c, func(x, y term) int { return cmp.Compare(a.rank(x), a.rank(y)) }) < 0 {
			return swapped, true
		}
	}
	return c, true
}

// ordered sorts literals. Those without a read come first, since they decide most instances.
func (a *algebra) ordered(c cube) cube {
	order := func(t term) int {
		if t.HasArray() {
			return a.rank(t) + 1<<30
		}
		return a.rank(t)
	}
	for _, literal := range c {
		a.rank(literal)
	}
	slices.SortFunc(c, func(x, y term) int { return cmp.Compare(order(x), order(y)) })
	return c
}

// fitsTree reports whether terms are small enough to be walked as trees.
func fitsTree(terms []term, size *int) bool {
	*size += len(terms)
	return !slices.ContainsFunc(terms, func(t term) bool { return *size > maxTreeSize || t.HasQuantifier() || !fitsTree(t.Args(), size) })
}
