package pass

// What many passes ask about a system, or do to it.

import (
	"context"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// ByHead returns the clauses that define each predicate. The queries are under nil.
func ByHead(system *chc.System) map[*chc.Predicate][]*chc.Clause {
	defining := map[*chc.Predicate][]*chc.Clause{}
	for _, c := range system.Clauses {
		defining[c.Head.Pred] = append(defining[c.Head.Pred], c)
	}
	return defining
}

// ByBody returns the clauses that use each predicate. It lists a clause once for each of its body atoms.
func ByBody(system *chc.System) map[*chc.Predicate][]*chc.Clause {
	users := map[*chc.Predicate][]*chc.Clause{}
	for _, c := range system.Clauses {
		for _, atom := range c.Body {
			users[atom.Pred] = append(users[atom.Pred], c)
		}
	}
	return users
}

// Derivable returns the predicates and clauses that a derivation may reach, if every constraint
// other than false is taken to be satisfiable.
func Derivable(system *chc.System) (derivable map[*chc.Predicate]bool, fires map[*chc.Clause]bool) {
	derivable, fires = map[*chc.Predicate]bool{}, map[*chc.Clause]bool{}
	users := ByBody(system)
	premises := map[*chc.Clause]int{} // how many body atoms are derivable
	var pending []*chc.Predicate
	try := func(c *chc.Clause) {
		if premises[c] < len(c.Body) || c.Constraint == smtlib.False {
			return
		}
		fires[c] = true
		if !derivable[c.Head.Pred] {
			derivable[c.Head.Pred], pending = true, append(pending, c.Head.Pred)
		}
	}
	for _, c := range system.Clauses {
		try(c)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, c := range users[pending[0]] {
			premises[c]++
			try(c)
		}
	}
	return derivable, fires
}

// Restate replaces each clause by an equivalent one with the same body predicates, and
// drops it where restate returns nil.
func Restate(ctx context.Context, env *Env, system *chc.System, restate func(*chc.Clause) *chc.Clause) *Step {
	origins := map[*chc.Clause]*Origin{}
	clauses := make([]*chc.Clause, 0, len(system.Clauses))
	for _, c := range system.Clauses {
		if ctx.Err() != nil {
			return nil
		}
		restated := restate(c)
		if restated == nil {
			continue
		}
		clauses = append(clauses, restated)
		if restated != c {
			origins[restated] = SameShape(c)
		}
	}
	if len(origins) == 0 && len(clauses) == len(system.Clauses) {
		return nil
	}
	return &Step{System: system.With(system.Predicates, clauses), Origins: origins, Facts: env.Facts}
}

// HasArrayArgument reports whether some predicate takes an array.
func HasArrayArgument(system *chc.System) bool {
	return slices.ContainsFunc(system.Predicates, func(p *chc.Predicate) bool { return slices.ContainsFunc(p.Sorts, (*smtlib.Sort).IsArray) })
}

// HasStore reports whether some clause writes to an array.
func HasStore(system *chc.System) bool {
	return slices.ContainsFunc(system.Clauses, func(c *chc.Clause) (found bool) {
		smtlib.Walk(func(t *smtlib.Term) bool {
			found = found || t.Op() == smtlib.OpStore
			return !found && t.HasArray()
		}, slices.DeleteFunc(c.Terms(), func(t *smtlib.Term) bool { return !t.HasArray() })...)
		return found
	})
}

// Size is the measure by which passes bound their growth and their work.
func Size(clauses []*chc.Clause) int { return extentOf(clauses).size() }

// An extent is the two parts of a Size.
type extent struct{ terms, atoms int }

func extentOf(clauses []*chc.Clause) (e extent) {
	for _, c := range clauses {
		e.terms, e.atoms = e.terms+TermSize(c), e.atoms+AtomSize(c.Head.Pred)
		for _, atom := range c.Body {
			e.atoms += AtomSize(atom.Pred)
		}
	}
	return e
}

func (e extent) size() int { return e.terms + e.atoms }

// visit is the work that is charged for any pass over the clauses, whatever it proves. An argument
// that is only handed on costs far less than a term.
func (e extent) visit() int64 { return int64(e.terms + e.atoms/16) }

// TermSize counts each distinct compound term of c by its operands. The clause itself counts too,
// or a tree of clauses without terms could double at no cost.
func TermSize(c *chc.Clause) int {
	size, compound := 1, []*smtlib.Term{c.Constraint}
	for _, atom := range c.Atoms() {
		for _, arg := range atom.Args {
			if len(arg.Args()) > 0 {
				compound = append(compound, arg)
			}
		}
	}
	smtlib.Walk(func(t *smtlib.Term) bool {
		size += len(t.Args())
		return true
	}, compound...)
	return size
}

// AtomSize is what an atom of pred adds to the Size of a clause. The head of a query is nil.
func AtomSize(pred *chc.Predicate) int {
	if pred == nil {
		return 1
	}
	return 1 + len(pred.Sorts)
}

// BodyArity counts the arguments of all body atoms of c.
func BodyArity(c *chc.Clause) int {
	arity := 0
	for _, atom := range c.Body {
		arity += len(atom.Args)
	}
	return arity
}

// Params returns new variables for the arguments of pred, over which a model can define it.
func Params(pred *chc.Predicate) []*smtlib.Term {
	params := make([]*smtlib.Term, len(pred.Sorts))
	for i, sort := range pred.Sorts {
		params[i] = smtlib.NewVar("x", sort)
	}
	return params
}
