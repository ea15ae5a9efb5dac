package witness

// Checking a model at some predicates only. Predicates that have no cycle among them need no
// definition: each can stand for exactly what its clauses derive. Those clauses then hold by
// construction, and their bodies are unfolded into the clauses that use them.
//
// That helps in two ways. An inlined predicate comes back defined by "some values exist", and to
// prove that of the head of a clause, a solver would have to find them. And solvers print wrong
// definitions, or none, for the predicates that they have inlined themselves.

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxMendings bounds how often a clause may fail, and have its predicates unfolded.
const maxMendings = 16

var errTooLarge = errors.New("the unfolded clauses are too large")

// A cut is a model, and the predicates whose definitions in it are ignored.
type cut struct {
	model    chc.Model
	deriving map[*chc.Predicate][]*chc.Clause
	uses     map[*chc.Predicate]int
	unfolded map[*chc.Predicate]bool
}

func newCut(system *chc.System, model chc.Model) *cut {
	k := &cut{model: model, deriving: clausesByHead(system), uses: map[*chc.Predicate]int{}, unfolded: map[*chc.Predicate]bool{}}
	for _, c := range system.Clauses {
		for _, atom := range c.Body {
			k.uses[atom.Pred]++
		}
	}
	return k
}

// Mend shows that system is satisfiable, with model for a hint. It returns a function that builds
// a valid model, which differs from the hint if isMended is true. The hint may lack predicates.
func (c Checker) Mend(ctx context.Context, system *chc.System, model chc.Model) (valid func() chc.Model, isMended bool, err error) {
	hint, model := model, maps.Clone(model)
	Complete(system, model)
	k := newCut(system, model)
	for _, p := range system.Predicates {
		if hint[p].Body == nil && ctx.Err() == nil {
			k.unfold(p)
		}
	}
	for _, p := range system.Predicates {
		if body := model[p].Body; body != nil && claimsExistence(body) && ctx.Err() == nil {
			k.unfold(p)
		}
	}
	for range maxMendings {
		obligations, err := k.obligations(ctx, system.Clauses)
		if errors.Is(err, errTooLarge) {
			return func() chc.Model { return model }, false, c.CheckModel(ctx, system, model)
		} else if err != nil {
			return nil, false, err
		}
		if err := c.glanceAtGhosts(ctx, obligations); err != nil {
			return nil, false, err
		}
		failed, err := c.proveUnderOneChoice(ctx, obligations)
		if failed == nil {
			return k.completed, len(k.unfolded) > 0, err
		}
		if !k.unfoldAround(failed.clause) {
			return nil, false, &Refutation{Clause: failed.clause, Cause: "does not hold"}
		}
	}
	return nil, false, &Refutation{Cause: "too many clauses do not hold"}
}

// glanceAtGhosts returns an error at the first conclusion that says that an array exists, and is not decided
// at once. No solver finds such an array with more time.
func (c Checker) glanceAtGhosts(ctx context.Context, obligations []*obligation) error {
	c.Hasty = true
	for _, o := range obligations {
		hasGhost := func(t *smtlib.Term) bool {
			return t.Op() == smtlib.OpExists && t.Body().HasQuantifier() && slices.ContainsFunc(t.Bound(), (*smtlib.Term).HasArray)
		}
		if slices.ContainsFunc(smtlib.Conjuncts(o.conclusion), hasGhost) {
			if _, err := c.prove(ctx, []*obligation{o}); err != nil {
				return err
			}
		}
	}
	return nil
}

// claimsExistence reports whether formula has an existential quantifier, once negations are pushed in.
func claimsExistence(formula *smtlib.Term) bool {
	type signed struct {
		term      *smtlib.Term
		isNegated bool
	}
	seen := map[signed]bool{}
	var visit func(*smtlib.Term, bool) bool
	visit = func(t *smtlib.Term, isNegated bool) bool {
		if !t.HasQuantifier() || seen[signed{t, isNegated}] {
			return false
		}
		seen[signed{t, isNegated}] = true
		switch op := t.Op(); {
		case op == smtlib.OpNot:
			return visit(t.Arg(0), !isNegated)
		case op == smtlib.OpAnd, op == smtlib.OpOr, op == smtlib.OpForall && !isNegated, op == smtlib.OpExists && isNegated:
			return slices.ContainsFunc(t.Args(), func(arg *smtlib.Term) bool { return visit(arg, isNegated) })
		}
		return true
	}
	return visit(formula, false)
}

