package smtlib_test

// What the reader makes of terms, as judged by Z3.

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

const declarations = `
	(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const r Real)
	(declare-const p Bool) (declare-const q Bool) (declare-const s Bool)
	(declare-const u (_ BitVec 4)) (declare-const v (_ BitVec 4)) (declare-const bit (_ BitVec 1))
	(declare-const m (Array Int Int)) (declare-const reals (Array Real Real))
	(declare-datatypes ((L 0)) (((empty) (link (first Int) (rest L))))) (declare-const l L)
	(define-fun less ((y Int) (x Int)) Bool (< y x z))
	(define-fun above ((a Int)) Bool (exists ((x Int)) (and (< a x) (< x 5))))
`

// read carries out all commands of text, and reads its last s-expression as a term.
func read(text string) (*smtlib.Term, error) {
	exprs, err := smtlib.Parse(text)
	if err != nil {
		return nil, err
	}
	scope := smtlib.NewScope()
	for _, command := range exprs[:len(exprs)-1] {
		if _, err := scope.Declare(command); err != nil {
			return nil, err
		}
	}
	return scope.Term(exprs[len(exprs)-1])
}

func mustRead(t testing.TB, text string) *smtlib.Term {
	t.Helper()
	term, err := read(text)
	if err != nil {
		t.Fatal(err)
	}
	return term
}

// checkMeanings has Z3 prove that what is read from each key, printed again, equals its value.
func checkMeanings(t *testing.T, pairs [][2]string) {
	t.Helper()
	var script strings.Builder
	script.WriteString(declarations)
	for _, pair := range pairs {
		fmt.Fprintf(&script, "(push)(assert (distinct %v %s))(check-sat)(pop)\n", mustRead(t, declarations+pair[0]), pair[1])
	}
	answers := testkit.Z3(t, script.String())
	if len(answers) != len(pairs) {
		t.Fatalf("%d answers to %d questions", len(answers), len(pairs))
	}
	for i, pair := range pairs {
		if answers[i] != "unsat" {
			t.Errorf("%s is read as %v: Z3 says %s", pair[0], mustRead(t, declarations+pair[0]), answers[i])
		}
	}
}

func TestTermsMeanWhatZ3Reads(t *testing.T) {
	var pairs [][2]string
	for term := range strings.SplitSeq(`(=> p q s); (xor p q s); (= p q s); (iff p q); (implies p q); (if p x y)
		(distinct x y z); (distinct x y); (distinct p q s); (= x y z); (< x y z); (<= x y z); (> x y z); (>= x y z)
		(- x); (- x y z); (- (- 3)); -3; (+ x); (* 2 x 3); (div x 3); (div x (- 3)); (div (- 7) 2); (mod x (- 3))
		(mod (- 7) 2); (div x 0); (mod x 0); (rem x 3); (rem x (- 3)); (abs x); (abs r); 123456789012345678901234567890
		(+ x r); (= x r); (< x 0.5); (/ x 2); (/ 1 3); (/ r 2 4); (/ 1 0); (- 0.125); 1.50; (ite p x r); (to_int r)
		(to_int (- 0.5)); (is_int r); (to_real x); (select reals x); (store reals 1 2); (select (store m x y) z)
		((as const (Array Int Int)) x); (as x Int); (! (> x 0) :named positive); |x|
		(let ((x y) (y x)) (- x y)); (let ((x 1)) (let ((x (+ x 1)) (y x)) (+ x y))); (+ (let ((x 1)) x) x)
		(less x y); (let ((z 0)) (less x y)); (above x); (forall ((x Int)) (=> (above x) (< x y)))
		(let ((a x)) (exists ((x Int)) (and (< a x) (< x y)))); (exists ((x Int)) (forall ((x Bool)) x))
		(is-link l); ((_ is empty) l); (match l ((empty 0) ((link x l) x))); (match l (((link a b) b) (other other)))
		#xa; #b101; (_ bv19 4); (bvadd u v u); (bvsub u v); (bvmul u v u); (bvneg u); (bvnot u); (bvand u v)
		(bvor u v); (bvxor u v u); (bvnand u v); (bvnor u v); (bvxnor u v); (bvshl u v); (bvlshr u v); (bvashr u v)
		(bvudiv u v); (bvurem u v); (bvsdiv u v); (bvsrem u v); (bvsmod u v); (bvcomp u v); (bvredor u); (bvredand u)
		(bvule u v); (bvult u v); (bvuge u v); (bvugt u v); (bvsle u v); (bvslt u v); (bvsge u v); (bvsgt u v)
		(concat u bit v); ((_ extract 2 1) u); ((_ zero_extend 3) u); ((_ sign_extend 3) u); ((_ repeat 3) u)
		((_ rotate_left 5) u); ((_ rotate_right 1) u); (bv2int u); (bv2nat u); ((_ int2bv 4) x); (bvumul_noovfl u v)`, "\n") {
		for term := range strings.SplitSeq(term, ";") {
			pairs = append(pairs, [2]string{term, term})
		}
	}
	checkMeanings(t, pairs)
}

