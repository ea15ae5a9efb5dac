package strengthen

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/facts"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func TestADisjunctThatAFactMakesFalseGoes(t *testing.T) {
	passtest.Check(t, Pass, []passtest.Case{{Name: "a counter", Shape: "P/1 clauses=3", Gone: "(or ", Sketch: `
		P: Int
		-> (P 0)
		(P x) -> (P (+ x 1))
		(P x) (or (< x (- 5)) (= x 2)) -> false`}}, facts.Linear)
}

func TestEachFactIsConjoinedOnce(t *testing.T) {
	step, _ := passtest.Run(t, passtest.Read(t, `
		P: Int
		-> (P 0)
		(P x) (<= 0 x) -> (P (+ x 1))
		(P x) -> (P (* 2 x))
		(P x) (= x 2) -> false`), pass.Sequence(facts.Linear, Pass))
	if text := testkit.Print(t, step.System); strings.Count(text, "(<= 0 x") != 2 {
		t.Errorf("want the bound once in each of the two steps:\n%s", text)
	}
}
