package invariant

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxBound is the most variables that a lemma may quantify.
const maxBound = 3

// A Lemma is a candidate for a fact about one predicate, which may speak of all cells.
type Lemma struct {
	// Body is a small formula without quantifiers. Those of its variables that are not in the
	// predicate's vocabulary are bound: it claims to hold for all their values.
	Body *smtlib.Term
	// Weaken returns what to try when the lemma fails in a state. It may be nil, and so may the state.
	Weaken func(*State) []*Lemma
	// Tag is for whoever proposes the lemma.
	Tag any

	pred       *chc.Predicate
	vocabulary *Vocabulary // for which bound and triggers were found
	bound      []*smtlib.Term
	triggers   [][]*trigger // for each bound variable
	alive      bool
	// isInductive says that Pursue has proved the lemma, and all that it rests on.
	isInductive bool
}

// Bound returns the bound variables of a lemma that has been proposed.
func (l *Lemma) Bound() []*smtlib.Term { return l.bound }

// Predicate returns the predicate for which the lemma was proposed.
func (l *Lemma) Predicate() *chc.Predicate { return l.pred }

// Formula returns the lemma with its quantifier.
func (l *Lemma) Formula() *smtlib.Term { return smtlib.Forall(l.bound, l.Body) }

// A trigger is a read in a lemma, at the address stride·k + offset for a bound variable k. It tells
// at which k the lemma speaks of a given cell.
type trigger struct {
	array  *smtlib.Term // nil if it depends on a bound variable itself
	stride rational.Number
	offset *smtlib.Term // nil if the address is k
}

// analyze finds the bound variables of a lemma and their triggers. It reports whether they are few enough.
func (in *Induction) analyze(l *Lemma, vocabulary *Vocabulary) bool {
	if l.vocabulary != vocabulary {
		l.vocabulary = vocabulary
		in.Budget.Charge(4)
		l.bound = slices.DeleteFunc(smtlib.FreeVars(l.Body), vocabulary.has)
		in.findTriggers(l)
	}
	return len(l.bound) <= maxBound
}

// findTriggers shares the trigger of a read between lemmas, so that it is matched once for them all.
func (in *Induction) findTriggers(l *Lemma) {
	l.triggers = make([][]*trigger, len(l.bound))
	isBound := func(v *smtlib.Term) bool { return slices.Contains(l.bound, v) }
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Op() != smtlib.OpSelect {
			return t.HasArray()
		}
		bound := slices.DeleteFunc(smtlib.FreeVars(t.Arg(1)), func(v *smtlib.Term) bool { return !isBound(v) })
		if len(bound) != 1 {
			return true
		}
		if _, known := in.triggers[t]; !known {
			in.triggers[t] = newTrigger(t, bound[0], slices.ContainsFunc(smtlib.FreeVars(t.Arg(0)), isBound))
		}
		if found := in.triggers[t]; found != nil {
			place := slices.Index(l.bound, bound[0])
			l.triggers[place] = append(l.triggers[place], found)
		}
		return true
	}, l.Body)
}

// newTrigger returns nil if the address is not linear in k.
func newTrigger(read, k *smtlib.Term, arrayIsBound bool) *trigger {
	t := &trigger{stride: rational.One}
	if !arrayIsBound {
		t.array = read.Arg(0)
	}
	address := read.Arg(1)
	if address == k {
		return t
	}
	if address.Sort() != smtlib.Int || k.Sort() != smtlib.Int {
		return nil
	}
	form := linear.Of(address)
	stride := form.Coefficient(k)
	t.stride, t.offset = rational.FromRat(stride), form.Minus(linear.Atom(k).Scale(stride)).Term(smtlib.Int)
	if slices.Contains(smtlib.FreeVars(t.offset), k) || stride.Sign() == 0 {
		return nil
	}
	return t
}

// cellAt returns the value of the bound variable at which the trigger reads address.
func (t *trigger) cellAt(address *smtlib.Term, atom Instance) *smtlib.Term {
	if t.offset == nil {
		return address
	}
	distance := linear.Of(address).Minus(linear.Of(atom.Apply(t.offset)))
	if whole := distance.Scale(new(big.Rat).Inv(t.stride.Rat())); whole.IsWhole() {
		return whole.Term(smtlib.Int)
	}
	return smtlib.Div(distance.Term(smtlib.Int), smtlib.Number(t.stride.Rat(), smtlib.Int))
}
