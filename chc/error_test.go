package chc_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

var faults = []struct{ text, want string }{
	{"", "1:1: the input is empty"},
	{"; only a comment\n", "1:1: the input is empty"},
	{"version https://git-lfs.github.com/spec/v1\n", "1:1: the input is a Git LFS pointer"},
	{"\x7fELF", "1:1: unexpected control character 0x7f"},
	{"\x1b[32m(set-logic HORN)", "1:1: unexpected colour code of a terminal"},
	{"<html>", "1:1: expected a command\n  <html>"},
	{"(set-logic QF_LIA)", "1:1: not a Horn problem: the logic is QF_LIA"},
	{"(declare-const x Int)\n(assert (> x 0))", "2:1: not a Horn problem"},
	{"(set-logic UFLIA) (declare-const x Int) (declare-fun p (Int) Bool)\n(assert (p x))", "2:1: not a Horn problem"},
	{header + "(assert (P 1)", "2:1: unexpected end of file: this parenthesis is never closed; is the file truncated?\n  (assert (P 1)"},
	{header + "(assert |P", "2:9: unexpected end of file: this | is never closed"},
	{header + "(assert R))", "2:11: unexpected )"},
	{header + "(assert\u00a0R)", "2:2: unexpected non-breaking or invisible space U+00A0"},
	{header + "(assert (P 1x))", "2:12: malformed number"},
	{header + "(assert (P #xg))", "2:12: malformed number"},
	{header + "(assert ())", "2:9: expected a term"},
	{header + "(assert R R)", "2:1: expected (assert TERM)"},
	{header + "(rule R (P 1))", "2:9: expected (rule TERM), with one term only"},
	{header + "(assert (P y))", "2:12: unknown symbol y"},
	{header + "(assert (let ((|é| 1) (ü 2)) (P y)))", "2:33: unknown symbol y"},
	{header + "(assert (P 1 2))", "2:9: wrong number of arguments: P takes 1, not 2\n  (P 1 2)"},
	{header + "(assert (P 0.5))", "2:12: sort mismatch: argument 1 of P must be Int, not Real"},
	{header + "(assert (P (+ 1 true)))", "2:12: sort mismatch: + cannot be applied to (Int Bool)"},
	{header + "(assert (= #x0 #b0))", "2:9: sort mismatch"},
	{header + "(assert (= #b0 ((_ extract 4 4) #x0)))", "2:16: sort mismatch"},
	{header + "(assert 1)", "2:9: sort mismatch: expected Bool, found Int"},
	{header + `(assert (= "a" "b"))`, "2:12: unsupported feature: strings"},
	{header + "(assert (let ((a 1) (a 2)) R))", "2:22: a is bound twice"},
	{header + "(declare-fun P (Int) Bool)", "2:14: P is already declared"},
	{header + "(declare-fun S (String) Bool)", "2:17: unsupported feature: strings (String)"},
	{header + "(declare-fun S (Strung) Bool)", "2:17: unknown sort Strung"},
	{header + "(declare-fun S ((_ FloatingPoint 8 24)) Bool)", "2:17: unsupported feature: floating-point numbers"},
	{header + "(declare-fun S ((Seq Int)) Bool)", "2:17: unsupported feature: sequences"},
	{header + "(assert (P (str.len 1)))", "2:12: unsupported feature: strings (str.len)"},
	{header + "(assert (P (^ 2 3)))", "2:12: unsupported feature: powers"},
	{header + "(assert (P (root-obj (+ (^ x 2) (- 2)) 1)))", "2:12: unsupported feature: algebraic numbers"},
	{header + "(declare-const a (Array Int Bool)) (assert (select ((_ map or) a a) 1))", "2:53: unsupported feature: maps over arrays"},
	{header + "(declare-const a (Array Int (Array Int Bool))) (assert (select a 1 2))", "2:56: wrong number of arguments: select cannot take 3"},
	{header + "(declare-const a (Array Int Int Bool)) (assert (select a 1 2 3))", "2:48: sort mismatch: select cannot be applied to (Bool Int)"},
	{header + "(assert ((_ pble 1 2) true false))", "2:10: expected a bound, and one weight for each argument"},
	{header + "(assert ((_ at-most 1) true 2))", "2:29: sort mismatch: expected Bool, found Int"},
	{header + "(declare-fun S ((List Int) (List Bool)) Bool) (assert (= nil nil))", "2:58: the sort of nil is not clear"},
	{header + "(declare-datatype D ((c (s D))))", "2:19: the datatype D is not well-founded"},
	{header + "(declare-datatype D ((a) (b))) (assert (match a ((a R))))", "2:40: the match does not cover"},
	{header + "(define-sort S () S)", "2:19: the sort S is defined by itself"},
	{header + "(define-fun f () Int true)", "2:22: sort mismatch"},
	{header + "(define-fun f () Int f)", "2:22: recursive definitions are not supported"},
	{header + "(define-fun-rec f () Int f)", "2:1: unsupported feature: recursive definitions (define-fun-rec)"},
	{header + "(push 1)", "2:1: unsupported command push"},
	{header + "(check-sat) (assert R)", "2:13: unsupported: assert after check-sat"},
	{header + "(query R) (rule R)", "2:11: unsupported: rule after query"},
	{header + "(assert R) (query R)", "2:12: unsupported: assert together with rule or query"},
	{header + "(declare-var x Int) (assert (P x))", "2:32: x comes from declare-var"},
	{header + "(declare-const k Int) (rule (P k))", "2:23: unsupported: k is neither a relation nor a variable"},
	{header + "(declare-const b Bool) (rule (=> b R))", "2:24: unsupported: b is neither a relation nor a variable"},
	{header + "(query (not R))", "2:1: not a Horn clause: the query negates the predicate R"},
	{header + "(rule (=> (and (P 1) (not (Q 1))) false))", "2:11: not a Horn clause: the relation Q is negated in the body of a rule"},
	{header + "(rule (=> (not R) false))", "2:11: not a Horn clause: the relation R is negated"},
	{header + "(rule (=> (not R) R))", "2:11: not a Horn clause: the relation R is negated"},
	{header + "(rule (=> (P 1) (not R) (not (Q 1))))", "2:17: not a Horn clause: the relation R is negated"},
	{header + "(rule (let ((a (= R false))) (implies a false)))", "2:39: not a Horn clause: the relation R is negated"},
	{header + "(rule (=> (=> R (P 1)) false))", "2:11: not a Horn clause: the relation R is negated"},
	{header + "(rule (=> (ite R false (P 1)) false))", "2:11: not a Horn clause: the relation R is negated"},
	{header + "(rule (not (and (P 1) (not R))))", "2:12: not a Horn clause: the relation R is negated"},
	{header + "(define-fun r () Bool (=> (not R) false)) (rule (! r :named n))", "2:52: not a Horn clause: the relation R is negated"},
	{header + "(assert (or R (P 1)))", "2:1: not a Horn clause: both R and P are in the head"},
	{header + "(assert (=> (not R) (P 1)))", "2:1: not a Horn clause: both R and P"},
	{header + "(assert (exists ((x Int)) (P x)))", "2:1: not a Horn clause: the predicate P occurs under forall in the body, or exists in the head"},
	{header + "(assert (=> (forall ((x Int)) (P x)) R))", "2:1: not a Horn clause: the predicate P occurs under forall"},
	{header + "(assert (P (ite R 1 0)))", "2:1: not a Horn clause: the predicate R occurs inside a term"},
	{header + "(set-info :status maybe)", "2:1: expected the status"},
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range faults {
		system, err := chc.Read("in.smt2", strings.NewReader(c.text))
		var located *smtlib.Error
		if system != nil || !errors.As(err, &located) || !strings.HasPrefix(err.Error(), "in.smt2:"+c.want) {
			t.Errorf("%s\ngot  %v\nwant in.smt2:%s", strings.TrimPrefix(c.text, header), err, c.want)
		}
	}
}

