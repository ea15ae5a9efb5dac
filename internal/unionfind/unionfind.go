// Package unionfind keeps disjoint sets of the integers from 0.
package unionfind

// Sets is a partition. The zero value has no elements.
type Sets struct{ parent []int32 }

// New returns n singletons.
func New(n int) *Sets {
	s := &Sets{parent: make([]int32, 0, n)}
	for range n {
		s.Add()
	}
	return s
}

// Add returns a new element, in a set of its own.
func (s *Sets) Add() int {
	s.parent = append(s.parent, int32(len(s.parent)))
	return len(s.parent) - 1
}

// Find returns the least element of the set that x is in.
func (s *Sets) Find(x int) int {
	for int(s.parent[x]) != x {
		s.parent[x] = s.parent[s.parent[x]]
		x = int(s.parent[x])
	}
	return x
}

// Union joins the sets of x and y, and reports whether they were apart.
func (s *Sets) Union(x, y int) bool {
	x, y = s.Find(x), s.Find(y)
	s.parent[max(x, y)] = int32(min(x, y))
	return x != y
}
