package slice

// Copying and equating tie argument positions and variables into classes. A class is uniform if
// one value, given to all its members in all clauses, makes true every literal that mentions a
// member: these are equalities between members, and comparisons with constants that agree with
// each other. Such a class never stops a derivation, so its positions and literals can go.

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/peel"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A copyClass is a node of a union-find structure. The root holds what is asked of the value.
type copyClass struct {
	parent *copyClass
	mixed  bool         // the class is not uniform
	values peel.Range   // for a number
	value  *smtlib.Term // for any other sort: a ground term, or nil
}

func (c *copyClass) root() *copyClass {
	for ; c.parent != nil; c = c.parent {
		if c.parent.parent != nil {
			c.parent = c.parent.parent
		}
	}
	return c
}

func (c *copyClass) join(other *copyClass) {
	c, other = c.root(), other.root()
	if c == other {
		return
	}
	other.parent, c.values = c, c.values.Intersect(other.values)
	if c.value == nil {
		c.value = other.value
	}
	c.mixed = c.mixed || other.mixed || other.value != nil && other.value != c.value || c.values.IsEmpty()
}

// A copyTracer adds one clause to the classes.
type copyTracer struct {
	classes  map[*smtlib.Term]*copyClass // of variables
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
	class *copyClass
}

func sliceUniformArguments(system *chc.System) *pass.Step {
	first, count := slotNumbers(system)
	slots := make([]copyClass, count)
	literals := make([][]classLiteral, len(system.Clauses))
	tracer := copyTracer{classes: map[*smtlib.Term]*copyClass{}}
	for i, c := range system.Clauses {
		clear(tracer.classes)
		tracer.seen, tracer.literals, tracer.opaque = map[signedFormula]bool{}, nil, nil
		for _, atom := range c.Atoms() {
			base := first[atom.Pred]
			for j, arg := range atom.Args {
				tracer.equate(&slots[base+j], arg)
			}
		}
		tracer.trace(signedFormula{c.Constraint, true})
		for _, v := range smtlib.FreeVars(tracer.opaque...) {
			tracer.classOf(v).root().mixed = true
		}
		literals[i] = tracer.literals
	}
	trimmed := trim.Without(system, func(s trim.Slot) bool { return !slots[first[s.Pred]+s.Index].root().mixed })
	if trimmed == nil {
		return nil
	}
	for i, c := range system.Clauses {
		satisfied := map[signedFormula]*smtlib.Term{}
		for _, literal := range literals[i] {
			if !literal.class.root().mixed {
				satisfied[literal.signedFormula] = smtlib.Boolean(literal.positive)
			}
		}
		trimmed.Add(c, replaceLiterals(signedFormula{c.Constraint, true}, satisfied))
	}
	return trimmed.Step(system)
}

func (t *copyTracer) classOf(v *smtlib.Term) *copyClass {
	if t.classes[v] == nil {
		t.classes[v] = &copyClass{}
	}
	return t.classes[v]
}

// equate asks that the value of class be that of term.
func (t *copyTracer) equate(class *copyClass, term *smtlib.Term) {
	switch {
	case term.Op() == smtlib.OpVar:
		if known := t.classes[term]; known != nil {
			class.join(known)
		} else {
			t.classes[term] = class
		}
	case term.Op() == smtlib.OpNumber && term.Sort().Kind() != smtlib.KindBitVec:
		class.join(&copyClass{values: peel.Point(term.Number())})
	case term.IsGround() && term.Sort() != smtlib.Int && term.Sort() != smtlib.Real:
		class.join(&copyClass{value: term})
	default:
		class.root().mixed, t.opaque = true, append(t.opaque, term)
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
	class := &copyClass{}
	if v, values := peel.Bound(f.formula, f.positive); v != nil {
		class.join(&copyClass{values: values})
		t.equate(class, v)
	} else if f.formula.Op() == smtlib.OpVar {
		class.value = smtlib.Boolean(f.positive)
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
