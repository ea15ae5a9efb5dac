package analysis

// Terms as people write them: p + 4*i <= cell for (<= (+ p (* 4 i)) cell). What is too deep or too
// wide gives way to an ellipsis.

import (
	"math/big"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxOperands = 8
	ellipsis    = "..."
)

// The precedences, from the loosest.
const (
	disjunction = iota
	conjunction
	relation
	sum
	product
	primary
)

type operator struct {
	symbol     string
	precedence int
}

var (
	operators = map[smtlib.Op]operator{
		smtlib.OpOr: {" or ", disjunction}, smtlib.OpAnd: {" and ", conjunction},
		smtlib.OpEq: {" = ", relation}, smtlib.OpLe: {" <= ", relation}, smtlib.OpLt: {" < ", relation},
		smtlib.OpMul: {"*", product}, smtlib.OpDiv: {" div ", product}, smtlib.OpMod: {" mod ", product},
	}
	negations     = map[smtlib.Op]string{smtlib.OpEq: " != ", smtlib.OpLe: " > ", smtlib.OpLt: " >= "}
	wordOperators = map[string]operator{
		"bvule": {" <=u ", relation}, "bvult": {" <u ", relation}, "bvsle": {" <=s ", relation}, "bvslt": {" <s ", relation},
		"bvadd": {" + ", sum}, "bvsub": {" - ", sum}, "bvmul": {"*", product}, "bvurem": {" mod ", product},
	}
	functions = map[smtlib.Op]string{smtlib.OpIte: "ite", smtlib.OpDistinct: "distinct", smtlib.OpNot: "not"}
)

// infix writes t to some depth, in parentheses if it binds more loosely than context.
func infix(t *smtlib.Term, depth, context int) string {
	text, precedence := spell(t, depth)
	if precedence < context {
		return "(" + text + ")"
	}
	return text
}

func spell(t *smtlib.Term, depth int) (text string, precedence int) {
	op, isOperator := operators[t.Op()]
	name := functions[t.Op()]
	if t.Op() == smtlib.OpApply {
		name = t.Func().Name()
		op, isOperator = wordOperators[name]
	}
	switch {
	case t.Op() == smtlib.OpNumber && t.Sort().Kind() != smtlib.KindBitVec:
		return t.Number().RatString(), primary
	case len(t.Args()) == 0:
		return t.String(), primary
	case depth <= 0:
		return ellipsis, primary
	case t.Op() == smtlib.OpSelect:
		return sketchCell(t, ellipsis, depth), primary
	case t.Op() == smtlib.OpAdd:
		return spellSum(t, depth), sum
	case t.Op() == smtlib.OpNot && negations[t.Arg(0).Op()] != "":
		return operands(t.Arg(0).Args(), negations[t.Arg(0).Op()], depth, sum), relation
	case isOperator:
		return operands(t.Args(), op.symbol, depth, op.precedence+1), op.precedence
	case name != "":
		return name + "(" + operands(t.Args(), ", ", depth, disjunction) + ")", primary
	}
	return ellipsis, primary
}

func operands(args []*smtlib.Term, separator string, depth, context int) string {
	var texts []string
	for _, arg := range args[:min(len(args), maxOperands)] {
		texts = append(texts, infix(arg, depth-1, context))
	}
	if len(args) > maxOperands {
		texts = append(texts, ellipsis)
	}
	return strings.Join(texts, separator)
}

// spellSum writes what is added before what is subtracted.
func spellSum(t *smtlib.Term, depth int) string {
	form := linear.Of(t)
	var added, subtracted []*smtlib.Term
	for _, m := range append(slices.Clip(form.Monomials), linear.Monomial{Coefficient: form.Constant}) {
		summand := smtlib.Number(new(big.Rat).Abs(m.Coefficient), t.Sort())
		if m.Atom != nil {
			summand = linear.Atom(m.Atom).Scale(summand.Number()).Term(t.Sort())
		}
		switch m.Coefficient.Sign() {
		case 1:
			added = append(added, summand)
		case -1:
			subtracted = append(subtracted, summand)
		}
	}
	if len(added) == 0 {
		added = append(added, smtlib.Integer(0))
	}
	text := operands(added, " + ", depth, product)
	if len(subtracted) > 0 {
		text += " - " + operands(subtracted, " - ", depth, product)
	}
	return text
}
