package transform

// What the tests of single steps share: they compare the shape of the output, and let Z3 check
// each witness that is carried back against the input.

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A reduction is a system in the notation of readSketch, and what a pass must make of it.
type reduction struct {
	name, sketch string
	sat          bool
	// shape has the arity of each predicate, then the number of clauses. It is empty if the pass
	// must leave the system alone.
	shape string
	// gone is a text that the output must not hold.
	gone string
}

// readSketch reads one declaration "P: Int Int" or one clause "body -> head" a line. The
// variables are x y z w (Int), b (Bool) and m n (arrays), and A is the sort of the arrays. A line
// "with (r Pair)" adds variables, and one that begins with "(declare-" is taken as it is.
func readSketch(t *testing.T, sketch string) *chc.System {
	t.Helper()
	text := "(set-logic HORN) (define-sort A () (Array Int Int))"
	variables := "(x Int) (y Int) (z Int) (w Int) (b Bool) (m A) (n A)"
	for line := range strings.Lines(strings.TrimSpace(sketch)) {
		line = strings.TrimSpace(line)
		if body, head, isClause := strings.Cut(line, "->"); isClause {
			text += fmt.Sprintf("(assert (forall (%s) (=> (and true %s) %s)))", variables, body, head)
		} else if more, adds := strings.CutPrefix(line, "with "); adds {
			variables += more
		} else if strings.HasPrefix(line, "(declare-") {
			text += line
		} else {
			name, sorts, _ := strings.Cut(line, ":")
			text += fmt.Sprintf("(declare-fun %s (%s) Bool)", name, sorts)
		}
	}
	return testkit.Read(t, text+"(check-sat)")
}

func shapeOfSystem(system *chc.System) string {
	var shape string
	for _, pred := range system.Predicates {
		shape += fmt.Sprintf("%s/%d ", pred.Name, len(pred.Sorts))
	}
	return fmt.Sprintf("%sclauses=%d", shape, len(system.Clauses))
}

func checkReductions(t *testing.T, reduce pass, reductions []reduction) {
	for _, r := range reductions {
		t.Run(r.name, func(t *testing.T) {
			input := readSketch(t, r.sketch)
			env := &environment{prover: prover.New(t.Context(), prover.Options{})}
			defer env.prover.Close()
			s, shape := reduce(t.Context(), env, input), ""
			if s == nil {
				s = &step{system: input}
			} else {
				shape = shapeOfSystem(s.system)
			}
			if shape != r.shape {
				t.Fatalf("the shape is %q, want %q:\n%s", shape, r.shape, testkit.Print(t, s.system))
			}
			if text := testkit.Print(t, s.system); r.gone != "" && strings.Contains(text, r.gone) {
				t.Errorf("%q is left in:\n%s", r.gone, text)
			}
			result := &Result{System: s.system, steps: []*step{s}}
			if r.sat {
				checkCarriedModel(t, input, result)
			} else {
				checkCarriedDerivations(t, input, result)
			}
		})
	}
}

// checkCarriedModel asks for a model of the input without quantifiers.
func checkCarriedModel(t *testing.T, input *chc.System, result *Result) {
	t.Helper()
	model := result.Model(spacerModel(t, result.System))
	var violations []*smtlib.Term
	for _, c := range input.Clauses {
		conjuncts := []*smtlib.Term{c.Constraint}
		for _, atom := range c.Body {
			conjuncts = append(conjuncts, model[atom.Pred].At(atom.Args))
		}
		if !c.IsQuery() {
			conjuncts = append(conjuncts, smtlib.Not(model[c.Head.Pred].At(c.Head.Args)))
		}
		violations = append(violations, smtlib.And(conjuncts...))
	}
	for i, answer := range askEach(t, violations) {
		if answer != "unsat" {
			t.Errorf("the model may violate clause %d: %s", i+1, answer)
		}
	}
	for _, pred := range input.Predicates {
		if model[pred].Body.HasQuantifier() {
			t.Errorf("the model of %s has a quantifier", pred.Name)
		}
	}
}

