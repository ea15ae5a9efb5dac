package flow

import "github.com/chcsplit/chcsplit/smtlib"

// A Rewriter replaces the accesses in terms of one clause, and leaves the rest as it is.
type Rewriter struct {
	clause  *Clause
	replace func(*Access) *smtlib.Term
	done    map[*smtlib.Term]*smtlib.Term
}

// NewRewriter returns a rewriter that puts replace(a) for the Observed term of each access a.
func (c *Clause) NewRewriter(replace func(*Access) *smtlib.Term) *Rewriter {
	return &Rewriter{clause: c, replace: replace, done: map[*smtlib.Term]*smtlib.Term{}}
}

// Term rewrites a term that carries no cells: one that is not an array, or an array that comes
// from something opaque such as a selector.
func (r *Rewriter) Term(t *smtlib.Term) *smtlib.Term {
	if !t.HasArray() || t.Op() == smtlib.OpVar {
		return t
	}
	if r.done[t] == nil {
		r.done[t] = r.rebuild(t)
	}
	return r.done[t]
}

// Operand rewrites argument i of t, which t does not carry or read from.
func (r *Rewriter) Operand(t *smtlib.Term, i int) *smtlib.Term {
	if IsTested(t, i) {
		return r.replace(r.clause.Tests[t.Arg(i)])
	}
	return r.Term(t.Arg(i))
}

func (r *Rewriter) rebuild(t *smtlib.Term) *smtlib.Term {
	if IsRead(t) {
		return r.replace(r.clause.Reads[t])
	}
	old := operands(t)
	rewritten := make([]*smtlib.Term, len(old))
	if t.IsQuantifier() {
		for i, v := range old {
			rewritten[i] = r.replace(r.clause.Tests[v])
		}
		return smtlib.NewSubstitution(old, rewritten).Apply(t)
	}
	for i := range old {
		rewritten[i] = r.Operand(t, i)
	}
	return t.With(rewritten...)
}

// Carrier rewrites a store, ite, constant array or row, with carried for the arrays that its
// cells come from.
func (r *Rewriter) Carrier(t *smtlib.Term, carried func(*smtlib.Term) *smtlib.Term) *smtlib.Term {
	args := make([]*smtlib.Term, len(t.Args()))
	for i, arg := range t.Args() {
		if Carries(t, i) {
			args[i] = carried(arg)
		} else {
			args[i] = r.Operand(t, i)
		}
	}
	return t.With(args...)
}
