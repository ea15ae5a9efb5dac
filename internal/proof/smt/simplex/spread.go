package simplex

// The simplex method ends on a vertex, where many values coincide for no reason. Each
// coincidence would cost a lemma, and would let a false goal pass. So the values are moved to a
// pseudo-random point inside the bounds, one non-basic variable at a time.

import "github.com/chcsplit/chcsplit/internal/proof/smt/rational"

const (
	// spreadWidth makes it rare that two of a thousand values meet, and keeps products small.
	spreadWidth = 1 << 24
	// narrowWidth is the room below which a move is as likely to make values meet as to part them.
	narrowWidth = 64
)

// Random returns the next number in [0, n) of a fixed sequence.
func (t *Tableau) Random(n int64) int64 {
	t.seed = t.seed*6364136223846793005 + 1442695040888963407
	return int64(t.seed>>24) % n
}

// Spread moves values that meet their bounds to others that do, and makes no new fractions. It
// moves variables with little room only if narrowToo is set.
func (t *Tableau) Spread(narrowToo bool) {
	t.Steps += int64(len(t.vars) / 4)
	for x, v := range t.vars {
		if v.row != nil && v.isFixed() {
			t.unblock(Var(x))
		}
	}
	for x, v := range t.vars {
		if v.row == nil && !v.detached && !v.isFixed() {
			t.detachIdle(Var(x))
			t.scatter(Var(x), narrowToo)
		}
	}
	for _, x := range t.suspects {
		t.vars[x].suspect = false
	}
	t.suspects = t.suspects[:0]
}

// unblock takes the fixed variable x out of the basis, where it lets nothing in its row move.
func (t *Tableau) unblock(x Var) {
	var best Monomial
	for _, m := range t.vars[x].row {
		if !t.vars[m.Var].isFixed() && (best.Factor.IsZero() || t.pivotCost(m) <= t.pivotCost(best)) {
			best = m
		}
	}
	if !best.Factor.IsZero() {
		t.detachIdle(best.Var)
		t.pivot(x, best.Var)
	}
}

// A leeway is a range of moves, with 0 in it. Its ends are small, or farEnough.
type leeway [2]int64

const farEnough = 1 << 60

// restrict keeps the moves for which v, changing by rate for each, stays in its bounds.
func (l *leeway) restrict(v *variable, rate rational.Number) {
	for side, b := range v.bounds {
		if !b.set {
			continue
		}
		if moves, small := b.value.Sub(v.value).Div(rate).Abs().Floor().Int64(); small {
			if rate.Sign() == outward(side) {
				l[upper] = min(l[upper], moves)
			} else {
				l[lower] = max(l[lower], -moves)
			}
		}
	}
}

// leewayOf returns how many strides the non-basic variable x can move.
func (t *Tableau) leewayOf(x Var, stride rational.Number) leeway {
	room := leeway{-farEnough, farEnough}
	room.restrict(t.vars[x], stride)
	t.Steps += int64(2 + 2*len(t.vars[x].column))
	for _, basic := range t.vars[x].column {
		if b := t.vars[basic]; !b.isFree() {
			room.restrict(b, b.factorOf(x).Mul(stride))
			if room == (leeway{}) {
				break
			}
		}
	}
	return room
}

// strideOf returns the least move of x that changes all integer variables by integers.
func (t *Tableau) strideOf(x Var) rational.Number {
	stride := rational.One
	for _, basic := range t.vars[x].column {
		if factor := t.vars[basic].factorOf(x); !factor.IsInt() && t.vars[basic].integer {
			stride = rational.LCM(stride, factor.Denominator())
		}
	}
	return stride
}

func (t *Tableau) scatter(x Var, narrowToo bool) {
	stride := t.strideOf(x)
	if !t.vars[x].integer && stride == rational.One && t.vars[x].value.IsInt() {
		stride = stride.Div(rational.Int(narrowWidth))
	}
	room := t.leewayOf(x, stride)
	width := room[upper] - room[lower]
	if width == 0 || width < narrowWidth && !narrowToo {
		return
	}
	// Aiming at a value, rather than moving by one, keeps values from drifting away.
	moves, _ := rational.Int(t.Random(spreadWidth)).Sub(t.vars[x].value).Div(stride).Floor().Int64()
	if moves < room[lower] {
		moves = room[lower] + t.Random(min(width+1, spreadWidth))
	} else if moves > room[upper] {
		moves = room[upper] - t.Random(min(width+1, spreadWidth))
	}
	t.move(x, rational.Int(moves).Mul(stride))
}
