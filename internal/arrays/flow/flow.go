// Package flow recovers how arrays flow through Horn clauses.
//
// It brings each clause into an equivalent form in which every array variable has one source:
// it is an output of a body atom, an input of the head, or else a havoc. Array terms are then
// trees of store, ite, constant arrays and rows over those variables, and every other use of an
// array is an Access. A derivation reads like a run of a program: a clause receives its inputs,
// derives its body atoms in Order, and returns its outputs.
package flow

import (
	"cmp"
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Position is an argument of a predicate.
type Position struct {
	Pred *chc.Predicate
	Arg  int
}

// Sort returns the sort of the argument.
func (p Position) Sort() *smtlib.Sort { return p.Pred.Sorts[p.Arg] }

// A Flow is a system with its array flow.
type Flow struct {
	System   *chc.System
	Clauses  []*Clause
	Families []*Family
	inputs   map[*chc.Predicate][]int // ascending
	familyAt map[*chc.Predicate][]*Family
	feeding  map[Position][]Sink     // filled when first needed
	sources  map[Position][]Position // likewise
	lemmas   []lemmas
}

// Head stands for the head among the indices of a clause's body atoms.
const Head = -1

// A Place is an argument of one of a clause's atoms.
type Place struct{ Atom, Arg int }

// A Clause is a clause in single-source form, with the body atoms of Original in their places.
type Clause struct {
	*chc.Clause
	Original *chc.Clause
	// Order lists the body atoms so that the inputs of each depend only on earlier ones.
	Order []int
	// Sources has the place that produces each array variable other than a havoc.
	Sources map[*smtlib.Term]Place
	// Sinks are the places that arrays flow to: inputs of body atoms and outputs of the head.
	Sinks []Place
	// Accesses is in the order that proofs follow: each comes after those within it.
	Accesses []*Access
	Reads    map[*smtlib.Term]*Access // by select term
	Tests    map[*smtlib.Term]*Access // by the array that is observed whole
	Writes   map[*smtlib.Term]*Write  // by store term
}

// A Write is a store of something other than an array. The outer stores of a nested array only
// move rows.
type Write struct {
	Clause *Clause
	Term   *smtlib.Term
	Family *Family
}

// Pos returns where the write stands in the input, or else where its clause does.
func (w *Write) Pos() smtlib.Pos { return cmp.Or(w.Term.Pos(), w.Clause.Pos) }

// An Access observes an array: a read at one index, or a test of every cell.
type Access struct {
	Clause *Clause
	Array  *smtlib.Term
	Index  *smtlib.Term // nil for a test
	// Term is the select of a read, or a term that has the Array of a test as an operand.
	Term   *smtlib.Term
	Family *Family
	// Compared are the tests that an equality or distinct compares this one with.
	Compared []*Access
	// Guard lists formulas that all hold whenever the value observed matters to the clause.
	Guard []*smtlib.Term
	// Stage is how many atoms of Clause.Order come before the access.
	Stage int
}

// Pos returns where the access stands in the input, or else where its clause does.
func (a *Access) Pos() smtlib.Pos { return cmp.Or(a.Term.Pos(), a.Clause.Pos) }

// Recover returns the flow of a system, or nil if ctx ends first. The prover only helps to
// see that guards exclude each other.
func Recover(ctx context.Context, system *chc.System, p *prover.Prover) *Flow {
	return recoverFlow(ctx, system, p, func() bool { return ctx.Err() != nil })
}

// RecoverInAnyCase is Recover for a report, which must list the arrays even when the time is up. It
// then makes no further guess, and takes linear time for the rest.
func RecoverInAnyCase(ctx context.Context, system *chc.System, p *prover.Prover) *Flow {
	return recoverFlow(ctx, system, p, func() bool { return false })
}

func recoverFlow(ctx context.Context, system *chc.System, p *prover.Prover, givesUp func() bool) *Flow {
	f := &Flow{System: system, sources: map[Position][]Position{}}
	defined := make([]*chc.Clause, len(system.Clauses))
	for i, clause := range system.Clauses {
		if givesUp() {
			return nil
		}
		defined[i] = f.substituteDefinitions(clause, p)
	}
	f.inputs = inferInputs(ctx, defined)
	for i, clause := range defined {
		if givesUp() {
			return nil
		}
		c := f.assignSources(clause)
		c.Original = system.Clauses[i]
		f.Clauses = append(f.Clauses, c)
	}
	f.findFamilies()
	for _, c := range f.Clauses {
		if givesUp() {
			return nil
		}
		c.guardAccesses()
		f.orderAccesses(c)
	}
	return f
}

// Inputs returns the array arguments of pred that its callers produce.
func (f *Flow) Inputs(pred *chc.Predicate) []int { return f.inputs[pred] }

// IsInput reports whether callers produce the array at p.
func (f *Flow) IsInput(p Position) bool {
	_, found := slices.BinarySearch(f.inputs[p.Pred], p.Arg)
	return found
}

// IsSummary reports whether pred has an input, so that an atom of it is a call.
func (f *Flow) IsSummary(pred *chc.Predicate) bool { return len(f.inputs[pred]) > 0 }

// FamilyAt returns the family of the array at p, and nil for other arguments.
func (f *Flow) FamilyAt(p Position) *Family {
	if families := f.familyAt[p.Pred]; families != nil {
		return families[p.Arg]
	}
	return nil
}

// Atom returns body atom i, or the head for Head.
func (c *Clause) Atom(i int) chc.Atom {
	if i == Head {
		return c.Head
	}
	return c.Body[i]
}

// At returns the term at a place.
func (c *Clause) At(p Place) *smtlib.Term { return c.Atom(p.Atom).Args[p.Arg] }

// Position returns the predicate argument at a place.
func (c *Clause) Position(p Place) Position { return Position{c.Atom(p.Atom).Pred, p.Arg} }

// Carries reports whether the cells of the array term t come from its argument i.
func Carries(t *smtlib.Term, i int) bool {
	if !t.Sort().IsArray() || !t.Arg(i).Sort().IsArray() {
		return false
	}
	switch t.Op() {
	case smtlib.OpIte, smtlib.OpConstArray:
		return true
	case smtlib.OpSelect:
		return i == 0
	case smtlib.OpStore:
		return i != 1
	}
	return false
}

// IsCarrier reports whether an array term is made from other arrays or values, and so is neither
// a variable nor opaque.
func IsCarrier(array *smtlib.Term) bool {
	op := array.Op()
	return op == smtlib.OpStore || op == smtlib.OpSelect || op == smtlib.OpIte || op == smtlib.OpConstArray
}

// IsRead reports whether t selects something other than an array.
func IsRead(t *smtlib.Term) bool { return t.Op() == smtlib.OpSelect && !t.Sort().IsArray() }

// IsWrite reports whether t stores something other than an array.
func IsWrite(t *smtlib.Term) bool { return t.Op() == smtlib.OpStore && !t.Arg(2).Sort().IsArray() }

// IsTested reports whether t observes its argument i, an array, as a whole.
func IsTested(t *smtlib.Term, i int) bool {
	return t.Arg(i).Sort().IsArray() && !Carries(t, i) && (i != 0 || !IsRead(t))
}

// IsNested reports whether sort is that of an array of arrays.
func IsNested(sort *smtlib.Sort) bool { return sort.IsArray() && sort.Elem().IsArray() }

// IndexSorts returns the sorts of the indices that lead from an array to one of its cells.
func IndexSorts(array *smtlib.Sort) []*smtlib.Sort {
	var sorts []*smtlib.Sort
	for ; array.IsArray(); array = array.Elem() {
		sorts = append(sorts, array.Index())
	}
	return sorts
}

// ArrayVars returns the free array variables of terms, in the order in which they occur.
func ArrayVars(terms ...*smtlib.Term) []*smtlib.Term {
	terms = slices.DeleteFunc(slices.Clone(terms), func(t *smtlib.Term) bool { return !t.HasArray() })
	return slices.DeleteFunc(smtlib.FreeVars(terms...), func(v *smtlib.Term) bool { return !v.Sort().IsArray() })
}
