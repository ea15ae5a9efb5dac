// Package canonical gives clauses keys that are equal if the clauses differ only in the names of
// their variables.
package canonical

import (
	"encoding/binary"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Speller numbers the terms that it meets, so only its own keys can be compared.
type Speller struct {
	// variables stand in for those of a clause, in the order in which they occur.
	variables map[*smtlib.Sort][]*smtlib.Term
	numbers   map[*smtlib.Term]int
}

// NewSpeller returns a speller that has met no term.
func NewSpeller() *Speller {
	return &Speller{map[*smtlib.Sort][]*smtlib.Term{}, map[*smtlib.Term]int{}}
}

// Places numbers predicates for Key.
func Places(predicates []*chc.Predicate) map[*chc.Predicate]int {
	places := make(map[*chc.Predicate]int, len(predicates))
	for i, pred := range predicates {
		places[pred] = i
	}
	return places
}

// Key spells a clause as numbers. Each list begins with its length, so keys can be concatenated.
func (s *Speller) Key(c *chc.Clause, places map[*chc.Predicate]int) string {
	atoms, terms := c.Atoms(), s.renamed(c)
	numbers := []int{len(c.Body), len(atoms), len(terms)}
	for _, atom := range atoms {
		numbers = append(numbers, places[atom.Pred], len(atom.Args))
	}
	for _, t := range terms {
		if _, known := s.numbers[t]; !known {
			s.numbers[t] = len(s.numbers)
		}
		numbers = append(numbers, s.numbers[t])
	}
	var key []byte
	for _, number := range numbers {
		key = binary.AppendUvarint(key, uint64(number))
	}
	return string(key)
}

// renamed returns the terms of c over the speller's variables.
func (s *Speller) renamed(c *chc.Clause) []*smtlib.Term {
	from := c.Vars()
	to := make([]*smtlib.Term, len(from))
	used := map[*smtlib.Sort]int{}
	for i, v := range from {
		sort := v.Sort()
		if used[sort] == len(s.variables[sort]) {
			s.variables[sort] = append(s.variables[sort], smtlib.NewVar("x", sort))
		}
		to[i] = s.variables[sort][used[sort]]
		used[sort]++
	}
	return smtlib.NewSubstitution(from, to).ApplyAll(c.Terms())
}
