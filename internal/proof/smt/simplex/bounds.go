package simplex

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
)

// greedyPivots is how many pivots a check makes, beyond one for each variable, before it turns
// to Bland's rule, which is slower but cannot cycle.
const greedyPivots = 50

type change struct {
	bound *bound
	old   bound
}

// Mark returns a state of the bounds for Undo.
func (t *Tableau) Mark() int { return len(t.undo) }

// Undo takes back the bounds set since mark.
func (t *Tableau) Undo(mark int) {
	for _, c := range slices.Backward(t.undo[mark:]) {
		*c.bound = c.old
	}
	t.undo = t.undo[:mark]
}

// Confine bounds a new unknown to [0, highest] for good.
func (t *Tableau) Confine(x Var, highest rational.Number) {
	v := t.vars[x]
	v.bounds = [2]bound{{reason: sat.True, set: true}, {highest, sat.True, true}}
	v.value = v.value.Mod(highest.Add(rational.One))
}

// Suggest gives a new unknown its first value.
func (t *Tableau) Suggest(x Var, value rational.Number) { t.vars[x].value = value }

// AtLeast adds the bound x ≥ value. It returns the reasons of a direct contradiction, or nil.
func (t *Tableau) AtLeast(x Var, value rational.Number, reason sat.Lit) []sat.Lit {
	return t.tighten(x, lower, bound{value, reason, true})
}

// AtMost adds the bound x ≤ value. It returns the reasons of a direct contradiction, or nil.
func (t *Tableau) AtMost(x Var, value rational.Number, reason sat.Lit) []sat.Lit {
	return t.tighten(x, upper, bound{value, reason, true})
}

// outward returns the sign of a move towards side.
func outward(side int) int { return 2*side - 1 }

// excludes reports whether value lies beyond v's bound on side.
func (v *variable) excludes(value rational.Number, side int) bool {
	return v.bounds[side].set && value.Cmp(v.bounds[side].value) == outward(side)
}

// hasRoom reports whether v can move towards side.
func (v *variable) hasRoom(side int) bool {
	return !v.bounds[side].set || v.value.Cmp(v.bounds[side].value) == -outward(side)
}

func (v *variable) isFree() bool { return !v.bounds[lower].set && !v.bounds[upper].set }

func (v *variable) isBoxed() bool { return v.bounds[lower].set && v.bounds[upper].set }

func (v *variable) isFixed() bool {
	return v.isBoxed() && v.bounds[lower].value.Equal(v.bounds[upper].value)
}

func (t *Tableau) tighten(x Var, side int, b bound) []sat.Lit {
	v := t.vars[x]
	t.Steps++
	if v.excludes(b.value, 1-side) {
		return []sat.Lit{b.reason, v.bounds[1-side].reason}
	}
	if old := v.bounds[side]; old.set && old.value.Cmp(b.value) != outward(side) {
		return nil
	}
	if v.detached {
		t.attach(x)
	}
	t.undo = append(t.undo, change{&v.bounds[side], v.bounds[side]})
	v.bounds[side] = b
	if v.excludes(v.value, side) {
		if v.row != nil {
			t.suspect(x)
		} else {
			t.move(x, b.value.Sub(v.value))
		}
	}
	return nil
}

func (t *Tableau) suspect(x Var) {
	if v := t.vars[x]; !v.suspect && !v.isFree() {
		v.suspect = true
		t.suspects = append(t.suspects, x)
	}
}

// Check moves all values into their bounds, or returns the reasons of bounds that contradict
// each other. It returns nil, with some values out of bounds, once stop says so.
func (t *Tableau) Check(stop func() bool) []sat.Lit {
	for pivots := 0; len(t.suspects) > 0; {
		bland := pivots > greedyPivots+len(t.vars)
		last := len(t.suspects) - 1
		if bland {
			least := slices.Index(t.suspects, slices.Min(t.suspects))
			t.suspects[least], t.suspects[last] = t.suspects[last], t.suspects[least]
		}
		x := t.suspects[last]
		v := t.vars[x]
		side := lower
		if v.excludes(v.value, upper) {
			side = upper
		}
		if !v.excludes(v.value, side) {
			v.suspect, t.suspects = false, t.suspects[:last]
			continue
		}
		entering, found := t.chooseEntering(v, side, bland)
		if !found {
			return t.explain(v, side)
		}
		if stop() {
			break
		}
		t.detachIdle(entering.Var)
		t.move(entering.Var, v.bounds[side].value.Sub(v.value).Div(entering.Factor))
		t.pivot(x, entering.Var)
		pivots++
	}
	return nil
}

// helpingSide returns the side towards which m's variable must move to bring a row back that
// lies beyond its bound on side.
func helpingSide(m Monomial, side int) int {
	if m.Factor.Sign() > 0 {
		return 1 - side
	}
	return side
}

func (t *Tableau) chooseEntering(v *variable, side int, bland bool) (best Monomial, found bool) {
	t.Steps += int64(len(v.row))
	for _, m := range v.row {
		if !t.vars[m.Var].hasRoom(helpingSide(m, side)) {
			continue
		}
		if bland {
			return m, true
		}
		if !found || t.pivotCost(m) <= t.pivotCost(best) {
			best, found = m, true
		}
	}
	return best, found
}

// pivotCost prefers a pivot that makes no fractions, and then one that changes few rows.
func (t *Tableau) pivotCost(m Monomial) int {
	cost := len(t.vars[m.Var].column)
	if !m.Factor.IsUnit() {
		cost += len(t.vars)
	}
	return cost
}

// explain returns the bound that v breaks, and those that keep its row from helping.
func (t *Tableau) explain(v *variable, side int) []sat.Lit {
	reasons := append(make([]sat.Lit, 0, 1+len(v.row)), v.bounds[side].reason)
	for _, m := range v.row {
		reasons = append(reasons, t.vars[m.Var].bounds[helpingSide(m, side)].reason)
	}
	return reasons
}
