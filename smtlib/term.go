package smtlib

import (
	"fmt"
	"math/big"
)

// Op is the operator at the root of a term. The set is small on purpose: the reader spells
// =>, xor, -, >, >=, let, match and chained comparisons with these.
type Op uint8

// The operators.
const (
	OpVar Op = iota
	OpTrue
	OpFalse
	OpNumber // an Int, Real or bit-vector literal
	OpNot
	OpAnd
	OpOr
	OpIte
	OpEq       // two arguments
	OpDistinct // three or more arguments
	OpAdd
	OpMul
	OpDiv // integer division
	OpMod
	OpLe
	OpLt
	OpSelect
	OpStore
	OpConstArray
	OpApply  // Func applied to the arguments
	OpForall // the bound variables, then the body
	OpExists
)

// A Pos is a place in the input. Lines and columns count from 1; the zero Pos is unknown.
type Pos struct{ Line, Col int32 }

func (p Pos) String() string { return fmt.Sprintf("%d:%d", p.Line, p.Col) }

// A Term is an immutable, sorted node of a shared DAG. Terms of equal structure are the same
// pointer, and may be built and used from several goroutines.
type Term struct {
	op       Op
	contains traits
	nesting  uint16 // of quantifiers; stops at its largest value
	depth    int32  // of the longest path to a leaf
	pos      Pos
	hash     uint64
	sort     *Sort
	args     []*Term
	fn       *Func
	number   *big.Rat
	youngest *variable // of the variables in the term; nil if there is none
}

// traits summarise a term and all its subterms, so that walks can skip it.
type traits uint8

const (
	hasArray traits = 1 << iota
	hasPredicate
	needsDeclaration // of a sort or function
)

// Op returns the operator at the root.
func (t *Term) Op() Op { return t.op }

// Sort returns the sort of the term.
func (t *Term) Sort() *Sort { return t.sort }

// Args returns the direct subterms. The slice must not be changed.
func (t *Term) Args() []*Term { return t.args }

// Arg returns direct subterm i.
func (t *Term) Arg(i int) *Term { return t.args[i] }

// Func returns the symbol of an OpApply term, and nil for any other.
func (t *Term) Func() *Func { return t.fn }

// Number returns the value of an OpNumber term, unsigned for a bit-vector, and nil for any
// other. The value must not be changed.
func (t *Term) Number() *big.Rat { return t.number }

// Name returns the name of a variable. Different variables may have one name.
func (t *Term) Name() string {
	if t.op != OpVar {
		return ""
	}
	return t.youngest.name
}

// Pos returns where the reader first met the term, or the term that With made it from.
// Terms without variables belong to no one command, and have no position.
func (t *Term) Pos() Pos { return t.pos }

// IsLiteral reports whether t is true, false or a number. Different literals of one sort
// have different values.
func (t *Term) IsLiteral() bool { return t.op == OpTrue || t.op == OpFalse || t.op == OpNumber }

// IsGround reports whether no variable, free or bound, occurs in t.
func (t *Term) IsGround() bool { return t.youngest == nil }

// HasArray reports whether t or one of its subterms has an array sort.
func (t *Term) HasArray() bool { return t.contains&hasArray != 0 }

// HasQuantifier reports whether t or one of its subterms is a quantifier.
func (t *Term) HasQuantifier() bool { return t.nesting > 0 }

// HasPredicate reports whether t applies a FuncDeclared symbol of sort Bool anywhere.
func (t *Term) HasPredicate() bool { return t.contains&hasPredicate != 0 }

// IsQuantifier reports whether t is an OpForall or OpExists term.
func (t *Term) IsQuantifier() bool { return t.op == OpForall || t.op == OpExists }

// Bound returns the variables that a quantifier binds.
func (t *Term) Bound() []*Term { return t.args[: len(t.args)-1 : len(t.args)-1] }

// Body returns the body of a quantifier.
func (t *Term) Body() *Term { return t.args[len(t.args)-1] }
