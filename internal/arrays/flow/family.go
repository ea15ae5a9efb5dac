package flow

import (
	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/unionfind"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A Family is a set of array arguments and terms that flow into each other or are compared.
type Family struct {
	Name      string       // of its first variable
	Sort      *smtlib.Sort // of its most deeply nested member
	Positions []Position
	Writes    []*Write
	Accesses  []*Access
	Havocs    []Havoc
	// IsFlagMap says that only literals are written, as in an array of allocated addresses.
	IsFlagMap bool
}

// A Havoc is an array variable that nothing produces or defines.
type Havoc struct {
	Clause *Clause
	Var    *smtlib.Term
}

// A census walks the clauses once. It finds their writes, accesses and havocs, and joins the
// array terms and positions into families.
type census struct {
	sets      unionfind.Sets
	positions map[*chc.Predicate]int // the element of argument 0
	// members are told their families, in order, once all sets are complete.
	members []member
	clause  *Clause
	seen    map[*smtlib.Term]int // the element of an array term
}

type member struct {
	element int
	sort    *smtlib.Sort
	join    func(*Family)
}

func (f *Flow) findFamilies() {
	s := &census{positions: map[*chc.Predicate]int{}, seen: map[*smtlib.Term]int{}}
	f.familyAt = map[*chc.Predicate][]*Family{}
	for _, pred := range f.System.Predicates {
		f.familyAt[pred] = make([]*Family, len(pred.Sorts))
		for i, sort := range pred.Sorts {
			element := s.sets.Add()
			s.positions[pred] = element - i
			if sort.IsArray() {
				s.members = append(s.members, member{element, sort, func(family *Family) {
					family.Positions = append(family.Positions, Position{pred, i})
					f.familyAt[pred][i] = family
				}})
			}
		}
	}
	for _, c := range f.Clauses {
		s.walkClause(c)
	}
	families := map[int]*Family{}
	for _, m := range s.members {
		root := s.sets.Find(m.element)
		if families[root] == nil {
			families[root] = &Family{Sort: m.sort, IsFlagMap: true}
			f.Families = append(f.Families, families[root])
		}
		family := families[root]
		if len(IndexSorts(m.sort)) > len(IndexSorts(family.Sort)) {
			family.Sort = m.sort
		}
		m.join(family)
	}
	f.nameFamilies()
}

// nameFamilies prefers the variables of body atoms, which are m where those of heads are m_next.
func (f *Flow) nameFamilies() {
	var bodies, heads []chc.Atom
	for _, c := range f.Clauses {
		bodies, heads = append(bodies, c.Original.Body...), append(heads, c.Original.Head)
	}
	for _, atom := range append(bodies, heads...) {
		for i, family := range f.familyAt[atom.Pred] {
			if family != nil && family.Name == "" {
				family.Name = atom.Args[i].Name()
			}
		}
	}
	for _, family := range f.Families {
		switch {
		case family.Name != "":
		case len(family.Havocs) > 0:
			family.Name = family.Havocs[0].Var.Name()
		default:
			family.Name = "array"
		}
	}
}

func (s *census) elementAt(p Place) int {
	return s.positions[s.clause.Atom(p.Atom).Pred] + p.Arg
}

func (s *census) walkClause(c *Clause) {
	s.clause = c
	clear(s.seen)
	c.Reads, c.Tests, c.Writes = map[*smtlib.Term]*Access{}, map[*smtlib.Term]*Access{}, map[*smtlib.Term]*Write{}
	for _, sink := range c.Sinks {
		s.connect(s.elementAt(sink), c.At(sink))
	}
	s.walk(c.Constraint)
	for _, arg := range c.Head.Args {
		if !arg.Sort().IsArray() {
			s.walk(arg)
		}
	}
}

// connect joins an array term to an element. A ground constant array joins nothing, since it
// may stand in many unrelated places.
func (s *census) connect(element int, array *smtlib.Term) {
	if other := s.walk(array); array.Op() != smtlib.OpConstArray || !array.Arg(0).IsLiteral() {
		s.sets.Union(element, other)
	}
}

// walk returns the element of t if t is an array.
func (s *census) walk(t *smtlib.Term) int {
	if !t.HasArray() {
		return -1
	}
	c := s.clause
	if source, produced := c.Sources[t]; produced {
		return s.elementAt(source)
	}
	element, known := s.seen[t]
	if known {
		return element
	}
	if t.Sort().IsArray() {
		element = s.sets.Add()
	}
	s.seen[t] = element
	if t.IsQuantifier() {
		for _, v := range ArrayVars(t) {
			s.test(v, t)
		}
		return element
	}
	for i, arg := range t.Args() {
		switch {
		case Carries(t, i):
			s.connect(element, arg)
		case IsTested(t, i):
			s.test(arg, t)
		default:
			s.walk(arg)
		}
	}
	s.record(t, element)
	return element
}

func (s *census) record(t *smtlib.Term, element int) {
	c := s.clause
	switch {
	case IsRead(t):
		c.Reads[t] = s.access(&Access{Clause: c, Array: t.Arg(0), Index: t.Arg(1), Term: t})
	case IsWrite(t):
		write := &Write{Clause: c, Term: t}
		c.Writes[t] = write
		s.members = append(s.members, member{element, t.Sort(), func(f *Family) {
			write.Family, f.Writes = f, append(f.Writes, write)
			f.IsFlagMap = f.IsFlagMap && t.Arg(2).IsLiteral()
		}})
	case t.Op() == smtlib.OpVar:
		s.members = append(s.members, member{element, t.Sort(), func(f *Family) { f.Havocs = append(f.Havocs, Havoc{c, t}) }})
	case (t.Op() == smtlib.OpEq || t.Op() == smtlib.OpDistinct) && t.Arg(0).Sort().IsArray():
		first := c.Tests[t.Arg(0)]
		for _, other := range t.Args()[1:] {
			first.Compared = append(first.Compared, c.Tests[other])
			s.sets.Union(s.walk(first.Array), s.walk(other))
		}
	}
}

func (s *census) test(array, user *smtlib.Term) {
	if s.clause.Tests[array] == nil {
		s.clause.Tests[array] = s.access(&Access{Clause: s.clause, Array: array, Term: user})
	}
}

func (s *census) access(a *Access) *Access {
	element := s.walk(a.Array)
	a.Clause.Accesses = append(a.Clause.Accesses, a)
	s.members = append(s.members, member{element, a.Array.Sort(), func(f *Family) {
		a.Family, f.Accesses = f, append(f.Accesses, a)
	}})
	return a
}
