package simplex

// Branching on single variables never ends on x = y + r/4 with 1 ≤ r ≤ 3. Branching on x - y
// ends at once. So the sum to branch on is taken from the row of the fractional variable: all of
// it but the variables that are bounded on both sides. This subsumes the gcd test.

import "github.com/chcsplit/chcsplit/internal/proof/smt/rational"

// roundingReach bounds the moves that Round tries for each variable.
const roundingReach = 16

// Round tries to make the unknown x integral by moving one variable of its row, within all
// bounds and without making another variable fractional.
func (t *Tableau) Round(x Var) bool {
	v := t.vars[x]
	for _, m := range v.row {
		if m.Factor.IsInt() || t.vars[m.Var].isFixed() {
			continue
		}
		room := t.leewayOf(m.Var, rational.One)
		for moves := max(room[lower], -roundingReach); moves <= min(room[upper], roundingReach); moves++ {
			delta := rational.Int(moves)
			if v.value.Add(m.Factor.Mul(delta)).IsInt() && t.keepsIntegers(m.Var, delta) {
				t.move(m.Var, delta)
				return true
			}
		}
	}
	return false
}

func (t *Tableau) keepsIntegers(x Var, delta rational.Number) bool {
	for _, basic := range t.vars[x].column {
		b := t.vars[basic]
		if b.integer && b.definition == nil && b.value.IsInt() && !b.factorOf(x).Mul(delta).IsInt() {
			return false
		}
	}
	return true
}

// Branch returns a sum of integer variables with integer factors whose value is a fraction,
// given such an unknown x.
func (t *Tableau) Branch(x Var) []Monomial {
	alone := []Monomial{{x, rational.One}}
	scale := rational.One
	for _, m := range t.vars[x].row {
		if v := t.vars[m.Var]; !v.integer || !v.value.IsInt() {
			return alone
		} else if !v.isBoxed() {
			scale = rational.LCM(scale, m.Factor.Denominator())
		}
	}
	if t.vars[x].value.Mul(scale).IsInt() {
		return alone
	}
	sum := []Monomial{{x, scale}}
	for _, m := range t.vars[x].row {
		if factor := m.Factor.Mul(scale); factor.IsInt() && !t.vars[m.Var].isFixed() {
			sum = append(sum, Monomial{m.Var, factor.Neg()})
		}
	}
	return sum
}
