package witness

// Values for a derivation with loops. A few rounds are written out as ordinary steps. For more, the
// values of each round are found in closed form.

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/internal/loops/closedform"
	"github.com/chcsplit/chcsplit/internal/loops/unwind"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// fewRounds are tried before the closed forms, and up to shortRounds are still written out.
	fewRounds   = 3
	shortRounds = 64
	// maxEndings bounds the ways of ending a derivation early that are tried.
	maxEndings = 16
	// formWork bounds the search for the closed forms of one derivation.
	formWork = 20_000_000
)

// Unroll returns a derivation without loops and without values that follows shape. If the loops
// have too many rounds for that, it returns one with loops and values, which it has replayed.
func (c Checker) Unroll(ctx context.Context, shape *chc.Derivation) (*chc.Derivation, error) {
	if plain, err := c.unroll(ctx, shape, fewRounds); err == nil {
		return plain, nil
	}
	closed, failure := c.inClosedForm(ctx, shape, unwind.Styles...)
	tries := []int{shortRounds / 4, shortRounds}
	if failure == nil {
		shape, tries = closed, []int{mostRounds(closed)}
	}
	for _, rounds := range tries {
		if rounds > shortRounds {
			break
		}
		if plain, err := c.unroll(ctx, shape, rounds); err == nil {
			return plain, nil
		}
	}
	if failure != nil {
		// The passes may well be right, so this must not count as a refutation.
		return nil, cmp.Or(ctx.Err(), errors.New("no values were found for the loops of the derivation: "+failure.Error()))
	}
	return closed, nil
}

// mostRounds returns the greatest count of a loop, or more than shortRounds.
func mostRounds(root *chc.Derivation) (most int) {
	for _, d := range slices.DeleteFunc(steps(root), func(d *chc.Derivation) bool { return !isLoop(d) }) {
		switch smtlib.Lt(d.Loop.Times, smtlib.Integer(shortRounds+1)) {
		case smtlib.False:
			return shortRounds + 1
		case smtlib.True:
			most = max(most, int(d.Loop.Times.Number().Num().Int64()))
		default:
			// The count depends on the round of an outer loop, so this is a guess.
			most = max(most, shortRounds/4)
		}
		for _, path := range d.Loop.Paths {
			most = max(most, mostRounds(path))
		}
	}
	return most
}

// inClosedForm returns a derivation that it has replayed.
func (c Checker) inClosedForm(ctx context.Context, shape *chc.Derivation, styles ...unwind.Style) (_ *chc.Derivation, failure error) {
	p := prover.New(ctx, prover.Options{Z3: c.Z3})
	defer p.Close()
	engine := closedform.NewEngine(p, invariant.NewBudget(ctx, p, formWork))
	for _, ending := range endings(shape) {
		for _, style := range styles {
			run, err := unwind.Execute(engine, ending, style)
			var closed *chc.Derivation
			if err == nil {
				closed, err = c.solveRun(ctx, run)
			}
			if err == nil {
				err = c.Replay(ctx, closed)
			}
			if err == nil || ctx.Err() != nil {
				return closed, err
			}
			failure = cmp.Or(failure, err)
		}
	}
	return nil, failure
}

// solveRun asks for the unknowns. An array that a condition reads in every round is taken to be
// constant but for a few cells, since other solutions cannot be spelled.
func (c Checker) solveRun(ctx context.Context, run *unwind.Run) (_ *chc.Derivation, err error) {
	ground, unknowns := smtlib.And(run.Conditions...), run.Unknowns()
	formula := smtlib.And(ground, smtlib.Not(unspecified.Dependence(ground)), smtlib.And(run.Invariants...))
	readThroughout := smtlib.FreeVars(run.Invariants...)
	for _, exceptions := range []int{0, 1, 4} {
		forms := cells.Map(unknowns, func(v *smtlib.Term) *smtlib.Term {
			if slices.Contains(readThroughout, v) {
				return mostlyConstant(v.Sort(), exceptions)
			}
			return v
		})
		vars := smtlib.FreeVars(forms...)
		var values map[*smtlib.Term]*smtlib.Term
		values, err = c.values(ctx, cells.Of(nil).Substitute(unknowns, forms)(formula), vars, limited("(then simplify solve-eqs smt)", patiences[1]))
		if err == nil {
			return run.With(unknowns, smtlib.NewSubstitution(vars, valuesOf(vars, values)).ApplyAll(forms)), nil
		}
		if !slices.ContainsFunc(readThroughout, (*smtlib.Term).HasArray) {
			break
		}
	}
	return nil, err
}

