package heapgen

import "slices"

var memories = []named[func(layout) memory]{
	{"malloc", func(l layout) memory { return malloc(l, "Int", 1) }},
	{"globals", globals},
	{"fields", fields},
	{"regions", regions},
	{"nested", func(l layout) memory { return malloc(l, "Int", 2) }},
	{"nested3", func(l layout) memory { return malloc(l, "Int", 3) }},
	{"bitvec", func(l layout) memory { return malloc(l, "(_ BitVec 32)", 1) }},
	{"indirect", indirect},
	{"record", record},
	{"parity", parity},
	{"strides", strides},
	{"buffers", buffers},
	{"words", words},
	{"cursors", cursors},
}

type layout struct {
	objects int
	alias   bool
}

// overlapsPrevious reports whether object i may share cells with object i-1.
func (l layout) overlapsPrevious(i int) bool { return l.alias && i == l.objects-1 }

// slot is i, unless object i takes the place of the one before.
func (l layout) slot(i int) int {
	if l.overlapsPrevious(i) {
		return i - 1
	}
	return i
}

type memory struct {
	datatypes string
	state     []variable // the heap m comes first
	start     []string   // what holds of the initial state
	indices   []string   // the sorts of an address
	objects   []object
	read      func(address []string) string
	write     func(address []string, value string) string
}

type object struct {
	state    []variable
	allocate statement
	cells    []cell
}

// A cell is zeroed and checked at watched. The loop changes it at updated, which walk picks.
type cell struct {
	watched, updated []string
	walk             statement
}

func fixed(address ...string) cell { return cell{watched: address, updated: address} }

func integers(names ...string) []variable {
	vars := make([]variable, len(names))
	for i, name := range names {
		vars[i] = variable{name, "Int"}
	}
	return vars
}

// arrays returns a heap with a level of arrays for each index sort.
func arrays(indices []string, state ...variable) memory {
	sort := "Int"
	for _, index := range slices.Backward(indices) {
		sort = apply("Array", index, sort)
	}
	read := func(address []string) string {
		term := "m"
		for _, index := range address {
			term = apply("select", term, index)
		}
		return term
	}
	write := func(address []string, value string) string {
		for level, index := range slices.Backward(address) {
			value = apply("store", read(address[:level]), index, value)
		}
		return value
	}
	return memory{state: append([]variable{{"m", sort}}, state...), indices: indices, read: read, write: write}
}

func flat(scalars ...string) memory { return arrays([]string{"Int"}, integers(scalars...)...) }

// malloc picks addresses that a valid array does not hold yet.
func malloc(l layout, sort string, depth int) memory {
	m := arrays(slices.Repeat([]string{sort}, depth), variable{"valid", apply("Array", sort, "Bool")})
	for i := range l.objects {
		p, free := numbered("p", i), "(not (select valid r))"
		if l.overlapsPrevious(i) {
			free = apply("or", free, apply("=", "r", numbered("p", i-1)))
		}
		m.objects = append(m.objects, object{
			state:    []variable{{p, sort}},
			allocate: statement{[]variable{{"r", sort}}, []string{free}, []assignment{{p, "r"}, {"valid", "(store valid r true)"}}},
			cells:    []cell{fixed([]string{p, "0", "4"}[:depth]...)},
		})
	}
	return m
}

func globals(l layout) memory {
	m := flat()
	for i := range l.objects {
		m.objects = append(m.objects, object{cells: []cell{fixed(numeral(8 * l.slot(i)))}})
	}
	return m
}

// bump moves top by the size s of object i. An object that the next one overlaps may be empty.
func bump(l layout, i int, assigns ...assignment) statement {
	size := "(>= s 2)"
	if l.overlapsPrevious(i + 1) {
		size = "(>= s 0)"
	}
	return statement{integers("s"), []string{size}, append([]assignment{{"top", "(+ top s)"}}, assigns...)}
}

func fields(l layout) memory {
	m := flat("top")
	for i := range l.objects {
		p := numbered("p", i)
		m.objects = append(m.objects, object{integers(p), bump(l, i, assignment{p, "top"}), []cell{fixed(p), fixed(apply("+", p, "1"))}})
	}
	return m
}

