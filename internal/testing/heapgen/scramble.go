package heapgen

import (
	"math/rand/v2"
	"regexp"
)

// scramble changes all that carries no meaning.
func (s *script) scramble(seed uint64) {
	random := rand.New(rand.NewPCG(seed, 0))
	shuffle(random, s.clauses)
	type disguise struct {
		name  string
		order []int
	}
	disguises := map[string]disguise{}
	for _, c := range s.clauses {
		shuffle(random, c.vars)
		shuffle(random, c.body)
		shuffle(random, c.conjuncts)
		names := renaming{}
		for i, number := range random.Perm(len(c.vars)) {
			names[c.vars[i].name] = numbered("x", number)
			c.vars[i].name = numbered("x", number)
		}
		for i, conjunct := range c.conjuncts {
			c.conjuncts[i], _ = commute(random, token.FindAllString(names.of(conjunct), -1))
		}
		for _, a := range c.atoms() {
			d, known := disguises[a.predicate]
			if !known {
				d = disguise{numbered("R", len(disguises)), random.Perm(len(a.args))}
				disguises[a.predicate] = d
			}
			args := make([]variable, len(a.args))
			for i, from := range d.order {
				args[i] = variable{names.of(a.args[from].name), a.args[from].sort}
			}
			*a = atom{d.name, args}
		}
	}
}

var token = regexp.MustCompile(`[()]|[^\s()]+`)

// commute returns the first term of tokens with the operands of =, and, or and + shuffled, and
// the tokens after it.
func commute(random *rand.Rand, tokens []string) (term string, rest []string) {
	if tokens[0] != "(" {
		return tokens[0], tokens[1:]
	}
	operator, rest := tokens[1], tokens[2:]
	var args []string
	for rest[0] != ")" {
		term, rest = commute(random, rest)
		args = append(args, term)
	}
	switch operator {
	case "=", "and", "or", "+":
		shuffle(random, args)
	}
	return apply(operator, args...), rest[1:]
}

func shuffle[T any](random *rand.Rand, list []T) {
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}
