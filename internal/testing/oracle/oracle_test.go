package oracle_test

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/oracle"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/smtlib"
)

func read(t *testing.T, text string) *chc.System {
	t.Helper()
	system, err := chc.Read("test", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func solve(t *testing.T, text string) (*chc.System, *oracle.Solution) {
	t.Helper()
	system := read(t, text)
	solution, err := oracle.Solve(system)
	if err != nil {
		t.Fatal(err)
	}
	return system, solution
}

func z3(t *testing.T, script string, options ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "z3", append(options, "-in")...)
	command.Stdin = strings.NewReader(script)
	output, err := command.Output()
	if len(output) == 0 {
		t.Fatalf("z3: %v", err)
	}
	return strings.TrimSpace(string(output))
}

func TestOperatorsAgreeWithZ3(t *testing.T) {
	var terms []string
	for a := range 8 {
		terms = append(terms, fmt.Sprintf("(bvneg (_ bv%d 3))", a), fmt.Sprintf("(bvnot (_ bv%d 3))", a),
			fmt.Sprintf("((_ zero_extend 1) ((_ extract 2 1) (_ bv%d 3)))", a), fmt.Sprintf("(concat #b1 ((_ extract 1 0) (_ bv%d 3)))", a))
		for b := range 8 {
			for _, op := range strings.Fields("bvadd bvsub bvmul bvand bvor bvxor") {
				terms = append(terms, fmt.Sprintf("(%s (_ bv%d 3) (_ bv%d 3))", op, a, b))
			}
			for _, op := range strings.Fields("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge") {
				terms = append(terms, fmt.Sprintf("(ite (%s (_ bv%d 3) (_ bv%d 3)) #b001 #b000)", op, a, b))
			}
		}
	}
	values := strings.Fields(z3(t, "(simplify "+strings.Join(terms, ")(simplify ")+")"))
	for i, term := range terms {
		if _, solution := solve(t, fmt.Sprintf("(set-logic HORN)(assert (= %s %s))", term, values[i])); !solution.Sat() {
			t.Errorf("%s is not %s", term, values[i])
		}
	}
}

// Spacer is unreliable on arrays, so Z3 checks the oracle's witness for each verdict instead,
// as a plain SMT problem.
func TestZ3AcceptsTheWitnesses(t *testing.T) {
	const systems = 30
	confirmed := 0
	for seed := range uint64(systems) {
		text, err := randomchc.Finite(seed)
		if err != nil {
			t.Fatal(err)
		}
		system, solution := solve(t, text)
		formula, want := violation(system, solution.Model()), "unsat"
		if !solution.Sat() {
			derivation, err := solution.Derivation()
			if err != nil {
				t.Fatal(err)
			}
			formula, want = unrolled(derivation, nil), "sat"
		}
		script := ""
		for line := range strings.Lines(text) {
			if strings.HasPrefix(line, "(declare-datatypes") {
				script = line
			}
		}
		script += fmt.Sprintf("(assert %s)(check-sat)", smtlib.Exists(smtlib.FreeVars(formula), formula))
		switch answer := z3(t, script, "rlimit=3000000"); answer {
		case want:
			confirmed++
		case "unknown":
		default:
			t.Errorf("seed %d: Z3 says %s of the witness, want %s\n%s", seed, answer, want, text)
		}
	}
	if confirmed < systems*9/10 {
		t.Errorf("Z3 confirms only %d of %d", confirmed, systems)
	}
}

// violation says that some clause is false in the model.
func violation(system *chc.System, model chc.Model) *smtlib.Term {
	var cases []*smtlib.Term
	for _, c := range system.Clauses {
		conjuncts := []*smtlib.Term{c.Constraint}
		for _, atom := range c.Body {
			conjuncts = append(conjuncts, model[atom.Pred].At(atom.Args))
		}
		if !c.IsQuery() {
			conjuncts = append(conjuncts, smtlib.Not(model[c.Head.Pred].At(c.Head.Args)))
		}
		cases = append(cases, smtlib.And(conjuncts...))
	}
	return smtlib.Or(cases...)
}

// unrolled says that d derives head.
func unrolled(d *chc.Derivation, head []*smtlib.Term) *smtlib.Term {
	vars := d.Clause.Vars()
	c := d.Clause.Map(smtlib.NewSubstitution(vars, smtlib.FreshCopies(vars)).Apply)
	conjuncts := []*smtlib.Term{c.Constraint}
	for i, arg := range head {
		conjuncts = append(conjuncts, smtlib.Eq(arg, c.Head.Args[i]))
	}
	for i, premise := range d.Premises {
		conjuncts = append(conjuncts, unrolled(premise, c.Body[i].Args))
	}
	return smtlib.And(conjuncts...)
}

// counter counts 0, 1, 2 in a cell, and fails at the given value.
func counter(bad string) string {
	return `(set-logic HORN)
(declare-fun P ((Array Bool (_ BitVec 2))) Bool)
(assert (forall ((m (Array Bool (_ BitVec 2)))) (P (store m true #b00))))
(assert (forall ((m (Array Bool (_ BitVec 2))))
  (=> (and (P m) (bvult (select m true) #b10)) (P (store m true (bvadd (select m true) #b01))))))
(assert (forall ((m (Array Bool (_ BitVec 2)))) (=> (and (P m) (= (select m true) ` + bad + `)) false)))`
}

func TestCheckModel(t *testing.T) {
	system, solution := solve(t, counter("#b11"))
	if err := solution.CheckModel(solution.Model()); err != nil || !solution.Sat() {
		t.Fatalf("the least model is rejected: %v", err)
	}
	p := system.Predicates[0]
	least := solution.Model()[p]
	other := smtlib.FreshCopies(least.Params)
	sameCell := smtlib.Eq(smtlib.Select(other[0], smtlib.True), smtlib.Select(least.Params[0], smtlib.True))
	for _, test := range []struct {
		body *smtlib.Term
		want string
	}{
		{smtlib.Exists(other, smtlib.And(sameCell, least.At(other))), "<nil>"},
		{smtlib.Forall(other, smtlib.Implies(sameCell, least.At(other))), "<nil>"},
		{smtlib.Forall(other, least.At(other)), "violates clause 1"},
		{smtlib.True, "violates clause 3"},
		{least.At(other), "free variable"},
		{nil, "no definition"},
	} {
		if err := solution.CheckModel(chc.Model{p: {Params: least.Params, Body: test.body}}); !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("got %v, want %s", err, test.want)
		}
	}
}

