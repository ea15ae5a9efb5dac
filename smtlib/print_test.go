package smtlib_test

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

var awkwardNames = []string{
	"x", "x", "x_1", "t", "t_1", "a b", "", "1st", "-1", "let", "select", "true", "and", "is-x", "a|b", `a\b`, "é", ";", "(",
	"@x", "str.len", "exp", "_", ":named", "#x1", "as", "bvadd", "\n",
}

// A termDrawer builds each term from earlier ones, which makes for much sharing.
type termDrawer struct {
	t          *rapid.T
	terms      map[*smtlib.Sort][]*smtlib.Term
	vars       []*smtlib.Term
	quantifies bool
}

var (
	byteSort = smtlib.BitVec(8)
	wideSort = smtlib.BitVec(301)
	heapSort = smtlib.Array(smtlib.Int, byteSort)
	allSorts = []*smtlib.Sort{smtlib.Bool, smtlib.Int, smtlib.Real, byteSort, wideSort, heapSort}
)

func (d *termDrawer) add(term *smtlib.Term) {
	d.terms[term.Sort()] = append(d.terms[term.Sort()], term)
}

func (d *termDrawer) of(sort *smtlib.Sort) *smtlib.Term {
	terms := d.terms[sort]
	return terms[len(terms)-1-rapid.IntRange(0, len(terms)-1).Draw(d.t, "age")]
}

func (d *termDrawer) name() string { return rapid.SampledFrom(awkwardNames).Draw(d.t, "name") }

func (d *termDrawer) number(sort *smtlib.Sort, denominator int64) *smtlib.Term {
	return smtlib.Number(big.NewRat(rapid.Int64().Draw(d.t, "number"), denominator), sort)
}

func (d *termDrawer) theory(name string, indices []int, args ...*smtlib.Term) *smtlib.Term {
	term, err := smtlib.Theory(name, indices, args...)
	if err != nil {
		d.t.Fatal(err)
	}
	return term
}

func (d *termDrawer) step() *smtlib.Term {
	boolean, integer := func() *smtlib.Term { return d.of(smtlib.Bool) }, func() *smtlib.Term { return d.of(smtlib.Int) }
	sort := rapid.SampledFrom(allSorts).Draw(d.t, "sort")
	steps := []func() *smtlib.Term{
		func() *smtlib.Term {
			if !d.quantifies {
				return smtlib.Not(boolean())
			}
			bind := rapid.SampledFrom([]func([]*smtlib.Term, *smtlib.Term) *smtlib.Term{smtlib.Forall, smtlib.Exists}).Draw(d.t, "binder")
			return bind([]*smtlib.Term{rapid.SampledFrom(d.vars).Draw(d.t, "bound")}, boolean())
		},
		func() *smtlib.Term { return smtlib.And(boolean(), smtlib.Not(boolean()), boolean()) },
		func() *smtlib.Term { return smtlib.Or(boolean(), boolean()) },
		func() *smtlib.Term { return smtlib.Eq(d.of(sort), d.of(sort)) },
		func() *smtlib.Term { return smtlib.Distinct(d.of(sort), d.of(sort), d.of(sort)) },
		func() *smtlib.Term { return smtlib.Ite(boolean(), d.of(sort), d.of(sort)) },
		func() *smtlib.Term { return smtlib.Lt(integer(), smtlib.Div(integer(), integer())) },
		func() *smtlib.Term { return smtlib.Add(integer(), smtlib.Mul(d.number(smtlib.Int, 1), integer())) },
		func() *smtlib.Term { return smtlib.Le(d.of(smtlib.Real), d.number(smtlib.Real, 6)) },
		func() *smtlib.Term { return smtlib.Store(d.of(heapSort), integer(), d.of(byteSort)) },
		func() *smtlib.Term { return smtlib.Select(d.of(heapSort), smtlib.Mod(integer(), integer())) },
		func() *smtlib.Term { return smtlib.ConstArray(heapSort, d.number(byteSort, 1)) },
		func() *smtlib.Term { return d.theory("bvsub", nil, d.of(wideSort), d.number(wideSort, 1)) },
		func() *smtlib.Term { return d.theory("extract", []int{9, 2}, d.of(wideSort)) },
		func() *smtlib.Term { return d.theory("bv2nat", nil, d.of(byteSort)) },
		func() *smtlib.Term { return d.theory("-", nil, d.of(smtlib.Real), integer()) },
		func() *smtlib.Term {
			return smtlib.Apply(smtlib.NewFunc(d.name(), []*smtlib.Sort{sort}, smtlib.Bool), d.of(sort))
		},
	}
	return steps[rapid.IntRange(0, len(steps)-1).Draw(d.t, "step")]()
}

func formulas(quantifies bool) *rapid.Generator[*smtlib.Term] {
	return rapid.Custom(func(t *rapid.T) *smtlib.Term {
		d := &termDrawer{t: t, terms: map[*smtlib.Sort][]*smtlib.Term{}, quantifies: quantifies}
		for _, sort := range slices.Concat(allSorts, allSorts[:2]) {
			d.vars = append(d.vars, smtlib.NewVar(d.name(), sort))
			d.add(d.vars[len(d.vars)-1])
		}
		for range rapid.IntRange(10, 60).Draw(t, "steps") {
			d.add(d.step())
		}
		return smtlib.Or(d.terms[smtlib.Bool]...)
	})
}

