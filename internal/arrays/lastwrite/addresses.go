package lastwrite

// The addresses of a predicate are terms over its arguments that some clause, near or far, uses
// as an index. Candidates are guessed about them alone, which keeps data out of the analysis.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxAddresses = 1 << 13
	maxModuli    = 3
	maxModulus   = 1 << 10
)

type addressSet struct {
	terms []*smtlib.Term
	cells []*smtlib.Term // the reads within terms: pointers that live in memory
	has   map[*smtlib.Term]bool
}

// An address is a term over the vocabulary of pred.
type address struct {
	pred *chc.Predicate
	term *smtlib.Term
	// shifted says that the term was changed by more than renaming on its way here. That may
	// happen only once, or a loop would yield i, i+1, i+2 and so on.
	shifted bool
}

type addressSearch struct {
	*analysis
	pending []address
}

// An occurrence is an atom of a clause.
type occurrence struct {
	clause *clauseFacts
	atom   int
}

func (a *analysis) findAddresses(families []*flow.Family) {
	a.addresses = map[*chc.Predicate]*addressSet{}
	for _, pred := range a.Flow.System.Predicates {
		a.addresses[pred] = &addressSet{has: map[*smtlib.Term]bool{}}
	}
	s := &addressSearch{analysis: a}
	for _, family := range families {
		for _, access := range family.Accesses {
			s.seed(a.clauses[access.Clause], access.Observed())
		}
		for _, write := range family.Writes {
			s.seed(a.clauses[write.Clause], write.Term)
		}
	}
	a.occurrences = map[*chc.Predicate][]occurrence{}
	for _, c := range a.Flow.Clauses {
		for _, i := range atomIndices(c) {
			a.occurrences[c.Atom(i).Pred] = append(a.occurrences[c.Atom(i).Pred], occurrence{a.clauses[c], i})
		}
	}
	for ; len(s.pending) > 0 && a.maySearch(); s.pending = s.pending[1:] {
		for _, at := range a.occurrences[s.pending[0].pred] {
			s.spread(s.pending[0], at)
		}
	}
	a.findIncrements()
	a.findLimits()
}

// maySearch reports whether there is work left for finding what to guess about.
func (a *analysis) maySearch() bool {
	return a.budget.Spent() < a.budget.Limit()/4 && a.ctx.Err() == nil
}

func atomIndices(c *flow.Clause) []int {
	if c.IsQuery() {
		return c.Order
	}
	return append(slices.Clip(c.Order), flow.Head)
}

// seed adds the indices of a select or store, and of the rows that it is in.
func (s *addressSearch) seed(c *clauseFacts, t *smtlib.Term) {
	if s.ctx.Err() != nil {
		return
	}
	for t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore {
		index := t.Arg(1)
		if len(c.Writes) <= manyWrites {
			index = invariant.SkipStores(index)
		}
		parts := []*smtlib.Term{index}
		if index.Sort() == smtlib.Int {
			for _, m := range linear.Of(index).Monomials {
				if !s.addModulus(m.Coefficient) {
					parts = append(parts, m.Atom)
				}
			}
		}
		for _, part := range parts {
			s.seedPart(c, part)
		}
		t = t.Arg(0)
		if t.Op() == smtlib.OpStore {
			return
		}
	}
}

func (s *addressSearch) seedPart(c *clauseFacts, part *smtlib.Term) {
	var found []address
	for _, atom := range atomIndices(c.Clause) {
		if term := s.restate(occurrence{c, atom}, part); term != nil {
			found = append(found, address{c.Atom(atom).Pred, term, !sameShape(term, part)})
		}
	}
	for _, a := range found {
		// A loop that moves p has been at p - 1, but it is p that it will use again.
		if !a.shifted || !slices.ContainsFunc(found, func(b address) bool { return b.pred == a.pred && !b.shifted }) {
			s.add(address{pred: a.pred, term: a.term})
		}
	}
}

// restate spares the restater where t is an argument of a wide atom, as most addresses are.
func (a *analysis) restate(at occurrence, t *smtlib.Term) *smtlib.Term {
	atom := at.clause.Atom(at.atom)
	if t.IsLiteral() {
		return t
	}
	if at.clause.restaters[at.atom] == nil && len(at.clause.Writes)+len(at.clause.Accesses) <= 4 {
		if i := slices.Index(atom.Args, t); i >= 0 {
			return a.Vocabularies[atom.Pred].Params[i]
		}
	}
	return at.clause.restater(at.atom).Restate(t)
}

