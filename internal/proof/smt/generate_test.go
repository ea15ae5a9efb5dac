package smt_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/smt"
	"github.com/chcsplit/chcsplit/internal/status"
)

const declarations = `
(declare-sort U 0)
(declare-datatypes ((Obj 0) (Colour 0) (Box 0) (Chain 0)) (
  ((none) (num (val Int)) (pair (left Int) (tint Colour))) ((red) (green)) ((box (size Int) (cells (Array Int Int))))
  ((nil) (cons (head Int) (tail Chain)))))
(declare-fun f (Int) Int) (declare-fun g (Int Bool) U) (declare-fun p (U) Bool) (declare-fun h ((Array Int Int)) Int)
`

// Patterns by theory and sort. <S> stands for a term of sort S, and a pattern without one is a leaf.
var grammars = map[string]map[string][]string{
	"core": {
		"Bool": {"b1", "b2", "(not <Bool>)", "(or <Bool> <Bool>)", "(and <Bool> <Bool>)", "(= <Bool> <Bool>)", "(ite <Bool> <Bool> <Bool>)"},
	},
	"integers": {
		"Bool": {"(= <Int> <Int>)", "(= <Int> <Int>)", "(<= <Int> <Int>)", "(< <Int> <Int>)", "(distinct <Int> <Int> <Int>)"},
		"Int":  {"x", "y", "z", "0", "1", "(- 3)", "(+ <Int> <Int>)", "(- <Int> <Int>)", "(* 2 <Int>)", "(ite <Bool> <Int> <Int>)"},
	},
	"division": {
		"Int": {"(mod <Int> 2)", "(mod <Int> 4)", "(mod <Int> (- 3))", "(div <Int> 4)", "(div <Int> (- 2))", "(abs <Int>)", "(* 3 <Int>)"},
	},
	"large": {
		"Int": {
			"4611686018427387903", "(- 4611686018427387904)", "9223372036854775808", "(* 2147483648 <Int>)", "(* 4611686018427387905 <Int>)",
			"(mod <Int> 18446744073709551616)", "(div <Int> (- 4611686018427387904))",
		},
	},
	"nonlinear": {
		"Int":  {"(* <Int> <Int>)", "(div <Int> <Int>)", "(mod <Int> 0)", "(to_int <Real>)"},
		"Bool": {"(< <Real> <Real>)", "(= <Real> <Real>)", "(<= <Real> <Real>)"},
		"Real": {"r", "0.5", "1.0", "(+ <Real> <Real>)", "(* 2.0 <Real>)"},
	},
	"arrays": {
		"Bool": {"(= <A> <A>)", "(= <A> <A>)", "(select <F> <Int>)", "(= <F> <F>)"},
		"Int":  {"(select <A> <Int>)", "(select <A> <Int>)"},
		"A":    {"a1", "a2", "(store <A> <Int> <Int>)", "(store <A> <Int> <Int>)", "(ite <Bool> <A> <A>)", "((as const (Array Int Int)) 1)", "((as const (Array Int Int)) 0)"},
		"F":    {"flags", "(store <F> <Int> <Bool>)", "((as const (Array Int Bool)) false)"},
	},
	"rows": {
		"Bool": {"(= <M> <M>)"},
		"A":    {"(select <M> <Int>)", "(select <M> <Int>)"},
		"M":    {"m1", "m2", "(store <M> <Int> <A>)"},
	},
	"functions": {
		"Bool": {"(p <U>)", "(= <U> <U>)"},
		"Int":  {"(f <Int>)", "(h <A>)"},
		"U":    {"u", "(g <Int> <Bool>)"},
	},
	"datatypes": {
		"Bool":   {"(= <Obj> <Obj>)", "((_ is num) <Obj>)", "((_ is none) <Obj>)", "(distinct <Colour> <Colour> <Colour>)", "(= <Colour> <Colour>)"},
		"Int":    {"(val <Obj>)", "(left <Obj>)"},
		"Obj":    {"o1", "o2", "none", "(num <Int>)", "(pair <Int> <Colour>)", "(ite <Bool> <Obj> <Obj>)"},
		"Colour": {"c", "red", "green", "(tint <Obj>)"},
	},
	"structures": {
		"Bool":  {"(= <Chain> <Chain>)", "((_ is nil) <Chain>)", "(= <Box> <Box>)"},
		"Int":   {"(head <Chain>)", "(size <Box>)"},
		"A":     {"(cells <Box>)"},
		"Chain": {"l", "nil", "(cons <Int> <Chain>)", "(tail <Chain>)"},
		"Box":   {"bx", "(box <Int> <A>)"},
	},
	"words": {
		"Bool": {"(= <W> <W>)", "(= <W> <W>)", "(bvule <W> <W>)", "(bvult <W> <W>)", "(bvsle <W> <W>)", "(bvslt <W> <W>)", "(= <T> <T>)", "(distinct <H> <H> <H>)"},
		"W": {
			"w1", "w2", "#x0", "#x1", "#xe", "(bvadd <W> <W>)", "(bvsub <W> <W>)", "(bvneg <W>)", "(bvnot <W>)", "(bvmul #x6 <W>)", "(concat <H> <H>)",
			"((_ zero_extend 2) <H>)", "((_ sign_extend 2) <H>)", "(bvshl <W> #x1)", "(bvlshr <W> #x2)", "(bvlshr <W> #x9)", "(bvand <W> #xd)",
			"(bvand #x6 <W>)", "(bvudiv <W> #x3)", "(bvurem <W> #x5)", "(select <T> <H>)",
		},
		"H": {"v", "#b01", "((_ extract 2 1) <W>)", "((_ extract 3 2) <W>)"},
		"T": {"t1", "t2", "(store <T> <H> <W>)"},
	},
	"long": {
		"Bool": {"(= <L> <L>)", "(= <L> <L>)", "(bvule <L> <L>)", "(bvslt <L> <L>)"},
		"L": {
			"q1", "q2", "#x0000000000000001", "#x4000000000000000", "#x8000000000000000", "#xffffffffffffffff", "(bvadd <L> <L>)", "(bvsub <L> <L>)",
			"(bvnot <L>)", "(bvshl <L> #x000000000000003e)", "(bvlshr <L> #x000000000000003f)", "(bvshl <L> #x8000000000000001)",
			"(bvand <L> #xfffffffffffffff8)", "((_ sign_extend 32) ((_ extract 31 0) <L>))",
		},
	},
	"bits": {
		"W":   {"(bvxor <W> <W>)", "(bvmul <W> <W>)", "(bvudiv <W> <W>)", "(bvand <W> <W>)", "(bvshl <W> <W>)", "((_ int2bv 4) <Int>)"},
		"Int": {"(bv2int <W>)", "(* (bv2int <W>) <Int>)"},
	},
}

