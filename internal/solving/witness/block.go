package witness

// The body of a clause with its unfolded predicates written out, in a size that is linear in the
// clauses where those are linear.

import (
	"context"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type block struct {
	*cut
	ctx    context.Context
	copies *int // of clauses, in all blocks
	// shared says of each meeting point that it is derived if it is needed.
	shared []*smtlib.Term
}

// meetingPoints holds one atom for each predicate with several users. A path through the unfolded
// predicates passes it at most once, so all paths can share it.
type meetingPoints map[*chc.Predicate]*goal

func (b *block) body(c *chc.Clause, points meetingPoints) *smtlib.Term {
	conditions := []*smtlib.Term{c.Constraint}
	for _, atom := range c.Body {
		if b.unfolded[atom.Pred] {
			conditions = append(conditions, b.derived(atom, points))
			points = meetingPoints{} // A further atom starts a path of its own.
		} else {
			conditions = append(conditions, b.model[atom.Pred].At(atom.Args))
		}
	}
	return smtlib.And(conditions...)
}

func (b *block) derived(atom chc.Atom, points meetingPoints) *smtlib.Term {
	if b.uses[atom.Pred] == 1 {
		return b.byAnyClause(atom, points)
	}
	g := points[atom.Pred]
	if g == nil {
		g = &goal{needed: smtlib.NewVar("needed", smtlib.Bool), args: argumentsOf(atom.Pred)}
		points[atom.Pred] = g
		derived := b.byAnyClause(chc.Atom{Pred: atom.Pred, Args: g.args}, points)
		b.shared = append(b.shared, smtlib.Implies(g.needed, derived))
	}
	return smtlib.And(g.needed, equal(g.args, atom.Args))
}

func (b *block) byAnyClause(atom chc.Atom, points meetingPoints) *smtlib.Term {
	var cases []*smtlib.Term
	for _, c := range b.deriving[atom.Pred] {
		*b.copies++
		if *b.copies > maxChoices || b.ctx.Err() != nil {
			return smtlib.True
		}
		copied, _ := copyDeriving(c, atom.Args)
		cases = append(cases, b.body(copied, points))
	}
	return smtlib.Or(cases...)
}

func argumentsOf(p *chc.Predicate) []*smtlib.Term {
	args := make([]*smtlib.Term, len(p.Sorts))
	for i, sort := range p.Sorts {
		args[i] = smtlib.NewVar("x", sort)
	}
	return args
}

// copyDeriving returns a copy of c whose constraint also says that its head has args, and the new
// variables that it uses.
func copyDeriving(c *chc.Clause, args []*smtlib.Term) (copied *chc.Clause, locals []*smtlib.Term) {
	values := map[*smtlib.Term]*smtlib.Term{}
	for i, arg := range c.Head.Args {
		if arg.Op() == smtlib.OpVar {
			values[arg] = args[i]
		}
	}
	vars := c.Vars()
	for _, v := range vars {
		if values[v] == nil {
			values[v] = smtlib.NewVar(v.Name(), v.Sort())
			locals = append(locals, values[v])
		}
	}
	copied = c.Map(smtlib.NewSubstitution(vars, valuesOf(vars, values)).Apply)
	copied.Constraint = smtlib.And(equal(args, copied.Head.Args), copied.Constraint)
	return copied, locals
}
