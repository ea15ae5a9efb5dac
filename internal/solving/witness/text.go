package witness

// Derivations as text:
//
//	(derivation
//	  (step 1 (clause 1 "file:4:1") (from)
//	    (values (x 0))
//	    (derives (P 0)))
//	  ...)
//
// Clauses count from 1 in the order of the system. Positions and conclusions are for the reader:
// the clause and the values determine them.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// DerivationText returns a derivation with values, over a system that was read from file.
func DerivationText(system *chc.System, file string, root *chc.Derivation) string {
	w := &derivationWriter{file: file, clauseNumbers: map[*chc.Clause]int{}, value: valueText}
	for i, c := range system.Clauses {
		w.clauseNumbers[c] = i + 1
	}
	w.WriteString("(derivation")
	if HasLoop(root) {
		w.printer = smtlib.NewPrinter(smtlib.StyleInput)
		w.value = w.printer.Term
		for _, array := range arraysOf(steps(root)) {
			w.array(array)
		}
	}
	w.steps(root, "\n  ")
	return w.String() + ")\n"
}

type derivationWriter struct {
	strings.Builder
	file          string
	clauseNumbers map[*chc.Clause]int
	value         func(*smtlib.Term) string
	// printer keeps the names of arrays and counters. It is nil for a derivation without loops.
	printer *smtlib.Printer
}

func (w *derivationWriter) steps(root *chc.Derivation, indent string) {
	stepNumbers := map[*chc.Derivation]int{}
	for i, d := range steps(root) {
		stepNumbers[d] = i + 1
		if d.Loop != nil {
			fmt.Fprintf(w, "%s(repeat %d (from %d)", indent, i+1, stepNumbers[d.Premises[0]])
			w.loop(d.Loop, indent)
			continue
		}
		place := strings.ReplaceAll(fmt.Sprintf("%s:%v", w.file, d.Clause.Pos), `"`, `""`)
		fmt.Fprintf(w, "%s(step %d (clause %d \"%s\") (from", indent, i+1, w.clauseNumbers[d.Clause], place)
		for _, premise := range d.Premises {
			fmt.Fprintf(w, " %d", stepNumbers[premise])
		}
		w.WriteString(")" + indent + "  (values")
		for _, v := range d.Clause.Vars() {
			fmt.Fprintf(w, " (%s %s)", symbol(v.Name()), w.value(d.Values[v]))
		}
		fmt.Fprintf(w, ")%s  (derives %s))", indent, w.conclusion(d))
	}
}

func symbol(name string) string {
	if exprs, err := smtlib.Parse(name); err == nil && len(exprs) == 1 {
		if read, ok := exprs[0].Symbol(); ok && read == name {
			return name
		}
	}
	return "|" + name + "|"
}

func valueText(value *smtlib.Term) string { return smtlib.NewPrinter(smtlib.StyleInput).Term(value) }

func (w *derivationWriter) conclusion(d *chc.Derivation) string {
	if d.Clause.IsQuery() {
		return "false"
	}
	words := []string{symbol(d.Clause.Head.Pred.Name)}
	if len(d.Clause.Head.Args) == 0 {
		return words[0]
	}
	for _, arg := range conclusion(d) {
		words = append(words, w.value(arg))
	}
	return "(" + strings.Join(words, " ") + ")"
}

// ValueLines returns a line "  NAME = VALUE" for each of the refutation's values.
func (r *Refutation) ValueLines() string {
	var text strings.Builder
	for _, v := range r.Clause.Vars() {
		if r.Values[v] != nil {
			fmt.Fprintf(&text, "  %s = %s\n", symbol(v.Name()), valueText(r.Values[v]))
		}
	}
	return text.String()
}

