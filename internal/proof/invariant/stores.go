package invariant

import (
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

// SkipStores guesses what the reads in t return, as if addresses that are not plainly equal
// differed and every guarded write happened. The result serves only to guess candidates.
func SkipStores(t *smtlib.Term) *smtlib.Term {
	if !t.HasArray() {
		return t
	}
	return (&storeSkipper{done: map[*smtlib.Term]*smtlib.Term{}}).term(t)
}

type storeSkipper struct {
	forms linear.Cache
	done  map[*smtlib.Term]*smtlib.Term
}

func (s *storeSkipper) term(t *smtlib.Term) *smtlib.Term {
	if !t.HasArray() || t.Sort().IsArray() || t.IsQuantifier() {
		return t
	}
	if s.done[t] == nil {
		if t.Op() == smtlib.OpSelect {
			s.done[t] = s.cell(t, nil)
		} else {
			args := make([]*smtlib.Term, len(t.Args()))
			for i, arg := range t.Args() {
				args[i] = s.term(arg)
			}
			s.done[t] = t.With(args...)
		}
	}
	return s.done[t]
}

// cell returns t selected at each of indices in turn.
func (s *storeSkipper) cell(t *smtlib.Term, indices []*smtlib.Term) *smtlib.Term {
	inner := func(t *smtlib.Term) *smtlib.Term {
		if len(indices) == 1 {
			return s.term(t)
		}
		return s.cell(t, indices[1:])
	}
	switch t.Op() {
	case smtlib.OpSelect:
		return s.cell(t.Arg(0), append([]*smtlib.Term{s.term(t.Arg(1))}, indices...))
	case smtlib.OpIte:
		return s.cell(updatedBranch(t), indices)
	case smtlib.OpConstArray:
		return inner(t.Arg(0))
	case smtlib.OpStore:
		if equal, _ := s.forms.Compare(s.term(t.Arg(1)), indices[0]); equal {
			return inner(t.Arg(2))
		}
		return s.cell(t.Arg(0), indices)
	}
	for _, index := range indices {
		t = smtlib.Select(t, index)
	}
	return t
}

func updatedBranch(ite *smtlib.Term) *smtlib.Term {
	if ite.Arg(1).Op() == smtlib.OpVar && ite.Arg(2).Op() != smtlib.OpVar {
		return ite.Arg(2)
	}
	return ite.Arg(1)
}

// baseArray returns the array that t updates, or t.
func baseArray(t *smtlib.Term) *smtlib.Term {
	for t.Sort().IsArray() {
		switch t.Op() {
		case smtlib.OpStore:
			t = t.Arg(0)
		case smtlib.OpIte:
			t = updatedBranch(t)
		default:
			return t
		}
	}
	return t
}
