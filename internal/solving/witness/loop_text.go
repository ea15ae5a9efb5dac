package witness

// The text of a step that repeats a loop, and of the arrays that its values use:
//
//	(array (Array Int Int) (define-fun cells ((n Int) (k Int)) Int (ite (< k n) 1 0)))
//	(repeat 2 (from 1) (times 1000) (counter t) (state (cells t) t)
//	  (path
//	    (step 1 (clause 2 "file:5:1") (from 0) (values (a (cells t)) (i t)))))
//
// The last parameters of an array's function are its index. A path numbers its own steps, and in it
// step 0 is the state.

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/loops/cells"
	"github.com/chcsplit/chcsplit/smtlib"
)

func (w *derivationWriter) array(d *chc.ArrayDefinition) {
	name := w.printer.Name(d.Func)
	w.printer.Bind(slices.Concat(d.Params, d.Index), func(binders string) {
		fmt.Fprintf(w, "\n  (array %s\n    (define-fun %s %s %s\n      %s))",
			w.printer.Sort(d.Func.Result()), name, binders, w.printer.Sort(d.Cell.Sort()), w.printer.Term(d.Cell))
	})
}

// loop writes what follows the premise of a repeating step.
func (w *derivationWriter) loop(l *chc.Loop, indent string) {
	fmt.Fprintf(w, " (times %s)", w.value(l.Times))
	w.printer.Bind([]*smtlib.Term{l.Counter}, func(string) {
		fmt.Fprintf(w, " (counter %s)%s  (state", w.value(l.Counter), indent)
		for _, value := range l.State {
			w.WriteString(" " + w.value(value))
		}
		w.WriteString(")")
		for _, path := range l.Paths {
			w.WriteString(indent + "  (path")
			w.steps(path, indent+"    ")
			w.WriteString(")")
		}
	})
	w.WriteString(")")
}

// declare makes a new function known to the scope of r.
func (r *derivationReader) declare(name smtlib.Expr, params []*smtlib.Term, result *smtlib.Sort) (*smtlib.Func, error) {
	sorts := ""
	for _, param := range params {
		sorts += " " + param.Sort().String()
	}
	command, err := smtlib.Parse(fmt.Sprintf("(declare-fun %s (%s) %v)", name, sorts, result))
	var f *smtlib.Func
	if err == nil {
		f, err = r.scope.Declare(command[0])
	}
	if err != nil {
		return nil, name.Errorf("expected a name that is not in use")
	}
	return f, nil
}

func (r *derivationReader) array(e smtlib.Expr) (*chc.ArrayDefinition, error) {
	if e.Len() != 3 || e.At(2).Head() != "define-fun" {
		return nil, e.Errorf("expected (array SORT (define-fun ...))")
	}
	sort, err := r.scope.Sort(e.At(1))
	if err != nil {
		return nil, err
	}
	defined, err := smtlib.NewScope(r.scope).Define([]smtlib.Expr{e.At(2)})
	if err != nil {
		return nil, err
	}
	vars, cell := defined[0].Params, defined[0].Body
	params, elem := len(vars)-len(cells.Index(sort)), sort
	for i := max(0, params); i < len(vars) && elem.Index() == vars[i].Sort(); i++ {
		elem = elem.Elem()
	}
	if !sort.IsArray() || elem.IsArray() || elem != cell.Sort() || cell.HasPredicate() {
		return nil, e.At(2).Errorf("expected a function whose last parameters are an index of %v, and which gives its cell", sort)
	}
	f, err := r.declare(e.At(2).At(1), vars[:params], sort)
	return &chc.ArrayDefinition{Func: f, Params: vars[:params], Index: vars[params:], Cell: cell}, err
}

func (r *derivationReader) repeat(e smtlib.Expr, earlier []*chc.Derivation) (*chc.Derivation, error) {
	isWellFormed := e.Len() > 6 && e.At(1).String() == strconv.Itoa(len(earlier)+1) && e.At(5).Head() == "state"
	for i, keyword := range []string{"from", "times", "counter"} {
		isWellFormed = isWellFormed && e.At(2+i).Head() == keyword && e.At(2+i).Len() == 2
	}
	if !isWellFormed {
		return nil, e.Errorf("expected (repeat %d (from STEP) (times COUNT) (counter NAME) (state VALUE...) (path STEP...)...)", len(earlier)+1)
	}
	entry, err := r.premise(e.At(2).At(1), earlier)
	if err != nil {
		return nil, err
	}
	l := &chc.Loop{Counter: smtlib.NewVar("t", smtlib.Int), Arrays: r.arrays}
	if l.Times, err = r.value(e.At(3).At(1), smtlib.Int); err != nil {
		return nil, err
	}
	// The scope has no way to bind a variable, so the counter is read as a constant.
	inner := *r
	inner.scope = smtlib.NewScope(r.scope)
	constant, err := inner.declare(e.At(4).At(1), nil, smtlib.Int)
	if err != nil {
		return nil, err
	}
	replace := cells.Replace(map[*smtlib.Term]*smtlib.Term{smtlib.Apply(constant): l.Counter})
	inner.withCounters = func(t *smtlib.Term) *smtlib.Term { return replace(r.counted(t)) }
	for path := range e.From(6) {
		if path.Head() != "path" || path.Len() == 1 {
			return nil, path.Errorf("expected (path STEP...)")
		}
		root, err := inner.steps(path, 1)
		if err != nil {
			return nil, err
		}
		l.Paths = append(l.Paths, root)
	}
	pred := l.Paths[0].Clause.Head.Pred
	if pred == nil || len(pred.Sorts) != e.At(5).Len()-1 {
		return nil, e.At(5).Errorf("expected a value for each argument of the predicate that the paths derive")
	}
	for i, sort := range pred.Sorts {
		value, err := inner.value(e.At(5).At(1+i), sort)
		if err != nil {
			return nil, err
		}
		l.State = append(l.State, value)
	}
	return l.Step(entry), nil
}

func (r *derivationReader) counted(t *smtlib.Term) *smtlib.Term {
	if r.withCounters == nil {
		return t
	}
	return r.withCounters(t)
}
