package flow

import "github.com/chcsplit/chcsplit/smtlib"

// A Sink is a place in a clause that an array flows to.
type Sink struct {
	Clause *Clause
	Place
}

// Term returns the array that flows to the sink.
func (s Sink) Term() *smtlib.Term { return s.Clause.At(s.Place) }

// Position returns the predicate argument that the sink feeds.
func (s Sink) Position() Position { return s.Clause.Position(s.Place) }

// isUnchanged reports whether a loop clause hands the array at the sink's position straight on.
func (s Sink) isUnchanged() bool {
	c := s.Clause
	return s.Atom == Head && len(c.Body) == 1 && c.Body[0].Pred == c.Head.Pred && c.Body[0].Args[s.Arg] == s.Term()
}

// Feeding returns the sinks that feed a position.
func (f *Flow) Feeding(p Position) []Sink {
	if f.feeding == nil {
		f.feeding = map[Position][]Sink{}
		for _, c := range f.Clauses {
			for _, place := range c.Sinks {
				f.feeding[c.Position(place)] = append(f.feeding[c.Position(place)], Sink{c, place})
			}
		}
	}
	return f.feeding[p]
}

// Demanded returns the positions whose cells may flow to one of the accesses.
func (f *Flow) Demanded(accesses []*Access) map[Position]bool {
	var pending []Position
	finder := sourceFinder{found: map[Position]bool{}, seen: map[arrayUse]bool{}}
	for _, a := range accesses {
		pending = finder.add(pending, a.Clause, a.Array)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, p := range f.sourcesOf(pending[0]) {
			if !finder.found[p] {
				finder.found[p], pending = true, append(pending, p)
			}
		}
	}
	return finder.found
}

// sourcesOf returns the positions from which one clause brings cells to p. The answer is kept,
// because each block of a split asks again.
func (f *Flow) sourcesOf(p Position) []Position {
	sources, known := f.sources[p]
	if !known {
		finder := sourceFinder{found: map[Position]bool{}, seen: map[arrayUse]bool{}}
		for _, sink := range f.Feeding(p) {
			if !sink.isUnchanged() {
				sources = finder.add(sources, sink.Clause, sink.Term())
			}
		}
		f.sources[p] = sources
	}
	return sources
}

type arrayUse struct {
	clause *Clause
	array  *smtlib.Term
}

// A sourceFinder follows array terms back to the positions that their cells come from.
type sourceFinder struct {
	found map[Position]bool
	seen  map[arrayUse]bool
}

// add appends those sources of the array that have not been found before.
func (s sourceFinder) add(sources []Position, c *Clause, array *smtlib.Term) []Position {
	if source, produced := c.Sources[array]; produced {
		if p := c.Position(source); !s.found[p] {
			s.found[p], sources = true, append(sources, p)
		}
	} else if !s.seen[arrayUse{c, array}] {
		s.seen[arrayUse{c, array}] = true
		for i, arg := range array.Args() {
			if Carries(array, i) {
				sources = s.add(sources, c, arg)
			}
		}
	}
	return sources
}
