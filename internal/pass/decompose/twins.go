package decompose

// Two parts are twins if they differ only in the names of predicates and variables and in the
// order of clauses. They have the same verdict and the same models, so one stands for both.

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A twinFinder remembers the parts that it has seen, by a key that twins share.
type twinFinder struct {
	parts map[string]*trim.Builder
	// variables stand in for those of a clause, in the order in which they occur.
	variables map[*smtlib.Sort][]*smtlib.Term
	numbers   map[*smtlib.Term]int
}

func newTwinFinder() *twinFinder {
	return &twinFinder{map[string]*trim.Builder{}, map[*smtlib.Sort][]*smtlib.Term{}, map[*smtlib.Term]int{}}
}

// adopt reports whether part has an earlier twin, and if so makes it use the twin's predicates.
func (f *twinFinder) adopt(part *trim.Builder) bool {
	places := make(map[*chc.Predicate]int, len(part.Predicates))
	for i, pred := range part.Predicates {
		places[pred] = i
	}
	clauses := make([]string, len(part.Clauses))
	for i, c := range part.Clauses {
		clauses[i] = f.key(c, places)
	}
	slices.Sort(clauses)
	key := strings.Join(clauses, "")
	twin := f.parts[key]
	if twin == nil {
		f.parts[key] = part
		return false
	}
	for wide, narrow := range part.Trimmed {
		part.Trimmed[wide] = trim.Predicate{Pred: twin.Predicates[places[narrow.Pred]], Kept: narrow.Kept}
	}
	return true
}

// key spells a clause as numbers. Each list begins with its length, so keys can be concatenated.
func (f *twinFinder) key(c *chc.Clause, places map[*chc.Predicate]int) string {
	atoms, terms := c.Atoms(), f.renamed(c)
	numbers := []int{len(c.Body), len(atoms), len(terms)}
	for _, atom := range atoms {
		numbers = append(numbers, places[atom.Pred], len(atom.Args))
	}
	for _, t := range terms {
		if _, known := f.numbers[t]; !known {
			f.numbers[t] = len(f.numbers)
		}
		numbers = append(numbers, f.numbers[t])
	}
	var key []byte
	for _, number := range numbers {
		key = binary.AppendUvarint(key, uint64(number))
	}
	return string(key)
}

// renamed returns the terms of c over the finder's variables.
func (f *twinFinder) renamed(c *chc.Clause) []*smtlib.Term {
	from := c.Vars()
	to := make([]*smtlib.Term, len(from))
	used := map[*smtlib.Sort]int{}
	for i, v := range from {
		sort := v.Sort()
		if used[sort] == len(f.variables[sort]) {
			f.variables[sort] = append(f.variables[sort], smtlib.NewVar("x", sort))
		}
		to[i] = f.variables[sort][used[sort]]
		used[sort]++
	}
	return smtlib.NewSubstitution(from, to).ApplyAll(c.Terms())
}
