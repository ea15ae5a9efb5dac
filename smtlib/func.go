package smtlib

// FuncKind tells what gives a function symbol its meaning.
type FuncKind uint8

// The kinds of function symbol.
const (
	// FuncDeclared is a symbol of declare-fun, declare-const or declare-rel.
	FuncDeclared FuncKind = iota
	// FuncTheory is a theory symbol without an Op of its own, such as bvadd, extract, abs or /.
	FuncTheory
	FuncConstructor
	FuncSelector
	FuncTester
)

// A Func is a function symbol with one signature. Equal symbols are the same pointer.
type Func struct {
	kind        FuncKind
	name        string
	indices     []int
	params      []*Sort
	result      *Sort
	constructor *Func   // of a selector or tester
	selectors   []*Func // of a constructor
	tester      *Func   // of a constructor
}

// NewFunc returns a new uninterpreted symbol, distinct from all others whatever its name.
func NewFunc(name string, params []*Sort, result *Sort) *Func {
	return &Func{kind: FuncDeclared, name: name, params: params, result: result}
}

// Kind returns the kind of the symbol.
func (f *Func) Kind() FuncKind { return f.kind }

// Name returns the name of the symbol, without bars.
func (f *Func) Name() string { return f.name }

// Indices returns the numerals of an indexed symbol such as (_ extract 7 0).
func (f *Func) Indices() []int { return f.indices }

// Params returns the sorts of the arguments.
func (f *Func) Params() []*Sort { return f.params }

// Result returns the sort of an application.
func (f *Func) Result() *Sort { return f.result }

// Constructor returns the constructor that a selector or tester belongs to.
func (f *Func) Constructor() *Func { return f.constructor }

// Selectors returns the selectors of a constructor, one for each argument.
func (f *Func) Selectors() []*Func { return f.selectors }

// Tester returns the tester of a constructor.
func (f *Func) Tester() *Func { return f.tester }
