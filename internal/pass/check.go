package pass

// The checker that runs between passes in tests. It catches a malformed output at the pass that
// made it, where a solver would only reject the printed text much later, or not at all.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// ChecksSteps makes every Runner treat a step that fails Check as a fault in its pass. Tests set it
// before they start.
var ChecksSteps bool

// Check returns the first fault in the sorts, arities, scopes or origins of a step from input.
func Check(input *chc.System, step *Step) error {
	c := checker{declared: map[*chc.Predicate]bool{}, isInput: map[*chc.Clause]bool{}}
	for _, pred := range step.System.Predicates {
		if pred == nil || c.declared[pred] {
			return errors.New("a predicate is nil, or declared twice")
		}
		c.declared[pred] = true
		if err := checkFacts(step.Facts, pred); err != nil {
			return fmt.Errorf("the facts of %s %w", pred.Name, err)
		}
	}
	for _, clause := range input.Clauses {
		c.isInput[clause] = true
	}
	for i, clause := range step.System.Clauses {
		if err := errors.Join(c.checkClause(clause), c.checkOrigin(clause, step.Origins[clause])); err != nil {
			return fmt.Errorf("clause %d %w", i+1, err)
		}
	}
	return nil
}

type checker struct {
	declared map[*chc.Predicate]bool
	isInput  map[*chc.Clause]bool
}

func checkFacts(facts *Facts, pred *chc.Predicate) error {
	if facts == nil {
		return nil
	}
	vocabulary := facts.Vocabularies[pred]
	if vocabulary == nil || !hasSorts(vocabulary.Params, pred.Sorts) {
		return errors.New("do not fit its arguments")
	}
	for _, v := range smtlib.FreeVars(facts.Of[pred].Formula()) {
		if !slices.Contains(vocabulary.Params, v) {
			return fmt.Errorf("mention %s, which is not in their scope", v)
		}
	}
	return nil
}

func hasSorts(terms []*smtlib.Term, sorts []*smtlib.Sort) bool {
	return slices.EqualFunc(terms, sorts, func(t *smtlib.Term, sort *smtlib.Sort) bool { return t != nil && t.Sort() == sort })
}

func (c checker) checkClause(clause *chc.Clause) (err error) {
	for _, atom := range clause.Atoms() {
		if !c.declared[atom.Pred] {
			return errors.New("uses a predicate that is not declared")
		}
		if !hasSorts(atom.Args, atom.Pred.Sorts) {
			return fmt.Errorf("gives %s arguments of the wrong number or sorts", atom.Pred.Name)
		}
	}
	if clause.Constraint == nil || clause.Constraint.Sort() != smtlib.Bool {
		return errors.New("has a constraint that is not a formula")
	}
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.HasPredicate() || !isWellSorted(t) {
			err = fmt.Errorf("has the malformed term %s", t)
		}
		return err == nil
	}, clause.Terms()...)
	return err
}

// isWellSorted looks at the root of t alone. The builders of terms do not check sorts.
func isWellSorted(t *smtlib.Term) bool {
	all := func(sort *smtlib.Sort) bool {
		return hasSorts(t.Args(), slices.Repeat([]*smtlib.Sort{sort}, len(t.Args())))
	}
	are := func(sorts ...*smtlib.Sort) bool { return hasSorts(t.Args(), sorts) }
	switch t.Op() {
	case smtlib.OpNot, smtlib.OpAnd, smtlib.OpOr:
		return all(smtlib.Bool)
	case smtlib.OpIte:
		return are(smtlib.Bool, t.Sort(), t.Sort())
	case smtlib.OpEq, smtlib.OpDistinct:
		return all(t.Arg(0).Sort())
	case smtlib.OpAdd, smtlib.OpMul, smtlib.OpLe, smtlib.OpLt:
		return all(smtlib.Int) || all(smtlib.Real)
	case smtlib.OpDiv, smtlib.OpMod:
		return all(smtlib.Int)
	case smtlib.OpSelect:
		array := t.Arg(0).Sort()
		return array.IsArray() && are(array, array.Index()) && t.Sort() == array.Elem()
	case smtlib.OpStore:
		return t.Sort().IsArray() && are(t.Sort(), t.Sort().Index(), t.Sort().Elem())
	case smtlib.OpConstArray:
		return t.Sort().IsArray() && are(t.Sort().Elem())
	case smtlib.OpApply:
		return are(t.Func().Params()...)
	case smtlib.OpForall, smtlib.OpExists:
		return t.Body().Sort() == smtlib.Bool && !slices.ContainsFunc(t.Bound(), func(v *smtlib.Term) bool { return v.Op() != smtlib.OpVar })
	}
	return true
}

func (c checker) checkOrigin(clause *chc.Clause, origin *Origin) error {
	if origin == nil {
		origin = SameShape(clause)
	}
	if origin.Clause != nil && origin.Clause.IsQuery() != clause.IsQuery() {
		return errors.New("and its origin are not both queries")
	}
	return c.checkFragment(origin, len(clause.Body))
}

func (c checker) checkFragment(origin *Origin, holes int) error {
	seen := map[*Origin]bool{}
	var check func(*Origin) error
	check = func(o *Origin) error {
		switch {
		case seen[o]:
			return nil
		case o.Loop != nil:
			return checkLoop(o, check, func(fragment *Origin) error { return c.checkFragment(fragment, 1) })
		case o.Clause == nil && (o.Premise < 0 || o.Premise >= holes):
			return errors.New("has an origin with a hole for no body atom")
		case o.Clause != nil && !c.isInput[o.Clause]:
			return errors.New("does not come from the clauses of the input")
		case o.Clause != nil && len(o.Children) != len(o.Clause.Body):
			return errors.New("has an origin with the wrong number of premises")
		}
		seen[o] = true
		for i, child := range o.Children {
			if !child.isHole() && child.derives() != o.Clause.Body[i].Pred {
				return errors.New("has an origin in which a premise derives the wrong predicate")
			}
			if err := check(child); err != nil {
				return err
			}
		}
		return nil
	}
	return check(origin)
}
