package renumber

// Finding the base, the stride and the fields of a family of arrays.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxFields    = 16
	maxBaseTerms = 4
)

// A layout says that every address of a family is base + stride*i + offset.
type layout struct {
	base   []*companion
	stride *big.Int
	fields []*field // those that are read
	forms  linear.Cache
}

// A field is the cells at one offset.
type field struct {
	*layout
	offset *big.Int
}

// A companion is a summand of the base: a multiple of a value that is an argument wherever the
// array is, and is the same in all atoms of a clause.
type companion struct {
	coefficient *big.Rat
	argument    map[*chc.Predicate]int
	value       map[*flow.Clause]*smtlib.Term
}

// An address is the index of a read or write.
type address struct {
	clause *flow.Clause
	index  *smtlib.Term
}

func usersOf(f *flow.Flow) map[*chc.Predicate][]*flow.Clause {
	users := map[*chc.Predicate][]*flow.Clause{}
	for _, c := range f.Clauses {
		for _, atom := range c.Atoms() {
			users[atom.Pred] = append(users[atom.Pred], c)
		}
	}
	return users
}

// findLayout returns nil if the family cannot be renumbered, or would stay as it is.
func findLayout(f *flow.Flow, family *flow.Family, users map[*chc.Predicate][]*flow.Clause) *layout {
	if !isPlain(f, family) {
		return nil
	}
	var addresses []address
	for _, a := range family.Accesses {
		addresses = append(addresses, address{a.Clause, a.Index})
	}
	for _, w := range family.Writes {
		addresses = append(addresses, address{w.Clause, w.Term.Arg(1)})
	}
	l := &layout{stride: new(big.Int)}
	candidates := l.forms.Of(addresses[0].index).Monomials
	for _, m := range candidates[:min(len(candidates), maxBaseTerms)] {
		if c := follow(m, addresses[0].clause, family, users); c != nil && l.isInAll(c, addresses) {
			l.base = append(l.base, c)
		}
	}
	for _, a := range addresses {
		for _, m := range l.relative(a).Monomials {
			l.stride.GCD(nil, nil, l.stride, m.Coefficient.Num())
		}
	}
	// With constant addresses alone there is nothing to count, and scalarize has had its say.
	if l.stride.Sign() == 0 || len(l.base) == 0 && l.stride.BitLen() == 1 {
		return nil
	}
	for _, read := range addresses[:len(family.Accesses)] {
		if offset := l.offsetOf(l.relative(read)); l.fieldAt(offset) == nil {
			l.fields = append(l.fields, &field{l, offset})
		}
		if len(l.fields) > maxFields {
			return nil
		}
	}
	return l
}

// isPlain reports whether a family is one-dimensional over Int, is read cell by cell, and comes
// from nothing opaque such as a selector.
func isPlain(f *flow.Flow, family *flow.Family) bool {
	if family.Sort.Index() != smtlib.Int || family.Sort.Elem().IsArray() || len(family.Positions) == 0 || len(family.Accesses) == 0 {
		return false
	}
	var arrays []*smtlib.Term
	for _, a := range family.Accesses {
		if a.Index == nil {
			return false
		}
		arrays = append(arrays, a.Array)
	}
	for _, position := range family.Positions {
		for _, sink := range f.Feeding(position) {
			arrays = append(arrays, sink.Term())
		}
	}
	for seen := map[*smtlib.Term]bool{}; len(arrays) > 0; arrays = arrays[1:] {
		array := arrays[0]
		if array.Sort() != family.Sort || array.Op() != smtlib.OpVar && !flow.IsCarrier(array) {
			return false
		}
		for i, arg := range array.Args() {
			if flow.Carries(array, i) && !seen[arg] {
				seen[arg], arrays = true, append(arrays, arg)
			}
		}
	}
	return true
}

