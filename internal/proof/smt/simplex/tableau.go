// Package simplex decides whether bounds on variables and on their linear combinations can be
// met, by the general simplex method of Dutertre and de Moura (CAV 2006).
//
// Each basic variable has a row, which gives it as a sum of non-basic ones. The values always
// satisfy the rows, and those of non-basic variables their bounds too. A combination has a row
// only while it is bounded, so that those of past queries cost nothing.
package simplex

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
)

// A Var is an unknown or a combination of unknowns.
type Var int32

// A Monomial is a multiple of a variable.
type Monomial struct {
	Var    Var
	Factor rational.Number
}

// The sides of a variable's range.
const (
	lower = 0
	upper = 1
)

type bound struct {
	value  rational.Number
	reason sat.Lit
	set    bool
}

type variable struct {
	value      rational.Number
	bounds     [2]bound
	definition []Monomial // of a combination
	row        []Monomial // of a basic variable, ordered by Var
	column     []Var      // of a non-basic variable: the rows that it occurs in
	integer    bool
	detached   bool // a combination that is not in the tableau
	suspect    bool // listed in Tableau.suspects
}

// A Tableau holds variables, their bounds and their values. The zero value is empty.
type Tableau struct {
	// Steps counts the effort spent.
	Steps int64

	vars     []*variable
	suspects []Var // includes each basic variable that is out of bounds
	undo     []change
	scratch  []Monomial
	seed     uint64
}

// NewVar returns an unbounded unknown with an arbitrary integer value.
func (t *Tableau) NewVar(integer bool) Var {
	t.vars = append(t.vars, &variable{integer: integer, value: rational.Int(t.Random(spreadWidth))})
	return Var(len(t.vars) - 1)
}

// NewCombination returns a variable that equals a sum over different unknowns. It keeps sum.
func (t *Tableau) NewCombination(sum []Monomial, integer bool) Var {
	t.vars = append(t.vars, &variable{integer: integer, definition: sum, detached: true})
	return Var(len(t.vars) - 1)
}

// Value returns the current value of x.
func (t *Tableau) Value(x Var) rational.Number {
	v := t.vars[x]
	if !v.detached {
		return v.value
	}
	var sum rational.Number
	for _, m := range v.definition {
		sum = sum.Add(m.Factor.Mul(t.vars[m.Var].value))
	}
	return sum
}

// attach gives the combination x a row.
func (t *Tableau) attach(x Var) {
	v := t.vars[x]
	v.value, v.detached = t.Value(x), false
	for _, m := range v.definition {
		if row := t.vars[m.Var].row; row != nil {
			t.addToRow(x, m.Factor, row)
		} else {
			t.addToRow(x, m.Factor, []Monomial{{m.Var, rational.One}})
		}
	}
}

// detachIdle drops the rows of unbounded combinations in which x occurs.
func (t *Tableau) detachIdle(x Var) {
	for i := len(t.vars[x].column) - 1; i >= 0; i-- {
		basic := t.vars[x].column[i]
		if v := t.vars[basic]; v.definition != nil && v.isFree() {
			for _, m := range v.row {
				t.leaveColumn(m.Var, basic)
			}
			v.row, v.detached = nil, true
		}
	}
}

func (t *Tableau) leaveColumn(x, basic Var) {
	column := t.vars[x].column
	last := len(column) - 1
	for i := last; i >= 0; i-- {
		if column[i] == basic {
			column[i], t.vars[x].column = column[last], column[:last]
			t.Steps += int64(last-i) / 32
			return
		}
	}
}

// addToRow adds factor·sum to the row of basic.
func (t *Tableau) addToRow(basic Var, factor rational.Number, sum []Monomial) {
	row, merged := t.vars[basic].row, t.scratch[:0]
	t.Steps += int64(1 + len(row)/4 + len(sum))
	for _, m := range sum {
		for len(row) > 0 && row[0].Var < m.Var {
			merged, row = append(merged, row[0]), row[1:]
		}
		m.Factor = m.Factor.Mul(factor)
		if len(row) > 0 && row[0].Var == m.Var {
			m.Factor, row = m.Factor.Add(row[0].Factor), row[1:]
		} else {
			t.vars[m.Var].column = append(t.vars[m.Var].column, basic)
		}
		if m.Factor.IsZero() {
			t.leaveColumn(m.Var, basic)
		} else {
			merged = append(merged, m)
		}
	}
	t.scratch = append(merged, row...)
	t.vars[basic].row = append(t.vars[basic].row[:0], t.scratch...)
}

// place returns where x stands, or would stand, in row.
func place(row []Monomial, x Var) int {
	low, high := 0, len(row)
	for low < high {
		if middle := (low + high) / 2; row[middle].Var < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

func (v *variable) factorOf(x Var) rational.Number { return v.row[place(v.row, x)].Factor }

// move adds delta to the non-basic variable x.
func (t *Tableau) move(x Var, delta rational.Number) {
	v := t.vars[x]
	v.value = v.value.Add(delta)
	t.Steps += int64(1 + len(v.column))
	for _, basic := range v.column {
		b := t.vars[basic]
		b.value = b.value.Add(b.factorOf(x).Mul(delta))
		t.suspect(basic)
	}
}

// pivot makes entering basic in place of leaving, in whose row it occurs.
func (t *Tableau) pivot(leaving, entering Var) {
	out, in := t.vars[leaving], t.vars[entering]
	// 0 = row - leaving, scaled so that entering has the factor -1.
	zero := slices.Insert(out.row, place(out.row, leaving), Monomial{leaving, rational.Int(-1)})
	scale := rational.Int(-1).Div(zero[place(zero, entering)].Factor)
	for i, m := range zero {
		zero[i].Factor = m.Factor.Mul(scale)
		t.leaveColumn(m.Var, leaving)
	}
	out.row = nil
	for len(in.column) > 0 {
		basic := in.column[len(in.column)-1]
		t.addToRow(basic, t.vars[basic].factorOf(entering), zero)
	}
	at := place(zero, entering)
	in.row = slices.Delete(zero, at, at+1)
	for _, m := range in.row {
		t.vars[m.Var].column = append(t.vars[m.Var].column, entering)
	}
	t.Steps += int64(2 * len(zero))
	t.suspect(entering)
}
