package chc_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

const header = "(set-logic HORN) (declare-fun P (Int) Bool) (declare-fun Q (Int) Bool) (declare-fun R () Bool)\n"

// outline writes clauses as "head <- atoms | constraint; ...".
func outline(system *chc.System) string {
	var clauses []string
	for _, c := range system.Clauses {
		printer := smtlib.NewPrinter(smtlib.StyleZ3)
		spell := func(atom chc.Atom) string {
			if atom.Pred == nil {
				return "false"
			}
			text := atom.Pred.Name
			for _, arg := range atom.Args {
				text += "[" + printer.Term(arg) + "]"
			}
			return text
		}
		text := spell(c.Head) + " <-"
		for _, atom := range c.Body {
			text += " " + spell(atom)
		}
		if c.Constraint != smtlib.True {
			text += " | " + printer.Term(c.Constraint)
		}
		clauses = append(clauses, text)
	}
	return strings.Join(clauses, "; ")
}

var clauseForms = []struct{ text, want string }{
	{`(assert (P 0)) (assert R)`, `P[0] <-; R <-`},
	{`(assert true)`, ``},
	{`(assert false)`, `false <-`},
	{`(assert (not R))`, `false <- R`},
	{`(assert (forall ((x Int)) (=> (P x) (< x 3))))`, `false <- P[x] | (not (< x 3))`},
	{`(assert (not (exists ((x Int)) (and (P x) (< x 3)))))`, `false <- P[x] | (< x 3)`},
	{`(assert (forall ((x Int)) (or (not (P x)) (Q (+ x 1)))))`, `Q[(+ x 1)] <- P[x]`},
	{`(assert (forall ((x Int)) (=> (P x) (forall ((x Int)) (=> (Q x) R (P x))))))`, `P[x] <- P[x_1] Q[x] R`},
	{`(assert (let ((k 4)) (! (forall ((x Int)) (let ((a (P x))) (=> a (Q k)))) :named rule)))`, `Q[4] <- P[x]`},
	{`(assert (forall ((x Int)) (=> (P x) (and (Q x) (< 0 x) R))))`, `Q[x] <- P[x]; R <- P[x]; false <- P[x] | (not (< 0 x))`},
	{`(assert (forall ((x Int)) (=> (or (P x) (= x 0)) (Q x))))`, `Q[x] <- P[x]; Q[x] <- | (= x 0)`},
	{`(assert (forall ((x Int)) (=> (or (= x 1) (= x 0)) (Q x))))`, `Q[x] <- | (or (= x 1) (= x 0))`},
	{`(assert (forall ((x Int)) (ite (< x 0) (P x) (Q x))))`, `P[x] <- | (< x 0); Q[x] <- | (not (< x 0))`},
	{`(assert (forall ((x Int)) (= (P x) (Q x))))`, `Q[x] <- P[x]; P[x] <- Q[x]`},
	{`(assert (=> (exists ((y Int)) (P y)) R))`, `R <- P[y]`},
	{`(assert (forall ((x Int)) (=> (exists ((y Int)) (< x y)) (P x))))`, `P[x] <- | (< x y)`},
	{`(assert (forall ((x Int)) (=> (forall ((y Int)) (< x y)) (P x))))`, `P[x] <- | (forall ((y Int)) (< x y))`},
	{`(assert (forall ((x Int)) (=> (P x) (exists ((y Int)) (< x y)))))`, `false <- P[x] | (not (exists ((y Int)) (< x y)))`},
	{`(define-fun step ((a Int) (b Int)) Bool (=> (P a) (P b))) (assert (forall ((b Int) (a Int)) (step b a)))`, `P[a] <- P[b]`},
	{`(assert (forall ((R Bool) (P Int)) (=> R (Q P))))`, `Q[P] <- | R`},
	{`(declare-const k Int) (declare-fun f (Int) Int) (assert (P (f k)))`, `P[(f k)] <-`},
	{`(declare-fun S (D) Bool) (assert (S d)) (declare-datatypes ((D 0)) (((d))))`, `S[d] <-`},
	{`(assert R) (check-sat) (get-model) (exit) (assert false)`, `R <-`},
	{`(declare-var x Int) (rule (=> (P x) (Q x)) named) (query Q :print-certificate true)`, `Q[x] <- P[x]; false <- Q[x]`},
	{`(declare-var x Int) (query (and (P x) (< x 0))) (query R)`, `false <- P[x] | (< x 0); false <- R`},
	{`(declare-var x Int) (define-fun low () Bool (< x 0)) (rule (=> low (P x)))`, `P[x] <- | (< x 0)`},
	{`(rule (=> (and (= (P 1) true) (not (not R))) (Q 1)))`, `Q[1] <- P[1] R`},
	{`(assert (=> (and (P 1) (not R)) false))`, `R <- P[1]`},
	{`(declare-fun S ((List Int)) Bool) (assert (let ((l nil)) (S l)))`, `S[nil] <-`},
	{`(query (exists ((x Int)) (P x)))`, `false <- P[x]`},
}

func TestClauseForms(t *testing.T) {
	for _, c := range clauseForms {
		if got := outline(testkit.Read(t, header+c.text)); got != c.want {
			t.Errorf("%s\ngot  %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestRulesHaveTheOppositeVerdict(t *testing.T) {
	for _, c := range []struct{ bound, rules, horn string }{{"5", "sat", "unsat"}, {"9", "unsat", "sat"}} {
		text := fmt.Sprintf(`(set-info :status %s) (declare-rel P (Int)) (declare-rel bad ()) (declare-var x Int)
			(rule (P 0)) (rule (=> (and (P x) (< x 7)) (P (+ x 1)))) (rule (=> (and (P x) (> x %s)) bad)) (query bad)`, c.rules, c.bound)
		system := testkit.Read(t, text)
		_, withoutStatus, _ := strings.Cut(text, ")")
		got := slices.Concat(testkit.Z3(t, withoutStatus), testkit.Z3(t, testkit.Print(t, system)), []string{system.Status()})
		if want := []string{c.rules, c.horn, c.horn}; !slices.Equal(got, want) || system.Dialect() != chc.DialectRules {
			t.Errorf("input, output and status are %v, want %v", got, want)
		}
	}
}

func TestMissingEndingsChangeNothing(t *testing.T) {
	want := testkit.Print(t, testkit.Read(t, header+"(assert R)\n(check-sat)\n"))
	for _, ending := range []string{"", "(check-sat)", "(check-sat) ; the end", "(check-sat-using horn)(exit)"} {
		if got := testkit.Print(t, testkit.Read(t, header+"(assert R)"+ending)); got != want {
			t.Errorf("ending in %q:\n%s", ending, got)
		}
	}
}

func TestLongCommandIsReadWhole(t *testing.T) {
	const summands = 100_000
	system := testkit.Read(t, header+"(assert (forall ((x Int)) (P (+"+strings.Repeat(" (abs x)", summands)+"))))\n(assert R)")
	if got := len(system.Clauses[0].Head.Args[0].Args()); got != summands || system.Clauses[1].Pos.String() != "3:1" {
		t.Errorf("%d summands, and the next clause at %v", got, system.Clauses[1].Pos)
	}
}