// unfold reports whether it has added p to the unfolded predicates, which must not close a cycle.
func (k *cut) unfold(p *chc.Predicate) bool {
	seen := map[*chc.Predicate]bool{}
	var needsP func(*chc.Predicate) bool
	needsP = func(q *chc.Predicate) bool {
		seen[q] = true
		return slices.ContainsFunc(k.deriving[q], func(c *chc.Clause) bool {
			return slices.ContainsFunc(c.Body, func(a chc.Atom) bool { return a.Pred == p || k.unfolded[a.Pred] && !seen[a.Pred] && needsP(a.Pred) })
		})
	}
	if k.unfolded[p] || needsP(p) {
		return false
	}
	k.unfolded[p] = true
	return true
}

// unfoldAround unfolds what it can of the predicates that a failed clause depends on. Those that
// are plainly true or false go first and alone, since that is how a missing definition looks.
func (k *cut) unfoldAround(failed *chc.Clause) (changed bool) {
	var suspects []*chc.Predicate
	seen := map[*chc.Predicate]bool{}
	for queue := []*chc.Clause{failed}; len(queue) > 0; queue = queue[1:] {
		for _, atom := range queue[0].Atoms() {
			if !seen[atom.Pred] && k.unfolded[atom.Pred] {
				queue = append(queue, k.deriving[atom.Pred]...)
			} else if !seen[atom.Pred] {
				suspects = append(suspects, atom.Pred)
			}
			seen[atom.Pred] = true
		}
	}
	for _, p := range suspects {
		changed = k.model[p].Body.IsLiteral() && k.unfold(p) || changed
	}
	if changed {
		return true
	}
	for _, p := range suspects {
		changed = k.unfold(p) || changed
	}
	return changed
}

// obligations returns one for each clause whose head is not unfolded.
func (k *cut) obligations(ctx context.Context, clauses []*chc.Clause) (all []*obligation, err error) {
	for _, c := range clauses {
		for _, atom := range c.Atoms() {
			if k.model[atom.Pred].Body == nil {
				return nil, &Refutation{Clause: c, Cause: "uses " + atom.Pred.Name + ", which the model does not define"}
			}
		}
	}
	copies := 0
	for _, c := range clauses {
		if k.unfolded[c.Head.Pred] || k.model[c.Head.Pred].Body == smtlib.True {
			continue
		}
		b := &block{cut: k, ctx: ctx, copies: &copies}
		body := b.body(c, meetingPoints{})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if copies > maxChoices {
			return nil, errTooLarge
		}
		all = append(all, newObligation(c, smtlib.And(append(b.shared, body)...), k.model))
	}
	return all, nil
}

// completed returns the model in which each unfolded predicate is what its clauses derive.
func (k *cut) completed() chc.Model {
	model := maps.Clone(k.model)
	maps.DeleteFunc(model, func(p *chc.Predicate, _ chc.Definition) bool { return k.unfolded[p] })
	var define func(*chc.Predicate) chc.Definition
	define = func(p *chc.Predicate) chc.Definition {
		if model[p].Body != nil {
			return model[p]
		}
		params := argumentsOf(p)
		var cases []*smtlib.Term
		for _, c := range k.deriving[p] {
			copied, locals := copyDeriving(c, params)
			conditions := []*smtlib.Term{copied.Constraint}
			for _, atom := range copied.Body {
				conditions = append(conditions, define(atom.Pred).At(atom.Args))
			}
			cases = append(cases, smtlib.Exists(locals, smtlib.And(conditions...)))
		}
		model[p] = chc.Definition{Params: params, Body: smtlib.Or(cases...)}
		return model[p]
	}
	for p := range k.unfolded {
		define(p)
	}
	return model
}
