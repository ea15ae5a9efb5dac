package smt_test

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

const limit = 50_000

// read returns formulas in which the constants of the preamble are variables, as in a clause.
func read(t *testing.T, texts ...string) []*smtlib.Term {
	t.Helper()
	var binders string
	for _, group := range variables {
		for name := range strings.FieldsSeq(group[0]) {
			binders += "(" + name + " " + group[1] + ")"
		}
	}
	commands, err := smtlib.Parse(fmt.Sprintf("%s (declare-fun all (Bool%s) Bool) (forall (%s) (all b1 %s))",
		declarations, strings.Repeat(" Bool", len(texts)), binders, strings.Join(texts, " ")))
	scope := smtlib.NewScope()
	for i := 0; err == nil && i < len(commands)-1; i++ {
		_, err = scope.Declare(commands[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	quantified, err := scope.Term(commands[len(commands)-1])
	if err != nil {
		t.Fatal(err)
	}
	return quantified.Body().Args()[1:]
}

// A claim is an answer of the solver about some formulas.
type claim struct {
	formulas []string
	answer   string
}

// ask puts a series of questions to one solver, so that what it learns is tested too, and what a
// check that is cut short leaves behind.
func ask(t *testing.T, g *generator) (claims []claim) {
	const facts, batches, assumed, queries = 3, 2, 4, 4
	texts := g.formulas(facts + batches*(assumed+queries))
	terms := read(t, texts...)
	solver := smt.New(t.Context(), terms[:facts])
	for start := facts; start < len(texts); start += assumed + queries {
		solver.Assume(terms[start : start+assumed])
		given := slices.Concat(texts[:facts], texts[start:start+assumed])
		for i := start + assumed; i < start+assumed+queries; i++ {
			solver.Check(g.Int64N(40), terms[g.IntN(len(terms))])
			c := claim{append(slices.Clip(given), texts[i]), string(solver.Check(limit, terms[i]))}
			if c.answer == "sat" {
				c.formulas = append(c.formulas, truthsIn(solver.Model(), terms, texts)...)
			}
			for j := 0; c.answer == "sat" && j < len(terms); j++ {
				if solver.Refutes(terms[j]) {
					c.formulas = append(c.formulas, "(not "+texts[j]+")")
				}
			}
			claims = append(claims, c)
		}
	}
	return claims
}

// truthsIn states what a model says of formulas, most of which its check has not looked at.
func truthsIn(model *smt.Model, terms []*smtlib.Term, texts []string) (truths []string) {
	for i, formula := range terms {
		if value := model.Of(formula); value.IsTrue() {
			truths = append(truths, texts[i])
		} else if value.IsFalse() {
			truths = append(truths, "(not "+texts[i]+")")
		}
	}
	return truths
}

func TestAgreesWithZ3(t *testing.T) {
	count, err := strconv.Atoi(cmp.Or(os.Getenv("CHCSPLIT_QUERIES"), "3000"))
	if err != nil {
		t.Fatal(err)
	}
	// The least share of questions that must be decided.
	mixes := map[string]float64{
		"integers": 0.99, "integers division": 0.97, "integers arrays": 0.99, "integers arrays rows": 0.99, "words": 0.9,
		"integers datatypes": 0.99, "integers arrays functions": 0.6, "integers arrays datatypes structures": 0.2,
		"integers nonlinear": 0.3, "integers words bits": 0.3, "integers large": 0.9, "long": 0.8,
	}
	for theories, share := range mixes {
		t.Run(theories, func(t *testing.T) {
			t.Parallel()
			var claims []claim
			for seed := uint64(0); len(claims) < count/len(mixes); seed++ {
				claims = append(claims, ask(t, newGenerator(t, seed, theories))...)
			}
			script := preamble()
			tally := map[string]int{}
			for batch := range slices.Chunk(claims, 100) {
				var questions strings.Builder
				for _, c := range batch {
					fmt.Fprintf(&questions, "(push)(assert (and %s))(set-option :rlimit 2000000)(check-sat)(set-option :rlimit 0)(pop)\n", strings.Join(c.formulas, " "))
				}
				for i, answer := range testkit.Solve(t, script+questions.String(), "z3", "-in") {
					if c := batch[i]; c.answer == answer {
						tally[answer]++
					} else if c.answer != "unknown" && answer != "unknown" {
						t.Errorf("answered %s, and Z3 %s, to\n%s", c.answer, answer, strings.Join(c.formulas, "\n"))
					}
				}
			}
			t.Logf("of %d: %v", len(claims), tally)
			if float64(tally["sat"]+tally["unsat"]) < share*float64(len(claims)) || tally["unsat"] < len(claims)/10 {
				t.Errorf("too few of %d answers are confirmed: %v", len(claims), tally)
			}
		})
	}
}

func TestKnownAnswers(t *testing.T) {
	for formula, want := range map[string]string{
		"(and (not (select flags x)) (not (select (store flags x true) y)) (= x y))":                    "unsat",
		"(and (= (mod x 4) 1) (= (mod y 2) 0) (= x y))":                                                 "unsat",
		"(and (= (+ (* 4 x) 1) (+ (* 4 y) z)) (< 1 z 5))":                                               "unsat",
		"(= (store ((as const (Array Int Int)) 0) x 1) ((as const (Array Int Int)) 1))":                 "unsat",
		"(= (store ((as const (Array Bool Int)) 0) b1 1) (store ((as const (Array Bool Int)) 1) b2 0))": "unknown",
		"(distinct a1 (store a1 x (select a1 x)))":                                                      "unsat",
		"(distinct (bvadd (bvadd w1 #x9) #x9) (bvadd w1 #x2))":                                          "unsat",
		"(distinct (div x 0) (div y 0))":                                                                "unknown",
		"(and (forall ((i Int)) (= (select a1 i) 0)) (= (select a1 x) 1))":                              "unknown",
		"(and (distinct x y z) (<= 0 x 2) (<= 0 y 2) (<= 0 z 2))":                                       "sat",
		"(and (distinct x y z) (<= 0 x 1) (<= 0 y 1) (<= 0 z 1))":                                       "unsat",
	} {
		if got := string(smt.New(t.Context(), nil).Check(limit, read(t, formula)[0])); got != want {
			t.Errorf("%s is %s, want %s", formula, got, want)
		}
	}
}

func TestProductsOutgrowTheWidthOfTheirFactors(t *testing.T) {
	for _, formula := range read(t,
		"(bvugt (bvmul ((_ zero_extend 4) w1) ((_ zero_extend 4) w2)) #x0f)",
		"(> (* (bv2int w1) (bv2int w2)) 15)",
		"(< (* (bv2int w1) x) 0)",
		"(< (* y (bv2int w1)) 0)",
	) {
		if smt.New(t.Context(), nil).Check(limit, formula) == status.Unsat {
			t.Errorf("%v is unsat", formula)
		}
	}
}

func TestValuesSatisfyTheFacts(t *testing.T) {
	facts := read(t, "(= (select a1 x) (+ y 7))", "(= (* 2 y) 10)")
	solver, cell := smt.New(t.Context(), facts), facts[0].Arg(0)
	if solver.Check(limit, smtlib.True, cell) != status.Sat || solver.Value(cell).Int64() != 12 {
		t.Error("the cell does not hold 12")
	}
}

func TestGivesUp(t *testing.T) {
	formula := read(t, "(and (distinct x y z) (<= 0 x 2) (<= 0 y 2) (<= 0 z 2))")[0]
	if got := smt.New(t.Context(), nil).Check(0, formula); got != status.Unknown {
		t.Errorf("without work: %s", string(got))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := smt.New(ctx, nil).Check(limit, formula); got != status.Unknown {
		t.Errorf("after the context ended: %s", string(got))
	}
}