// mostlyConstant returns a term over new variables. As an array it has one value in all but so many cells.
func mostlyConstant(sort *smtlib.Sort, exceptions int) *smtlib.Term {
	if !sort.IsArray() {
		return smtlib.NewVar("value", sort)
	}
	array := smtlib.ConstArray(sort, mostlyConstant(sort.Elem(), 0))
	for range exceptions {
		array = smtlib.Store(array, smtlib.NewVar("index", sort.Index()), mostlyConstant(sort.Elem(), exceptions))
	}
	return array
}

// endings returns shape, and then the derivations that leave one of its loops by an escape.
func endings(shape *chc.Derivation) []*chc.Derivation {
	all := append([]*chc.Derivation{shape}, earlyEndings(shape)...)
	return all[:min(len(all), maxEndings)]
}

func earlyEndings(fragment *chc.Derivation) (all []*chc.Derivation) {
	for _, d := range slices.Backward(steps(fragment)) {
		if !isLoop(d) || len(all) >= maxEndings {
			continue
		}
		var escapes []*chc.Derivation
		for _, escape := range d.Loop.Escapes {
			escapes = append(escapes, endings(escape)...)
		}
		for _, path := range d.Loop.Paths {
			escapes = append(escapes, earlyEndings(path)...)
		}
		for _, escape := range escapes {
			all = append(all, continued(d, escape))
		}
	}
	return all
}

// continued returns fragment with first in the place of its nil premise.
func continued(first, fragment *chc.Derivation) *chc.Derivation {
	if fragment == nil {
		return first
	}
	filled := &chc.Derivation{Clause: fragment.Clause, Loop: fragment.Loop}
	for _, premise := range fragment.Premises {
		filled.Premises = append(filled.Premises, continued(first, premise))
	}
	return filled
}

// unroll looks for a derivation that goes round each loop at most so many times.
func (c Checker) unroll(ctx context.Context, shape *chc.Derivation, rounds int) (plain *chc.Derivation, err error) {
	for _, ending := range endings(shape) {
		s := &search{ctx: ctx}
		root := s.unrolled(ending, nil, rounds)
		if s.choices > maxChoices {
			return nil, errors.New("the derivation is too large")
		}
		if plain, err = c.derive(ctx, s, root[0]); !errors.Is(err, errUnsatisfiable) {
			break
		}
	}
	return plain, err
}

// unrolled returns the goals of which one stands for what d derives. A nil premise derives one of before.
func (s *search) unrolled(d *chc.Derivation, before []*goal, rounds int) []*goal {
	if d == nil || s.choices > maxChoices {
		return before
	}
	premises := make([][]*goal, len(d.Premises))
	for i, premise := range d.Premises {
		premises[i] = s.unrolled(premise, before, rounds)
	}
	if d.Loop == nil {
		s.deriving = map[*chc.Predicate][]*chc.Clause{d.Clause.Head.Pred: {d.Clause}}
		return []*goal{s.newGoal(d.Clause.Head.Pred, func(_ *chc.Clause, i int) []*goal { return premises[i] })}
	}
	all, last := premises[0], premises[0]
	for range rounds {
		var next []*goal
		for _, path := range d.Loop.Paths {
			next = append(next, s.unrolled(path, last, rounds)...)
		}
		all, last = slices.Concat(all, next), next
	}
	return all
}
