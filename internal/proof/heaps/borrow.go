package heaps

// Lemmas from the neighbouring predicates. Most of the heap is the same before and after a clause, so they
// are tried before a new one is made. That is far cheaper, and one that is proved is seldom a bad guess.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A recipe is a lemma as the facts that it rules out. It is the Tag of each lemma of this package.
type recipe struct {
	language *language
	facts    []fact
}

func (r *recipe) cells() int {
	cells := 0
	for _, f := range r.facts {
		cells = max(cells, min(2, int(f.cells)))
	}
	return cells
}

// A neighbour has, for each of its arguments, the one of another predicate that a clause hands it to or from.
type neighbour struct {
	pred *chc.Predicate
	args map[int]int
}

func findNeighbours(system *chc.System) map[*chc.Predicate][]neighbour {
	neighbours := map[*chc.Predicate][]neighbour{}
	add := func(pred *chc.Predicate, n neighbour) {
		if !slices.ContainsFunc(neighbours[pred], func(known neighbour) bool { return known.pred == n.pred }) {
			neighbours[pred] = append(neighbours[pred], n)
		}
	}
	for _, c := range system.Clauses {
		if c.IsQuery() || len(c.Body) != 1 || c.Body[0].Pred == c.Head.Pred {
			continue
		}
		forward, backward := map[int]int{}, map[int]int{}
		for to, arg := range c.Head.Args {
			for arg.Op() == smtlib.OpStore {
				arg = arg.Arg(0)
			}
			if from := slices.Index(c.Body[0].Args, arg); from >= 0 {
				forward[from], backward[to] = to, from
			}
		}
		add(c.Head.Pred, neighbour{c.Body[0].Pred, forward})
		add(c.Body[0].Pred, neighbour{c.Head.Pred, backward})
	}
	return neighbours
}

// borrow returns the facts of a neighbour's lemma that rules out the picture and holds in all known states.
func (s *source) borrow(pred *chc.Predicate, p *picture) (facts []fact, found bool) {
	l := s.learnerOf(pred)
	for _, n := range s.neighbours[pred] {
		for _, lemma := range s.in.Lemmas(n.pred) {
			theirs := lemma.Tag.(*recipe)
			ours, isKnown := l.borrowed[theirs]
			if !isKnown {
				ours = l.translate(theirs, n.args)
				l.borrowed[theirs] = ours
			}
			if ours == nil {
				continue
			}
			if _, _, isBroken := l.satisfy(p, ours.facts, ours.cells()); !isBroken {
				continue
			}
			if witness, _, _ := l.witness(ours.facts, ours.cells()); witness == nil && !l.failed[s.body(l, ours.facts)] {
				return ours.facts, true
			}
			l.borrowed[theirs] = nil
		}
	}
	return nil, false
}

// translate returns nil if the language lacks some atom of the recipe.
func (l *learner) translate(r *recipe, args map[int]int) *recipe {
	fieldOf := func(i int) int {
		theirs := r.language.fields[i]
		arg, isHanded := args[theirs.arg]
		return slices.IndexFunc(l.fields, func(f field) bool { return isHanded && f.arg == arg && f.offset == theirs.offset })
	}
	// An operand that is lacking gets the index -1, which no atom has.
	operandOf := func(o operand) operand {
		if o.cell > 0 {
			if o.index > 0 {
				o.index = 1 + fieldOf(o.index-1)
				if o.index == 0 {
					o.index = -1
				}
			}
			return o
		}
		g := r.language.grounds[o.index]
		arg, isHanded := args[g.arg]
		if g.arg >= 0 && !isHanded || g.field >= 0 && fieldOf(g.field) < 0 {
			return operand{0, -1}
		}
		if g.arg >= 0 {
			g.arg = arg
		}
		if g.field >= 0 {
			g.field = fieldOf(g.field)
		}
		return operand{0, slices.Index(l.grounds, g)}
	}
	ours := &recipe{language: l.language}
	for _, f := range r.facts {
		theirs := r.language.atomOf(f)
		a, b := operandOf(theirs.a), operandOf(theirs.b)
		atoms := l.atoms[f.arity()]
		place := slices.IndexFunc(atoms, func(at atom) bool {
			isSame := at.a == a && at.b == b || !at.isOrder && at.offset == 0 && at.a == b && at.b == a
			return isSame && at.isOrder == theirs.isOrder && at.offset == theirs.offset
		})
		l.steps += int64(len(atoms) / 4)
		if place < 0 {
			return nil
		}
		f.literal = literal(2*place) + f.literal&1
		ours.facts = append(ours.facts, f)
	}
	return ours
}
