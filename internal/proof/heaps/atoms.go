package heaps

// Which operands are compared, at what cost, and the formula of an atom.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

type atomMaker struct {
	*language
	isBound func(arg int) bool
	isRich  bool
}

// A role is what the choice of atoms needs to know of an operand.
type role struct {
	kind                       *kind
	isNumber, isRead, isFlag   bool
	isLimit, isBool, isAddress bool
}

func (m *atomMaker) roleOf(o operand) role {
	if o.cell > 0 && o.index == 0 {
		return role{kind: m.pointer, isAddress: true}
	} else if o.cell > 0 {
		f := m.fields[o.index-1]
		return role{kind: f.kind, isFlag: f.isFlag, isBool: f.sort == smtlib.Bool}
	}
	switch g := m.grounds[o.index]; {
	case g.field >= 0:
		return role{kind: g.kind, isRead: true, isBool: m.fields[g.field].sort == smtlib.Bool}
	case g.arg >= 0:
		return role{kind: g.kind, isLimit: m.isBound(g.arg), isBool: m.params[g.arg].Sort() == smtlib.Bool}
	default:
		return role{kind: g.kind, isNumber: true, isLimit: slices.Contains(g.kind.limits, g.number)}
	}
}

// compare adds the atoms over two operands.
func (m *atomMaker) compare(cells int, a, b operand) {
	x, y := m.roleOf(a), m.roleOf(b)
	if x.kind != y.kind || x.isNumber && y.isNumber || x.isRead && y.isRead && !m.isRich {
		return
	}
	cost := plainCost
	if x.isRead || y.isRead {
		cost = readCost
	}
	if y.isRead && cells == 1 && !x.isAddress || x.isRead && y.isRead {
		cost = unusedCost
		if !m.isRich {
			return
		}
	}
	add := func(a, b operand, offset int64, isOrder bool, cost int) {
		m.atoms[cells] = append(m.atoms[cells], atom{a, b, offset, isOrder, cost, x.isFlag && y.isNumber && !isOrder})
	}
	add(a, b, 0, false, cost)
	isOrdered := x.isLimit || y.isLimit
	if x.isBool || !isOrdered && (!m.isRich || x.isNumber || y.isNumber || x.isFlag) {
		return
	}
	if !isOrdered {
		cost++
	}
	add(a, b, 0, true, cost)
	add(b, a, 0, true, cost)
	if m.isRich && !x.isNumber && !y.isNumber && !x.isRead && !y.isRead {
		add(a, b, 1, false, unusedCost)
		add(a, b, -1, false, unusedCost)
	}
}

func (l *language) groundTerm(g ground) *smtlib.Term {
	t := smtlib.Integer(g.number)
	if g.arg >= 0 {
		t = l.params[g.arg]
	}
	if g.field >= 0 {
		return l.fields[g.field].of(l.params, t)
	}
	return t
}

// formula returns an atom with the given terms for its first and second cell.
func (l *language) formula(at atom, cells ...*smtlib.Term) *smtlib.Term {
	term := func(o operand) *smtlib.Term {
		switch {
		case o.cell == 0:
			return l.groundTerm(l.grounds[o.index])
		case o.index == 0:
			return cells[o.cell-1]
		}
		return l.fields[o.index-1].of(l.params, cells[o.cell-1])
	}
	a, b := term(at.a), plus(term(at.b), at.offset)
	switch {
	case at.isOrder:
		return smtlib.Le(a, b)
	case a.Sort() == b.Sort():
		return smtlib.Eq(a, b)
	case a.Sort() == smtlib.Bool:
		// The number 1 stands for true.
		return a
	}
	return b
}
