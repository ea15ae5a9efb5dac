package prover

import (
	"testing"

	"github.com/chcsplit/chcsplit/smtlib"
)

func TestOnlyLongChainsAreTooHardForZ3(t *testing.T) {
	two := smtlib.Integer(2)
	for name, test := range map[string]struct {
		next       func(x *smtlib.Term) *smtlib.Term
		easy, hard int
	}{
		"squares":  {func(x *smtlib.Term) *smtlib.Term { return smtlib.Mul(x, x) }, 2, 3},
		"halvings": {func(x *smtlib.Term) *smtlib.Term { return smtlib.Mul(two, smtlib.Div(x, two)) }, 6, 7},
	} {
		nested := func(length int) []*smtlib.Term {
			x := smtlib.NewVar("x", smtlib.Int)
			for range length {
				x = test.next(x)
			}
			return []*smtlib.Term{smtlib.Lt(x, two)}
		}
		var chained []*smtlib.Term
		for x := smtlib.NewVar("x", smtlib.Int); len(chained) < 50; {
			y := smtlib.NewVar("x", smtlib.Int)
			chained, x = append(chained, smtlib.Eq(y, test.next(x))), y
		}
		if isTooHard(nested(test.easy)) || !isTooHard(nested(test.hard)) || isTooHard(chained[:10]) || !isTooHard(chained) {
			t.Errorf("the limit on %s is not where it should be", name)
		}
	}
}
