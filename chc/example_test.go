package chc_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
)

func Example() {
	system, err := chc.Read("count.smt2", strings.NewReader(`
		(declare-rel count (Int))
		(declare-var n Int)
		(rule (count 0))
		(rule (=> (and (count n) (< n 9)) (count (+ n 1))))
		(query (count 10))`))
	if err != nil {
		log.Fatal(err)
	}
	if err := system.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// (set-logic HORN)
	// (declare-fun count (Int) Bool)
	// (assert (forall ((arg Int))
	//   (=> (and (= arg 0))
	//       (count arg))))
	// (assert (forall ((n Int) (arg Int))
	//   (=> (and (count n)
	//            (and (< n 9) (= arg (+ n 1))))
	//       (count arg))))
	// (assert (forall ((arg Int))
	//   (=> (and (count arg)
	//            (= arg 10))
	//       false)))
	// (check-sat)
	// (exit)
}

func ExampleRead_error() {
	_, err := chc.Read("in.smt2", strings.NewReader("(declare-fun P (Int) Bool)\n(assert (P true))"))
	fmt.Println(err)
	// Output:
	// in.smt2:2:12: sort mismatch: argument 1 of P must be Int, not Bool
	//   true
}

func ExampleReadModel() {
	system, err := chc.Read("in.smt2", strings.NewReader("(declare-fun P (Int) Bool) (assert (P 7))"))
	if err != nil {
		log.Fatal(err)
	}
	model, err := chc.ReadModel("model", strings.NewReader("sat ((define-fun P ((x Int)) Bool (= x 7)))"), system)
	if err != nil {
		log.Fatal(err)
	}
	fact := system.Clauses[0].Head
	fmt.Println(model[fact.Pred].At(fact.Args))
	// Output: true
}