func (s *addressSearch) spread(from address, at occurrence) {
	c := at.clause
	if at.atom == flow.Head && s.Flow.IsSummary(from.pred) {
		s.addStarts(from, c.Head)
	}
	if len(c.Body) == 0 || len(c.Body) == 1 && (c.IsQuery() || c.Head.Pred == c.Body[0].Pred) {
		return
	}
	value := invariant.SkipStores(s.instance(c.Atom(at.atom)).Apply(from.term))
	for _, atom := range atomIndices(c.Clause) {
		if atom == at.atom {
			continue
		}
		s.budget.Charge(1)
		if term := s.restate(occurrence{c, atom}, value); term != nil {
			if shifted := !sameShape(term, from.term); !shifted || !from.shifted {
				s.add(address{c.Atom(atom).Pred, term, shifted || from.shifted})
			}
		}
	}
}

// addStarts adds the arguments that a part of an address starts out equal to. A loop in a summary
// has its counter twice: as it was at the call, and as it is now.
func (s *addressSearch) addStarts(from address, head chc.Atom) {
	vocabulary := s.Vocabularies[from.pred]
	for _, part := range vocabulary.Support(from.term) {
		for i, arg := range head.Args {
			if i != part && arg == head.Args[part] && arg.Op() == smtlib.OpVar {
				s.add(address{pred: from.pred, term: vocabulary.Params[i]})
			}
		}
	}
}

func sameShape(a, b *smtlib.Term) bool {
	return a == b || a.Op() == b.Op() && !a.IsLiteral() && slices.EqualFunc(a.Args(), b.Args(), sameShape)
}

func (s *addressSearch) add(a address) {
	set := s.addresses[a.pred]
	if a.term == nil || a.term.Sort().IsArray() || set.has[a.term] || len(set.terms) >= maxAddresses {
		return
	}
	set.terms, set.has[a.term] = append(set.terms, a.term), true
	s.pending = append(s.pending, a)
	if a.term.HasArray() {
		smtlib.Walk(func(t *smtlib.Term) bool {
			if flow.IsRead(t) && !slices.Contains(set.cells, t) {
				set.cells = append(set.cells, t)
			}
			return true
		}, a.term)
	}
}

// addModulus reports whether a coefficient or increment is a stride.
func (a *analysis) addModulus(step *big.Rat) bool {
	if !step.IsInt() || step.Num().BitLen() < 2 || step.Num().CmpAbs(big.NewInt(maxModulus)) > 0 {
		return false
	}
	if modulus := new(big.Int).Abs(step.Num()).Int64(); len(a.moduli) < maxModuli && !slices.Contains(a.moduli, modulus) {
		a.moduli = append(a.moduli, modulus)
	}
	return true
}

// findIncrements takes the constants that clauses add to addresses as strides, unless the sum is
// only an index, as that of a field is.
func (a *analysis) findIncrements() {
	for _, c := range a.Flow.Clauses {
		roots := slices.DeleteFunc(c.Terms(), func(t *smtlib.Term) bool { return t.Op() == smtlib.OpVar })
		smtlib.Walk(func(t *smtlib.Term) bool {
			if t.Op() == smtlib.OpAdd && t.Sort() == smtlib.Int {
				if form := linear.Of(t); len(form.Monomials) == 1 && a.isAddressIn(c, form.Monomials[0].Atom) {
					a.addModulus(form.Constant)
				}
			}
			return t.Op() != smtlib.OpSelect && t.Op() != smtlib.OpStore && t.Op() != smtlib.OpLe && t.Op() != smtlib.OpLt
		}, roots...)
	}
}

func (a *analysis) isAddressIn(c *flow.Clause, t *smtlib.Term) bool {
	return slices.ContainsFunc(c.Atoms(), func(atom chc.Atom) bool {
		i := slices.Index(atom.Args, t)
		return i >= 0 && a.addresses[atom.Pred].has[a.Vocabularies[atom.Pred].Params[i]]
	})
}

// addressesAt returns the addresses of a predicate and the reads within them. A context knows
// nothing of the predicate's outputs.
func (a *analysis) addressesAt(pred *chc.Predicate, context bool) (terms, cells []*smtlib.Term) {
	set := a.addresses[pred]
	if !context {
		return set.terms, set.cells
	}
	return a.withoutOutputs(pred, set.terms), a.withoutOutputs(pred, set.cells)
}

func (a *analysis) withoutOutputs(pred *chc.Predicate, terms []*smtlib.Term) []*smtlib.Term {
	isOutput := func(arg int) bool {
		return pred.Sorts[arg].IsArray() && !a.Flow.IsInput(flow.Position{Pred: pred, Arg: arg})
	}
	return slices.DeleteFunc(slices.Clone(terms), func(t *smtlib.Term) bool {
		return t.HasArray() && slices.ContainsFunc(a.Vocabularies[pred].Support(t), isOutput)
	})
}
