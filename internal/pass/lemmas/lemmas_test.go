package lemmas

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/facts"
	"github.com/chcsplit/chcsplit/internal/pass/lemmas/loops"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/testing/passtest"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

func hasQuery(step *pass.Step) bool {
	return slices.ContainsFunc(step.System.Clauses, (*chc.Clause).IsQuery)
}

// certified follows a plan, and has Z3 replay the certificate.
func certified(t *testing.T, input *chc.System, plan pass.Plan) *pass.Step {
	t.Helper()
	step, _ := passtest.Run(t, input, plan)
	var text strings.Builder
	script := certificate.New(&text)
	step.Certify(script)
	if err := script.Close(); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(text.String(), "forall") {
		t.Errorf("the certificate has a quantifier:\n%s", &text)
	}
	answers := testkit.Z3(t, text.String())
	if !hasQuery(step) && len(answers) == 0 || slices.ContainsFunc(answers, func(answer string) bool { return answer != "unsat" }) {
		t.Errorf("the replay gives %v:\n%s", answers, &text)
	}
	return step
}

// proposing returns the pass with the given candidates for the first predicate as its only tier.
func proposing(candidates func(x []*smtlib.Term, k, l *smtlib.Term) []*invariant.Lemma) *pass.Pass {
	propose := func(in *invariant.Induction) {
		pred := in.System.Predicates[0]
		in.Propose(pred, candidates(in.Vocabularies[pred].Params, in.Bound(0, smtlib.Int), in.Bound(1, smtlib.Int))...)
	}
	return &pass.Pass{Name: "lemmas", Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
		return run(ctx, env, system, []tier{{propose: propose, work: 100_000}})
	}}
}

func TestLemmaOverTwoCellsIsWeakenedUntilItHolds(t *testing.T) {
	sorted := proposing(func(x []*smtlib.Term, k, l *smtlib.Term) []*invariant.Lemma {
		inRange := smtlib.And(smtlib.Le(smtlib.Integer(0), k), smtlib.Lt(k, l), smtlib.Le(l, x[1]))
		first, second := smtlib.Select(x[0], k), smtlib.Select(x[0], l)
		return []*invariant.Lemma{{Body: smtlib.Implies(inRange, smtlib.Eq(first, second)), Weaken: func(s *invariant.State) []*invariant.Lemma {
			if !s.Holds(inRange) || !s.Refutes(smtlib.Eq(first, second)) {
				t.Error("the state is no counter-model")
			}
			return []*invariant.Lemma{{Body: smtlib.Implies(inRange, smtlib.Le(second, first))}, {Body: smtlib.Implies(inRange, smtlib.Le(first, second))}}
		}}}
	})
	for bound, isSafe := range map[string]bool{"(<= z x)": true, "(<= z (+ x 1))": false} {
		system := passtest.Read(t, `P: A Int
			-> (P m 0)
			(P m x) (>= y (select m x)) -> (P (store m (+ x 1) y) (+ x 1))
			(P m x) (<= 0 y z) `+bound+` (> (select m y) (select m z)) -> false`)
		if hasQuery(certified(t, system, sorted)) == isSafe {
			t.Errorf("with %s the query must go exactly if the system is safe", bound)
		}
	}
}

// A search that is cut short has assumed candidates that it will never check, and must keep none of them.
func TestWorkThatRunsOutLeavesOnlyProvedLemmas(t *testing.T) {
	outcomes := map[bool]int{}
	for work := int64(100); work < 40_000; work += work / 2 {
		short := &pass.Pass{Name: "lemmas", Run: func(ctx context.Context, env *pass.Env, system *chc.System) *pass.Step {
			return run(ctx, env, system, []tier{{propose: loops.FromBothEnds, work: work}})
		}}
		plan := pass.Sequence(facts.Linear, short)
		outcomes[hasQuery(certified(t, variant(t, programs[0].sketch, 0), plan))]++
		if !hasQuery(certified(t, variant(t, programs[0].sketch, 1), plan)) {
			t.Errorf("with work %d the bug is lost", work)
		}
	}
	if outcomes[true] == 0 || outcomes[false] == 0 {
		t.Errorf("the work must be too little at first, and enough in the end: %v", outcomes)
	}
}

func TestLemmaOverCellsThatAreDatatypes(t *testing.T) {
	for next, isSafe := range map[string]bool{"x": true, "(+ x 2)": false} {
		system := passtest.Read(t, `(declare-datatypes ((Cell 0)) (((free) (node (next Int)))))
			with (h (Array Int Cell))
			P: (Array Int Cell) Int
			-> (P ((as const (Array Int Cell)) free) 0)
			(P h x) -> (P (store h (+ x 1) (node `+next+`)) (+ x 1))
			(P h x) (= (select h y) (node z)) (= (select h z) (node w)) (>= w y) -> false`)
		node := system.Predicates[0].Sorts[0].Elem().Constructors()[1]
		ordered := proposing(func(x []*smtlib.Term, k, _ *smtlib.Term) (lemmas []*invariant.Lemma) {
			cell := smtlib.Select(x[0], k)
			next := smtlib.Apply(node.Selectors()[0], cell)
			for _, fact := range []*smtlib.Term{smtlib.Lt(k, next), smtlib.Eq(next, x[1]), smtlib.Lt(next, k)} {
				lemmas = append(lemmas, &invariant.Lemma{Body: smtlib.Implies(smtlib.Apply(node.Tester(), cell), fact)})
			}
			return lemmas
		})
		if hasQuery(certified(t, system, ordered)) == isSafe {
			t.Errorf("with the successor %s the query must go exactly if the system is safe", next)
		}
	}
}
