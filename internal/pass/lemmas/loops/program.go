package loops

// The clauses as a program: places, and the paths between them.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

const maxPaths = 12 // of one clause

type program struct {
	*algebra
	places map[*chc.Predicate]*place
	// order has each place after those that lead to it, but for the ways back to the head of a loop.
	order []*place
	// queries is the place that stands for false.
	queries *place
}

// A place is a predicate.
type place struct {
	pred    *chc.Predicate
	params  []term
	isParam map[term]bool
	facts   []term
	rank    int // in the order

	clauses    []*chc.Clause // that lead here
	successors []*place
	paths      []*path
	hasPaths   bool
	// body has the places of the loop that this one is the head of, itself included.
	body []*place
	loop *loop

	cubes   []cube
	hasCube map[term]bool
	shorter map[term]cube
}

// A path is one case of a clause, as seen from one of its body atoms. Its terms are over the
// parameters of from, and any other variable is local to it.
type path struct {
	from, to *place // from is nil for a clause without a body
	literals []term
	args     []term
}

func (p *place) isLocal(v term) bool { return p == nil || !p.isParam[v] }

func newProgram(in *invariant.Induction) *program {
	g := &program{algebra: newAlgebra(in), queries: &place{}, places: map[*chc.Predicate]*place{}}
	g.places[nil] = g.queries
	for _, pred := range in.Predicates() {
		g.places[pred] = &place{pred: pred, params: in.Vocabularies[pred].Params, rank: -1}
	}
	var starts []*place
	for _, c := range in.System.Clauses {
		to := g.places[c.Head.Pred]
		if to == nil {
			continue
		}
		to.clauses = append(to.clauses, c)
		for _, atom := range c.Body {
			if from := g.places[atom.Pred]; !c.IsQuery() {
				from.successors = appendNew(from.successors, to)
			}
		}
		if len(c.Body) == 0 && !c.IsQuery() {
			starts = append(starts, to)
		}
	}
	g.arrange(starts)
	for _, p := range g.order {
		g.findBody(p)
	}
	return g
}

// arrange sorts the places in reverse postorder.
func (g *program) arrange(starts []*place) {
	seen := map[*place]bool{}
	var visit func([]*place)
	visit = func(places []*place) {
		for _, p := range places {
			if !seen[p] {
				seen[p] = true
				visit(p.successors)
				g.order = append(g.order, p)
			}
		}
	}
	visit(starts)
	slices.Reverse(g.order)
	for i, p := range g.order {
		p.rank = i
	}
}

// findBody collects the later places from which head is reached again.
func (g *program) findBody(head *place) {
	seen := map[*place]bool{}
	for pending := []*place{head}; len(pending) > 0; pending = pending[1:] {
		for _, c := range pending[0].clauses {
			g.charge(1)
			for _, atom := range c.Body {
				if from := g.places[atom.Pred]; from.rank >= head.rank && !seen[from] {
					seen[from], pending = true, append(pending, from)
					head.body = append(head.body, from)
				}
			}
		}
	}
	if len(head.body) > 0 {
		head.body = appendNew(head.body, head)
	}
}

// open makes what a place needs once its formulas are looked at.
func (g *program) open(p *place) *place {
	if p.isParam != nil {
		return p
	}
	p.isParam, p.hasCube, p.shorter = map[term]bool{}, map[term]bool{}, map[term]cube{}
	for _, param := range p.params {
		p.isParam[param] = true
		g.rank(param)
	}
	p.facts = g.normalAll(g.in.Given(&chc.Clause{Body: []chc.Atom{{Pred: p.pred, Args: p.params}}}))
	return p
}

// pathsTo returns the feasible paths into a place.
func (g *program) pathsTo(to *place) []*path {
	if !to.hasPaths {
		to.hasPaths = true
		for _, c := range to.clauses {
			for atom := range max(1, len(c.Body)) {
				to.paths = append(to.paths, g.pathsOf(c, atom)...)
			}
		}
	}
	return to.paths
}

func (g *program) pathsOf(c *chc.Clause, atom int) (paths []*path) {
	if g.isSpent() {
		return nil
	}
	whole := piece{[]term{c.Constraint}, c.Head.Args}
	var from *place
	if len(c.Body) > 0 {
		from = g.open(g.places[c.Body[atom].Pred])
		var variables, params []term
		for i, arg := range c.Body[atom].Args {
			if arg.Op() == smtlib.OpVar && !slices.Contains(variables, arg) {
				variables, params = append(variables, arg), append(params, from.params[i])
			} else {
				whole.literals = append(whole.literals, smtlib.Eq(from.params[i], arg))
			}
		}
		whole = piece{g.substitute(whole.literals, variables, params), g.substitute(whole.terms, variables, params)}
	}
	pieces := g.cases(whole, from.isLocal, maxPaths)
	for _, p := range pieces {
		if len(pieces) == 1 || g.isFeasible(from, p.literals) {
			literals := filter(p.literals, func(t term) bool { return from == nil || !slices.Contains(from.facts, t) })
			paths = append(paths, &path{from, g.places[c.Head.Pred], literals, p.terms})
		}
	}
	return paths
}

// isFeasible reports whether literals may hold at a place, which may be nil.
func (g *program) isFeasible(at *place, literals []term) bool {
	if at != nil {
		literals = slices.Concat(at.facts, literals)
	}
	return !g.in.Budget.Refutes(literals)
}

// fresh returns the path with new local variables.
func (g *program) fresh(p *path) *path {
	locals := filter(smtlib.FreeVars(slices.Concat(p.literals, p.args)...), p.from.isLocal)
	if len(locals) == 0 {
		return p
	}
	copies := smtlib.FreshCopies(locals)
	return &path{p.from, p.to, g.substitute(p.literals, locals, copies), g.substitute(p.args, locals, copies)}
}

// before returns what must hold at the start of a path for literals to hold at its end.
func (g *program) before(p *path, literals []term) []term {
	return append(g.substitute(literals, p.to.params, p.args), p.literals...)
}

// addCube reports whether the cube is new to the place.
func (g *program) addCube(at *place, c cube) bool {
	key := smtlib.And(c...)
	if g.open(at).hasCube[key] {
		return false
	}
	at.hasCube[key], at.cubes = true, append(at.cubes, c)
	return true
}
