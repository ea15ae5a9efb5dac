package heapgen

// A chain of buffers. In C, with memory that starts out arbitrary:
//
//	for (j = 0; j <= k; j++) p[j] = malloc(n);
//	for (i = 0; i < n; i++) p[1][i] = p[0][i] + 1;
//	...
//	for (i = 0; i < n; i++) p[k][i] = p[k-1][i] + 1;
//	for (i = 0; i < n; i++) assert(p[k][i] == p[0][i] + k);

import (
	"fmt"
	"strings"
)

// Chain returns the clauses for k buffers that are computed, and one that is given. All are in one
// array, at addresses of which only the order is known. A length of 0 stands for any. The bug ends the
// loop of the middle buffer one cell early.
func Chain(k, length int, hasBug bool) (string, error) {
	if k < 1 || length < 0 {
		return "", fmt.Errorf("the number of buffers must be positive and the length not negative, but they are %d and %d", k, length)
	}
	var text strings.Builder
	pointers, binders, start := "", "(m (Array Int Int)) (i Int) (n Int)", "(< 0 p0) (< 0 n)"
	for j := range k + 1 {
		pointers, binders = fmt.Sprintf("%s p%d", pointers, j), fmt.Sprintf("%s (p%d Int)", binders, j)
		if j > 0 {
			start += fmt.Sprintf(" (<= (+ p%d n) p%d)", j-1, j)
		}
	}
	if length > 0 {
		start += fmt.Sprintf(" (= n %d)", length)
	}
	at := func(loop int, memory, counter string) string {
		return fmt.Sprintf("(loop%d %s %s n%s)", loop, memory, counter, pointers)
	}
	clause := func(head string, body ...string) {
		fmt.Fprintf(&text, "(assert (forall (%s)\n  (=> (and %s)\n      %s)))\n", binders, strings.Join(body, " "), head)
	}
	fmt.Fprintf(&text, "(set-logic HORN)\n(set-info :status %s)\n", map[bool]string{false: "sat", true: "unsat"}[hasBug])
	for j := 1; j <= k+1; j++ {
		fmt.Fprintf(&text, "(declare-fun loop%d ((Array Int Int)%s) Bool)\n", j, strings.Repeat(" Int", k+3))
	}
	clause(at(1, "m", "0"), start)
	for j := 1; j <= k; j++ {
		goesOn := "(< i n)"
		if hasBug && j == (k+1)/2 {
			goesOn = "(< i (- n 1))"
		}
		clause(at(j, fmt.Sprintf("(store m (+ p%d i) (+ (select m (+ p%d i)) 1))", j, j-1), "(+ i 1)"), at(j, "m", "i"), goesOn)
		clause(at(j+1, "m", "0"), at(j, "m", "i"), "(not "+goesOn+")")
	}
	holds := fmt.Sprintf("(= (select m (+ p%d i)) (+ (select m (+ p0 i)) %[1]d))", k)
	clause(at(k+1, "m", "(+ i 1)"), at(k+1, "m", "i"), "(< i n)", holds)
	clause("false", at(k+1, "m", "i"), "(< i n)", "(not "+holds+")")
	return text.String() + "(check-sat)\n", nil
}
