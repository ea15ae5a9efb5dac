package lastwrite

// Counters and their limits. A loop that runs while i ≠ n keeps i ≤ n, and so does one over
// bit-vectors that runs while i < n, but no projection says so. Houdini can keep such a fact only if
// it is a candidate all round the loop from the start. So each is carried beforehand to every
// predicate that has its arguments.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxDefinitions bounds the equations that are followed from an argument to its earlier value.
const maxDefinitions = 16

// maxCarried bounds the counters of one predicate, and the guesses about them.
const maxCarried = 64

// A comparison relates two terms, in whichever way.
type comparison struct {
	sides                [2]*smtlib.Term
	isEquation, isUnlike bool
}

// other returns what x is compared with, or nil.
func (c comparison) other(x *smtlib.Term) *smtlib.Term {
	if side := slices.Index(c.sides[:], x); side >= 0 {
		return c.sides[1-side]
	}
	return nil
}

// comparisons lists the equations, disequations and bit-vector orderings within hints.
func comparisons(hints []*smtlib.Term) (found []comparison) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		isNegated := t.Op() == smtlib.OpNot
		if isNegated {
			t = t.Arg(0)
		}
		isEquality := t.Op() == smtlib.OpEq && (t.Arg(0).Sort() == smtlib.Int || isWord(t.Arg(0)))
		if isEquality || isWordOrder(t) {
			found = append(found, comparison{[2]*smtlib.Term(t.Args()), isEquality && !isNegated, isEquality && isNegated})
		}
		return t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpOr
	}, hints...)
	return found
}

// A move says that an argument is an earlier value plus a constant step.
type move struct {
	from *smtlib.Term
	step *big.Rat
}

// movesOf follows the equations of a clause, and both branches of an ite, back from an argument.
func movesOf(arg *smtlib.Term, known []comparison) (moves []move) {
	pending := []*smtlib.Term{arg}
	for next := 0; next < len(pending) && next < maxDefinitions; next++ {
		t := pending[next]
		switch form := linear.Of(t); {
		case t.Op() == smtlib.OpIte:
			pending = append(pending, t.Args()[1:]...)
		case t.Op() == smtlib.OpVar:
			for _, c := range known {
				if value := c.other(t); c.isEquation && value != nil && !slices.Contains(pending, value) {
					pending = append(pending, value)
				}
			}
		case len(form.Monomials) == 1 && form.Constant.Sign() != 0:
			moves = append(moves, move{form.Monomials[0].Atom, new(big.Rat).Abs(signed(form.Constant, t.Sort()))})
		}
	}
	return moves
}

// A carrier takes terms to each predicate to which the clauses hand their variables.
type carrier struct {
	*analysis
	terms   map[*chc.Predicate][]*smtlib.Term
	pending []address
}

// seed restates t, a term of the clause, over each of its atoms.
func (c *carrier) seed(clause *clauseFacts, t *smtlib.Term) {
	for _, atom := range atomIndices(clause.Clause) {
		if pred := clause.Atom(atom).Pred; c.hasRoom(pred) {
			c.add(pred, c.restate(occurrence{clause, atom}, t))
		}
	}
}

func (c *carrier) hasRoom(pred *chc.Predicate) bool {
	return len(c.terms[pred]) < maxCarried && len(c.addresses[pred].terms) <= maxStrided
}

func (c *carrier) add(pred *chc.Predicate, term *smtlib.Term) {
	if term != nil && !term.IsGround() && !slices.Contains(c.terms[pred], term) {
		c.terms[pred], c.pending = append(c.terms[pred], term), append(c.pending, address{pred: pred, term: term})
	}
}

func (c *carrier) carry() {
	for ; len(c.pending) > 0 && c.maySearch(); c.pending = c.pending[1:] {
		from := c.pending[0]
		for _, at := range c.occurrences[from.pred] {
			for _, atom := range atomIndices(at.clause.Clause) {
				if pred := at.clause.Atom(atom).Pred; pred != from.pred && c.hasRoom(pred) {
					c.add(pred, c.rename(from.term, at, occurrence{at.clause, atom}))
				}
			}
		}
	}
}

// rename takes a term from the vocabulary of one atom to that of another, or returns nil. It only
// renames, or a loop would yield i ≤ n, i - 1 ≤ n, i - 2 ≤ n and so on.
func (c *carrier) rename(t *smtlib.Term, from, to occurrence) *smtlib.Term {
	params := smtlib.FreeVars(t)
	renamed := c.instance(from.clause.Atom(from.atom)).ApplyAll(params)
	for i, arg := range renamed {
		c.budget.Charge(1)
		renamed[i] = c.restate(to, arg)
		args := to.clause.Atom(to.atom).Args
		isAmbiguous := slices.Contains(args[slices.Index(args, arg)+1:], arg)
		if isAmbiguous || renamed[i] == nil || renamed[i].Op() != smtlib.OpVar {
			return nil
		}
	}
	return smtlib.NewSubstitution(params, renamed).Apply(t)
}

