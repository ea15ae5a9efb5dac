package smtlib_test

import (
	"fmt"
	"log"

	"github.com/chcsplit/chcsplit/smtlib"
)

func Example() {
	exprs, err := smtlib.Parse(`
		(declare-const heap (Array Int Int))
		(define-fun positive ((p Int)) Bool (> (select heap p) 0))
		(forall ((i Int)) (=> (< 0 i 8) (positive i)))`)
	if err != nil {
		log.Fatal(err)
	}
	scope := smtlib.NewScope()
	for _, command := range exprs[:2] {
		if _, err := scope.Declare(command); err != nil {
			log.Fatal(err)
		}
	}
	formula, err := scope.Term(exprs[2])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(formula)
	// Output: (forall ((i Int)) (or (not (and (< 0 i) (< i 8))) (< 0 (select heap i))))
}

func ExamplePrinter() {
	x, other := smtlib.NewVar("x", smtlib.Int), smtlib.NewVar("x", smtlib.Int)
	sum := smtlib.Add(x, other, smtlib.Integer(-1))
	formula := smtlib.Lt(sum, smtlib.Mul(sum, sum))

	printer := smtlib.NewPrinter(smtlib.StyleZ3)
	fmt.Print(printer.Declare(formula))
	fmt.Println(printer.Term(formula))
	// Output:
	// (declare-fun x () Int)
	// (declare-fun x_1 () Int)
	// (let ((t (+ x x_1 (- 1)))) (< t (* t t)))
}

func ExampleSubstitution() {
	x, y := smtlib.NewVar("x", smtlib.Int), smtlib.NewVar("y", smtlib.Int)
	swap := smtlib.NewSubstitution([]*smtlib.Term{x, y}, []*smtlib.Term{y, x})
	fmt.Println(swap.Apply(smtlib.Le(x, y)) == smtlib.Le(y, x))
	// Output: true
}
