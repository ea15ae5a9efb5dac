package randomchc

// Small systems over the theories that the other generators leave out: reals, datatypes, and
// arrays with unusual indices. They have no meaning as programs.

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const mixedPreamble = `(set-logic HORN)
(declare-datatypes ((Unit 0) (Color 0) (Pair 0) (Option 0) (Box 0))
  (((unit)) ((red) (green)) ((pair (first Int) (second Real))) ((none) (some (content Pair)))
   ((box (cells (Array Int Int)) (tag Unit)))))
`

// A production is a term of a sort. In its text, $Sort$ stands for an operand.
type production struct{ sort, text string }

var mixedArrays = [][2]string{
	{"Int", "Int"}, {"Real", "Int"}, {"Int", "Real"}, {"Bool", "Bool"}, {"Color", "Int"}, {"Int", "Pair"}, {"Unit", "Color"}, {"Pair", "Int"},
}

// mixedProductions lists what a sort brings along, when a system uses it.
var mixedProductions = map[string][]production{
	"Int": {
		{"Int", "0"}, {"Int", "1"}, {"Int", "(+ $Int$ 1)"}, {"Int", "(- $Int$ $Int$)"}, {"Int", "(div $Int$ (- 2))"}, {"Int", "(mod $Int$ 3)"},
		{"Bool", "(< $Int$ $Int$)"}, {"Bool", "(not $Bool$)"}, {"Bool", "(or $Bool$ $Bool$)"},
	},
	"Real": {
		{"Real", "0.5"}, {"Real", "(+ $Real$ 1.0)"}, {"Real", "(* 2.0 $Real$)"}, {"Real", "(+ $Real$ $Real$)"}, {"Real", "(to_real $Int$)"},
		{"Bool", "(< $Real$ $Real$)"}, {"Bool", "(< 0.0 $Real$ 1.0)"},
	},
	"Unit":   {{"Unit", "unit"}},
	"Color":  {{"Color", "red"}, {"Color", "green"}},
	"Pair":   {{"Pair", "(pair $Int$ $Real$)"}, {"Int", "(first $Pair$)"}, {"Real", "(second $Pair$)"}},
	"Option": {{"Option", "none"}, {"Option", "(some $Pair$)"}, {"Bool", "(is-none $Option$)"}},
	"Box":    {{"Box", "(box (store (cells $Box$) $Int$ $Int$) $Unit$)"}, {"Int", "(select (cells $Box$) $Int$)"}},
}

type mixer struct {
	*rand.Rand
	sorts       []string
	productions map[string][]string
	binders     strings.Builder
	bound       map[string]bool
}

// Mixed returns the text of a system with a loop and non-linear clauses. If a query can be reached
// within Height steps, Z3 can usually tell.
func Mixed(seed uint64) string {
	m := &mixer{Rand: rand.New(rand.NewPCG(seed, 0)), productions: map[string][]string{}}
	m.use("Int")
	m.use(m.oneOf([]string{"Real", "Real", "Real", "Color", "Pair", "Option", "Box"}))
	if m.IntN(3) > 0 {
		m.useArray(mixedArrays[m.IntN(len(mixedArrays))])
	}
	signature := []string{m.sorts[1], m.sorts[len(m.sorts)-1], m.oneOf(m.sorts)}
	atom := func(name string, depth int) string {
		for _, sort := range signature {
			name += " " + m.term(sort, m.IntN(depth+1))
		}
		return "(" + name + ")"
	}
	text := mixedPreamble + fmt.Sprintf("(declare-fun P (%[1]s) Bool)\n(declare-fun Q (%[1]s) Bool)\n", strings.Join(signature, " "))
	for _, shape := range [][]string{{"P"}, {"P", "P"}, {"Q", "P", "P"}, {"false", "Q", m.oneOf([]string{"P", "Q"})}} {
		m.binders.Reset()
		m.bound = map[string]bool{}
		body, head := m.term("Bool", 2), shape[0]
		for _, name := range shape[1:] {
			body += " " + atom(name, 0)
		}
		if head != "false" {
			head = atom(head, 2)
		}
		text += fmt.Sprintf("(assert (forall ((unused Int)%s) (=> (and true %s) %s)))\n", &m.binders, body, head)
	}
	return text + "(check-sat)\n"
}

func (m *mixer) oneOf(choices []string) string { return choices[m.IntN(len(choices))] }

func (m *mixer) add(productions ...production) {
	for _, p := range productions {
		m.productions[p.sort] = append(m.productions[p.sort], p.text)
	}
}

func (m *mixer) use(sort string) {
	m.sorts = append(m.sorts, sort)
	m.add(mixedProductions[sort]...)
	m.add(production{"Bool", fmt.Sprintf("(= $%[1]s$ $%[1]s$)", sort)}, production{"Bool", fmt.Sprintf("(distinct $%[1]s$ $%[1]s$)", sort)},
		production{sort, fmt.Sprintf("(ite $Bool$ $%[1]s$ $%[1]s$)", sort)})
}

func (m *mixer) useArray(parts [2]string) {
	index, element := parts[0], parts[1]
	array := fmt.Sprintf("(Array %s %s)", index, element)
	m.use(index)
	m.use(element)
	m.use(array)
	read := production{element, fmt.Sprintf("(select $%s$ $%s$)", array, index)}
	write := production{array, fmt.Sprintf("(store $%s$ $%s$ $%s$)", array, index, element)}
	m.add(read, read, read, write, write, write)
}

func (m *mixer) term(sort string, depth int) string {
	if depth == 0 || len(m.productions[sort]) == 0 {
		name := fmt.Sprintf("|%s %d|", sort, m.IntN(4))
		if !m.bound[name] {
			m.bound[name] = true
			fmt.Fprintf(&m.binders, " (%s %s)", name, sort)
		}
		return name
	}
	parts := strings.Split(m.oneOf(m.productions[sort]), "$")
	for i := 1; i < len(parts); i += 2 {
		parts[i] = m.term(parts[i], m.IntN(depth))
	}
	return strings.Join(parts, "")
}
