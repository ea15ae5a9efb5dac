package closedform

// From clauses to paths. A front end may define the next state under guards, as in
// (or (not b) (= y 1)). Splitting into cases lets the simplifier substitute such definitions.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

// The bounds on the paths of a loop, and on the cases that are looked at to find them.
const (
	maxPaths = 16
	maxCases = 128
)

// A Loop is a set of clauses that lead from one predicate to itself.
type Loop struct {
	// State has a variable for each argument.
	State []term
	// Facts hold of every state at which a round starts.
	Facts []term
	// Clauses have one body atom each. A head may have further arguments, whose values in each round
	// the Form reports.
	Clauses []*chc.Clause
	// Escape returns a formula over State under which false is derivable. It may be nil.
	Escape func() term
}

// A Path is one way through a round.
type Path struct {
	// Clause is the index of the clause that it is a case of.
	Clause int
	// Head has the arguments of that clause's head.
	Head  []term
	guard []term
}

// paths returns false if the loop has too many, or a choice that is not understood.
func (e *Engine) paths(loop *Loop) (paths []Path, ok bool) {
	for i, c := range loop.Clauses {
		cases, isComplete := e.cases(Bind(c, 0, loop.State), loop)
		if !isComplete || len(paths)+len(cases) > maxPaths {
			return nil, false
		}
		for _, c := range cases {
			path, isFeasible := e.underFacts(loop, Path{i, c.Head.Args, smtlib.Conjuncts(c.Constraint)})
			if !isFeasible {
				continue
			}
			path, ok = e.freeChoices(loop, path)
			if !ok {
				return nil, false
			}
			paths = append(paths, path)
		}
	}
	return paths, true
}

// Cases returns cases of a clause over the state of a loop, in which its local variables are
// substituted as far as they are defined. Where there are too many it leaves some out.
func (e *Engine) Cases(c *chc.Clause, loop *Loop) []*chc.Clause {
	cases, _ := e.cases(c, loop)
	return cases
}

func (e *Engine) cases(whole *chc.Clause, loop *Loop) (cases []*chc.Clause, isComplete bool) {
	pending := []*chc.Clause{whole}
	for tried := 0; len(pending) > 0 && tried < maxCases && len(cases) <= maxPaths && !e.budget.Exhausted(); tried++ {
		c := e.simplified(pending[0], loop)
		pending = pending[1:]
		if c == nil {
			continue
		}
		if split := casesOf(c, loop.State); split != nil {
			pending = append(split, pending...)
		} else {
			cases = append(cases, c)
		}
	}
	return cases, len(pending) == 0
}

// Bind returns a copy of c over new variables, in which body atom number at has the given arguments.
func Bind(c *chc.Clause, at int, args []term) *chc.Clause {
	vars, value := c.Vars(), map[term]term{}
	for i, arg := range c.Body[at].Args {
		if arg.Op() == smtlib.OpVar && value[arg] == nil {
			value[arg] = args[i]
		}
	}
	bound := c.Map(smtlib.NewSubstitution(vars, cells.Map(vars, func(v term) term {
		if value[v] == nil {
			return smtlib.NewVar(v.Name(), v.Sort())
		}
		return value[v]
	})).Apply)
	conjuncts := []term{bound.Constraint}
	for i, arg := range bound.Body[at].Args {
		conjuncts = append(conjuncts, smtlib.Eq(args[i], arg))
	}
	bound.Constraint, bound.Body[at].Args = smtlib.And(conjuncts...), args
	return bound
}

// simplified lets the simplifier see the values that the facts fix.
func (e *Engine) simplified(c *chc.Clause, loop *Loop) *chc.Clause {
	values := slices.DeleteFunc(slices.Clone(loop.Facts), func(fact term) bool { return !fixesValue(fact) })
	c = simplify.Clause(assuming(c, smtlib.And(values...)))
	if c == nil {
		return nil
	}
	return c.Map(e.Substitute(c.Body[0].Args, loop.State))
}

