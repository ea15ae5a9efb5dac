package simplify

// Random formulas over all theories, as text.

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

const formulaPrelude = `(set-logic HORN)
(declare-datatypes ((Cell 0) (Pair 0) (Unit 0) (Heap 0)) (
  ((nothing) (number (value Int)) (pair (both Pair)))
  ((two (left Int) (right Bool)))
  ((unit))
  ((heap (top Int) (cells (Array Int Pair)) (tag Unit)))))
(define-sort Row () (Array Int Int)) (define-sort Grid () (Array Int Row)) (define-sort Pairs () (Array Int Pair))
(define-sort Word () (_ BitVec 3)) (define-sort Bit () (_ BitVec 1)) (define-sort Flags () (Array Bit Bool))`

const formulaVariables = `(x Int) (y Int) (z Int) (w Int) (p Bool) (q Bool) (g Bool) (r Real) (s Real) (u Word) (v Word) (o Bit)
(a Row) (b Row) (c Row) (m Grid) (n Grid) (f Flags) (e Flags) (k Cell) (l Cell) (d Pair) (t Pairs) (h Heap) (j Heap)`

// productions has, for each sort, its leaves and then its compound terms. <Sort> stands for a term.
var productions = map[string][2]string{
	"Bool": {"p|q|g|(= x y)|(<= x 1)|(< y z)|(= z 0)", `(not <Bool>)|(and <Bool> <Bool>)|(or <Bool> <Bool>)|(or <Bool> <Bool> <Bool>)|(=> <Bool> <Bool>)|
		(ite <Bool> <Bool> <Bool>)|(= <Bool> <Bool>)|(= <Int> <Int>)|(= <Int> <Int>)|(<= <Int> <Int>)|(< <Int> <Int>)|(> <Int> <Int>)|(distinct <Int> <Int> <Int>)|
		(<= <Real> <Real>)|(< <Real> <Real>)|(= <Real> <Real>)|(= <Word> <Word>)|(bvult <Word> <Word>)|(= <Row> <Row>)|(= <Grid> <Grid>)|
		(= <Flags> <Flags>)|(select <Flags> <Bit>)|(= <Cell> <Cell>)|(is-number <Cell>)|(is-pair <Cell>)|(right <Pair>)|(= <Pair> <Pair>)|(= <Heap> <Heap>)|
		(= (tag <Heap>) (tag <Heap>))`},
	"Int": {"x|y|z|w|x|y|0|1|2|(- 1)", `(+ <Int> <Int>)|(+ <Int> 1)|(- <Int> <Int>)|(- <Int>)|(* 2 <Int>)|(* <Int> (- 3))|(div <Int> 2)|(mod <Int> (- 3))|
		(div <Int> 0)|(mod <Int> 1)|(abs <Int>)|(ite <Bool> <Int> <Int>)|(ite <Bool> 0 1)|(select <Row> <Int>)|(select <Row> <Int>)|(value <Cell>)|(left <Pair>)|(top <Heap>)`},
	"Case":  {"(= x z)|(= z w)|(< z w)|(= y (+ w 1))|(= b c)", "(and <Case> <Case>)|(and <Case> <Case> <Bool>)|(and (= z <Near>) <Case>)|(and (<= <Near> <Near>) <Case>)|(and <Case> (or <Case> <Case>))"},
	"Near":  {"x|y|z|w|0|1", "(+ <Near> 1)|(+ <Near> <Near>)|(- <Near> <Near>)|(* 2 <Near>)"},
	"Real":  {"r|s|0.0|0.5|1.0", "(+ <Real> <Real>)|(- <Real> <Real>)|(* 2.0 <Real>)|(* (- 0.5) <Real>)|(/ <Real> 2.0)|(ite <Bool> <Real> <Real>)"},
	"Word":  {"u|v|#b000|#b001|#b111", "(bvadd <Word> <Word>)|(bvsub <Word> <Word>)|(bvmul <Word> <Word>)|(bvneg <Word>)|(bvxor <Word> <Word>)|(bvudiv <Word> <Word>)|(ite <Bool> <Word> <Word>)"},
	"Bit":   {"o|#b0|#b1", "(bvnot <Bit>)|((_ extract 1 1) <Word>)"},
	"Row":   {"a|b|c|a|((as const Row) 0)", "(store <Row> <Int> <Int>)|(store <Row> <Int> 1)|(ite <Bool> <Row> <Row>)|(ite <Bool> (store a x <Int>) (store a x <Int>))|(select <Grid> <Int>)|((as const Row) 1)"},
	"Grid":  {"m|n", "(store <Grid> <Int> <Row>)|(ite <Bool> <Grid> <Grid>)"},
	"Flags": {"f|e|((as const Flags) true)|((as const Flags) false)", "(store <Flags> <Bit> <Bool>)"},
	"Cell":  {"k|l|nothing", "(number <Int>)|(pair <Pair>)|(ite <Bool> <Cell> <Cell>)"},
	"Pair":  {"d|(two 0 true)", "(two <Int> <Bool>)|(both <Cell>)|(select <Pairs> <Int>)|(ite <Bool> <Pair> <Pair>)"},
	"Pairs": {"t|(cells h)", "(store <Pairs> <Int> <Pair>)|(cells <Heap>)"},
	"Heap":  {"h|j", "(heap <Int> <Pairs> unit)|(ite <Bool> <Heap> <Heap>)"},
}