func TestCheckDerivation(t *testing.T) {
	system, solution := solve(t, counter("#b10"))
	chain := func(clauses ...int) *chc.Derivation {
		d := &chc.Derivation{Clause: system.Clauses[clauses[0]]}
		for _, i := range clauses[1:] {
			d = &chc.Derivation{Clause: system.Clauses[i], Premises: []*chc.Derivation{d}}
		}
		return d
	}
	own, err := solution.Derivation()
	if err != nil {
		t.Fatal(err)
	}
	for derivation, want := range map[*chc.Derivation]string{
		own:                     "<nil>",
		chain(0, 1, 1, 2):       "<nil>",
		chain(0, 1, 2):          "infeasible at clause 3",
		chain(0, 1, 1, 1, 2):    "infeasible at clause 2",
		chain(0, 1, 1):          "does not fit",
		chain(1, 1, 2):          "does not fit",
		{Clause: &chc.Clause{}}: "not in the system",
	} {
		if err := solution.CheckDerivation(derivation); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSaysWhatItCannotDecide(t *testing.T) {
	for sort, tooLarge := range map[string]bool{"Int": false, "List": false, "(Array (_ BitVec 32) Bool)": true} {
		_, err := oracle.Solve(read(t, fmt.Sprintf(`(set-logic HORN)
(declare-datatypes ((List 0)) (((nil) (cons (rest List)))))
(declare-fun P (%s) Bool) (assert (forall ((x %[1]s)) (P x)))`, sort)))
		if err == nil || errors.Is(err, oracle.ErrTooLarge) != tooLarge {
			t.Errorf("%s: got %v", sort, err)
		}
	}
}
