package smtlib

// The spelling of terms.

import (
	"math/big"
	"strconv"
	"strings"
)

var opNames = [...]string{
	OpTrue: "true", OpFalse: "false", OpNot: "not", OpAnd: "and", OpOr: "or", OpIte: "ite", OpEq: "=",
	OpDistinct: "distinct", OpAdd: "+", OpMul: "*", OpDiv: "div", OpMod: "mod", OpLe: "<=", OpLt: "<",
	OpSelect: "select", OpStore: "store", OpForall: "forall", OpExists: "exists",
}

func (p *Printer) write(texts ...string) {
	out := p.out
	for _, text := range texts {
		if len(text) == 1 { // most are, and need no call to copy them
			out = append(out, text[0])
		} else {
			out = append(out, text...)
		}
	}
	p.out = out
}

func (p *Printer) writeRoot(t *Term) {
	if isShort(t) {
		p.writeSpelled(nil, t)
		return
	}
	l := &p.layout
	l.plan(t)
	p.writeLets(l, l.lets, t)
}

func (p *Printer) writeLets(l *layout, lets []*subterm, body *Term) {
	keep, open := len(p.bound), 0
	for i, s := range lets {
		if i == 0 || s.wave != lets[i-1].wave {
			p.write("(let (")
			open++
		}
		p.write("(", p.bindName(s.term, "t"), " ")
		p.writeSpelled(l, s.term)
		p.write(") ")
		if i+1 == len(lets) || s.wave != lets[i+1].wave {
			p.out = append(p.out[:len(p.out)-1], ") "...)
		}
	}
	p.writeTerm(l, body)
	p.write(strings.Repeat(")", open))
	p.unbindNames(keep)
}

func (p *Printer) writeTerm(l *layout, t *Term) {
	if !isShort(t) {
		if name := p.boundNames.get(t); name != nil {
			p.write(name.quoted)
			return
		}
	}
	p.writeSpelled(l, t)
}

// writeSpelled writes t itself, even if it has a name.
func (p *Printer) writeSpelled(l *layout, t *Term) {
	switch {
	case t.op == OpVar:
		p.write(p.varName(t))
	case t.op == OpNumber:
		p.writeNumber(t.number, t.sort)
	case t.IsQuantifier():
		p.writeQuantifier(l, l.subterms.get(t))
	case len(t.args) == 0:
		p.writeOperator(t)
	default:
		p.out = append(p.out, '(')
		p.writeOperator(t)
		for _, arg := range t.args {
			p.out = append(p.out, ' ')
			p.writeTerm(l, arg)
		}
		p.out = append(p.out, ')')
	}
}

func (p *Printer) writeQuantifier(l *layout, s *subterm) {
	keep := len(p.bound)
	p.write("(", opNames[s.term.op], " ")
	p.writeBinders(s.spelled.Bound())
	p.write(" ")
	p.writeLets(l, s.lets, s.spelled.Body())
	p.write(")")
	p.unbindNames(keep)
}

func (p *Printer) writeBinders(vars []*Term) {
	p.write("(")
	var sort *Sort
	var sortText string
	for i, v := range vars {
		if i > 0 {
			p.write(" ")
		}
		if v.sort != sort {
			sort, sortText = v.sort, p.Sort(v.sort)
		}
		p.write("(", p.bindName(v, v.Name()), " ", sortText, ")")
	}
	p.write(")")
}

func (p *Printer) writeOperator(t *Term) {
	switch f := t.fn; {
	case t.op == OpConstArray:
		p.write("(as const ", p.Sort(t.sort), ")")
	case f == nil:
		p.write(opNames[t.op])
	case f.kind == FuncTester && p.style == StyleStandard:
		p.write("(_ is ", p.Name(f.constructor), ")")
	case f.kind == FuncConstructor && p.style == StyleInput && len(t.sort.arguments) > 0:
		p.write("(as ", p.Name(f), " ", p.Sort(t.sort), ")")
	case f.kind != FuncTheory:
		p.write(p.Name(f))
	case len(f.indices) > 0:
		p.write("(_ ", f.name)
		for _, index := range f.indices {
			p.write(" ", strconv.Itoa(index))
		}
		p.write(")")
	case f.name == "bv2int" && p.style == StyleStandard:
		p.write("bv2nat")
	default:
		p.write(f.name)
	}
}

func (p *Printer) writeNumber(value *big.Rat, sort *Sort) {
	switch {
	case sort.kind == KindBitVec:
		p.writeBits(value.Num(), sort.width)
	case value.Sign() < 0:
		p.write("(- ")
		p.writeNumber(new(big.Rat).Neg(value), sort)
		p.write(")")
	case sort == Int:
		p.out = value.Num().Append(p.out, 10)
	case value.IsInt():
		p.write(value.Num().String(), ".0")
	default:
		p.write("(/ ", value.Num().String(), ".0 ", value.Denom().String(), ".0)")
	}
}

func (p *Printer) writeBits(value *big.Int, width int) {
	prefix, base, length := "#b", 2, width
	if width%4 == 0 {
		prefix, base, length = "#x", 16, width/4
	}
	if length > 64 {
		p.write("(_ bv", value.String(), " ", strconv.Itoa(width), ")")
		return
	}
	digits := value.Text(base)
	p.write(prefix, strings.Repeat("0", length-len(digits)), digits)
}