// follow traces a summand of an address through every clause that the family passes. It returns
// nil if the summand changes or is lost on the way.
func follow(m linear.Monomial, start *flow.Clause, family *flow.Family, users map[*chc.Predicate][]*flow.Clause) *companion {
	c := &companion{m.Coefficient, map[*chc.Predicate]int{}, map[*flow.Clause]*smtlib.Term{start: m.Atom}}
	carries := map[*chc.Predicate]bool{}
	for _, position := range family.Positions {
		carries[position.Pred] = true
	}
	for pending := []*flow.Clause{start}; len(pending) > 0; pending = pending[1:] {
		value := c.value[pending[0]]
		for _, atom := range pending[0].Atoms() {
			if !carries[atom.Pred] {
				continue
			}
			arg, known := c.argument[atom.Pred]
			if !known {
				arg = slices.Index(atom.Args, value)
			}
			if arg < 0 || atom.Args[arg] != value {
				return nil
			}
			if !known {
				c.argument[atom.Pred] = arg
				pending = append(pending, c.enter(atom.Pred, users[atom.Pred])...)
			}
		}
	}
	if len(c.argument) < len(carries) {
		return nil
	}
	return c
}

// enter gives the companion its value in those clauses of pred in which it has none, and returns them.
func (c *companion) enter(pred *chc.Predicate, clauses []*flow.Clause) (entered []*flow.Clause) {
	for _, clause := range clauses {
		if c.value[clause] == nil {
			atoms := clause.Atoms()
			c.value[clause] = atoms[slices.IndexFunc(atoms, func(a chc.Atom) bool { return a.Pred == pred })].Args[c.argument[pred]]
			entered = append(entered, clause)
		}
	}
	return entered
}

// isInAll reports whether taking the companion out leaves every address simpler, or constant.
func (l *layout) isInAll(c *companion, addresses []address) bool {
	return !slices.ContainsFunc(addresses, func(a address) bool {
		if c.value[a.clause] == nil {
			return true
		}
		before, summand := l.relative(a), l.forms.Of(c.value[a.clause]).Scale(c.coefficient)
		return len(before.Minus(summand).Monomials) != len(before.Monomials)-len(summand.Monomials)
	})
}

// relative returns an address less the base.
func (l *layout) relative(a address) linear.Form {
	form := l.forms.Of(a.index)
	for _, c := range l.base {
		form = form.Minus(l.forms.Of(c.value[a.clause]).Scale(c.coefficient))
	}
	return form
}

func (l *layout) offsetOf(relative linear.Form) *big.Int {
	return new(big.Int).Mod(relative.Constant.Num(), l.stride)
}

func (l *layout) fieldAt(offset *big.Int) *field {
	if i := slices.IndexFunc(l.fields, func(f *field) bool { return f.offset.Cmp(offset) == 0 }); i >= 0 {
		return l.fields[i]
	}
	return nil
}

// locate returns the field of an address, which is nil if nothing reads it, and the new index.
func (l *layout) locate(c *flow.Clause, index *smtlib.Term) (*field, *smtlib.Term) {
	relative := l.relative(address{c, index})
	offset := l.offsetOf(relative)
	steps := relative.Minus(linear.Constant(new(big.Rat).SetInt(offset))).Scale(new(big.Rat).SetFrac(big.NewInt(1), l.stride))
	return l.fieldAt(offset), steps.Term(smtlib.Int)
}

// addressOf is the inverse of locate, over the arguments of an atom.
func (f *field) addressOf(atom chc.Atom, index *smtlib.Term) *smtlib.Term {
	var summands []linear.Form
	for _, c := range f.base {
		summands = append(summands, linear.Of(atom.Args[c.argument[atom.Pred]]).Scale(c.coefficient))
	}
	summands = append(summands, linear.Of(index).Scale(new(big.Rat).SetInt(f.stride)), linear.Constant(new(big.Rat).SetInt(f.offset)))
	return linear.Sum(summands...).Term(smtlib.Int)
}
