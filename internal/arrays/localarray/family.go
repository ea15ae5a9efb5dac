package localarray

// Finding the arrays that can go.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

// A family is a set of array terms connected by store, ite and equality. Constant arrays connect
// nothing, since equal ones are the same term wherever they occur.
type family struct {
	hasConstant bool
}

// families has the family of each array term whose family is only read and compared.
type families map[term]*family

type familyFinder struct {
	sets     unionfind.Sets
	elements map[term]int
	escaping []term
	constant []term // terms that are connected to a constant array
}

func findFamilies(c *chc.Clause) families {
	f := &familyFinder{elements: map[term]int{}}
	roots := []term{c.Constraint}
	for _, atom := range c.Atoms() {
		for _, arg := range atom.Args {
			if arg.HasArray() {
				roots = append(roots, arg)
			}
		}
	}
	f.escaping = slices.Clone(roots)
	smtlib.Walk(f.visit, roots...)
	escapes := map[int]bool{}
	for _, t := range f.escaping {
		if element, known := f.elements[t]; known {
			escapes[f.sets.Find(element)] = true
		}
	}
	local, byRoot := families{}, map[int]*family{}
	for t, element := range f.elements {
		if root := f.sets.Find(element); !escapes[root] {
			if byRoot[root] == nil {
				byRoot[root] = &family{}
			}
			local[t] = byRoot[root]
		}
	}
	for _, t := range f.constant {
		if local[t] != nil {
			local[t].hasConstant = true
		}
	}
	return local
}

func (f *familyFinder) visit(t term) bool {
	if !t.HasArray() {
		return false
	}
	args, isArray := t.Args(), t.Sort().IsArray()
	if isArray && t.Sort().Index().IsArray() {
		f.escaping = append(f.escaping, t)
	}
	switch op := t.Op(); {
	case op == smtlib.OpStore:
		f.connect(t, args[0])
		args = args[1:]
	case op == smtlib.OpIte && isArray:
		f.connect(t, args[1], args[2])
		args = nil
	case op == smtlib.OpEq && args[0].Sort().IsArray():
		f.connect(args...)
		args = nil
	case op == smtlib.OpSelect:
		f.connect(args[0])
		f.escaping, args = append(f.escaping, t), args[1:]
	case t.IsQuantifier():
		smtlib.Walk(func(inner term) bool {
			f.escaping = append(f.escaping, inner)
			return inner.HasArray()
		}, t)
		return false
	case op != smtlib.OpVar && isArray:
		f.escaping = append(f.escaping, t)
	}
	for _, arg := range args {
		if arg.Sort().IsArray() {
			f.escaping = append(f.escaping, arg)
		}
	}
	return true
}

func (f *familyFinder) connect(arrays ...term) {
	first := -1
	for _, array := range arrays {
		if array.Op() == smtlib.OpConstArray {
			f.constant = append(f.constant, arrays...)
			continue
		}
		if _, known := f.elements[array]; !known {
			f.elements[array] = f.sets.Add()
		}
		if first < 0 {
			first = f.elements[array]
		}
		f.sets.Union(first, f.elements[array])
	}
}

// of returns the family that a read, write or array equality concerns, if it is local.
func (local families) of(t term) *family {
	switch t.Op() {
	case smtlib.OpSelect:
		return local[t.Arg(0)]
	case smtlib.OpEq:
		if f := local[t.Arg(0)]; f != nil {
			return f
		}
		return local[t.Arg(1)]
	default:
		return local[t]
	}
}
