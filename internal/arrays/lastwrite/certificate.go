package lastwrite

// The certificate of a split. It states the invariants as definitions, and then runs through each
// clause in the order of its accesses and calls: each is checked before it is assumed.

import (
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

type certifier struct {
	*Result
	script            *certificate.Script
	contexts, support map[*chc.Predicate]*smtlib.Func
	lastWrites        map[flow.Position]*smtlib.Func
	passes            map[passage]*smtlib.Func
	labels            map[*flow.Write]*smtlib.Term
	blocks            map[*flow.Access]*Block // of the families that divide
}

// Certify writes the obligations that prove the partitions of the families that divide.
func (r *Result) Certify(script *certificate.Script) {
	c := &certifier{
		Result: r, script: script,
		lastWrites: map[flow.Position]*smtlib.Func{}, passes: map[passage]*smtlib.Func{},
		labels: map[*flow.Write]*smtlib.Term{}, blocks: map[*flow.Access]*Block{},
	}
	r.Flow.Certify(script)
	if r.certifyLinked != nil {
		r.certifyLinked(script)
	}
	script.Heading("Split: facts about addresses, for each call of a summary and for each predicate.")
	c.contexts, c.support = c.defineFacts("context.", r.Contexts), c.defineFacts("support.", r.Support)
	for _, p := range r.Partitions {
		if p.Divides() && !p.isByLemmas {
			c.defineFamily(p)
		}
	}
	for _, clause := range r.Flow.Clauses {
		script.Scope(fmt.Sprintf("The clause at %s", clause.Pos), func() { c.certifyClause(clause) })
	}
}

func (c *certifier) defineFacts(prefix string, facts map[*chc.Predicate]*invariant.Facts) map[*chc.Predicate]*smtlib.Func {
	funcs := map[*chc.Predicate]*smtlib.Func{}
	for _, pred := range c.Flow.System.Predicates {
		if f := facts[pred]; f != nil && f.Formula() != smtlib.True {
			funcs[pred] = c.script.Define(prefix+pred.Name, c.Vocabularies[pred].Params, f.Formula())
		}
	}
	return funcs
}

func holdsOf(funcs map[*chc.Predicate]*smtlib.Func, atom chc.Atom) *smtlib.Term {
	if f := funcs[atom.Pred]; f != nil {
		return smtlib.Apply(f, atom.Args...)
	}
	return smtlib.True
}

func (c *certifier) defineFamily(p *Partition) {
	heading := []string{fmt.Sprintf("Split: the last write lw of each cell of %s. 0 is none, -N is input N of a summary.", p.Family.Name)}
	for i, block := range p.Blocks {
		for _, write := range block.Writes {
			c.labels[write] = smtlib.Integer(int64(len(c.labels) + 1))
			heading = append(heading, fmt.Sprintf("%d is the write at %s, in block %d.", len(c.labels), write.Pos(), i+1))
		}
		for _, access := range block.Accesses {
			c.blocks[access] = block
		}
	}
	c.script.Heading(heading...)
	demanded := c.Flow.Demanded(p.Family.Accesses)
	for _, position := range p.Family.Positions {
		if demanded[position] {
			c.definePosition(p, position)
		}
	}
}

func (c *certifier) definePosition(p *Partition, position flow.Position) {
	name := fmt.Sprintf("%s.%d", position.Pred.Name, position.Arg+1)
	params := slices.Concat(c.Vocabularies[position.Pred].Params, c.ghostCell(position.Sort(), false))
	label := smtlib.NewVar("lw", smtlib.Int)
	cases := []*smtlib.Term{smtlib.Eq(label, unwritten)}
	for _, write := range p.Family.Writes {
		cases = append(cases, smtlib.And(smtlib.Eq(label, c.labels[write]), p.Footprint(write, position)))
	}
	c.lastWrites[position] = c.script.Define("last-write."+name, append(slices.Clip(params), label), smtlib.Or(cases...))
	for _, input := range c.inputsFeeding(position) {
		key, origin := passage{position, input}, c.ghostCell(position.Pred.Sorts[input], true)
		if passes := p.passages[key].Formula(); passes != smtlib.False {
			c.passes[key] = c.script.Define(fmt.Sprintf("passes.%s.from.%d", name, input+1), slices.Concat(params, origin), passes)
		}
	}
}

// inputsFeeding returns the inputs of a summary whose cells may reach the given output.
func (r *Result) inputsFeeding(output flow.Position) []int {
	if r.Flow.IsInput(output) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.Flow.Inputs(output.Pred)), func(input int) bool {
		return r.Flow.FamilyAt(flow.Position{Pred: output.Pred, Arg: input}) != r.Flow.FamilyAt(output)
	})
}

