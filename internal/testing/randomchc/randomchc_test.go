package randomchc

import (
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/oracle"
)

func parse(t *testing.T, text string) *chc.System {
	t.Helper()
	system, err := chc.Read("test", strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return system
}

func isSat(t *testing.T, system *chc.System) bool {
	t.Helper()
	solution, err := oracle.Solve(system)
	if err != nil {
		t.Fatal(err)
	}
	return solution.Sat()
}

func TestSystemsAreBalancedAndVaried(t *testing.T) {
	const systems = 300
	sat, uses := 0, map[string]int{}
	constructs := []string{"(as const", "(ite ", "(forall ((k", "(record ", "(Inv ", "(F0 ", "_loop ", "later", "valid", "row", "dead"}
	for seed := range uint64(systems) {
		text, err := Finite(seed)
		if again, _ := Finite(seed); err != nil || again != text {
			t.Fatalf("seed %d: error %v, or another text on the second run", seed, err)
		}
		if isSat(t, parse(t, text)) {
			sat++
		}
		for _, construct := range constructs {
			if strings.Contains(text, construct) {
				uses[construct]++
			}
		}
	}
	t.Logf("%d systems: %d sat; %v", systems, sat, uses)
	if sat < systems/3 || sat > systems*2/3 {
		t.Error("about half must be sat")
	}
	for _, construct := range constructs {
		if uses[construct] == 0 {
			t.Errorf("no system has %q", construct)
		}
	}
}

func TestMinimizeKeepsOnlyWhatTheFailureNeeds(t *testing.T) {
	system := parse(t, `(set-logic HORN)
(declare-fun P (Bool (_ BitVec 2)) Bool)
(declare-fun Q (Bool) Bool)
(assert (forall ((a Bool) (x (_ BitVec 2))) (=> (and a (bvult x #b10)) (P a x))))
(assert (forall ((a Bool) (x (_ BitVec 2))) (=> (P a x) (Q a))))
(assert (forall ((a Bool) (x (_ BitVec 2))) (=> (and (P a x) (Q a) (= x #b01)) false)))`)
	small := Minimize(system, func(s *chc.System) bool { return !isSat(t, s) })
	if isSat(t, small) || len(small.Predicates) != 0 || len(small.Clauses) != 1 || len(small.Clauses[0].Vars()) != 0 {
		t.Errorf("want just the clause false, got %d clauses over %d predicates", len(small.Clauses), len(small.Predicates))
	}
}
