package simplify

// Reads over writes.

import "github.com/chcsplit/chcsplit/smtlib"

const (
	// maxStoresSeen bounds the work of many reads over one long chain of writes.
	maxStoresSeen = 1 << 21
	// maxBranchDepth bounds the nested ites that a read looks into.
	maxBranchDepth = 3
)

func (r *rewriter) compareIndices(a, b *smtlib.Term) (equal, different bool) {
	equal, different = r.forms.Compare(a, b)
	if equal || different {
		return equal, different
	}
	isRefuted := func(a, b *smtlib.Term) bool { return r.values[r.equations[[2]*smtlib.Term{a, b}]] == smtlib.False }
	return false, r.areDistinct(a, b) || isRefuted(a, b) || isRefuted(b, a)
}

func (r *rewriter) read(t *smtlib.Term) *smtlib.Term {
	if r.sparesAccesses {
		return t
	}
	array, value := r.lastWrite(t.Arg(0), t.Arg(1), maxBranchDepth)
	if value != nil {
		return value
	}
	return t.With(array, t.Arg(1))
}

// lastWrite skips the writes that miss index. It returns the value there if it finds it, and
// otherwise the array at which it stopped.
func (r *rewriter) lastWrite(array, index *smtlib.Term, depth int) (rest, value *smtlib.Term) {
	for ; r.storesSeen < maxStoresSeen; r.storesSeen++ {
		switch {
		case array.Op() == smtlib.OpConstArray:
			return array, array.Arg(0)
		case array.Op() == smtlib.OpStore:
			equal, different := r.compareIndices(array.Arg(1), index)
			if equal {
				return array, array.Arg(2)
			}
			if !different {
				return array, nil
			}
			array = array.Arg(0)
		case array.Op() == smtlib.OpIte && depth > 0:
			then, thenValue := r.lastWrite(array.Arg(1), index, depth-1)
			otherwise, otherValue := r.lastWrite(array.Arg(2), index, depth-1)
			if thenValue != nil && otherValue != nil {
				return array, r.reduce(array.With(array.Arg(0), thenValue, otherValue))
			}
			if then != otherwise {
				return array, nil
			}
			array = then
		default:
			return array, nil
		}
	}
	return array, nil
}

func (r *rewriter) write(t *smtlib.Term) *smtlib.Term {
	if r.sparesAccesses {
		return t
	}
	array, index, value := t.Arg(0), t.Arg(1), t.Arg(2)
	if array.Op() == smtlib.OpStore && array.Arg(1) == index {
		array = array.Arg(0)
	}
	if value.Op() == smtlib.OpSelect && value.Arg(0) == array && value.Arg(1) == index ||
		array.Op() == smtlib.OpConstArray && array.Arg(0) == value {
		return array
	}
	return t.With(array, index, value)
}

// writeSameCell reports whether two arrays are writes to one cell of one array.
func writeSameCell(a, b *smtlib.Term) bool {
	return a.Op() == smtlib.OpStore && b.Op() == smtlib.OpStore && a.Arg(0) == b.Arg(0) && a.Arg(1) == b.Arg(1)
}
