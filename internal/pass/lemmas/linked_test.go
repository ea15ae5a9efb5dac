package lemmas

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/heaps"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
)

// A list is built from cells that a counter hands out, and then freed. The array n has the links.
const stack = `
	Build: A A Int Int
	Free: A A Int
	-> (Build ((as const A) 0) n 0 0)
	(Build m n x z) -> (Build (store m (+ z 1) 1) (store n (+ z 1) x) (+ z 1) (+ z 1))
	(Build m n x z) -> (Free m n x)
	(Free m n x) (not (= x 0)) -> (Free (store m x 0) n (select n x))
	(Free m n x) (not (= x 0)) (not (= (select m x) 1)) -> false`

// Each bug lies deeper than any run goes, so that only a proof that fails can keep its query.
func TestLemmasAboutAList(t *testing.T) {
	for _, c := range []struct {
		name, more string
		isSafe     bool
	}{
		{"as it is", "", true},
		{"a node may be unlinked", "(Build m n x z) (not (= x 0)) -> (Build (store m x 0) n (select n x) z)", true},
		{"reads are repeated in an atom", "Seen: Int Int \n (Build m n x z) -> (Seen (+ z 1) x) \n" +
			"(Free m n x) (Seen x y) (= y (select n x)) (not (= x 0)) (= y x) -> false", true},
		{"a node is freed and stays linked", "(Build m n x z) (= z 100000) -> (Build (store m 77777 0) n x z)", false},
		{"the list becomes a cycle", "(Build m n x z) (= z 100000) -> (Build m (store n 1 x) x z)", false},
	} {
		if hasQuery(certified(t, passtest.Read(t, strings.TrimSpace(stack+"\n"+c.more)), Linked)) == c.isSafe {
			t.Errorf("%s: the proof does not tell that safe is %v", c.name, c.isSafe)
		}
	}
}

func TestCellsThatHoldTheirIndexAreNoLinks(t *testing.T) {
	const counting = "P: A Int \n -> (P m 0) \n (P m x) -> (P (store m x x) (+ x 1)) \n"
	if heaps.IsLinked(passtest.Read(t, counting+"(P m x) (< y x) (not (= (select m y) y)) -> false")) {
		t.Error("an array counts as linked, though nothing that is read becomes an address")
	}
	if !heaps.IsLinked(passtest.Read(t, counting+"(P m x) (< (select m (select m x)) 0) -> false")) {
		t.Error("a read at an address that was read does not count")
	}
}

func TestArraysWithoutLinksAreLeftAlone(t *testing.T) {
	passtest.Check(t, Linked, []passtest.Case{{Name: "a buffer", Sat: true, Sketch: `
		P: A Int
		-> (P m 0)
		(P m x) -> (P (store m x 0) (+ x 1))
		(P m x) (< x 0) -> false`}})
}
