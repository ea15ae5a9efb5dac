package invariant

import (
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Vocabulary has one variable for each argument of a predicate. Facts are stated over it.
type Vocabulary struct {
	Params []*smtlib.Term
	index  map[*smtlib.Term]int
}

// NewVocabulary returns the vocabulary of distinct variables.
func NewVocabulary(params []*smtlib.Term) *Vocabulary {
	v := &Vocabulary{Params: params, index: make(map[*smtlib.Term]int, len(params))}
	for i, param := range params {
		v.index[param] = i
	}
	return v
}

// Vocabularies returns a vocabulary for each predicate, named after the variables that the
// clauses use for its arguments.
func Vocabularies(system *chc.System) map[*chc.Predicate]*Vocabulary {
	examples := map[*chc.Predicate][]*smtlib.Term{}
	for _, clause := range system.Clauses {
		for _, atom := range clause.Body {
			if examples[atom.Pred] == nil {
				examples[atom.Pred] = atom.Args
			}
		}
	}
	vocabularies := make(map[*chc.Predicate]*Vocabulary, len(system.Predicates))
	for _, pred := range system.Predicates {
		params := make([]*smtlib.Term, len(pred.Sorts))
		taken := map[string]bool{"": true}
		for i, sort := range pred.Sorts {
			var name string
			if args := examples[pred]; args != nil {
				name = args[i].Name()
			}
			if taken[name] {
				name = fmt.Sprintf("arg%d", i+1)
			}
			taken[name] = true
			params[i] = smtlib.NewVar(name, sort)
		}
		vocabularies[pred] = NewVocabulary(params)
	}
	return vocabularies
}

// Support returns the indices of the parameters that occur in terms.
func (v *Vocabulary) Support(terms ...*smtlib.Term) []int {
	var indices []int
	for _, param := range smtlib.FreeVars(terms...) {
		if i, ok := v.index[param]; ok {
			indices = append(indices, i)
		}
	}
	return indices
}

// An Instance puts the arguments of an atom for a vocabulary, and Cells for the variables Ghosts.
type Instance struct {
	*Vocabulary
	Args          []*smtlib.Term
	Ghosts, Cells []*smtlib.Term
}

// Apply instantiates a fact. Facts are small trees without quantifiers, so this needs no table,
// and costs nothing for the arguments that the fact does not mention.
func (in Instance) Apply(t *smtlib.Term) *smtlib.Term {
	if t.IsGround() {
		return t
	}
	if t.Op() != smtlib.OpVar {
		return t.With(in.ApplyAll(t.Args())...)
	}
	if i, ok := in.index[t]; ok {
		return in.Args[i]
	}
	if i := slices.Index(in.Ghosts, t); i >= 0 {
		return in.Cells[i]
	}
	return t
}

// ApplyAll instantiates each of terms.
func (in Instance) ApplyAll(terms []*smtlib.Term) []*smtlib.Term {
	results := make([]*smtlib.Term, len(terms))
	for i, t := range terms {
		results[i] = in.Apply(t)
	}
	return results
}

// statable drops the candidates that mention a variable of a clause. A proof about one value of
// it would be used for every value.
func (in Instance) statable(candidates []*smtlib.Term) []*smtlib.Term {
	var isForeign func(*smtlib.Term) bool
	isForeign = func(t *smtlib.Term) bool {
		if t.Op() != smtlib.OpVar {
			return slices.ContainsFunc(t.Args(), isForeign)
		}
		_, isParam := in.index[t]
		return !isParam && !slices.Contains(in.Ghosts, t)
	}
	return slices.DeleteFunc(candidates, isForeign)
}

// maxTreeSize bounds the terms that are taken from clauses into facts.
const maxTreeSize = 32

// isSmall reports whether t is fit to be part of a fact.
func isSmall(t *smtlib.Term) bool {
	size := 0
	var fits func(*smtlib.Term) bool
	fits = func(t *smtlib.Term) bool {
		size++
		return size <= maxTreeSize && !slices.ContainsFunc(t.Args(), func(arg *smtlib.Term) bool { return !fits(arg) })
	}
	return !t.HasQuantifier() && fits(t)
}

func (v *Vocabulary) has(variable *smtlib.Term) bool {
	_, isParam := v.index[variable]
	return isParam
}