// alike reports whether a and b differ only in their bound variables, which bound pairs up.
func alike(a, b *smtlib.Term, bound [][2]*smtlib.Term, known map[[2]*smtlib.Term]bool) bool {
	if a.Op() == smtlib.OpVar {
		for _, pair := range slices.Backward(bound) {
			if pair[0] == a || pair[1] == b {
				return pair == [2]*smtlib.Term{a, b}
			}
		}
	}
	switch {
	case known[[2]*smtlib.Term{a, b}]:
		return true
	case len(a.Args()) == 0:
		return a == b
	case a.Op() != b.Op() || a.Func() != b.Func() || a.Sort() != b.Sort() || len(a.Args()) != len(b.Args()):
		return false
	case a.IsQuantifier():
		bound = append(slices.Clip(bound), [2]*smtlib.Term{a.Arg(0), b.Arg(0)})
		return alike(a.Body(), b.Body(), bound, map[[2]*smtlib.Term]bool{})
	}
	known[[2]*smtlib.Term{a, b}] = true
	return slices.EqualFunc(a.Args(), b.Args(), func(a, b *smtlib.Term) bool { return alike(a, b, bound, known) })
}

func TestPrintedTermsAreReadBack(t *testing.T) {
	for _, quantifies := range []bool{false, true} {
		rapid.Check(t, func(t *rapid.T) {
			formula := formulas(quantifies).Draw(t, "formula")
			printer := smtlib.NewPrinter(rapid.SampledFrom([]smtlib.Style{smtlib.StyleZ3, smtlib.StyleStandard, smtlib.StyleQuery}).Draw(t, "style"))
			printer.Declare(formula)
			text := printer.Term(formula)
			exprs, err := smtlib.Parse(text)
			if err != nil {
				t.Fatal(err)
			}
			back, err := printer.Scope().Term(exprs[0])
			if err != nil {
				t.Fatal(err)
			}
			if !quantifies && back != formula || !alike(formula, back, nil, map[[2]*smtlib.Term]bool{}) {
				t.Fatalf("printed %s\nread    %s", text, printer.Term(back))
			}
		})
	}
}

func TestZ3ReadsPrintedTerms(t *testing.T) {
	for style, logic := range map[smtlib.Style]string{
		smtlib.StyleZ3: "(set-logic HORN)", smtlib.StyleStandard: "(set-logic ALL)", smtlib.StyleQuery: "",
	} {
		var script strings.Builder
		script.WriteString(logic)
		for seed := range 60 {
			formula, printer := formulas(true).Example(seed), smtlib.NewPrinter(style)
			script.WriteString("(push)" + printer.Declare(formula) + "(define-fun |the formula| () Bool " + printer.Term(formula) + ")(pop)\n")
		}
		if answers := testkit.Z3(t, script.String()+"(check-sat)"); !slices.Equal(answers, []string{"sat"}) {
			t.Errorf("Z3 answered %v", answers)
		}
	}
}

func TestSharedTermsTakeLinearWork(t *testing.T) {
	const levels = 100
	x, y, z := smtlib.NewVar("x", smtlib.Int), smtlib.NewVar("y", smtlib.Int), smtlib.NewVar("z", smtlib.Int)
	sum, all, some := x, smtlib.Lt(x, z), smtlib.Le(x, z)
	for range levels {
		sum = smtlib.Add(sum, sum)
		all, some = smtlib.Forall([]*smtlib.Term{y}, smtlib.Or(all, some, smtlib.Lt(x, y))),
			smtlib.Exists([]*smtlib.Term{y}, smtlib.And(all, some, smtlib.Le(x, y)))
	}
	for _, term := range []*smtlib.Term{sum, all} {
		// Each quantifier would capture y.
		term = smtlib.NewSubstitution([]*smtlib.Term{x}, []*smtlib.Term{y}).Apply(term)
		if free := smtlib.FreeVars(term); !slices.Contains(free, y) || slices.Contains(free, x) {
			t.Errorf("the free variables are %v", free)
		}
		if length := len(term.String()); length > 200*levels {
			t.Errorf("%d levels take %d bytes", levels, length)
		}
	}
}

func TestSubstitutionSparesBoundVariables(t *testing.T) {
	x, y := smtlib.NewVar("x", smtlib.Int), smtlib.NewVar("y", smtlib.Int)
	inner := smtlib.Exists([]*smtlib.Term{x}, smtlib.Lt(x, y))
	term := smtlib.And(smtlib.Le(x, y), inner, smtlib.Forall([]*smtlib.Term{y}, inner))
	got := smtlib.NewSubstitution([]*smtlib.Term{x, y}, []*smtlib.Term{smtlib.Integer(1), x}).Apply(term).String()
	if want := "(and (<= 1 x) (exists ((x_1 Int)) (< x_1 x)) (forall ((y Int)) (exists ((x_1 Int)) (< x_1 y))))"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
