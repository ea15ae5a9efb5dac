package cells

// Reads over writes: a read of a compound array is restated by reads of the arrays below it.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// splitRead takes a[i][j] apart into a and the selects a[i], a[i][j].
func splitRead(read *smtlib.Term) (array *smtlib.Term, selects []*smtlib.Term) {
	for array = read; array.Op() == smtlib.OpSelect; array = array.Arg(0) {
		selects = append(selects, array)
	}
	slices.Reverse(selects)
	return array, selects
}

// reselect applies the indices of selects to array.
func reselect(array *smtlib.Term, selects []*smtlib.Term) *smtlib.Term {
	for _, t := range selects {
		array = t.With(array, t.Arg(1))
	}
	return array
}

// lookThrough restates a read of a store, ite or constant array by reads of the arrays below it:
// it yields hit if condition holds, and miss otherwise. It returns nils for any other array.
func (s *cellSearch) lookThrough(read *smtlib.Term) (condition, hit, miss *smtlib.Term) {
	switch array, selects := splitRead(read); array.Op() {
	case smtlib.OpIte:
		return array.Arg(0), reselect(array.Arg(1), selects), reselect(array.Arg(2), selects)
	case smtlib.OpConstArray:
		return smtlib.True, reselect(array.Arg(0), selects[1:]), nil
	case smtlib.OpStore:
		switch equal, different := s.forms.Compare(selects[0].Arg(1), array.Arg(1)); {
		case equal:
			return smtlib.True, reselect(array.Arg(2), selects[1:]), nil
		case different:
			return smtlib.True, reselect(array.Arg(0), selects), nil
		}
		return smtlib.Eq(selects[0].Arg(1), array.Arg(1)), reselect(storedAt(array, selects[0]), selects[1:]), reselect(array.Arg(0), selects)
	}
	return nil, nil, nil
}

// storedAt returns the value of a store, given that its index equals that of the select. A row
// that is updated in place is then the selected one, so m[a] := store(m[a], o, v) makes no read of
// m[b] need m[a].
func storedAt(store, selection *smtlib.Term) *smtlib.Term {
	var rebase func(row *smtlib.Term) *smtlib.Term
	rebase = func(row *smtlib.Term) *smtlib.Term {
		switch {
		case row.Op() == smtlib.OpStore:
			return row.With(rebase(row.Arg(0)), row.Arg(1), row.Arg(2))
		case row.Op() == smtlib.OpSelect && row.Sort().IsArray() && slices.Equal(row.Args(), store.Args()[:2]):
			return row.With(store.Arg(0), selection.Arg(1))
		}
		return row
	}
	return rebase(store.Arg(2))
}
