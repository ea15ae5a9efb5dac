package smtlib

import (
	"strconv"
	"strings"
)

// A Style chooses between spellings that not all solvers share.
type Style uint8

// The styles.
const (
	// StyleZ3 is read by old and new versions of Z3 under the logic HORN: is-C, bv2int.
	StyleZ3 Style = iota
	// StyleStandard is read by cvc5, and by Z3 under the logic ALL: (_ is C), bv2nat.
	StyleStandard
	// StyleInput is StyleZ3 for text that follows the input's own declarations: sorts and
	// functions keep their names, even where these clash.
	StyleInput
	// StyleQuery is StyleZ3 for a script without a logic, where Z3 defines the names of all its
	// theories. Its sorts need no bars, since Z3 4.8 leaves them out when it prints a value.
	StyleQuery
)

// A Printer spells terms for one script. It gives each sort, function and free variable a legal
// name that it keeps and that nothing else has. It is for one goroutine.
type Printer struct {
	style          Style
	symbols, sorts namespace
	funcNames      map[*Func]string
	sortNames      map[*Sort]string
	freeNames      map[*Term]*spelling
	boundNames     termMap[*spelling]
	bound          []boundName
	layout         layout       // of the term being printed
	declared       map[any]bool // sorts, functions and variables
	out            []byte
}

// NewPrinter returns a printer that has declared nothing yet.
func NewPrinter(style Style) *Printer {
	p := &Printer{
		style: style, funcNames: map[*Func]string{}, sortNames: map[*Sort]string{},
		freeNames: map[*Term]*spelling{}, declared: map[any]bool{},
	}
	p.symbols = namespace{names: map[string]*spelling{}, usable: p.usable, legal: p.legal}
	p.sorts = namespace{names: map[string]*spelling{}, usable: usableForSort, legal: p.legal}
	return p
}

// String returns t in SMT-LIB syntax, with lets for large shared subterms.
func (t *Term) String() string { return NewPrinter(StyleInput).Term(t) }

// String returns s in SMT-LIB syntax.
func (s *Sort) String() string { return (&Printer{style: StyleInput}).Sort(s) }

// Name returns the name of a function that is not FuncTheory, with bars if it needs them.
func (p *Printer) Name(f *Func) string {
	name := p.funcName(f)
	if reservedWords[name] {
		return "|" + name + "|"
	}
	return quote(name)
}

// Sort returns sort as text.
func (p *Printer) Sort(sort *Sort) string {
	switch {
	case sort.kind == KindBitVec:
		return "(_ BitVec " + strconv.Itoa(sort.width) + ")"
	case sort.kind == KindArray:
		return "(Array " + p.Sort(sort.index) + " " + p.Sort(sort.elem) + ")"
	case sort.template == nil:
		return sort.name
	case p.style != StyleInput:
		return quote(p.sortName(sort))
	case len(sort.arguments) == 0:
		return quote(sort.name)
	}
	return "(" + quote(sort.template.name.name()) + " " + p.sortsText(sort.arguments) + ")"
}

func (p *Printer) sortsText(sorts []*Sort) string {
	texts := make([]string, len(sorts))
	for i, sort := range sorts {
		texts[i] = p.Sort(sort)
	}
	return strings.Join(texts, " ")
}

// Term returns t as text on one line, of a length linear in the size of its DAG.
func (p *Printer) Term(t *Term) string {
	if t.op == OpVar {
		return p.varName(t)
	}
	if p.style == StyleInput {
		p.nameSymbolsOf(t)
	}
	p.out = p.out[:0]
	p.writeRoot(t)
	return string(p.out)
}

// nameSymbolsOf keeps variables from hiding functions whose names are fixed.
func (p *Printer) nameSymbolsOf(terms ...*Term) {
	Walk(func(t *Term) bool {
		if t.fn != nil && t.fn.kind != FuncTheory {
			p.funcName(t.fn)
		}
		return t.contains&needsDeclaration != 0
	}, terms...)
}

// Bind gives vars names for the time that within runs, and passes it the list "((x Int) ...)".
// It is for callers that print a quantifier themselves.
func (p *Printer) Bind(vars []*Term, within func(binders string)) {
	keep := len(p.bound)
	p.out = p.out[:0]
	p.writeBinders(vars)
	within(string(p.out))
	p.unbindNames(keep)
}

// DefineFun returns the line that defines f, which from then on counts as declared. What the
// body needs must be declared before: see DeclareSymbols.
func (p *Printer) DefineFun(f *Func, params []*Term, body *Term) (line string) {
	name := p.Name(f)
	p.declared[f] = true
	p.nameSymbolsOf(body)
	p.Bind(params, func(binders string) {
		line = "(define-fun " + name + " " + binders + " " + p.Sort(f.result) + " " + p.Term(body) + ")\n"
	})
	return line
}

// Scope returns a scope of the names given so far, in which a solver's answers can be read.
func (p *Printer) Scope() *Scope {
	s := NewScope()
	for sort, name := range p.sortNames {
		s.sorts[name] = &template{instances: []*Sort{sort}, alias: &Expr{}}
	}
	for f, name := range p.funcNames {
		s.symbols[name] = append(s.symbols[name], &symbol{fn: f})
	}
	for v, name := range p.freeNames {
		s.symbols[name.text] = []*symbol{{constant: v}}
	}
	return s
}
