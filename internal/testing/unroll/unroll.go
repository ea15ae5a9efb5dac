// Package unroll asks Z3 about the derivations of a system up to some height. It stands in for the
// oracle where sorts are infinite. The questions are plain SMT, and do not go to a Horn engine.
package unroll

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/z3"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// ErrUndecided says that the unrolling is too large, or that Z3 reached its limit on work or time.
var ErrUndecided = errors.New("undecided")

const z3Limit = 600_000

// A Solver owns one Z3 process. It is for one goroutine.
type Solver struct{ z3 *z3.Solver }

// New returns a solver that uses the z3 on PATH.
func New(ctx context.Context) *Solver { return &Solver{z3.New(ctx, "z3")} }

// Close ends the process. The next question starts another.
func (s *Solver) Close() { s.z3.Close() }

func (s *Solver) isSatisfiable(frames ...[]*smtlib.Term) (bool, error) {
	result := s.z3.Check(z3Limit, frames...)
	if err := s.z3.Fault(); err != nil {
		return false, fmt.Errorf("z3: %w", err)
	}
	if result == status.Unknown {
		return false, ErrUndecided
	}
	return result == status.Sat, nil
}

// Derivation returns a derivation of false of at most that height, or nil if there is none.
func (s *Solver) Derivation(system *chc.System, height int) (*chc.Derivation, error) {
	u, root, err := unroll(system, nil, height)
	if root == nil || err != nil {
		return nil, err
	}
	if found, err := s.isSatisfiable(u.formulas); !found {
		return nil, err
	}
	return s.derivationAt(root), nil
}

func (s *Solver) derivationAt(n *node) *chc.Derivation {
	taken := n.choices[slices.Index(s.z3.Values(n.selectors()), smtlib.True)]
	d := &chc.Derivation{Clause: taken.clause}
	for _, premise := range taken.premises {
		d.Premises = append(d.Premises, s.derivationAt(premise))
	}
	return d
}

// Facts lists the tuples of p that have a derivation of at most that height. There must be few,
// of Booleans and small integers.
func (s *Solver) Facts(system *chc.System, p *chc.Predicate, height int) (tuples [][]int, err error) {
	u, root, err := unroll(system, p, height)
	if root == nil || err != nil {
		return nil, err
	}
	for frames := [][]*smtlib.Term{u.formulas}; ; {
		if found, err := s.isSatisfiable(frames...); !found {
			return tuples, err
		}
		tuple := make([]int, len(root.args))
		var differs []*smtlib.Term
		for i, value := range s.z3.Values(root.args) {
			switch {
			case value == nil:
				return nil, ErrUndecided
			case value == smtlib.True:
				tuple[i] = 1
			case value != smtlib.False:
				tuple[i] = int(value.Number().Num().Int64())
			}
			differs = append(differs, smtlib.Distinct(root.args[i], value))
		}
		tuples, frames = append(tuples, tuple), append(frames, []*smtlib.Term{smtlib.Or(differs...)})
	}
}

// CheckDerivation returns an error unless root is a derivation of false from the clauses of
// system, for which values exist.
func (s *Solver) CheckDerivation(system *chc.System, root *chc.Derivation) error {
	formulas, err := replay(system, root, chc.Atom{}, nil)
	if err != nil {
		return err
	}
	feasible, err := s.isSatisfiable(formulas)
	if !feasible && err == nil {
		return errors.New("the derivation is infeasible")
	}
	return err
}

// replay appends the formulas which say that d derives goal.
func replay(system *chc.System, d *chc.Derivation, goal chc.Atom, formulas []*smtlib.Term) (_ []*smtlib.Term, err error) {
	if d == nil || !slices.Contains(system.Clauses, d.Clause) {
		return nil, errors.New("the derivation uses a clause that is not in the system")
	}
	if d.Clause.Head.Pred != goal.Pred || len(d.Premises) != len(d.Clause.Body) {
		return nil, fmt.Errorf("the clause at %s does not fit its place in the derivation", d.Clause.Pos)
	}
	vars := d.Clause.Vars()
	c := d.Clause.Map(smtlib.NewSubstitution(vars, smtlib.FreshCopies(vars)).Apply)
	formulas = append(formulas, c.Constraint, equal(goal.Args, c.Head.Args))
	for i, premise := range d.Premises {
		if formulas, err = replay(system, premise, c.Body[i], formulas); err != nil {
			return nil, err
		}
	}
	return formulas, nil
}
