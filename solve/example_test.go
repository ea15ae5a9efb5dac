package solve_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/solve"
)

func ExampleSolve() {
	system, err := chc.Read("count.smt2", strings.NewReader(`(set-logic HORN)
(declare-fun count (Int) Bool)
(assert (forall ((n Int)) (=> (= n 0) (count n))))
(assert (forall ((n Int)) (=> (count n) (count (+ n 2)))))
(assert (forall ((n Int)) (=> (and (count n) (= n 4)) false)))`))
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err := solve.Solve(ctx, system, solve.Options{Counterexample: true})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Verdict)
	for step := result.Counterexample; step != nil; step = step.Premises[0] {
		fmt.Println("line", step.Clause.Pos.Line, "with n =", step.Values[step.Clause.Vars()[0]])
		if len(step.Premises) == 0 {
			break
		}
	}
	// Output:
	// unsat
	// line 5 with n = 4
	// line 4 with n = 2
	// line 4 with n = 0
	// line 3 with n = 0
}