// regions have a symbolic length, and are updated anywhere inside it.
func regions(l layout) memory {
	m := flat("top")
	for i := range l.objects {
		p, length, at := numbered("p", i), numbered("len", i), numbered("at", i)
		inside := "(and (<= 0 o) (< o s))"
		if l.overlapsPrevious(i + 1) {
			inside = "(<= 0 o s)"
		}
		allocate := bump(l, i, assignment{p, "top"}, assignment{length, "s"}, assignment{at, "o"})
		allocate.locals, allocate.guards = integers("s", "o"), append(allocate.guards, inside)
		m.objects = append(m.objects, object{integers(p, length, at), allocate, []cell{{
			watched: []string{apply("+", p, at)},
			updated: []string{apply("+", p, "j")},
			walk:    statement{locals: integers("j"), guards: []string{"(<= 0 j)", apply("<", "j", length)}},
		}}})
	}
	return m
}

// indirect keeps pointer i in cell i, below all objects.
func indirect(l layout) memory {
	m := flat("top")
	m.start = []string{apply(">=", "top", numeral(max(1000, l.objects)))}
	for i := range l.objects {
		m.objects = append(m.objects, object{
			allocate: bump(l, i, assignment{"m", apply("store", "m", numeral(i), "top")}),
			cells:    []cell{fixed(apply("select", "m", numeral(i)))},
		})
	}
	return m
}

// record wraps the cells and their number in a datatype, and guards each access, as TriCera does.
func record(l layout) memory {
	allocated := func(address []string) string { return apply("<=", "1", address[0], "(size m)") }
	m := memory{
		datatypes: "(declare-datatypes ((Heap 0)) (((heap (size Int) (cells (Array Int Int))))))\n",
		state:     []variable{{"m", "Heap"}},
		start:     []string{"(>= (size m) 0)"},
		indices:   []string{"Int"},
		read: func(address []string) string {
			return apply("ite", allocated(address), apply("select", "(cells m)", address[0]), "0")
		},
		write: func(address []string, value string) string {
			return apply("ite", allocated(address), apply("heap", "(size m)", apply("store", "(cells m)", address[0], value)), "m")
		},
	}
	for i := range l.objects {
		p, next := numbered("p", i), "(+ (size m) 1)"
		if l.overlapsPrevious(i) {
			next = "(size m)"
		}
		allocate := statement{assigns: []assignment{{p, next}, {"m", "(heap (+ (size m) 1) (cells m))"}}}
		m.objects = append(m.objects, object{integers(p), allocate, []cell{fixed(p)}})
	}
	return m
}

// parity gives object i the cells congruent to i modulo n: for two, the even and the odd ones.
// A cursor walks over them.
func parity(l layout) memory {
	m, n := flat(), numeral(l.objects)
	for i := range l.objects {
		cursor, at, first := numbered("p", i), numbered("at", i), numeral(l.slot(i))
		allocate := statement{integers("o"), []string{"(>= o 0)"}, []assignment{{cursor, first}, {at, apply("+", apply("*", n, "o"), first)}}}
		walk := statement{assigns: []assignment{{cursor, apply("+", cursor, n)}}}
		m.objects = append(m.objects, object{integers(cursor, at), allocate, []cell{{[]string{at}, []string{cursor}, walk}}})
	}
	return m
}

// strides makes each object a field in an array of structures, at base + 4*i + field, with a
// larger stride for more than four. A counter walks over them.
func strides(l layout) memory {
	m := flat("base")
	for field := range l.objects {
		counter, at := numbered("i", field), numbered("at", field)
		address := func(element string) []string {
			return []string{apply("+", "base", apply("*", numeral(max(4, l.objects)), element), numeral(l.slot(field)))}
		}
		allocate := statement{integers("o"), []string{"(>= o 0)"}, []assignment{{counter, "0"}, {at, "o"}}}
		walk := statement{assigns: []assignment{{counter, apply("+", counter, "1")}}}
		m.objects = append(m.objects, object{integers(counter, at), allocate, []cell{{address(at), address(counter), walk}}})
	}
	return m
}