// chain repeats a pattern in which %[1]d counts from 1, and %[2]d is one behind.
func chain(pattern string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, pattern, i+1, i)
	}
	return text.String()
}

// lets nests lets that define a1, a2, ... around body.
func lets(first, next, body string, count int) string {
	return "(let ((a0 " + first + ")) " + chain("(let ((a%[1]d "+next+")) ", count) + body + strings.Repeat(")", count+1)
}

func clause(body string) string { return "(assert (forall ((x Int)) (=> " + body + " (Q x))))" }

func TestLimits(t *testing.T) {
	const identity = "(define-fun f0 ((x Int)) Int x)"
	for _, c := range []struct{ text, want string }{
		{strings.Repeat("(", 100_001), "parentheses are nested deeper than the limit of 100000"},
		{"(" + strings.Repeat("x ", 5_000_001), "longer than the limit of 5000000 tokens"},
		{clause(lets("x", "(abs (abs (abs (abs a%[2]d))))", "(P a26000)", 26_000)), "nested deeper than the limit of 100000"},
		{clause(strings.Repeat("(forall ((x Int)) ", 2001) + "(< x 0)" + strings.Repeat(")", 2001)), "quantifiers are nested deeper than the limit of 2000"},
		{identity + chain("(define-fun f%[1]d ((x Int)) Int (f%[2]d x))", 20_000) + clause("(P (f20000 x))"), "deeper than the limit of 20000"},
		{identity + chain("(define-fun f%[1]d ((x Int)) Int (+ (f%[2]d (* 2 x)) (f%[2]d (* 3 x))"+strings.Repeat(" x", 40)+"))", 60) + clause("(P (f60 x))"),
			"definitions expand to more than the limit"},
		{"(define-sort S0 () Int)" + chain("(define-sort S%[1]d () (Array S%[2]d S%[2]d))", 60), "larger than the limit of 1000 parts"},
		{chain("(declare-sort S%[1]d 0)", 10_001), "than the limit of 10000"},
		{chain("(declare-fun f ((_ BitVec %[1]d)) Int)", 1001), "more meanings than the limit of 1000"},
		{"(declare-const w (_ BitVec 99999999999))", "between 1 and the limit of 65536"},
		{clause(lets("#b1", "(concat a%[2]d a%[2]d)", "true", 60)), "wider than the limit of 65536 bits"},
		{clause("(P " + strings.Repeat("7", 1_000_001) + ")"), "longer than the limit of 1000000 digits"},
		{clause(lets("(P x)", "(or (and a%[2]d (< x %[1]d)) (and a%[2]d (> x %[1]d)))", "a60", 60)), "more clauses than the limit of 100000"},
		{"(assert (forall ((x Int)) (=> (< 0 (+" + strings.Repeat(" x", 10_000) + ")) (and " + chain("(P %[1]d)", 2000) + "))))", "larger than the limit of 10000000 subterms"},
	} {
		_, err := chc.Read("in.smt2", strings.NewReader(header+c.text))
		if err == nil || !strings.Contains(err.Error(), c.want) || len(err.Error()) > 300 {
			t.Errorf("got %.300v, want %q", err, c.want)
		}
	}
}

