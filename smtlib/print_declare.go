package smtlib

// Printing declarations, each after those that it needs.

import (
	"fmt"
	"slices"
	"strings"
)

// Declare returns the lines that declare what terms need and p has not declared yet: sorts,
// functions, and the free variables as constants.
func (p *Printer) Declare(terms ...*Term) string {
	var lines strings.Builder
	lines.WriteString(p.DeclareSymbols(terms...))
	for _, v := range FreeVars(terms...) {
		if !p.declared[v] {
			p.declared[v] = true
			lines.WriteString("(declare-fun " + p.varName(v) + " () " + p.Sort(v.sort) + ")\n")
		}
	}
	return lines.String()
}

// DeclareSymbols is Declare without the variables.
func (p *Printer) DeclareSymbols(terms ...*Term) string {
	var sorts []*Sort
	var funcs []*Func
	var roots []*Term
	for _, t := range terms {
		if t.contains&needsDeclaration != 0 {
			roots = append(roots, t)
		}
	}
	Walk(func(t *Term) bool {
		if t.sort.traits&needsDeclaration != 0 {
			sorts = append(sorts, t.sort)
		}
		if t.fn != nil && t.fn.kind == FuncDeclared {
			funcs = append(funcs, t.fn)
		}
		return t.contains&needsDeclaration != 0
	}, roots...)
	return p.DeclareSorts(sorts...) + p.DeclareFuncs(funcs...)
}

// DeclareFuncs returns the lines that declare those of funcs that p has not declared yet,
// after their sorts.
func (p *Printer) DeclareFuncs(funcs ...*Func) string {
	var sorts, lines strings.Builder
	for _, f := range funcs {
		if !p.declared[f] {
			p.declared[f] = true
			sorts.WriteString(p.DeclareSorts(f.params...) + p.DeclareSorts(f.result))
			lines.WriteString("(declare-fun " + p.Name(f) + " (" + p.sortsText(f.params) + ") " + p.Sort(f.result) + ")\n")
		}
	}
	return sorts.String() + lines.String()
}

// DeclareSorts returns the lines that declare what sorts need and p has not declared yet. Each
// datatype comes after those that it uses, and mutually recursive ones share a command.
func (p *Printer) DeclareSorts(sorts ...*Sort) string {
	order := sortOrder{Printer: p, onStack: map[*Sort]int{}}
	for _, sort := range sorts {
		order.visit(sort)
	}
	return order.lines.String()
}

// sortOrder finds the strongly connected components of sorts by Tarjan's algorithm.
type sortOrder struct {
	*Printer
	stack   []*Sort
	onStack map[*Sort]int
	lines   strings.Builder
}

// visit returns the lowest place on the stack that sort reaches, or the height of the stack.
func (o *sortOrder) visit(sort *Sort) int {
	switch {
	case sort.traits&needsDeclaration == 0 || o.declared[sort]:
		return len(o.stack)
	case sort.IsArray():
		return min(o.visit(sort.index), o.visit(sort.elem))
	}
	if place, ok := o.onStack[sort]; ok {
		return place
	}
	place := len(o.stack)
	o.stack, o.onStack[sort] = append(o.stack, sort), place
	lowest := place
	for _, constructor := range sort.constructors {
		for _, field := range constructor.params {
			lowest = min(lowest, o.visit(field))
		}
	}
	if lowest == place {
		o.declare(o.stack[place:])
		o.stack = slices.Clip(o.stack[:place])
	}
	return lowest
}

func (o *sortOrder) declare(component []*Sort) {
	var heads, bodies []string
	for _, sort := range component {
		o.declared[sort] = true
		if sort.kind == KindUninterpreted {
			fmt.Fprintf(&o.lines, "(declare-sort %s 0)\n", o.Sort(sort))
			return
		}
		var constructors []string
		for _, constructor := range sort.constructors {
			parts := []string{o.Name(constructor)}
			o.funcName(constructor.tester)
			for _, selector := range constructor.selectors {
				parts = append(parts, "("+o.Name(selector)+" "+o.Sort(selector.result)+")")
			}
			constructors = append(constructors, "("+strings.Join(parts, " ")+")")
		}
		heads = append(heads, "("+o.Sort(sort)+" 0)")
		bodies = append(bodies, "("+strings.Join(constructors, " ")+")")
	}
	fmt.Fprintf(&o.lines, "(declare-datatypes (%s) (%s))\n", strings.Join(heads, " "), strings.Join(bodies, " "))
}
