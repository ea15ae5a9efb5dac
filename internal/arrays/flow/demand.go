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
	type use struct {
		clause *Clause
		array  *smtlib.Term
	}
	var pending []use
	for _, a := range accesses {
		pending = append(pending, use{a.Clause, a.Array})
	}
	demanded, seen := map[Position]bool{}, map[use]bool{}
	for len(pending) > 0 {
		u := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if source, produced := u.clause.Sources[u.array]; produced {
			if p := u.clause.Position(source); !demanded[p] {
				demanded[p] = true
				for _, sink := range f.Feeding(p) {
					if !sink.isUnchanged() {
						pending = append(pending, use{sink.Clause, sink.Term()})
					}
				}
			}
		} else if !seen[u] {
			seen[u] = true
			for i, arg := range u.array.Args() {
				if Carries(u.array, i) {
					pending = append(pending, use{u.clause, arg})
				}
			}
		}
	}
	return demanded
}
