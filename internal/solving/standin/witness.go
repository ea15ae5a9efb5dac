package standin

// Models and derivations, in the forms that Z3 prints.

import (
	"fmt"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/simplify"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A speller prints terms and atoms under the caller's names.
type speller struct {
	*smtlib.Printer
	names map[*chc.Predicate]string
}

func newSpeller(system *chc.System) speller {
	s := speller{smtlib.NewPrinter(smtlib.StyleInput), map[*chc.Predicate]string{}}
	for _, p := range system.Predicates {
		s.names[p] = s.Name(smtlib.NewFunc(p.Name, p.Sorts, smtlib.Bool))
	}
	return s
}

func (s speller) application(name string, args []*smtlib.Term) string {
	words := []string{name}
	for _, arg := range args {
		words = append(words, s.Term(arg))
	}
	if len(args) == 0 {
		return name
	}
	return "(" + strings.Join(words, " ") + ")"
}

// bind is Bind, but keeps vars from hiding a constructor or selector that terms use.
func (s speller) bind(vars, terms []*smtlib.Term, within func(binders string)) {
	smtlib.Walk(func(t *smtlib.Term) bool {
		if t.Func() != nil && t.Func().Kind() != smtlib.FuncTheory {
			s.Name(t.Func())
		}
		return true
	}, terms...)
	s.Bind(vars, within)
}

// forall returns the formula that body spells, closed over the variables of terms.
func (s speller) forall(terms []*smtlib.Term, body func() string) (text string) {
	vars := smtlib.FreeVars(terms...)
	if len(vars) == 0 {
		return body()
	}
	s.bind(vars, terms, func(binders string) { text = "(forall " + binders + " (! " + body() + " :weight 0))" })
	return text
}

func conjunction(parts []string, separator string) string {
	switch len(parts) {
	case 0:
		return "true"
	case 1:
		return parts[0]
	}
	return "(and " + strings.Join(parts, separator) + ")"
}

// parameters returns the variables x!0, x!1 and so on.
func parameters(p *chc.Predicate) []*smtlib.Term {
	params := make([]*smtlib.Term, len(p.Sorts))
	for i, sort := range p.Sorts {
		params[i] = smtlib.NewVar(fmt.Sprintf("x!%d", i), sort)
	}
	return params
}

// modelText answers get-model.
func modelText(system *chc.System, model chc.Model) string {
	s := newSpeller(system)
	var text strings.Builder
	for _, p := range system.Predicates {
		params := parameters(p)
		body := model[p].At(params)
		s.bind(params, []*smtlib.Term{body}, func(binders string) {
			fmt.Fprintf(&text, "  (define-fun %s %s Bool\n    %s)\n", s.names[p], binders, s.Term(body))
		})
	}
	return "(\n" + text.String() + ")\n"
}

// invariantsText answers :print-certificate for a query that is unreachable.
func invariantsText(system *chc.System, model chc.Model) string {
	s := newSpeller(system)
	var equations []string
	for _, p := range system.Predicates {
		params := parameters(p)
		body := model[p].At(params)
		equations = append(equations, s.forall(append(params, body), func() string {
			return "(= " + s.application(s.names[p], params) + " " + s.Term(body) + ")"
		}))
	}
	return conjunction(equations, "\n     ") + "\n"
}

// proofText answers get-proof.
func proofText(system *chc.System, root *chc.Derivation) string {
	return fmt.Sprintf("((set-logic HORN)\n(declare-fun %s () Bool)\n(proof\n%s))\n\n",
		goalName(system), strings.TrimSuffix(derivationText(system, root), "\n"))
}

// goalName names the predicate that stands for false in the head of a query.
func goalName(system *chc.System) string {
	isTaken := map[string]bool{}
	for _, p := range system.Predicates {
		isTaken[p.Name] = true
	}
	for i := 0; ; i++ {
		if name := fmt.Sprintf("query!%d", i); !isTaken[name] {
			return name
		}
	}
}

// derivationText returns a proof by hyper-resolution, with a let for each clause and each step:
//
//	(let ((@x1 (asserted (P 0))))
//	(let ((@x2 ((_ hyper-res 0 0) @x1 (P 0))))
//	(let ((@x3 (asserted (forall ((x Int)) (! (=> (P x) query!0) :weight 0)))))
//	(let ((@x4 ((_ hyper-res 0 0 0 1) @x3 @x2 query!0)))
//	(mp @x4 (asserted (=> query!0 false)) false)))))
func derivationText(system *chc.System, root *chc.Derivation) string {
	p := &proofWriter{speller: newSpeller(system), clauses: map[*chc.Clause]string{}, steps: map[*chc.Derivation]string{}}
	p.names[nil], p.goalHasArgs = goalName(system), system.Dialect() == chc.DialectRules
	last := p.step(root)
	fmt.Fprintf(&p.text, "(mp %s (asserted (=> %s false)) false)%s\n", last, p.fact(root), strings.Repeat(")", p.lets))
	return p.text.String()
}

type proofWriter struct {
	speller
	goalHasArgs bool // those of the relation that a query names
	clauses     map[*chc.Clause]string
	steps       map[*chc.Derivation]string
	lets        int
	text        strings.Builder
}

func (p *proofWriter) let(value string) (name string) {
	p.lets++
	name = fmt.Sprintf("@x%d", p.lets)
	fmt.Fprintf(&p.text, "(let ((%s %s))\n", name, value)
	return name
}

func (p *proofWriter) head(c *chc.Clause) chc.Atom {
	if c.IsQuery() && p.goalHasArgs {
		return chc.Atom{Args: c.Body[0].Args}
	}
	return c.Head
}

func (p *proofWriter) atom(atom chc.Atom) string { return p.application(p.names[atom.Pred], atom.Args) }

func (p *proofWriter) fact(d *chc.Derivation) string {
	head := p.head(d.Clause)
	vars := smtlib.FreeVars(head.Args...)
	values := make([]*smtlib.Term, len(vars))
	for i, v := range vars {
		values[i] = d.Values[v]
	}
	head.Args = smtlib.NewSubstitution(vars, values).ApplyAll(head.Args)
	for i, arg := range head.Args {
		head.Args[i] = simplify.Term(arg)
	}
	return p.atom(head)
}

func (p *proofWriter) clause(c *chc.Clause) string {
	if p.clauses[c] == "" {
		formula := p.forall(c.Terms(), func() string {
			var body []string
			for _, atom := range c.Body {
				body = append(body, p.atom(atom))
			}
			if c.Constraint != smtlib.True {
				body = append(body, p.Term(c.Constraint))
			}
			if len(body) == 0 {
				return p.atom(p.head(c))
			}
			return "(=> " + conjunction(body, " ") + " " + p.atom(p.head(c)) + ")"
		})
		p.clauses[c] = p.let("(asserted " + formula + ")")
	}
	return p.clauses[c]
}

func (p *proofWriter) step(d *chc.Derivation) string {
	if p.steps[d] == "" {
		positions, premises := "0 0", ""
		for i, premise := range d.Premises {
			positions += fmt.Sprintf(" 0 %d", i+1)
			premises += p.step(premise) + " "
		}
		p.steps[d] = p.let(fmt.Sprintf("((_ hyper-res %s) %s %s%s)", positions, p.clause(d.Clause), premises, p.fact(d)))
	}
	return p.steps[d]
}
