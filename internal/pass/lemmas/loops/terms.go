package loops

// Small questions about terms and lists.

import (
	"slices"

	"github.com/chcsplit/chcsplit/smtlib"
)

// readsIn returns the reads in terms, outermost first.
func readsIn(terms ...term) (reads []term) {
	smtlib.Walk(func(t term) bool {
		if t.Op() == smtlib.OpSelect {
			reads = append(reads, t)
		}
		return t.HasArray() && !t.IsQuantifier()
	}, terms...)
	return reads
}

// rootOf returns the array that t is a row or an update of.
func rootOf(t term) term {
	for t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore || t.Op() == smtlib.OpIte {
		if t.Op() == smtlib.OpIte {
			t = t.Arg(1)
		} else {
			t = t.Arg(0)
		}
	}
	return t
}

func plus(t term, offset int64) term { return smtlib.Add(t, smtlib.Integer(offset)) }

func filter[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func appendNew[T comparable](items []T, more ...T) []T {
	for _, item := range more {
		if !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	return items
}

func firstOf[T any](items []T, count int) []T { return items[:min(count, len(items))] }
