package analysis_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/chcsplit/chcsplit/analysis"
	"github.com/chcsplit/chcsplit/chc"
)

func ExampleExplain() {
	system, err := chc.Read("two-cells.smt2", strings.NewReader(`(set-logic HORN)
(declare-fun P ((Array Int Int) Int) Bool)
(assert (forall ((m (Array Int Int)) (p Int)) (P (store (store m p 1) (+ p 1) 2) p)))
(assert (forall ((m (Array Int Int)) (p Int)) (=> (P m p) (< (select m p) (select m (+ p 1))))))`))
	if err != nil {
		log.Fatal(err)
	}
	for _, array := range analysis.Explain(context.Background(), system, analysis.Options{}).Arrays {
		for _, block := range array.Blocks {
			fmt.Printf("%s is read as %s in line %d\n", block.Writes[0].Text, block.Reads[0].Text, block.Reads[0].Line)
		}
	}
	// Output:
	// m[p] := 1 is read as m[p] in line 4
	// m[p + 1] := 2 is read as m[p + 1] in line 4
}
