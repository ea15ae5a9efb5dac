package unspecified_test

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

func TestWarningSparesWhatIsGuarded(t *testing.T) {
	const start = `(set-logic HORN) (declare-sort U 0) (declare-fun P (Int) Bool)
		(declare-datatypes ((Cell 0) (Pair 0)) (((num (val Int)) (none)) ((pair (left Int)))))
		(assert (forall ((x Int) (r Real) (c Cell) (p Pair) (u U) (v U)) `
	for clause, want := range map[string]string{
		"(P (div x 2))":                                  "",
		"(P (mod 2 x))":                                  "division by zero",
		"(=> (> x 0) (P (mod 2 x)))":                     "",
		"(=> (= (/ 1.0 r) 2.0) (P x))":                   "division by zero",
		"(P (left p))":                                   "",
		"(P (val c))":                                    "val on another constructor",
		"(P (ite (is-num c) (val c) 0))":                 "",
		"(=> (or (not (is-num c)) (= (val c) x)) (P x))": "",
		"(=> (or (is-num c) (= (val c) x)) (P x))":       "val on another constructor",
		"(=> (distinct u v) (P x))":                      "size of the sort U",
	} {
		got := unspecified.Warning(t.Context(), testkit.Read(t, start+clause+"))"))
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s gives %q, want %q", clause, got, want)
		}
	}
}
