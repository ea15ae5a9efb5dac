package heapgen

// A program is a memory model put to work, before any choice of clauses. Its terms are SMT-LIB
// text, in which the heap is always called m.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

type variable struct{ name, sort string }

type assignment struct{ target, value string }

// A statement picks locals that satisfy its guards, then makes its assignments all at once.
type statement struct {
	locals  []variable
	guards  []string
	assigns []assignment
}

// An update adds delta to one cell. Its statement holds all else that it does.
type update struct {
	statement
	address []string
	delta   int
}

type program struct {
	memory
	setup []statement
	loop  []update
	bad   string
}

func newProgram(m memory, buggy bool) *program {
	p := &program{memory: m}
	var zeroing []statement
	var wrongSigns []string
	for i, object := range m.objects {
		p.state = append(p.state, object.state...)
		if len(object.allocate.assigns) > 0 {
			p.setup = append(p.setup, object.allocate)
		}
		delta, wrong := 1, "<"
		if i%2 == 1 {
			delta, wrong = -1, ">"
		}
		for _, c := range object.cells {
			zeroing = append(zeroing, statement{assigns: []assignment{{"m", m.write(c.watched, "0")}}})
			wrongSigns = append(wrongSigns, apply(wrong, m.read(c.watched), "0"))
			p.loop = append(p.loop, update{c.walk, c.updated, delta})
		}
	}
	if buggy {
		p.loop[len(p.loop)-1].delta *= -1
	}
	p.setup = append(p.setup, zeroing...)
	p.bad = apply("or", wrongSigns...)
	return p
}

// inline returns u as a plain statement.
func (p *program) inline(u update) statement {
	operator := "+"
	if u.delta < 0 {
		operator = "-"
	}
	s := u.statement
	s.assigns = append(slices.Clip(s.assigns), assignment{"m", p.write(u.address, apply(operator, p.read(u.address), "1"))})
	return s
}

// frame returns the state variables that s reads, and those that it assigns.
func (p *program) frame(s statement) (inputs, outputs []variable) {
	terms := slices.Clone(s.guards)
	for _, a := range s.assigns {
		terms = append(terms, a.value)
	}
	used := symbol.FindAllString(strings.Join(terms, " "), -1)
	for _, v := range p.state {
		if slices.Contains(used, v.name) {
			inputs = append(inputs, v)
		}
		if slices.ContainsFunc(s.assigns, func(a assignment) bool { return a.target == v.name }) {
			outputs = append(outputs, v)
		}
	}
	return inputs, outputs
}

var symbol = regexp.MustCompile(`[^\s()]+`)

// A renaming maps symbols to terms; all others stay.
type renaming map[string]string

func (r renaming) of(term string) string {
	return symbol.ReplaceAllStringFunc(term, func(name string) string {
		if to, ok := r[name]; ok {
			return to
		}
		return name
	})
}

func (r renaming) values(vars []variable) []string {
	terms := make([]string, len(vars))
	for i, v := range vars {
		terms[i] = r.of(v.name)
	}
	return terms
}

func apply(operator string, args ...string) string {
	return "(" + operator + " " + strings.Join(args, " ") + ")"
}

func numeral(n int) string {
	if n < 0 {
		return fmt.Sprintf("(- %d)", -n)
	}
	return fmt.Sprint(n)
}

func numbered(name string, i int) string { return fmt.Sprint(name, i) }
