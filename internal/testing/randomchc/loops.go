package randomchc

// Programs of loops over two arrays, with their verdict. Each piece of a program is made twice: as
// clauses, and as a Go function on sets of states. All choices are from small ranges, so running
// those functions visits every state. The last query is chosen from the states at the end: either
// some of them satisfy it, or they miss it by one.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Loops returns the system of a seed as SMT-LIB text, and whether it is satisfiable.
func Loops(seed uint64) (text string, isSat bool) {
	for attempt := uint64(0); ; attempt++ {
		p := &loopProgram{Rand: rand.New(rand.NewPCG(seed, attempt))}
		states := p.start()
		for range 1 + p.IntN(3) {
			states = p.loop(outerCounter)(states)
		}
		if len(states) > 0 && !p.isTooLarge {
			p.lastQuery(states)
			return "(set-logic HORN)\n" + p.declarations + p.clauses + "(check-sat)\n", !p.hasFailed
		}
	}
}

// The variables of a program: four scalars, and then two arrays.
const (
	outerCounter = iota
	innerCounter
	accumulator
	sizeParameter
	firstArray
	secondArray
)

// A run may touch the cells from -reach to reach-1, and visit maxLoopStates at each loop.
const (
	reach         = 32
	maxLoopStates = 2000
)

type machine struct {
	scalars [firstArray]int
	arrays  [2][2 * reach]int
	chosen  int // the arbitrary value of the current statement
}

// An action leads from some states to all that may follow them.
type action func([]machine) []machine

// A formula is a term of the clauses, and its value in a state. True is 1.
type formula struct {
	text string
	in   func(*machine) int
}

type loopProgram struct {
	*rand.Rand
	declarations, clauses string
	predicates            int
	// The clause that is being written has one list of conjuncts for each path.
	paths   [][]string
	binders []string
	names   [secondArray + 1]string

	hasFailed, isTooLarge bool
}

func sortOfVariable(v int) string {
	if v >= firstArray {
		return "(Array Int Int)"
	}
	return "Int"
}

func (p *loopProgram) fresh(v int) string {
	name := fmt.Sprintf("%c%d", "ijsnab"[v], len(p.binders))
	p.binders = append(p.binders, fmt.Sprintf("(%s %s)", name, sortOfVariable(v)))
	return name
}

func (p *loopProgram) assume(conjuncts ...string) {
	for i, path := range p.paths {
		p.paths[i] = slices.Concat(path, conjuncts)
	}
}

func (p *loopProgram) assign(v int, value string) {
	p.names[v] = p.fresh(v)
	p.assume(fmt.Sprintf("(= %s %s)", p.names[v], value))
}

func (p *loopProgram) conclude(head string, conjuncts ...string) {
	for _, path := range p.paths {
		p.clauses += fmt.Sprintf("(assert (forall (%s) (=> (and %s) %s)))\n",
			strings.Join(p.binders, " "), strings.Join(slices.Concat(path, conjuncts), " "), head)
	}
}

func (p *loopProgram) atom(pred string) string {
	return "(" + pred + " " + strings.Join(p.names[:], " ") + ")"
}

// resume begins a new clause, at pred unless that is empty.
func (p *loopProgram) resume(pred string) {
	p.binders, p.paths = nil, [][]string{{"true"}}
	for v := range p.names {
		p.names[v] = p.fresh(v)
	}
	if pred != "" {
		p.assume(p.atom(pred))
	}
}

// start gives the size a range that may include empty loops, and each array one odd cell.
func (p *loopProgram) start() (states []machine) {
	p.resume("")
	var m machine
	for v := range sizeParameter {
		p.assign(v, "0")
	}
	for a := range m.arrays {
		usual, odd, at := p.IntN(3), p.IntN(9)-2, p.IntN(4)
		p.assign(firstArray+a, fmt.Sprintf("(store ((as const (Array Int Int)) %d) %d %s)", usual, at, constant(odd).text))
		m.arrays[a] = [2 * reach]int(slices.Repeat([]int{usual}, 2*reach))
		m.arrays[a][reach+at] = odd
	}
	least, most := p.IntN(5)-1, 3+p.IntN(4)
	p.assume(fmt.Sprintf("(<= %s %s %d)", constant(least).text, p.names[sizeParameter], most))
	for m.scalars[sizeParameter] = least; m.scalars[sizeParameter] <= most; m.scalars[sizeParameter]++ {
		states = append(states, m)
	}
	return states
}

