package smtlib

import "slices"

// A Scope gives names their meaning, and reads sorts, terms and declarations under them. Its
// errors are of type *Error. It is for one goroutine, together with its parents.
type Scope struct {
	parents  []*Scope
	sorts    map[string]*template
	symbols  map[string][]*symbol // overloaded by their parameters, as in Z3
	literals map[string]*Term     // by their spelling

	// Sorts may be declared after their use, by commands that rest has not reached yet.
	rest  *Parser
	early map[Pos]bool

	spent, earned int     // against maxExpansion
	instances     int     // against maxSorts
	unchecked     []*Sort // datatypes that may have no values
	hasWideArrays bool    // with several indices
	reading
}

// reading is the state of a Scope within one term or command.
type reading struct {
	locals     []local
	visible    int             // the locals below belong to the users of the definition being expanded
	innermost  map[string]*int // 1 + the index into locals, or 0
	operands   []*Term
	depth      int
	use        Expr // the outermost use of a definition being expanded
	expanding  int
	expansions map[expansionKey][]expansion
	variables  map[*symbol]*Term // of declare-var; nil where they are not allowed
	horizon    uint64            // unless 0, the serial of the last symbol in sight
	checking   bool              // only sorts matter, so definitions are not expanded
	// withoutNegation holds the formulas of a rule that were found to negate no relation.
	withoutNegation map[signedTerm]bool
}

type local struct {
	innermost *int
	term      *Term
	shadowed  int
}

// A symbol is one meaning of a name. One of its pointers is set.
type symbol struct {
	serial     uint64 // grows with each declaration
	fn         *Func
	definition *definition
	member     *member
	constant   *Term
	variable   *Sort
}

// NewScope returns a scope that knows the theories, and the names of parents unless it
// declares them anew. Earlier parents win.
func NewScope(parents ...*Scope) *Scope {
	return &Scope{
		parents: parents, sorts: map[string]*template{}, symbols: map[string][]*symbol{},
		early: map[Pos]bool{}, reading: reading{innermost: map[string]*int{}}, literals: map[string]*Term{},
	}
}

// LookAhead lets s find sorts whose declarations p has yet to reach.
func (s *Scope) LookAhead(p *Parser) { s.rest = p }

// Term reads a term.
func (s *Scope) Term(e Expr) (t *Term, err error) {
	err = s.guard(func() { t = s.term(e) })
	return t, err
}

// Rule is Term with a new variable for each symbol of declare-var. The name of a function
// stands for its application to new variables. A relation that is negated in a premise is an error.
func (s *Scope) Rule(e Expr) (t *Term, err error) {
	err = s.guard(func() {
		s.variables = map[*symbol]*Term{}
		name, isSymbol := e.Symbol()
		if found := s.lookup(name); isSymbol && len(found) == 1 && found[0].fn != nil {
			var args []*Term
			for _, sort := range found[0].fn.params {
				args = append(args, NewVar("x", sort))
			}
			t = Apply(found[0].fn, args...)
			return
		}
		t = s.term(e)
	})
	return t, err
}

// Sort reads a sort.
func (s *Scope) Sort(e Expr) (*Sort, error) {
	var sort *Sort
	err := s.guard(func() { sort = s.sort(e, nil) })
	return sort, err
}

// Alias makes name stand for e, which is read where name is used. It serves for the lets of
// a proof, most of which bind no terms.
func (s *Scope) Alias(name string, e Expr) {
	s.symbols[name] = []*symbol{{definition: &definition{body: e}}}
}

// guard runs read, and returns the error with which it failed.
func (s *Scope) guard(read func()) (err error) {
	defer func() {
		s.unbind(0)
		s.reading = reading{locals: s.locals, innermost: s.innermost, operands: s.operands[:0]}
		switch failure := recover().(type) {
		case nil:
		case *Error:
			err, s.unchecked = failure, nil
		default:
			panic(failure)
		}
	}()
	read()
	s.checkInhabited()
	return nil
}

func (s *Scope) lookup(name string) []*symbol {
	found := s.symbols[name]
	for _, parent := range s.parents {
		found = append(slices.Clip(found), parent.lookup(name)...)
	}
	isHidden := func(y *symbol) bool { return y.serial > s.horizon }
	if s.horizon > 0 && slices.ContainsFunc(found, isHidden) {
		return slices.DeleteFunc(slices.Clone(found), isHidden)
	}
	return found
}

func (s *Scope) lookupSort(name string) *template {
	found := s.sorts[name]
	for _, parent := range s.parents {
		if found == nil {
			found = parent.lookupSort(name)
		}
	}
	return found
}

// local returns the term that a binder in sight gives to name, or nil.
func (s *Scope) local(name string) *Term {
	if at := s.innermost[name]; at != nil && *at > s.visible {
		return s.locals[*at-1].term
	}
	return nil
}

func (s *Scope) bind(name string, t *Term) {
	at := s.innermost[name]
	if at == nil {
		at = new(int)
		s.innermost[name] = at
	}
	s.locals = append(s.locals, local{at, t, *at})
	*at = len(s.locals)
}

func (s *Scope) unbind(keep int) {
	for i := len(s.locals) - 1; i >= keep; i-- {
		*s.locals[i].innermost = s.locals[i].shadowed
	}
	s.locals = s.locals[:keep]
}

// bindOnce binds the symbol e, which the locals from first on must not bind already.
func (s *Scope) bindOnce(e Expr, t *Term, first int) {
	s.bind(e.name(), t)
	if s.locals[len(s.locals)-1].shadowed > first {
		e.fail("%s is bound twice in one list", e)
	}
}

// enter accounts for one level of recursion, which the caller leaves with s.depth--.
func (s *Scope) enter(e Expr) {
	s.depth++
	if s.depth > maxDepth {
		s.blame(e).fail("with definitions expanded, this is nested deeper than the limit of %d", maxDepth)
	}
	if s.expanding == 0 {
		s.earned += expansionRatio
		return
	}
	s.spent++
	if s.spent > maxExpansion+s.earned {
		s.use.fail("definitions expand to more than the limit of %d subterms", maxExpansion+s.earned)
	}
}

// blame returns the place to report for e: inside a definition, its use.
func (s *Scope) blame(e Expr) Expr {
	if s.expanding > 0 {
		return s.use
	}
	return e
}

func (s *Scope) beginExpansion(use Expr) {
	s.use = s.blame(use)
	s.expanding++
	if s.expanding > maxDefinitions {
		s.use.fail("definitions use each other deeper than the limit of %d", maxDefinitions)
	}
}