// findLimits finds the counters in addresses, and guesses that each stays on one side of what it is
// compared with.
func (a *analysis) findLimits() {
	counters := &carrier{analysis: a, terms: map[*chc.Predicate][]*smtlib.Term{}}
	var steps []*big.Rat
	for _, c := range a.Flow.Clauses {
		for _, m := range a.movesIn(a.clauses[c], counters) {
			isKnown := slices.ContainsFunc(steps, func(step *big.Rat) bool { return step.Cmp(m.step) == 0 })
			if !isKnown && m.step.Num().BitLen() > 1 && len(steps) < maxModuli {
				steps = append(steps, m.step)
			}
		}
	}
	counters.carry()
	guesses := &carrier{analysis: a, terms: map[*chc.Predicate][]*smtlib.Term{}}
	for _, c := range a.Flow.Clauses {
		var own []*smtlib.Term
		for _, atom := range c.Atoms() {
			own = append(own, smtlib.FreeVars(a.instance(atom).ApplyAll(counters.terms[atom.Pred])...)...)
		}
		if len(own) == 0 || !a.maySearch() {
			continue
		}
		for _, compared := range comparisons(a.clauses[c].conjuncts) {
			if slices.ContainsFunc(smtlib.FreeVars(compared.sides[:]...), func(v *smtlib.Term) bool { return slices.Contains(own, v) }) {
				for _, guess := range compared.guesses(steps) {
					guesses.seed(a.clauses[c], guess)
				}
			}
		}
	}
	guesses.carry()
	a.counters, a.limits = counters.terms, guesses.terms
}

// movesIn returns how a clause moves the arguments of its head and calls that are part of an address,
// and adds those to counters.
func (a *analysis) movesIn(c *clauseFacts, counters *carrier) (moves []move) {
	known := comparisons(c.conjuncts)
	for _, i := range atomIndices(c.Clause) {
		atom := c.Atom(i)
		if addresses := a.addresses[atom.Pred].terms; len(addresses) <= maxStrided && (i == flow.Head || a.Flow.IsSummary(atom.Pred)) {
			for _, arg := range a.Vocabularies[atom.Pred].Support(addresses...) {
				for _, m := range movesOf(atom.Args[arg], known) {
					// An argument p + 4 is no counter while p stays what it is.
					if !slices.Contains(atom.Args, m.from) {
						moves = append(moves, m)
						counters.add(atom.Pred, a.Vocabularies[atom.Pred].Params[arg])
					}
				}
			}
		}
	}
	return moves
}

// newRestater restates over the arguments that stay, where a counter starts out equal to one of
// them. What is said of the counter alone would not survive the loop.
func (a *analysis) newRestater(pred *chc.Predicate, target invariant.Instance, cells, hints []*smtlib.Term) *invariant.Restater {
	target.Args = slices.Clone(target.Args)
	for _, i := range target.Support(a.counters[pred]...) {
		if value := target.Args[i]; slices.Contains(target.Args[i+1:], value) && !value.IsLiteral() {
			target.Args[i] = smtlib.NewVar("counter", value.Sort())
			hints = append([]*smtlib.Term{smtlib.Eq(target.Args[i], value)}, hints...)
		}
	}
	return invariant.NewRestater(target, cells, hints)
}

// guesses says that the sides are in order and, if they must meet, a whole number of steps apart.
func (c comparison) guesses(steps []*big.Rat) []*smtlib.Term {
	if c.isEquation || c.sides[0].HasArray() || c.sides[1].HasArray() {
		return nil
	}
	guesses := orders(c.sides[0], c.sides[1])
	for _, step := range steps {
		if c.isUnlike {
			guesses = append(guesses, isMultiple(difference(c.sides[0], c.sides[1]), step))
		}
	}
	return guesses
}

// orders returns a ≤ b and b ≤ a, in each sense that their sort has.
func orders(a, b *smtlib.Term) []*smtlib.Term {
	if !isWord(a) {
		return []*smtlib.Term{smtlib.Le(a, b), smtlib.Le(b, a)}
	}
	return []*smtlib.Term{word("bvule", a, b), word("bvule", b, a), word("bvsle", a, b), word("bvsle", b, a)}
}

func difference(a, b *smtlib.Term) *smtlib.Term {
	switch {
	case !isWord(a):
		return linear.Of(a).Minus(linear.Of(b)).Term(smtlib.Int)
	case b.IsLiteral() && b.Number().Sign() == 0:
		return a
	}
	return word("bvsub", a, b)
}

func isMultiple(t *smtlib.Term, of *big.Rat) *smtlib.Term {
	factor, zero := smtlib.Number(of, t.Sort()), smtlib.Number(new(big.Rat), t.Sort())
	if isWord(t) {
		return smtlib.Eq(word("bvurem", t, factor), zero)
	}
	return smtlib.Eq(smtlib.Mod(t, factor), zero)
}