// conjunctKinds are what clauses are made of: definitions, bounds, guards and allocations.
const conjunctKinds = `<Bool>|<Bool>|(= x <Int>)|(= z <Int>)|(= <Int> w)|(= q <Bool>)|(= b <Row>)|(= c <Row>)|(=> g (= c <Row>))|(<= <Int> <Int>)|(<= 0 z)|(< z 2)|
	(= (select a z) 0)|(= (select (store a z 1) w) 0)|(= 0 (select (store (store a z 1) w 1) <Int>))|(< (select <Row> <Int>) 1)|(= (select <Row> <Int>) <Int>)|
	(is-number k)|(not (is-number <Cell>))|(= (value k) <Int>)|(= j <Heap>)|(or p <Bool>)|(not g)|(<= r s)|(< <Real> r)|(distinct x z w)|
	(or <Case> <Case>)|(or <Case> <Case> <Case>)|(or (and g <Case>) (and (not g) <Case>))|(and (< <Near> z) (<= z <Near>))|(and (<= <Near> w) (< w <Near>) (< <Near> w))`

var placeholder = regexp.MustCompile(`<[A-Z]\w+>`)

// A formulaSource repeats earlier terms often, since most rules need two equal ones.
type formulaSource struct {
	*rand.Rand
	earlier map[string][]string
}

func newFormulaSource(seed int) *formulaSource {
	return &formulaSource{rand.New(rand.NewPCG(uint64(seed), 0)), map[string][]string{}}
}

func (f *formulaSource) expand(choices string, depth int) string {
	templates := strings.Split(choices, "|")
	return placeholder.ReplaceAllStringFunc(strings.TrimSpace(templates[f.IntN(len(templates))]), func(sort string) string {
		return f.term(strings.Trim(sort, "<>"), depth)
	})
}

func (f *formulaSource) term(sort string, depth int) string {
	if earlier := f.earlier[sort]; len(earlier) > 0 && f.IntN(5) == 0 {
		return earlier[f.IntN(len(earlier))]
	}
	if depth == 0 || f.IntN(4) == 0 {
		return f.expand(productions[sort][0], 0)
	}
	text := f.expand(productions[sort][1], depth-1)
	f.earlier[sort] = append(f.earlier[sort], text)
	return text
}

// clause returns a system of one clause, whose atoms have scalar arguments.
func (f *formulaSource) clause() string {
	conjuncts := make([]string, 1+f.IntN(6))
	for i := range conjuncts {
		conjuncts[i] = f.expand(conjunctKinds, 1+f.IntN(3))
	}
	return fmt.Sprintf("%s (declare-fun P (Int Int Bool) Bool) (declare-fun Q (Int) Bool) (assert (forall (%s) (=> (and %s %s) %s)))",
		formulaPrelude, formulaVariables, f.expand("(P x y p)|(P x y p) (Q z)|(Q x)|(Q (+ y 1))|true", 0), strings.Join(conjuncts, " "),
		f.expand("(P z w q)|(P x <Int> <Bool>)|(Q w)|(Q <Int>)|false", 2))
}
