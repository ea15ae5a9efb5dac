// Package heapgen writes one flat-memory program as Horn clauses, in many memory models and
// clause styles. The program allocates n objects and zeroes their cells. A loop then increments
// cells of the even objects and decrements cells of the odd ones, and the query asks whether a
// cell has the wrong sign. Verdicts and block counts hold by construction.
package heapgen

import (
	"fmt"
	"slices"
)

// The twists.
const (
	Safe  = "safe"
	Bug   = "bug"   // the last cell moves the wrong way
	Alias = "alias" // the last two objects may overlap
)

// Twists lists the values of Spec.Twist.
func Twists() []string { return []string{Safe, Bug, Alias} }

// Memories lists the values of Spec.Memory.
func Memories() []string { return names(memories) }

// Styles lists the values of Spec.Style.
func Styles() []string { return names(styles) }

// A Spec selects a program.
type Spec struct {
	Memory, Style, Twist string
	Pointers             int // at least 2
	// Seed, unless zero, scrambles names and the order of arguments, clauses, conjuncts and the
	// sides of equalities.
	Seed uint64
}

// All returns a Spec for each memory, style and twist.
func All(pointers int, seed uint64) []Spec {
	var specs []Spec
	for _, memory := range Memories() {
		for _, style := range Styles() {
			for _, twist := range Twists() {
				specs = append(specs, Spec{memory, style, twist, pointers, seed})
			}
		}
	}
	return specs
}

func (s Spec) String() string {
	return fmt.Sprintf("%s-%s-%s-n%d-seed%d", s.Memory, s.Style, s.Twist, s.Pointers, s.Seed)
}

// A Case is a generated program and what is known about it.
type Case struct {
	Text string
	Sat  bool
	// Blocks is how many blocks, each with a write and a read, the heap must at least split into.
	// It is zero for Alias.
	Blocks int
}

// Generate writes the program of spec.
func Generate(spec Spec) (Case, error) {
	memory, style := slices.Index(Memories(), spec.Memory), slices.Index(Styles(), spec.Style)
	if memory < 0 || style < 0 || !slices.Contains(Twists(), spec.Twist) || spec.Pointers < 2 {
		return Case{}, fmt.Errorf("no heap program %s", spec)
	}
	p := newProgram(memories[memory].value(layout{spec.Pointers, spec.Twist == Alias}), spec.Twist == Bug)
	s := &script{program: p}
	styles[style].value(s)
	if spec.Seed != 0 {
		s.scramble(spec.Seed)
	}
	result := Case{Sat: spec.Twist == Safe}
	if spec.Twist != Alias {
		result.Blocks = len(p.loop)
	}
	result.Text = s.text(result)
	return result, nil
}

// Paper writes the program of "Different Maps for Different Uses" with n pointers, or its buggy
// twin. The text grows as n², since each of n clauses names every pointer.
func Paper(n int, buggy bool) (Case, error) {
	if n < 2 {
		return Case{}, fmt.Errorf("the paper's program has at least 2 pointers, not %d", n)
	}
	spec := Spec{Memory: "malloc", Style: "large", Twist: Safe, Pointers: n}
	if buggy {
		spec.Twist = Bug
	}
	return Generate(spec)
}

type named[T any] struct {
	name  string
	value T
}

func names[T any](table []named[T]) []string {
	list := make([]string, len(table))
	for i, entry := range table {
		list[i] = entry.name
	}
	return list
}
