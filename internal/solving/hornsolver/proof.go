package hornsolver

// Reading the facts that a solver's refutation derives.

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/witness"
	"github.com/chcsplit/chcsplit/smtlib"
)

var errNoProof = errors.New("the solver printed no refutation that can be read")

// Sketch reads the refutation in what a solver printed after unsat, and returns its last fact.
func (p *Problem) Sketch(text string) (*witness.Fact, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	scope, named := p.vocabulary()
	r := &proofReader{named: named, scope: scope, bound: map[string]smtlib.Expr{}, done: map[smtlib.Pos][]*witness.Fact{}}
	if strings.HasPrefix(strings.TrimSpace(text), "(") {
		return r.hyperResolution(text)
	}
	return r.numberedLines(text)
}

type proofReader struct {
	named func(string) *chc.Predicate
	scope *smtlib.Scope
	bound map[string]smtlib.Expr // Z3 gives each let a name of its own
	done  map[smtlib.Pos][]*witness.Fact
}

// hyperResolution reads Z3's (proof STEP) or a bare step, where a step is (RULE STEP... CONCLUSION).
func (r *proofReader) hyperResolution(text string) (*witness.Fact, error) {
	exprs, err := smtlib.Parse(text)
	if err != nil || len(exprs) == 0 {
		return nil, errNoProof
	}
	for item := range exprs[0].From(0) {
		if item.Head() == "proof" && item.Len() == 2 {
			return &witness.Fact{Premises: r.step(item.At(1))}, nil
		}
	}
	if slices.Contains([]string{"let", "mp"}, exprs[0].Head()) || strings.HasPrefix(exprs[0].String(), "((_ hyper-res") {
		return &witness.Fact{Premises: r.step(exprs[0])}, nil
	}
	return nil, errNoProof
}

// step returns the fact that a step concludes, or its premises if that is no fact of the problem.
func (r *proofReader) step(e smtlib.Expr) []*witness.Fact {
	e = r.resolve(e)
	if !e.IsList() || e.Len() < 2 {
		return nil
	}
	facts, ok := r.done[e.Pos()]
	if !ok {
		for i := 1; i < e.Len()-1; i++ {
			facts = append(facts, r.step(e.At(i))...)
		}
		if fact := r.fact(e.At(e.Len() - 1)); fact != nil {
			fact.Premises, facts = facts, []*witness.Fact{fact}
		}
		r.done[e.Pos()] = facts
	}
	return facts
}

func (r *proofReader) resolve(e smtlib.Expr) smtlib.Expr {
	for range len(r.bound) + 1 { // more steps would go round in a circle
		for e.Head() == "let" && e.Len() == 3 {
			for binding := range e.At(1).From(0) {
				if binding.Len() == 2 {
					r.bound[binding.Head()] = binding.At(1)
					r.scope.Alias(binding.Head(), binding.At(1))
				}
			}
			e = e.At(2)
		}
		name, _ := e.Symbol()
		meaning, ok := r.bound[name]
		if !ok {
			break
		}
		e = meaning
	}
	return e
}

// fact returns nil unless e applies a predicate of the problem.
func (r *proofReader) fact(e smtlib.Expr) *witness.Fact {
	e = r.resolve(e)
	name, isSymbol := e.Symbol()
	if !isSymbol && e.Len() > 0 {
		name, _ = e.At(0).Symbol()
	}
	// Z3 renames a predicate when it drops some of its arguments.
	name, _, isSliced := strings.Cut(name, "!slice!")
	pred := r.named(name)
	if pred == nil {
		return nil
	}
	fact := &witness.Fact{Pred: pred, Args: make([]*smtlib.Term, len(pred.Sorts))}
	if isSliced || e.Len()-1 != len(pred.Sorts) {
		return fact
	}
	for i := range pred.Sorts {
		if value, err := r.scope.Term(e.At(i + 1)); err == nil && value.Sort() == pred.Sorts[i] && value.IsGround() {
			fact.Args[i] = value
		}
	}
	return fact
}

// numberedLines reads lines "N: FACT -> PREMISES", as Eldarica and Golem print them. Golem also
// lists true as a fact.
func (r *proofReader) numberedLines(text string) (*witness.Fact, error) {
	var root *witness.Fact
	facts, premises := map[string]*witness.Fact{}, map[*witness.Fact]string{}
	for line := range strings.Lines(text) {
		number, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		if _, err := strconv.Atoi(number); err != nil {
			continue
		}
		var from string
		if i := strings.LastIndex(rest, " -> "); i >= 0 && strings.Trim(rest[i+4:], "0123456789, ") == "" {
			rest, from = rest[:i], rest[i+4:]
		}
		exprs, err := smtlib.Parse(rest)
		if err != nil || len(exprs) != 1 {
			return nil, errNoProof
		}
		fact := r.fact(exprs[0])
		if exprs[0].String() == "false" {
			fact = &witness.Fact{}
			root = fact
		}
		if fact != nil {
			facts[number], premises[fact] = fact, from
		}
	}
	for fact, from := range premises {
		for number := range strings.FieldsSeq(strings.ReplaceAll(from, ",", " ")) {
			if facts[number] != nil {
				fact.Premises = append(fact.Premises, facts[number])
			}
		}
	}
	if root == nil {
		return nil, errNoProof
	}
	return root, nil
}