func spacerModel(t *testing.T, system *chc.System) chc.Model {
	t.Helper()
	var script strings.Builder
	script.WriteString("(set-logic HORN)")
	names, err := system.WriteClauses(&script)
	if err != nil {
		t.Fatal(err)
	}
	z3 := exec.CommandContext(t.Context(), "z3", "-in", "rlimit=20000000", testkit.GiveUpLate,
		"fp.xform.inline_linear=false", "fp.xform.inline_eager=false", "fp.xform.slice=false")
	z3.Stdin = strings.NewReader(script.String() + "(check-sat)(get-model)")
	output, err := z3.Output()
	text, isSat := strings.CutPrefix(string(output), "sat")
	if err != nil || !isSat {
		t.Fatalf("z3: %v: %s\n%s", err, output, &script)
	}
	model, err := names.ReadModel("z3", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	for _, pred := range system.Predicates {
		if _, defined := model[pred]; !defined {
			model[pred] = chc.Definition{Params: definitionParams(pred), Body: smtlib.False}
		}
	}
	return model
}

// askEach tells for each formula whether it is satisfiable.
func askEach(t *testing.T, formulas []*smtlib.Term) []string {
	t.Helper()
	printer := smtlib.NewPrinter(smtlib.StyleQuery)
	script := printer.Declare(formulas...)
	for _, formula := range formulas {
		script += "(push)(assert " + printer.Term(formula) + ")(check-sat)(pop)\n"
	}
	answers := testkit.Z3(t, script)
	if len(answers) != len(formulas) {
		t.Fatalf("%d answers to %d questions", len(answers), len(formulas))
	}
	return answers
}

// checkCarriedDerivations tries all low derivations over the output. Some must be feasible, and
// each must be so exactly if it is after it was carried back.
func checkCarriedDerivations(t *testing.T, input *chc.System, result *Result) {
	t.Helper()
	var formulas []*smtlib.Term
	for _, d := range derivationsUpTo(4, nil, clausesByHeadPredicate(result.System)) {
		formulas = append(formulas,
			derivationFormula(t, result.System, d, chc.Atom{}),
			derivationFormula(t, input, result.Derivation(d), chc.Atom{}))
	}
	answers := askEach(t, formulas)
	if !slices.Contains(answers, "sat") {
		t.Error("no derivation is feasible")
	}
	for pair := range slices.Chunk(answers, 2) {
		if pair[0] != pair[1] {
			t.Errorf("a derivation is %s over the output and %s over the input", pair[0], pair[1])
		}
	}
}

func derivationsUpTo(height int, pred *chc.Predicate, defining map[*chc.Predicate][]*chc.Clause) []*chc.Derivation {
	if height == 0 {
		return nil
	}
	var all []*chc.Derivation
	for _, c := range defining[pred] {
		partial := []*chc.Derivation{{Clause: c}}
		for _, atom := range c.Body {
			var longer []*chc.Derivation
			for _, premise := range derivationsUpTo(height-1, atom.Pred, defining) {
				for _, d := range partial {
					longer = append(longer, &chc.Derivation{Clause: c, Premises: append(slices.Clip(d.Premises), premise)})
				}
			}
			partial = longer
		}
		all = append(all, partial...)
	}
	return all
}

// derivationFormula says that d derives goal. It fails the test if d is not well formed.
func derivationFormula(t *testing.T, system *chc.System, d *chc.Derivation, goal chc.Atom) *smtlib.Term {
	t.Helper()
	if !slices.Contains(system.Clauses, d.Clause) || d.Clause.Head.Pred != goal.Pred || len(d.Premises) != len(d.Clause.Body) {
		t.Fatalf("the derivation is not well formed at the clause from %s", d.Clause.Pos)
	}
	vars := d.Clause.Vars()
	c := d.Clause.Map(smtlib.NewSubstitution(vars, smtlib.FreshCopies(vars)).Apply)
	conjuncts := []*smtlib.Term{c.Constraint}
	for i, arg := range goal.Args {
		conjuncts = append(conjuncts, smtlib.Eq(arg, c.Head.Args[i]))
	}
	for i, premise := range d.Premises {
		conjuncts = append(conjuncts, derivationFormula(t, system, premise, c.Body[i]))
	}
	return smtlib.And(conjuncts...)
}
