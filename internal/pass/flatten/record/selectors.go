package record

// Selectors of datatypes with several constructors. Z3's Horn solver gives up on a clause with
// one, since its value on another constructor is unspecified. Where the constructor is certain,
// an equation with it names the fields instead.

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// NameFields replaces each conjunct is-C(t) by t = C(x, ...), and the selectors of C on t by the
// new variables. It returns c if that removes no selector.
func NameFields(c *chc.Clause) *chc.Clause {
	n := &fieldNamer{tested: map[*smtlib.Term]*smtlib.Func{}, fields: map[*smtlib.Term][]*smtlib.Term{}, done: map[*smtlib.Term]*smtlib.Term{}}
	conjuncts := smtlib.Conjuncts(c.Constraint)
	for _, conjunct := range conjuncts {
		if value, constructor := certainConstructor(conjunct); constructor != nil && n.tested[value] == nil {
			n.tested[value] = constructor
		}
	}
	if len(n.tested) == 0 {
		return c
	}
	named := c.Map(n.restate)
	if len(n.fields) == 0 {
		return c
	}
	for i, conjunct := range conjuncts {
		conjuncts[i] = n.restate(conjunct)
		if value, constructor := certainConstructor(conjunct); n.fields[value] != nil && constructor == n.tested[value] {
			conjuncts[i] = smtlib.Eq(n.restate(value), smtlib.Apply(constructor, n.fields[value]...))
		}
	}
	named.Constraint = smtlib.And(conjuncts...)
	return named
}

// certainConstructor returns the constructor that formula says a value has, if it says just that.
func certainConstructor(formula *smtlib.Term) (value *smtlib.Term, constructor *smtlib.Func) {
	test := formula
	if formula.Op() == smtlib.OpNot {
		test = formula.Arg(0)
	}
	if test.Op() != smtlib.OpApply || test.Func().Kind() != smtlib.FuncTester {
		return nil, nil
	}
	value, constructor = test.Arg(0), test.Func().Constructor()
	switch both := value.Sort().Constructors(); {
	case test == formula:
		return value, constructor
	case len(both) != 2:
		return nil, nil
	case constructor == both[0]:
		return value, both[1]
	default:
		return value, both[0]
	}
}

type fieldNamer struct {
	tested map[*smtlib.Term]*smtlib.Func
	fields map[*smtlib.Term][]*smtlib.Term
	done   map[*smtlib.Term]*smtlib.Term
}

func (n *fieldNamer) restate(t *smtlib.Term) *smtlib.Term {
	if len(t.Args()) == 0 || t.IsQuantifier() {
		return t
	}
	if t.Op() == smtlib.OpApply && t.Func().Kind() == smtlib.FuncSelector && n.tested[t.Arg(0)] == t.Func().Constructor() {
		return n.field(t.Arg(0), t.Func())
	}
	if n.done[t] == nil {
		args := make([]*smtlib.Term, len(t.Args()))
		for i, arg := range t.Args() {
			args[i] = n.restate(arg)
		}
		n.done[t] = t.With(args...)
	}
	return n.done[t]
}

func (n *fieldNamer) field(value *smtlib.Term, wanted *smtlib.Func) (field *smtlib.Term) {
	n.restate(value) // It may hold selectors whose fields need names too.
	for i, selector := range wanted.Constructor().Selectors() {
		if len(n.fields[value]) == i {
			n.fields[value] = append(n.fields[value], smtlib.NewVar(selector.Name()+"_value", selector.Result()))
		}
		if selector == wanted {
			field = n.fields[value][i]
		}
	}
	return field
}
