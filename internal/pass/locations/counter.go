package locations

// Which arguments are counters is a guess from how the clauses test and set them. The split does
// not rely on it: it gives up if it meets a head whose counters it cannot tell.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type term = *smtlib.Term

type position struct {
	pred *chc.Predicate
	arg  int
}

// Counters has, for each predicate, the ascending positions of its program counters.
type Counters map[*chc.Predicate][]int

// A usage tells how a clause's constraint treats its variables.
type usage struct {
	// equated has the terms that an equation relates a variable to. A Boolean variable that is an
	// operand of a connective is related to True.
	equated map[term][]term
	inBody  map[term][]position
}

func newUsage(c *chc.Clause) *usage {
	u := &usage{equated: map[term][]term{}}
	note := func(t, other term) {
		if t.Op() == smtlib.OpVar {
			u.equated[t] = append(u.equated[t], other)
		}
	}
	note(c.Constraint, smtlib.True)
	smtlib.Walk(func(t term) bool {
		switch t.Op() {
		case smtlib.OpEq:
			note(t.Arg(0), t.Arg(1))
			note(t.Arg(1), t.Arg(0))
		case smtlib.OpNot, smtlib.OpAnd, smtlib.OpOr:
			for _, arg := range t.Args() {
				note(arg, smtlib.True)
			}
		case smtlib.OpIte:
			note(t.Arg(0), smtlib.True)
		default:
		}
		return !t.IsQuantifier()
	}, slices.DeleteFunc(append([]term{c.Constraint}, c.Head.Args...), func(t term) bool { return len(t.Args()) == 0 })...)
	return u
}

func (u *usage) isTested(arg term) bool {
	return arg.IsLiteral() || slices.ContainsFunc(u.equated[arg], term.IsLiteral)
}

// sources returns the body positions that a head argument may be a copy of. It fails if the
// argument may be anything but such a copy or a literal.
func (u *usage) sources(c *chc.Clause, arg term) (copied []position, ok bool) {
	if u.inBody == nil {
		u.inBody = map[term][]position{}
		for _, atom := range c.Body {
			for i, arg := range atom.Args {
				u.inBody[arg] = append(u.inBody[arg], position{atom.Pred, i})
			}
		}
	}
	ok = true
	seen := map[term]bool{}
	var trace func(term)
	trace = func(t term) {
		if seen[t] || t.IsLiteral() {
			return
		}
		seen[t] = true
		switch {
		case u.inBody[t] != nil:
			copied = append(copied, u.inBody[t][0])
		case t.Op() == smtlib.OpIte:
			trace(t.Arg(1))
			trace(t.Arg(2))
		case t.Sort() == smtlib.Bool && t.Op() != smtlib.OpVar:
			// A formula over counters becomes a literal once they have values.
			ok = ok && (t.Op() == smtlib.OpNot || t.Op() == smtlib.OpAnd || t.Op() == smtlib.OpOr)
			for _, operand := range t.Args() {
				trace(operand)
			}
		case u.equated[t] == nil:
			ok = false
		default:
			for _, other := range u.equated[t] {
				trace(other)
			}
		}
	}
	trace(arg)
	return copied, ok
}

type counterFinder struct {
	usages   map[*chc.Clause]*usage
	defining map[*chc.Predicate][]*chc.Clause
	refused  map[position]bool
}

func (f *counterFinder) usage(c *chc.Clause) *usage {
	if f.usages[c] == nil {
		f.usages[c] = newUsage(c)
	}
	return f.usages[c]
}

// maxGuesses bounds the counters that are tried by themselves.
const maxGuesses = 3

// guessCounters returns choices of counters, the finest first.
func guessCounters(clauses []*chc.Clause) []Counters {
	f := &counterFinder{map[*chc.Clause]*usage{}, map[*chc.Predicate][]*chc.Clause{}, map[position]bool{}}
	for _, c := range clauses {
		f.defining[c.Head.Pred] = append(f.defining[c.Head.Pred], c)
	}
	var all []position
	var groups [][]position
	for _, seed := range f.dispatchers(clauses) {
		if slices.Contains(all, seed) {
			continue
		}
		if group := f.withSources(seed); group != nil {
			all, groups = append(all, group...), append(groups, group)
		}
	}
	if len(groups) > 1 {
		groups = append([][]position{all}, groups[:min(len(groups), maxGuesses)]...)
	}
	guesses := make([]Counters, len(groups))
	for i, group := range groups {
		guesses[i] = Counters{}
		for _, p := range group {
			guesses[i][p.pred] = append(guesses[i][p.pred], p.arg)
		}
		for pred, args := range guesses[i] {
			guesses[i][pred] = slices.Compact(slices.Sorted(slices.Values(args)))
		}
	}
	return guesses
}

// dispatchers returns the arguments that some step from a predicate to itself both compares with
// a literal and changes, those with the most comparisons first.
func (f *counterFinder) dispatchers(clauses []*chc.Clause) (found []position) {
	tests := map[position]int{}
	for _, c := range clauses {
		for _, atom := range c.Body {
			if atom.Pred != c.Head.Pred {
				continue
			}
			for i, arg := range atom.Args {
				if arg == c.Head.Args[i] || !canCount(arg.Sort()) || !f.usage(c).isTested(arg) {
					continue
				}
				p := position{atom.Pred, i}
				if tests[p] == 0 {
					found = append(found, p)
				}
				tests[p] += max(1, len(f.usage(c).equated[arg]))
			}
		}
	}
	slices.SortStableFunc(found, func(a, b position) int { return tests[b] - tests[a] })
	return found
}

func canCount(sort *smtlib.Sort) bool {
	return sort == smtlib.Bool || sort == smtlib.Int || sort == smtlib.Real || sort.Kind() == smtlib.KindBitVec
}

// withSources returns seed and all that it is copied from, or nil if one of them is computed.
func (f *counterFinder) withSources(seed position) []position {
	group, seen := []position{seed}, map[position]bool{seed: true}
	for next := 0; next < len(group); next++ {
		p := group[next]
		for _, c := range f.defining[p.pred] {
			copied, ok := f.usage(c).sources(c, c.Head.Args[p.arg])
			if !ok || f.refused[p] {
				f.refused[p], f.refused[seed] = true, true
				return nil
			}
			for _, source := range copied {
				if !seen[source] {
					group, seen[source] = append(group, source), true
				}
			}
		}
	}
	return group
}
