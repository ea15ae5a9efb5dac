package slice

// Copying and equating tie argument positions and variables into classes. A class is uniform if
// one value, given to all its members in all clauses, makes true every literal that mentions a
// member: these are equalities between members, and comparisons with constants that agree with
// each other. Such a class never stops a derivation, so its positions and literals can go.

import (
	"cmp"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A demand is what the clauses ask of the one value of a class.
type demand struct {
	mixed  bool         // The class is not uniform.
	values peel.Range   // This is for a number.
	value  *smtlib.Term // This is for any other sort: a ground term, or nil.
}

// classes are disjoint sets, each with a demand at its representative.
type classes struct {
	sets    *unionfind.Sets
	demands []demand
}

func (c *classes) add(d demand) int {
	c.demands = append(c.demands, d)
	return c.sets.Add()
}

func (c *classes) of(element int) *demand { return &c.demands[c.sets.Find(element)] }

func (c *classes) join(x, y int) {
	a, b := c.of(x), c.of(y)
	if c.sets.Union(x, y) {
		both := demand{values: a.values.Intersect(b.values), value: cmp.Or(a.value, b.value)}
		both.mixed = a.mixed || b.mixed || b.value != nil && b.value != both.value || both.values.IsEmpty()
		*c.of(x) = both
	}
}

// A copyTracer adds one clause to the classes.
type copyTracer struct {
	classes
	elements map[*smtlib.Term]int // of variables
	seen     map[signedFormula]bool
	literals []classLiteral
	opaque   []*smtlib.Term // their variables are used in other ways
}

type signedFormula struct {
	formula  *smtlib.Term
	positive bool
}

type classLiteral struct {
	signedFormula
	class int
}

func sliceUniformArguments(system *chc.System) *pass.Step {
	first, count := slotNumbers(system)
	literals := make([][]classLiteral, len(system.Clauses))
	tracer := copyTracer{classes: classes{unionfind.New(count), make([]demand, count)}, elements: map[*smtlib.Term]int{}}
	for i, c := range system.Clauses {
		clear(tracer.elements)
		tracer.seen, tracer.literals, tracer.opaque = map[signedFormula]bool{}, nil, nil
		for _, atom := range c.Atoms() {
			base := first[atom.Pred]
			for j, arg := range atom.Args {
				tracer.equate(base+j, arg)
			}
		}
		tracer.trace(signedFormula{c.Constraint, true})
		for _, v := range smtlib.FreeVars(tracer.opaque...) {
			tracer.equate(tracer.add(demand{mixed: true}), v)
		}
		literals[i] = tracer.literals
	}
	trimmed := trim.Without(system, func(s trim.Slot) bool { return !tracer.of(first[s.Pred] + s.Index).mixed })
	if trimmed == nil {
		return nil
	}
	for i, c := range system.Clauses {
		satisfied := map[signedFormula]*smtlib.Term{}
		for _, literal := range literals[i] {
			if !tracer.of(literal.class).mixed {
				satisfied[literal.signedFormula] = smtlib.Boolean(literal.positive)
			}
		}
		trimmed.Add(c, replaceLiterals(signedFormula{c.Constraint, true}, satisfied))
	}
	return trimmed.Step(system)
}

// equate asks that the value of class be that of term.
func (t *copyTracer) equate(class int, term *smtlib.Term) {
	switch {
	case term.Op() == smtlib.OpVar:
		if element, known := t.elements[term]; known {
			t.join(class, element)
		} else {
			t.elements[term] = class
		}
	case term.Op() == smtlib.OpNumber && term.Sort().Kind() != smtlib.KindBitVec:
		t.join(class, t.add(demand{values: peel.Point(term.Number())}))
	case term.IsGround() && term.Sort() != smtlib.Int && term.Sort() != smtlib.Real:
		t.join(class, t.add(demand{value: term}))
	default:
		t.of(class).mixed, t.opaque = true, append(t.opaque, term)
	}
}

func (t *copyTracer) trace(f signedFormula) {
	if t.seen[f] {
		return
	}
	t.seen[f] = true
	if parts := f.parts(); parts != nil {
		for _, part := range parts {
			t.trace(part)
		}
		return
	}
	class, literal := t.add(demand{}), f.formula
	if !f.positive {
		literal = smtlib.Not(literal)
	}
	if v, values := peel.Bound(literal); v != nil {
		t.join(class, t.add(demand{values: values}))
		t.equate(class, v)
	} else if f.formula.Op() == smtlib.OpVar {
		t.of(class).value = smtlib.Boolean(f.positive)
		t.equate(class, f.formula)
	} else if f.formula.Op() == smtlib.OpEq && f.positive {
		t.equate(class, f.formula.Arg(0))
		t.equate(class, f.formula.Arg(1))
	} else {
		t.opaque = append(t.opaque, f.formula)
		return
	}
	t.literals = append(t.literals, classLiteral{f, class})
}

// parts returns the operands of a not, and or or, and nil for any other formula.
func (f signedFormula) parts() []signedFormula {
	var parts []signedFormula
	if op := f.formula.Op(); op == smtlib.OpNot || op == smtlib.OpAnd || op == smtlib.OpOr {
		for _, arg := range f.formula.Args() {
			parts = append(parts, signedFormula{arg, f.positive != (op == smtlib.OpNot)})
		}
	}
	return parts
}

func replaceLiterals(f signedFormula, replaced map[signedFormula]*smtlib.Term) *smtlib.Term {
	if result := replaced[f]; result != nil {
		return result
	}
	parts := f.parts()
	if parts == nil || len(replaced) == 0 {
		return f.formula
	}
	args := make([]*smtlib.Term, len(parts))
	for i, part := range parts {
		args[i] = replaceLiterals(part, replaced)
	}
	replaced[f] = f.formula.With(args...)
	return replaced[f]
}