// ReadDerivation reads what DerivationText wrote, which may follow the verdict. It returns nil and
// no error for a text that is something else.
func ReadDerivation(text string, system *chc.System) (*chc.Derivation, error) {
	exprs, err := smtlib.Parse(text)
	if len(exprs) > 0 && exprs[0].String() == unsat {
		exprs = exprs[1:]
	}
	switch {
	case err != nil || len(exprs) == 0 || exprs[0].Head() != "derivation":
		return nil, err
	case len(exprs) > 1:
		return nil, exprs[1].Errorf("expected nothing after the derivation")
	case exprs[0].Len() == 1:
		return nil, exprs[0].Errorf("the derivation has no steps")
	}
	r := &derivationReader{system: system, scope: smtlib.NewScope(system.Scope())}
	first := 1
	for ; first+1 < exprs[0].Len() && exprs[0].At(first).Head() == "array"; first++ {
		array, err := r.array(exprs[0].At(first))
		if err != nil {
			return nil, err
		}
		r.arrays = append(r.arrays, array)
	}
	return r.steps(exprs[0], first)
}

type derivationReader struct {
	system *chc.System
	scope  *smtlib.Scope
	arrays []*chc.ArrayDefinition
	// withCounters puts in the variables of the enclosing loops. It is nil outside all loops.
	withCounters func(*smtlib.Term) *smtlib.Term
}

// steps reads the items of list from first on, and returns the last.
func (r *derivationReader) steps(list smtlib.Expr, first int) (*chc.Derivation, error) {
	var read []*chc.Derivation
	for e := range list.From(first) {
		readOne := r.step
		if e.Head() == "repeat" {
			readOne = r.repeat
		}
		step, err := readOne(e, read)
		if err != nil {
			return nil, err
		}
		read = append(read, step)
	}
	return read[len(read)-1], nil
}

func (r *derivationReader) premise(number smtlib.Expr, earlier []*chc.Derivation) (*chc.Derivation, error) {
	premise, ok := numbered(earlier, number)
	if !ok && (r.withCounters == nil || number.String() != "0") {
		return nil, number.Errorf("expected the number of an earlier step")
	}
	return premise, nil
}

func (r *derivationReader) value(e smtlib.Expr, sort *smtlib.Sort) (*smtlib.Term, error) {
	value, err := readValue(r.scope, e, sort)
	if err != nil {
		return nil, e.Errorf("expected a value of the sort %v", sort)
	}
	return r.counted(value), nil
}

func (r *derivationReader) step(e smtlib.Expr, earlier []*chc.Derivation) (*chc.Derivation, error) {
	if e.Head() != "step" || e.Len() < 5 || e.At(1).String() != strconv.Itoa(len(earlier)+1) || e.At(2).Len() < 2 ||
		!slices.Equal([]string{e.At(2).Head(), e.At(3).Head(), e.At(4).Head()}, []string{"clause", "from", "values"}) {
		return nil, e.Errorf("expected (step %d (clause NUMBER ...) (from STEP...) (values (NAME VALUE)...) ...)", len(earlier)+1)
	}
	clause, ok := numbered(r.system.Clauses, e.At(2).At(1))
	if !ok {
		return nil, e.At(2).Errorf("expected a clause from 1 to %d", len(r.system.Clauses))
	}
	step := &chc.Derivation{Clause: clause, Values: map[*smtlib.Term]*smtlib.Term{}}
	for number := range e.At(3).From(1) {
		premise, err := r.premise(number, earlier)
		if err != nil {
			return nil, err
		}
		step.Premises = append(step.Premises, premise)
	}
	unset := slices.Clone(clause.Vars())
	for pair := range e.At(4).From(1) {
		if pair.Len() != 2 {
			return nil, pair.Errorf("expected (NAME VALUE)")
		}
		name, _ := pair.At(0).Symbol()
		i := slices.IndexFunc(unset, func(v *smtlib.Term) bool { return v.Name() == name })
		if i < 0 {
			return nil, pair.Errorf("the clause at %v has no variable %s that lacks a value", clause.Pos, pair.At(0))
		}
		value, err := r.value(pair.At(1), unset[i].Sort())
		if err != nil {
			return nil, pair.Errorf("expected a value of the sort %v", unset[i].Sort())
		}
		step.Values[unset[i]] = value
		unset = slices.Delete(unset, i, i+1)
	}
	return step, nil
}

func numbered[T any](items []T, e smtlib.Expr) (item T, ok bool) {
	n, err := strconv.Atoi(e.String())
	if err != nil || n < 1 || n > len(items) {
		return item, false
	}
	return items[n-1], true
}
