package closedform

// Comparisons, solved for one variable.

import (
	"math/big"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/logic/occurs"
	"github.com/chcsplit/chcsplit/smtlib"
)

type side uint8

const (
	atMost side = iota
	atLeast
	exactly
	anyBut
)

// A bound compares stride*v with limit. The stride is positive, and v does not occur in the limit.
type bound struct {
	side   side
	stride *big.Rat
	limit  linear.Form
}

// boundOn reads a comparison in which v occurs, and only linearly.
func (e *Engine) boundOn(v, literal term) (b bound, ok bool) {
	relation, sort := e.forms.Relation(literal)
	if sort != smtlib.Int {
		return b, false
	}
	slope := relation.Form.Coefficient(v)
	b.stride, b.limit = new(big.Rat).Abs(slope), relation.Form.Minus(linear.Atom(v).Scale(slope))
	if slope.Sign() > 0 {
		b.limit = b.limit.Negate()
	}
	switch {
	case relation.Is == linear.Zero:
		b.side = exactly
	case relation.Is == linear.NonZero:
		b.side = anyBut
	case slope.Sign() < 0:
		b.side = atLeast
	}
	return b, slope.Sign() != 0 && !occurs.In(v, e.Sum(b.limit))
}

// edge returns the greatest value that an upper bound allows, the least that a lower one does, and
// for an equation the solution, if there is one.
func (e *Engine) edge(b bound) term {
	limit, stride := b.limit, b.stride.Num()
	switch b.side {
	case atLeast:
		limit = linear.Sum(limit, linear.Constant(b.stride)).Shift(-1)
	case exactly, anyBut:
		// Rounding the constant up keeps a whole quotient, and lets the writes to 3*i, 3*i + 1 and
		// 3*i + 2 share one.
		up := new(big.Int).Mod(new(big.Int).Neg(limit.Constant.Num()), stride)
		limit = linear.Sum(limit, linear.Constant(new(big.Rat).SetInt(up)))
	}
	return e.Normal(smtlib.Div(e.Sum(limit), smtlib.Number(b.stride, smtlib.Int)))
}

// pins reports whether an upper and a lower bound leave at most one value, as those of a row do.
func (b bound) pins(lower bound) bool {
	width := b.limit.Minus(lower.limit)
	return b.side == atMost && lower.side == atLeast && b.stride.Cmp(lower.stride) == 0 &&
		width.IsConstant() && width.Constant.Cmp(b.stride) < 0
}

// turningPoints returns the values of v on either side of each place at which a comparison within
// formula changes its truth.
func (e *Engine) turningPoints(v, formula term) (points []term) {
	smtlib.Walk(func(t term) bool {
		b, ok := e.boundOn(v, t)
		if !ok {
			return true
		}
		edge := e.edge(b)
		near := []term{edge}
		if b.side != atLeast {
			near = append(near, e.plus(edge, 1))
		}
		if b.side != atMost {
			near = append(near, e.plus(edge, -1))
		}
		points = append(points, without(near, points)...)
		return false
	}, formula)
	return points
}
