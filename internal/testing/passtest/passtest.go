// Package passtest is what the tests of single passes share: they compare the shape of the output,
// and let Z3 check each witness that is carried back against the input.
package passtest

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Case is a system in the notation of Read, and what a pass must make of it.
type Case struct {
	Name, Sketch string
	Sat          bool
	// Shape has the arity of each predicate, then the number of clauses. It is empty if the pass
	// must leave the system alone.
	Shape string
	// Gone is a text that the output must not hold.
	Gone string
}

// Read reads one declaration "P: Int Int" or one clause "body -> head" a line. The
// variables are x y z w (Int), b (Bool) and m n (arrays), and A is the sort of the arrays. A line
// "with (r Pair)" adds variables, and one that begins with "(declare-" is taken as it is.
func Read(t *testing.T, sketch string) *chc.System {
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

// Shape describes a system as in Case.Shape.
func Shape(system *chc.System) string {
	var shape string
	for _, pred := range system.Predicates {
		shape += fmt.Sprintf("%s/%d ", pred.Name, len(pred.Sorts))
	}
	return fmt.Sprintf("%sclauses=%d", shape, len(system.Clauses))
}

// Check runs a pass on each case. It follows the passes in before first, which may prove facts.
func Check(t *testing.T, p *pass.Pass, cases []Case, before ...pass.Plan) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			input := Read(t, c.Sketch)
			step, changed := Run(t, input, pass.Sequence(append(slices.Clip(before), p)...))
			shape, text := "", testkit.Print(t, step.System)
			if changed {
				shape = Shape(step.System)
			}
			if shape != c.Shape {
				t.Fatalf("the shape is %q, want %q:\n%s", shape, c.Shape, text)
			}
			if c.Gone != "" && strings.Contains(text, c.Gone) {
				t.Errorf("%q is left in:\n%s", c.Gone, text)
			}
			if c.Sat {
				checkCarriedModel(t, input, step)
			} else {
				checkCarriedDerivations(t, input, step)
			}
		})
	}
}

// Run follows a plan, and returns its effect as one step. A warning fails the test.
func Run(t *testing.T, input *chc.System, plan pass.Plan) (total *pass.Step, changed bool) {
	t.Helper()
	env := pass.NewEnv(prover.New(t.Context(), prover.Options{}), input, 1)
	defer env.Prover.Close()
	runner := pass.NewRunner(t.Context(), env, input, nil)
	changed, total = runner.Follow(plan), &pass.Step{System: input}
	for _, warning := range env.Warnings() {
		t.Errorf("warning: %s", warning)
	}
	for _, a := range runner.History {
		if a.Step != nil {
			total = total.FollowedBy(a.Step)
		}
	}
	return total, changed
}

func init() { pass.ChecksSteps = true }

// checkCarriedModel asks for a model of the input without quantifiers.
func checkCarriedModel(t *testing.T, input *chc.System, step *pass.Step) {
	t.Helper()
	model := step.InputModel(spacerModel(t, step.System))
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
	for i, answer := range AskEach(t, violations) {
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
			model[pred] = chc.Definition{Params: pass.Params(pred), Body: smtlib.False}
		}
	}
	return model
}

// AskEach tells for each formula whether it is satisfiable.
func AskEach(t *testing.T, formulas []*smtlib.Term) []string {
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
func checkCarriedDerivations(t *testing.T, input *chc.System, step *pass.Step) {
	t.Helper()
	var formulas []*smtlib.Term
	for _, d := range derivationsUpTo(4, nil, pass.ByHead(step.System)) {
		formulas = append(formulas,
			derivationFormula(t, step.System, d, chc.Atom{}),
			derivationFormula(t, input, step.InputDerivation(d), chc.Atom{}))
	}
	answers := AskEach(t, formulas)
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