func TestTermsThatOldZ3Lacks(t *testing.T) {
	signed := func(term string) string { return "((_ sign_extend 8) " + term + ")" }
	outside := func(term string) string { return "(or (bvslt " + term + " #xff8) (bvsgt " + term + " #x007))" }
	checkMeanings(t, [][2]string{
		{"(div x 2 3)", "(div (div x 2) 3)"},
		{"((_ divisible 3) x)", "(= (mod x 3) 0)"},
		{"((_ int_to_bv 4) x)", "((_ int2bv 4) x)"},
		{"(ubv_to_int u)", "(bv2int u)"},
		{"(sbv_to_int #xd)", "(- 3)"},
		{"(sbv_to_int #x7)", "7"},
		{"(bvnego u)", "(= u #x8)"},
		{"(bvuaddo u v)", "(bvult (bvadd u v) u)"},
		{"(bvusubo u v)", "(bvult u v)"},
		{"(bvumulo u v)", "(not (bvumul_noovfl u v))"},
		{"(bvsaddo u v)", outside("(bvadd " + signed("u") + signed("v") + ")")},
		{"(bvssubo u v)", outside("(bvsub " + signed("u") + signed("v") + ")")},
		{"(bvsmulo u v)", outside("(bvmul " + signed("u") + signed("v") + ")")},
		{"(bvsdivo u v)", "(and (= u #x8) (= v #xf))"},
		{"(bvsdivo bit #b0)", "false"},
		{"(lambda ((i Int)) (ite (= i 1) x (ite (= 2 i) y 0)))", "(store (store ((as const (Array Int Int)) 0) 2 y) 1 x)"},
	})
}

func TestDeclarations(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"define-sort", `(define-sort Map (T) (Array T T)) (forall ((m (Map Int))) (= (select m 0) 1))`,
			`(forall ((m (Array Int Int))) (= (select m 0) 1))`},
		{"old datatypes", `(declare-datatypes (T) ((Seq2 none (more (one T) (others Seq2))))) (one (more 1 (as none (Seq2 Int))))`,
			`(one ((as more (Seq2 Int)) 1 (as none (Seq2 Int))))`},
		{"parameters", `(declare-datatype Pair (par (A B) ((pair (left A) (right B))))) (right (pair 1 true))`,
			`(right ((as pair (Pair Int Bool)) 1 true))`},
		{"overloads", `(define-fun f ((x Int)) Int 1) (define-fun f ((x Bool)) Int 2) (+ (f true) (f 0))`, `(+ 2 1)`},
		{"a theory symbol defined anew", `(define-fun abs ((x Int)) Int 7) (abs 1)`, `7`},
		{"a later overload leaves a definition alone",
			`(define-fun f ((x Real)) Int 1) (define-fun g ((x Int)) Int (f x)) (define-fun f ((x Int)) Int 2) (+ (g 0) (f 0))`, `(+ 1 2)`},
		{"a later declaration leaves a theory symbol alone",
			`(define-fun g ((x Int)) Int (rem x 2)) (declare-fun rem (Int Int) Int) (g 5)`, `(mod 5 2)`},
		{"named", `(and (! (< 1 (abs 2)) :named big) (not big))`, `(let ((t (< 1 (abs 2)))) (and t (not t)))`},
		{"a name cannot hide true", `(or (! false :named true) true)`, `true`},
	} {
		if got := mustRead(t, c.text).String(); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestPositions(t *testing.T) {
	term := mustRead(t, `(define-fun get ((m (Array Int Int))) Int (select m 7))
(forall ((m (Array Int Int)) (|é| Int))
  (= (store m |é| (select m |é|))
     (store m 0 (get m))))`)
	var got []string
	smtlib.Walk(func(t *smtlib.Term) bool {
		if op := t.Op(); op == smtlib.OpEq || op == smtlib.OpStore || op == smtlib.OpSelect {
			got = append(got, t.Pos().String())
		}
		return true
	}, term)
	if got, want := strings.Join(got, " "), "3:3 3:6 3:19 4:6 4:17"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	x := smtlib.NewVar("x", smtlib.Int)
	if moved := smtlib.NewSubstitution(term.Bound()[1:], []*smtlib.Term{x}).Apply(term.Body()); moved.Arg(0).Pos().String() != "3:6" {
		t.Errorf("after a substitution the store is at %v", moved.Arg(0).Pos())
	}
}
