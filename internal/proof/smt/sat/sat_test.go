package sat

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/internal/status"
)

const variables = 9

// lazy is a theory of clauses that the solver learns of only when they are false: as conflicts,
// or as lemmas at whatever level the search has reached.
type lazy struct {
	*rand.Rand
	solver            *Solver
	conflicts, lemmas [][]Lit
}

func (t *lazy) falsified(clauses [][]Lit) []Lit {
	for _, clause := range clauses {
		if !slices.ContainsFunc(clause, func(l Lit) bool { return !t.solver.IsFalse(l) }) {
			return clause
		}
	}
	return nil
}

func (t *lazy) Check([]Lit) (contradictory []Lit) {
	for _, l := range t.falsified(t.conflicts) {
		contradictory = append(contradictory, l.Not())
	}
	return contradictory
}

func (t *lazy) Next() (Lit, status.Status) {
	if t.IntN(50) == 0 {
		return True, status.Unknown
	}
	for _, i := range t.Perm(2 * variables) {
		if l := Lit(2 + i); !t.solver.IsTrue(l) && !t.solver.IsFalse(l) {
			return l, Open
		}
	}
	if lemma := t.falsified(t.lemmas); lemma != nil {
		t.solver.Add(lemma...)
		return True, Open
	}
	return True, status.Sat
}

func (*lazy) Push()   {}
func (*lazy) Pop(int) {}

func (t *lazy) literals(count int) (lits []Lit) {
	for range count {
		lits = append(lits, Lit(2+t.IntN(2*variables)))
	}
	return lits
}

func satisfies(isTrue func(Lit) bool, clauses [][]Lit, units []Lit) bool {
	return !slices.ContainsFunc(units, func(l Lit) bool { return !isTrue(l) }) &&
		!slices.ContainsFunc(clauses, func(clause []Lit) bool { return !slices.ContainsFunc(clause, isTrue) })
}

func satisfiable(clauses [][]Lit, units []Lit) bool {
	for bits := range 1 << variables {
		if satisfies(func(l Lit) bool { return bits>>(l.Var()-1)&1 == int(l&1) }, clauses, units) {
			return true
		}
	}
	return false
}

func TestAgreesWithEnumeration(t *testing.T) {
	tally := map[status.Status]int{}
	for seed := range uint64(500) {
		theory := &lazy{Rand: rand.New(rand.NewPCG(seed, 1))}
		s := New(theory)
		theory.solver = s
		for range variables {
			s.NewVar()
		}
		var clauses [][]Lit
		var assumptions []Lit
		for round := range 30 {
			clause := theory.literals([]int{1, 2, 2, 3, 3, 3, 3, 3, 3, 4}[theory.IntN(10)])
			switch clauses = append(clauses, clause); theory.IntN(3) {
			case 0:
				s.Add(clause...)
			case 1:
				theory.conflicts = append(theory.conflicts, clause)
			default:
				theory.lemmas = append(theory.lemmas, clause)
			}
			if theory.IntN(4) == 0 {
				assumptions = theory.literals(theory.IntN(3))
				s.Assume(assumptions)
			}
			units := append(theory.literals(1), assumptions...)
			result := s.Solve(units[0])
			if result == status.Unsat && satisfiable(clauses, units) || result == status.Sat && !satisfies(s.IsTrue, clauses, units) {
				t.Fatalf("seed %d, round %d: result %s for %v under %v", seed, round, result, clauses, units)
			}
			tally[result]++
		}
	}
	if min(tally[status.Sat], tally[status.Unsat], tally[status.Unknown]) < 100 {
		t.Errorf("too few of some result: %v", tally)
	}
}
