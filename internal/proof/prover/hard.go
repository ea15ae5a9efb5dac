package prover

// Z3's count of its own work misses what it spends on long chains of div, mod and products, so its
// limit does not stop it there. It is not asked about such formulas at all.

import "github.com/chcsplit/chcsplit/smtlib"

const (
	// maxDegree bounds the degree of a polynomial: x*x*y has 3.
	maxDegree = 6
	// maxDivisionDepth bounds how deeply div and mod are nested in each other.
	maxDivisionDepth = 6
	// maxHardTerms bounds their number, since equalities can chain terms that are not nested.
	maxHardTerms = 48
)

type hardness struct{ degree, divisionDepth int }

// isTooHard reports whether Z3 might run far beyond its limit on the formulas.
func isTooHard(formulas []*smtlib.Term) bool {
	measured, weight := map[*smtlib.Term]hardness{}, 0
	var measure func(*smtlib.Term) hardness
	measure = func(t *smtlib.Term) hardness {
		h, known := measured[t]
		if known || t.IsLiteral() || weight > maxHardTerms {
			return h
		}
		factors, degreeOfProduct := 0, 0
		for _, arg := range t.Args() {
			part := measure(arg)
			h = hardness{max(h.degree, part.degree), max(h.divisionDepth, part.divisionDepth)}
			factors, degreeOfProduct = factors+min(1, part.degree), degreeOfProduct+part.degree
		}
		switch t.Op() {
		case smtlib.OpMul:
			// A product costs Z3 several times as much as a division by a constant.
			h.degree, weight = degreeOfProduct, weight+4*max(0, factors-1)
		case smtlib.OpDiv, smtlib.OpMod:
			h.divisionDepth, weight = h.divisionDepth+1, weight+1
		}
		if h.degree > maxDegree || h.divisionDepth > maxDivisionDepth {
			weight += maxHardTerms + 1
		}
		h.degree = max(1, h.degree)
		measured[t] = h
		return h
	}
	for _, formula := range formulas {
		measure(formula)
	}
	return weight > maxHardTerms
}