var variables = [][2]string{
	{"b1 b2", "Bool"}, {"x y z", "Int"}, {"r", "Real"}, {"a1 a2", "(Array Int Int)"}, {"flags", "(Array Int Bool)"},
	{"m1 m2", "(Array Int (Array Int Int))"}, {"u", "U"}, {"o1 o2", "Obj"}, {"c", "Colour"}, {"l", "Chain"}, {"bx", "Box"},
	{"w1 w2", "(_ BitVec 4)"}, {"v", "(_ BitVec 2)"}, {"q1 q2", "(_ BitVec 64)"}, {"t1 t2", "(Array (_ BitVec 2) (_ BitVec 4))"},
}

func preamble() string {
	text := declarations
	for _, group := range variables {
		for name := range strings.FieldsSeq(group[0]) {
			text += fmt.Sprintf("(declare-const %s %s)\n", name, group[1])
		}
	}
	return text
}

var hole = regexp.MustCompile(`<(\w+)>`)

type generator struct {
	*rand.Rand
	t        *testing.T
	patterns map[string][]string
	// earlier has terms to repeat, without which few questions would be tight.
	earlier map[string][]string
}

func newGenerator(t *testing.T, seed uint64, theories string) *generator {
	g := &generator{rand.New(rand.NewPCG(seed, 1)), t, map[string][]string{}, map[string][]string{}}
	for theory := range strings.FieldsSeq("core " + theories) {
		for sort, patterns := range grammars[theory] {
			g.patterns[sort] = append(g.patterns[sort], patterns...)
		}
	}
	return g
}

func (g *generator) term(sort string, depth int) string {
	if earlier := g.earlier[sort]; len(earlier) > 0 && sort != "Bool" && g.IntN(3) == 0 {
		return earlier[g.IntN(len(earlier))]
	}
	patterns := slices.DeleteFunc(slices.Clone(g.patterns[sort]), func(p string) bool { return depth <= 0 && hole.MatchString(p) })
	rest, text := patterns[g.IntN(len(patterns))], ""
	for {
		place := hole.FindStringSubmatchIndex(rest)
		if place == nil {
			break
		}
		text, rest = text+rest[:place[0]]+g.term(rest[place[2]:place[3]], depth-1), rest[place[1]:]
	}
	text += rest
	if len(text) < 80 {
		g.earlier[sort] = append(g.earlier[sort], text)
	}
	return text
}

func (g *generator) formulas(count int) (texts []string) {
	for len(texts) < count {
		text := g.term("Bool", 2+g.IntN(2))
		if g.IntN(3) == 0 {
			text = "(not " + text + ")"
		}
		// One that is false by itself would spoil all questions that assume it.
		if formula := read(g.t, text)[0]; smt.New(g.t.Context(), nil).Check(limit, formula) != status.Unsat || g.IntN(10) == 0 {
			texts = append(texts, text)
		}
	}
	return texts
}
