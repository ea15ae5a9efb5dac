package simplex

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/smt/rational"
	"github.com/chcsplit/chcsplit/internal/proof/smt/sat"
)

const unknowns = 3

// An inequality lists the factors of the unknowns and a constant, whose sum is at most 0.
type inequality [unknowns + 1]int64

// feasible is Fourier-Motzkin elimination.
func feasible(system []inequality) bool {
	for x := range unknowns {
		rest := slices.DeleteFunc(slices.Clone(system), func(a inequality) bool { return a[x] != 0 })
		for _, a := range system {
			for _, b := range system {
				if a[x] > 0 && b[x] < 0 {
					var sum inequality
					for i := range sum {
						sum[i] = a[x]*b[i] - b[x]*a[i]
					}
					rest = append(rest, sum)
				}
			}
		}
		system = rest
	}
	return !slices.ContainsFunc(system, func(a inequality) bool { return a[unknowns] > 0 })
}

// A trial is a tableau beside a plain record of it. The reason of a bound is its index.
type trial struct {
	Tableau
	*rand.Rand
	sums   []inequality // by variable
	bounds []inequality
	marks  []int // before each bound
}

func newTrial(seed uint64) *trial {
	t := &trial{Rand: rand.New(rand.NewPCG(seed, 1)), sums: make([]inequality, unknowns)}
	for range unknowns {
		x := t.NewVar(true)
		t.sums[x][x] = 1
	}
	for len(t.sums) < 3*unknowns {
		var sum inequality
		var monomials []Monomial
		for x := range Var(unknowns) {
			sum[x] = t.Int64N(7) - 3
			if sum[x] != 0 {
				monomials = append(monomials, Monomial{x, rational.Int(sum[x])})
			}
		}
		if len(monomials) > 0 {
			t.NewCombination(monomials, true)
			t.sums = append(t.sums, sum)
		}
	}
	return t
}

func (t *trial) addBound() (conflict []sat.Lit) {
	x, value, reason := Var(t.IntN(len(t.sums))), t.Int64N(7)-3, sat.Lit(len(t.bounds))
	bound, add := t.sums[x], t.AtMost
	bound[unknowns] = -value
	if t.IntN(2) == 0 {
		for i := range bound {
			bound[i] = -bound[i]
		}
		add = t.AtLeast
	}
	t.bounds, t.marks = append(t.bounds, bound), append(t.marks, t.Mark())
	return add(x, rational.Int(value), reason)
}

func (t *trial) evaluate(a inequality) *big.Rat {
	sum := big.NewRat(a[unknowns], 1)
	for x := range Var(unknowns) {
		sum.Add(sum, new(big.Rat).Mul(big.NewRat(a[x], 1), t.Value(x).Rat()))
	}
	return sum
}

func (t *trial) isSolved() bool {
	for x, sum := range t.sums {
		if t.evaluate(sum).Cmp(t.Value(Var(x)).Rat()) != 0 {
			return false
		}
	}
	return !slices.ContainsFunc(t.bounds, func(a inequality) bool { return t.evaluate(a).Sign() > 0 })
}

// staysSolved makes the moves that only improve a solution.
func (t *trial) staysSolved() bool {
	t.Spread(t.IntN(2) == 0)
	for x := range Var(unknowns) {
		if !t.Value(x).IsInt() && t.Round(x) && !t.Value(x).IsInt() {
			return false
		}
	}
	return t.isSolved()
}

func TestEveryAnswerHasEvidence(t *testing.T) {
	solutions, conflicts := 0, 0
	for seed := range uint64(300) {
		trial := newTrial(seed)
		for step := range 40 {
			conflict, stopped := trial.addBound(), false
			if conflict == nil {
				conflict = trial.Check(func() bool { stopped = trial.IntN(8) == 0; return stopped })
			}
			if conflict != nil {
				var core []inequality
				for _, reason := range conflict {
					core = append(core, trial.bounds[reason])
				}
				conflicts++
				if feasible(core) {
					t.Fatalf("seed %d, step %d: %v is no contradiction", seed, step, core)
				}
				keep := trial.IntN(len(trial.bounds))
				trial.Undo(trial.marks[keep])
				trial.bounds, trial.marks = trial.bounds[:keep], trial.marks[:keep]
			} else if !stopped {
				solutions++
				if !trial.isSolved() || !trial.staysSolved() {
					t.Fatalf("seed %d, step %d: the values break %v", seed, step, trial.bounds)
				}
			}
		}
	}
	if min(solutions, conflicts) < 500 {
		t.Errorf("only %d solutions and %d conflicts", solutions, conflicts)
	}
}
