package flatten

import (
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/smtlib"
)

const cellSorts = `
	(declare-datatypes ((Cell 0)) (((int (value Int)) (node (data Int) (next Int)) (free))))
	with (h (Array Int Cell)) (g (Array Int Cell)) (c Cell)
	P: (Array Int Cell) Int`

func TestCellsAreTakenApart(t *testing.T) {
	const empty = "((as const (Array Int Cell)) free)"
	passtest.Check(t, Cells, []passtest.Case{
		{Name: "a tag and three fields", Shape: "P/5 clauses=3", Gone: "Cell", Sketch: cellSorts + `
			-> (P (store ` + empty + ` 1 (node 0 0)) 1)
			(P h x) ((_ is node) (select h x)) -> (P (store h x (node 7 (next (select h x)))) x)
			(P h x) (= (select h x) (node 7 0)) -> false`},
		{Name: "a write may change the constructor", Shape: "P/5 clauses=3", Gone: "Cell", Sketch: cellSorts + `
			-> (P (store ` + empty + ` 1 (node 5 5)) 1)
			(P h x) ((_ is node) (select h x)) -> (P (store h x (int 3)) x)
			(P h x) ((_ is int) (select h x)) (= (value (select h x)) 3) -> false`},
		{Name: "arrays that a clause equates", Shape: "P/5 clauses=2", Gone: "Cell", Sketch: cellSorts + `
			-> (P h x)
			(P h x) (P g y) (= (store h x free) (store g y free)) (not (= x y)) -> false`},
		{Name: "arrays that differ stay whole", Sat: true, Sketch: cellSorts + `
			-> (P ` + empty + ` x)
			(P h x) (not (= h ` + empty + `)) -> false`},
	})
}

// Leaves that differ may stand for one value, and a selector on another constructor depends on that value
// alone. None of these queries may become satisfiable.
func TestCellsKeepWhatValuesMean(t *testing.T) {
	for _, query := range []string{
		"((_ is free) (select h x)) ((_ is free) (select h y)) (not (= (select h x) (select h y)))",
		"(not ((_ is free) c)) (not ((_ is int) c)) (not ((_ is node) c))",
		"((_ is int) c) (= (value c) 1) (not (= c (int 1)))",
		"((_ is free) (select h x)) (not (= (next (select h x)) (next free)))",
		"(= (value c) (value (select h x))) ((_ is int) c) ((_ is int) (select h x)) (not (= (data c) (data (select h x))))",
	} {
		step, changed := passtest.Run(t, passtest.Read(t, cellSorts+"\n-> (P h x)\n(P h x) "+query+" -> false"), Cells)
		var constraints []*smtlib.Term
		for _, c := range step.System.Clauses {
			if c.IsQuery() {
				constraints = append(constraints, c.Constraint)
			}
		}
		if !changed || slices.Contains(passtest.AskEach(t, constraints), "sat") {
			t.Errorf("changed is %v, or the query can apply: %s", changed, query)
		}
	}
}