// Is returns the fact that a variable has the value of a literal, in the form that a Loop can use.
func Is(v, literal term) term {
	switch literal {
	case smtlib.True:
		return v
	case smtlib.False:
		return smtlib.Not(v)
	}
	return smtlib.Eq(v, literal)
}

func fixesValue(fact term) bool {
	if fact.Op() == smtlib.OpEq {
		return fact.Arg(0).Op() == smtlib.OpVar && fact.Arg(1).IsLiteral()
	}
	return fact.Op() == smtlib.OpVar || fact.Op() == smtlib.OpNot && fact.Arg(0).Op() == smtlib.OpVar
}

func assuming(c *chc.Clause, condition term) *chc.Clause {
	narrower := *c
	narrower.Constraint = smtlib.And(condition, c.Constraint)
	return &narrower
}

// casesOf splits at a disjunction that may define a local variable. It returns nil if there is none.
func casesOf(c *chc.Clause, state []term) []*chc.Clause {
	isLocal := func(t term) bool { return t.Op() == smtlib.OpVar && !slices.Contains(state, t) }
	var pivot term
	for _, conjunct := range smtlib.Conjuncts(c.Constraint) {
		var flag, definition term
		smtlib.Walk(func(t term) bool {
			switch {
			case flag == nil && isLocal(t):
				flag = t
			case definition == nil && t.Op() == smtlib.OpEq && slices.ContainsFunc(t.Args(), isLocal):
				definition = t
			}
			return !t.IsQuantifier() && !slices.ContainsFunc(t.Args(), func(arg term) bool { return arg.Sort() != smtlib.Bool })
		}, conjunct)
		disjuncts := smtlib.Disjuncts(conjunct)
		switch {
		case flag != nil:
			return []*chc.Clause{assuming(c, flag), assuming(c, smtlib.Not(flag))}
		case pivot != nil || definition == nil:
		case conjunct.Op() == smtlib.OpIte:
			pivot = conjunct.Arg(0)
		case len(disjuncts) > 1:
			pivot = disjuncts[0]
		}
	}
	if pivot == nil {
		return nil
	}
	return []*chc.Clause{assuming(c, pivot), assuming(c, smtlib.Not(pivot))}
}

// underFacts drops from a path what the facts decide. It returns false if they contradict it.
func (e *Engine) underFacts(loop *Loop, p Path) (Path, bool) {
	if e.Proves("The path is never taken.", with(loop.Facts, p.guard...), smtlib.False) {
		return p, false
	}
	p.guard = without(p.guard, e.Follow("The facts imply a condition of the loop.", loop.Facts, p.guard))
	p.guard = smtlib.Conjuncts(smtlib.And(cells.Map(p.guard, e.Resolve(loop.Facts, p.guard...))...))
	p.Head = cells.Map(p.Head, e.Resolve(with(loop.Facts, p.guard...), p.Head...))
	return p, true
}

// Ranges returns, for each mod of a sum of arguments, the guesses that it does not wrap around, be
// the result read with a sign or without.
func (e *Engine) Ranges(loop *Loop) (guesses []term) {
	for _, c := range loop.Clauses {
		c = e.simplified(Bind(c, 0, loop.State), loop)
		if c == nil {
			continue
		}
		smtlib.Walk(func(t term) bool {
			if isWrap(t) && !t.HasArray() && len(without(smtlib.FreeVars(t), loop.State)) == 0 {
				operand, half := t.Arg(0), e.Normal(smtlib.Div(t.Arg(1), smtlib.Integer(2)))
				guesses = append(guesses, smtlib.Le(zero, operand), smtlib.Lt(operand, t.Arg(1)), smtlib.Lt(operand, half))
			}
			return !t.IsQuantifier()
		}, c.Terms()...)
	}
	return smtlib.Conjuncts(smtlib.And(guesses...))
}
