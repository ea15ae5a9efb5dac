package smtlib

import (
	"iter"
	"slices"
)

type exprKind uint8

const (
	exprList exprKind = iota
	exprSymbol
	exprQuoted // a symbol between bars
	exprKeyword
	exprNumeral
	exprDecimal
	exprBits // #x or #b
	exprString
)

// A node holds no pointers, so that the collector need not scan a large command.
type node struct {
	kind         exprKind
	start, end   int32 // in the text
	first, count int32 // the items of a list are adjacent nodes
	pos          Pos
}

type tree struct {
	text  string
	nodes []node
}

// An Expr is an s-expression: a list or a token, with its place in the text.
type Expr struct {
	tree  *tree
	index int32
}

func (e Expr) node() *node { return &e.tree.nodes[e.index] }

// Pos returns where e starts.
func (e Expr) Pos() Pos { return e.node().pos }

// String returns e as it was written.
func (e Expr) String() string { return e.tree.text[e.node().start:e.node().end] }

// IsList reports whether e is in parentheses.
func (e Expr) IsList() bool { return e.node().kind == exprList }

// Len returns the number of items in a list, and 0 for a token.
func (e Expr) Len() int { return int(e.node().count) }

// At returns item i of a list. It panics unless 0 <= i < e.Len().
func (e Expr) At(i int) Expr {
	if i < 0 || i >= e.Len() {
		panic("smtlib: Expr.At out of range")
	}
	return Expr{e.tree, e.node().first + int32(i)}
}

// From returns the items of a list, starting at item i.
func (e Expr) From(i int) iter.Seq[Expr] {
	return func(yield func(Expr) bool) {
		for j := i; j < e.Len() && yield(e.At(j)); j++ {
		}
	}
}

// Symbol returns the name of a symbol, without bars, and whether e is a symbol.
func (e Expr) Symbol() (string, bool) {
	switch n := e.node(); n.kind {
	case exprSymbol:
		return e.tree.text[n.start:n.end], true
	case exprQuoted:
		return e.tree.text[n.start+1 : n.end-1], true
	}
	return "", false
}

// Head returns the symbol that a list starts with, and "" if there is none.
func (e Expr) Head() string {
	if e.Len() == 0 {
		return ""
	}
	name, _ := e.At(0).Symbol()
	return name
}

// Clone returns a copy of e that stays valid when its Parser moves on.
func (e Expr) Clone() Expr { return Expr{&tree{e.tree.text, slices.Clone(e.tree.nodes)}, e.index} }

// keyword is Head for reserved words, which bars turn into plain symbols.
func (e Expr) keyword() string {
	if e.Len() == 0 || e.At(0).node().kind != exprSymbol {
		return ""
	}
	return e.At(0).String()
}

func (e Expr) name() string {
	name, ok := e.Symbol()
	e.expect(ok, "a symbol")
	return name
}
