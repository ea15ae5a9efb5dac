// Package cells has arrays that are given by a formula for their cells, which SMT-LIB could only
// write with a lambda.
//
// Such an array is an application of a new function symbol, whose meaning is kept in a Table.
// Substitution and simplification therefore work on it as on any term, and a prover that takes the
// symbol to be uninterpreted proves nothing false. Table.Normal replaces each read of such an array
// by the formula, so that the symbol goes away unless the array is used as a whole.
package cells

import (
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

// A Table defines arrays, and remembers the normal forms of terms.
type Table struct {
	// Definitions are in the order in which they were made.
	Definitions []*chc.ArrayDefinition
	// Decide, if set, returns true or false for a condition in a definition that its caller's context
	// decides, and else the condition. Normal forms then hold in that context only. Without it a read
	// that goes through a chain of k loops in one memory has 2^k cases.
	Decide func(condition term) term

	defined map[*smtlib.Func]*chc.ArrayDefinition
	normal  map[term]term
	reads   map[[2]term]term
	ranks   map[term]int
	forms   linear.Cache
	spend   func() bool
}

// NewTable returns a table that calls spend for each term that it visits. Once that returns false
// it leaves terms as they are.
func NewTable(spend func() bool) *Table {
	return &Table{
		defined: map[*smtlib.Func]*chc.ArrayDefinition{},
		normal:  map[term]term{},
		reads:   map[[2]term]term{},
		ranks:   map[term]int{},
		spend:   spend,
	}
}

// maxVisits bounds the work of a table from Of.
const maxVisits = 1 << 22

// Of returns a table that starts with the given definitions.
func Of(definitions []*chc.ArrayDefinition) *Table {
	visits := 0
	t := NewTable(func() bool {
		visits++
		return visits < maxVisits
	})
	for _, d := range definitions {
		t.add(d)
	}
	return t
}

func (t *Table) add(d *chc.ArrayDefinition) {
	t.Definitions, t.defined[d.Func] = append(t.Definitions, d), d
}

// Define returns the array that holds cell at index.
func (t *Table) Define(sort *smtlib.Sort, index []term, cell term) term {
	params := slices.DeleteFunc(smtlib.FreeVars(cell), func(v term) bool { return slices.Contains(index, v) })
	sorts := make([]*smtlib.Sort, len(params))
	for i, param := range params {
		sorts[i] = param.Sort()
	}
	f := smtlib.NewFunc(fmt.Sprint("cells", len(t.Definitions)+1), sorts, sort)
	t.add(&chc.ArrayDefinition{Func: f, Params: params, Index: index, Cell: cell})
	return smtlib.Apply(f, params...)
}

// Defines reports whether f is one of the table's symbols.
func (t *Table) Defines(f *smtlib.Func) bool { return t.defined[f] != nil }

// OccursIn reports whether one of the table's arrays occurs in terms.
func (t *Table) OccursIn(terms ...term) (found bool) {
	smtlib.Walk(func(u term) bool {
		found = found || t.Defines(u.Func())
		return !found && u.HasArray()
	}, terms...)
	return found
}

// Needed returns the definitions that give terms their meaning.
func (t *Table) Needed(terms ...term) []*chc.ArrayDefinition {
	isNeeded := map[*chc.ArrayDefinition]bool{}
	var visit func(term) bool
	visit = func(u term) bool {
		if d := t.defined[u.Func()]; d != nil && !isNeeded[d] {
			isNeeded[d] = true
			smtlib.Walk(visit, d.Cell)
		}
		return u.HasArray()
	}
	smtlib.Walk(visit, terms...)
	return slices.DeleteFunc(slices.Clone(t.Definitions), func(d *chc.ArrayDefinition) bool { return !isNeeded[d] })
}

// Index returns a new variable for each dimension of sort, and so none for a scalar.
func Index(sort *smtlib.Sort) (index []term) {
	for ; sort.IsArray(); sort = sort.Elem() {
		index = append(index, smtlib.NewVar("k", sort.Index()))
	}
	return index
}

// At returns the cell of array at index.
func At(array term, index []term) term {
	for _, k := range index {
		array = smtlib.Select(array, k)
	}
	return array
}

// Address is the inverse of At.
func Address(cell term) (array term, index []term) {
	for ; cell.Op() == smtlib.OpSelect; cell = cell.Arg(0) {
		index = append(index, cell.Arg(1))
	}
	slices.Reverse(index)
	return cell, index
}

// Pointwise returns the normal form of formula, in which arrays of the table are compared cell by
// cell, under a quantifier.
func (t *Table) Pointwise(formula term) term {
	return t.Normal(Rewrite(func(u term) term {
		switch {
		case u.Op() != smtlib.OpEq && u.Op() != smtlib.OpDistinct || !u.Arg(0).Sort().IsArray() || !t.OccursIn(u):
			return u
		case u.Op() == smtlib.OpEq:
			return sameCells(u.Arg(0), u.Arg(1))
		}
		var differences []term
		for i, a := range u.Args() {
			for _, b := range u.Args()[:i] {
				differences = append(differences, smtlib.Not(sameCells(a, b)))
			}
		}
		return smtlib.And(differences...)
	})(t.Normal(formula)))
}

func sameCells(a, b term) term {
	index := Index(a.Sort())
	return smtlib.Forall(index, smtlib.Eq(At(a, index), At(b, index)))
}

// Rewrite returns the function that applies rule to each subterm, from the leaves up.
func Rewrite(rule func(term) term) func(term) term {
	done := map[term]term{}
	var rewrite func(term) term
	rewrite = func(t term) term {
		if done[t] == nil {
			done[t] = rule(t.With(Map(t.Args(), rewrite)...))
		}
		return done[t]
	}
	return rewrite
}

// Replace returns the function that puts values in the place of subterms, outermost first.
func Replace(values map[term]term) func(term) term {
	done := map[term]term{}
	var replace func(term) term
	replace = func(t term) term {
		if value := values[t]; value != nil {
			return value
		}
		if done[t] == nil {
			done[t] = t.With(Map(t.Args(), replace)...)
		}
		return done[t]
	}
	return replace
}

// Map returns f of each term.
func Map(terms []term, f func(term) term) []term {
	results := make([]term, len(terms))
	for i, t := range terms {
		results[i] = f(t)
	}
	return results
}