func TestDeepAndSharedInputWithinTheLimits(t *testing.T) {
	quantifiers := "(let ((a0 (< x 0)) (b0 (< 0 x))) " +
		chain("(let ((a%[1]d (exists ((y Int)) (and a%[2]d b%[2]d (< x y)))) (b%[1]d (exists ((y Int)) (or a%[2]d b%[2]d (< y x))))) ", 60) +
		"(and a60 (not b60))" + strings.Repeat(")", 61)
	for name, text := range map[string]string{
		"nesting":     clause("(P " + strings.Repeat("(abs ", 99_000) + "x" + strings.Repeat(")", 99_001)),
		"lets":        clause(lets("x", "(+ a%[2]d a%[2]d)", "(P a5000)", 5000)),
		"atoms":       clause(lets("(P x)", "(and a%[2]d (< x %[1]d) a%[2]d)", "a5000", 5000)),
		"quantifiers": clause(quantifiers),
		"definitions": "(define-fun f0 ((x Int)) Int x)" + chain("(define-fun f%[1]d ((x Int)) Int (+ (f%[2]d x) (f%[2]d x)))", 500) + clause("(P (f500 x))"),
	} {
		printed := testkit.Print(t, testkit.Read(t, header+text))
		if len(printed) > 3*len(text) || len(testkit.Read(t, printed).Clauses) != 2 {
			t.Errorf("%s: %d bytes became %d", name, len(text), len(printed))
		}
	}
}
