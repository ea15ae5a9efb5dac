package witness

// Checking a model, clause by clause.

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Refutation says why a witness is wrong. Any other error of a check leaves that open.
type Refutation struct {
	Clause *chc.Clause // nil if no one clause is at fault
	Cause  string
	// Values are those for which the clause fails, if there are any.
	Values map[*smtlib.Term]*smtlib.Term
}

func (r *Refutation) Error() string {
	if r.Clause == nil {
		return r.Cause
	}
	return fmt.Sprintf("the clause at %v %s", r.Clause.Pos, r.Cause)
}

// strategies are tried in turn on the clauses that are still open, since each of Z3's ways with
// quantifiers and arrays is stuck on formulas that another decides at once.
var strategies = []string{
	"smt",
	// A long chain of stores makes the theory of arrays search, where propagation is enough.
	"(then simplify solve-eqs (using-params simplify :blast_select_store true :blast_distinct true) propagate-values smt)",
	"(then simplify qe-light nnf solve-eqs (using-params smt :ematching false))",
	"(then simplify qe-light qe2 smt)",
	"(then simplify qe-light qe smt)",
	"(then simplify solve-eqs (using-params smt :mbqi false))",
}

// patiences are the limits for one clause and strategy, round by round.
var patiences = []time.Duration{300 * time.Millisecond, 3 * time.Second, 30 * time.Second}

// An obligation is a formula that must be unsatisfiable.
type obligation struct {
	clause  *chc.Clause
	formula *smtlib.Term
}

// CheckModel returns nil if model makes every clause true, and a *Refutation for the first clause
// that it finds to be false.
func (c Checker) CheckModel(ctx context.Context, system *chc.System, model chc.Model) error {
	var open []obligation
	for _, clause := range system.Clauses {
		for _, atom := range clause.Atoms() {
			if model[atom.Pred].Body == nil {
				return &Refutation{Clause: clause, Cause: "uses " + atom.Pred.Name + ", which the model does not define"}
			}
		}
		if formula := violation(clause, model); formula != smtlib.False {
			open = append(open, obligation{clause, formula})
		}
	}
	for _, patience := range patiences {
		for _, strategy := range strategies {
			if len(open) == 0 {
				return nil
			}
			var err error
			if open, err = c.discharge(ctx, open, fmt.Sprintf("(check-sat-using (or-else (try-for %s %d) skip))", strategy, patience.Milliseconds())); err != nil {
				return err
			}
		}
	}
	if len(open) > 0 {
		return fmt.Errorf("Z3 cannot decide the clause at %v", open[0].clause.Pos)
	}
	return nil
}

// violation says that the body holds and the head does not. It leaves out what the head merely
// repeats, which is most of a large model.
func violation(clause *chc.Clause, model chc.Model) *smtlib.Term {
	body := []*smtlib.Term{clause.Constraint}
	for _, atom := range clause.Body {
		body = append(body, model[atom.Pred].At(atom.Args))
	}
	body = smtlib.Conjuncts(smtlib.And(body...))
	known := map[*smtlib.Term]bool{}
	for _, t := range body {
		known[t] = true
	}
	head := []*smtlib.Term{smtlib.False}
	if !clause.IsQuery() {
		head = slices.DeleteFunc(slices.Clone(smtlib.Conjuncts(model[clause.Head.Pred].At(clause.Head.Args))), func(t *smtlib.Term) bool { return known[t] })
	}
	if len(head) == 0 || known[smtlib.False] {
		return smtlib.False
	}
	return smtlib.And(append(body, smtlib.Not(smtlib.And(head...)))...)
}

// discharge returns the obligations that stay open after the command check.
func (c Checker) discharge(ctx context.Context, obligations []obligation, check string) (open []obligation, err error) {
	printer := smtlib.NewPrinter(smtlib.StyleQuery)
	var script strings.Builder
	for _, o := range obligations {
		script.WriteString(printer.Declare(o.formula))
		script.WriteString("(push 1)\n(assert " + printer.Term(o.formula) + ")\n" + check + "\n(pop 1)\n")
	}
	replies, err := c.ask(ctx, script.String(), func(line string) bool { return strings.TrimSpace(line) == sat })
	if err != nil {
		return nil, err
	}
	for i, o := range obligations {
		switch {
		case i >= len(replies) || replies[i].String() != sat && replies[i].String() != unsat:
			open = append(open, o)
		case replies[i].String() == sat && hasDeclared(o.formula):
			return nil, fmt.Errorf("the clause at %v depends on an uninterpreted function", o.clause.Pos)
		case replies[i].String() == sat:
			values, _ := c.values(ctx, o.formula, o.clause.Vars(), check) // It fails with or without them.
			return nil, &Refutation{Clause: o.clause, Cause: "does not hold", Values: values}
		}
	}
	return open, nil
}