// loop writes a loop that counts up, down or round a ring, and may stop at what it finds.
func (p *loopProgram) loop(counter int) action {
	stride, kind := []int{1, 1, 1, 2, 3}[p.IntN(5)], p.IntN(10)
	limit := func() formula {
		if counter == innerCounter {
			return constant(3)
		}
		return p.variable(sizeParameter)
	}
	first := constant(p.IntN(2))
	guard := func() formula { return operate("<", p.variable(counter), limit()) }
	step := func() formula { return operate("+", p.variable(counter), constant(stride)) }
	switch {
	case kind < 2:
		first, stride = operate("+", limit(), constant(-1)), -stride
		guard = func() formula { return operate("<", constant(-1), p.variable(counter)) }
	case kind < 4:
		ring := constant([]int{4, 5, 16}[p.IntN(3)])
		step = func() formula { return operate("mod", operate("+", p.variable(counter), constant(stride)), ring) }
		if kind == 2 {
			guard = func() formula { return operate("distinct", p.variable(counter), limit()) }
		}
	case kind == 4:
		bounded, array, sought := guard, firstArray+p.IntN(2), constant(p.IntN(3))
		guard = func() formula {
			return operate("and", bounded(), operate("distinct", p.read(array, p.variable(counter)), sought))
		}
	}
	enter := p.set(counter, first)
	p.predicates++
	pred := fmt.Sprint("loop", p.predicates)
	p.declarations += fmt.Sprintf("(declare-fun %s (Int Int Int Int (Array Int Int) (Array Int Int)) Bool)\n", pred)
	p.conclude(p.atom(pred))
	p.resume(pred)
	goesOn := guard()
	p.assume(goesOn.text)
	var body []action
	for range 1 + p.IntN(2) {
		body = append(body, p.loopStatement(counter))
	}
	body = append(body, p.set(counter, step()))
	p.conclude(p.atom(pred))
	p.resume(pred)
	p.assume("(not " + guard().text + ")")
	return func(states []machine) []machine { return p.runLoop(enter(states), goesOn, body) }
}

func (p *loopProgram) runLoop(pending []machine, goesOn formula, body []action) (done []machine) {
	for seen := map[machine]bool{}; len(pending) > 0 && !p.isTooLarge; pending = pending[1:] {
		if seen[pending[0]] {
			continue
		}
		seen[pending[0]], p.isTooLarge = true, len(seen) > maxLoopStates
		if goesOn.in(&pending[0]) == 0 {
			done = append(done, pending[0])
			continue
		}
		next := pending[:1:1]
		for _, statement := range body {
			next = statement(next)
		}
		pending = append(pending, next...)
	}
	return done
}

// lastQuery looks at the accumulator, or at a range of cells that may hold just the first or the last.
func (p *loopProgram) lastQuery(states []machine) {
	sample, array := states[p.IntN(len(states))], firstArray+p.IntN(2)
	from := []formula{constant(-1), constant(0), operate("+", p.variable(sizeParameter), constant(-1)), constant(p.IntN(8))}[p.IntN(4)]
	width, name := 2+p.IntN(3), p.fresh(outerCounter)
	offset := formula{name, func(m *machine) int { return m.chosen }}
	observed := p.read(array, operate("+", from, offset))
	switch p.IntN(6) {
	case 0:
		observed = operate("+", observed, p.variable(accumulator))
	case 1:
		observed = p.variable(accumulator)
	}
	var values []int
	for _, m := range states {
		for m.chosen = 0; m.chosen < width && m.scalars[sizeParameter] == sample.scalars[sizeParameter]; m.chosen++ {
			values = append(values, observed.in(&m))
		}
	}
	value := values[p.IntN(len(values))]
	for step := []int{0, 0, 1, -1}[p.IntN(4)]; step != 0 && slices.Contains(values, value); {
		value += step
	}
	p.hasFailed = p.hasFailed || slices.Contains(values, value)
	p.conclude("false", fmt.Sprintf("(<= 0 %s %d)", name, width-1), operate("=", observed, constant(value)).text,
		operate("=", p.variable(sizeParameter), constant(sample.scalars[sizeParameter])).text)
}