func (c *certifier) certifyClause(clause *flow.Clause) {
	pure := purify(clause)
	c.script.Assume(holdsOf(c.contexts, clause.Head))
	// Only an access or a call needs the clause without what its accesses return.
	careful := slices.ContainsFunc(clause.Accesses, func(a *flow.Access) bool { return c.blocks[a] != nil }) ||
		slices.ContainsFunc(clause.Body, func(atom chc.Atom) bool { return c.Flow.IsSummary(atom.Pred) })
	var accesses []*flow.Access
	if careful {
		c.script.Assume(pure.constraint)
		accesses = clause.Accesses
	}
	for stage := 0; ; stage++ {
		for ; len(accesses) > 0 && accesses[0].Stage <= stage; accesses = accesses[1:] {
			c.checkAccess(accesses[0], pure.guard(accesses[0]))
			c.script.Assume(pure.isRight(accesses[0]))
		}
		if stage == len(clause.Order) {
			break
		}
		atom := clause.Body[clause.Order[stage]]
		c.script.Check("The call of "+atom.Pred.Name+" is within its context.", holdsOf(c.contexts, atom))
		c.checkSinks(clause, clause.Order[stage])
		c.script.Assume(holdsOf(c.support, atom))
	}
	if !clause.IsQuery() {
		c.script.Assume(clause.Constraint)
		c.script.Check("The support of "+clause.Head.Pred.Name+" is established.", holdsOf(c.support, clause.Head))
		c.checkSinks(clause, flow.Head)
	}
}

func (c *certifier) checkAccess(a *flow.Access, guard *smtlib.Term) {
	block := c.blocks[a]
	if block == nil {
		return
	}
	kind, cell := "read", []*smtlib.Term{a.Index}
	if a.Index == nil {
		kind, cell = "test", c.ghostCell(a.Array.Sort(), false)
	}
	l := c.newLabelling(a.Clause, false)
	label := l.label(a.Array, cell)
	own := []*smtlib.Term{smtlib.Eq(label, unwritten)}
	for _, write := range block.Writes {
		own = append(own, smtlib.Eq(label, c.labels[write]))
	}
	c.script.Check(fmt.Sprintf("The %s at %s sees only its own block.", kind, a.Pos()), smtlib.Or(own...), guard, smtlib.And(l.known...))
}

func (c *certifier) checkSinks(clause *flow.Clause, index int) {
	for _, place := range clause.Sinks {
		position := clause.Position(place)
		if place.Atom != index || c.lastWrites[position] == nil {
			continue
		}
		cell := c.ghostCell(position.Sort(), false)
		args := slices.Concat(clause.Atom(index).Args, cell)
		l := c.newLabelling(clause, index == flow.Head)
		label := l.label(clause.At(place), cell)
		cases := []*smtlib.Term{smtlib.Apply(c.lastWrites[position], append(slices.Clip(args), label)...)}
		for _, input := range c.inputsFeeding(position) {
			if passes := c.passes[passage{position, input}]; passes != nil {
				origin := c.ghostCell(position.Pred.Sorts[input], true)
				cases = append(cases, smtlib.And(smtlib.Eq(label, inputLabel(input)), smtlib.Apply(passes, slices.Concat(args, origin)...)))
			}
		}
		claim := fmt.Sprintf("The last writes of argument %d of %s are as stated.", position.Arg+1, position.Pred.Name)
		c.script.Check(claim, smtlib.Or(cases...), smtlib.And(l.known...))
	}
}
